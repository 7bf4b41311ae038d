"""The section on paying for a right, and on what follows if it is not paid."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from gateway.market.rulebook.values import Days, Eic, Percent, Scoped, Section, Within
from gateway.market.time import Horizon

CreditKind = Literal["resale", "curtailment", "unnominated"]
DayOfMonth = Annotated[int, Field(ge=1, le=28)]
Months = Annotated[int, Field(ge=0, le=12)]


class Interest(Section):
    """`points` above the rates that `office.toml` has under the name `index`."""

    index: str
    points: Percent
    fixed_at_issue: bool = False
    days_in_year: Literal[360, 365] = 360


class Default(Section):
    """What follows once the due date, and the `day_of_month` of that month, have passed.

    With `on_order`, collateral and rights are taken only when the operator says so.
    """

    article: str
    day_of_month: DayOfMonth = 1
    grace_working_days: Days = 0
    on_order: bool = False
    draws_collateral: bool = False
    takes: Literal["nothing", "the-right", "all-rights"] = "nothing"
    reoffered: Literal["monthly", "daily"] = "monthly"
    owes: Literal["price", "difference", "nothing"] = "price"
    bar: Literal["excluded", "suspended"] | None = None
    bar_only_if_uncovered: bool = False


class Terms(Scoped):
    """Without a term of its own, an invoice has that of `[payment]`."""

    invoiced: Literal["at-once", "instalments", "after-month"] = "at-once"
    months_ahead: Months = 1
    first_months: Months = 1
    pro_forma: bool = False
    direct_debit: bool = False
    from_deposit: bool = False
    due_days: Days | None = None
    due_working_days: Days | None = None
    instalment_due_day: DayOfMonth | None = None
    working_days_before_next_auction: Days | None = None
    top_up_working_days: Days | None = None
    nets: tuple[CreditKind, ...] = ()
    interest: Interest | None = None
    default: Default | None = None

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.due_days is not None and self.due_working_days is not None:
            raise ValueError("set due_days or due_working_days, not both")
        if self.top_up_working_days is not None and self.default is None:
            raise ValueError("top_up_working_days needs a default")
        return self


class Credits(Scoped):
    """How credits are paid that no invoice has netted `wait_months` after their month's end."""

    holder_invoices: bool = False
    wait_months: Months = 0
    without_vat: tuple[CreditKind, ...] = ()
    due_days: Days = 14


class Disputes(Scoped):
    """`hidden_within_years` is for an error that could not be seen in time."""

    within: Within
    hidden_within_years: int | None = Field(default=None, ge=1, le=30)
    obvious_error_suspends: bool = False


class Share(Section):
    tso: Eic
    percent: Percent


class Payment(Section):
    article: str
    collecting_zone: str
    due_working_days: int | None = Field(default=None, ge=0, le=100)
    due_days: Days | None = None
    on_holiday: Literal["later", "earlier"] = "later"
    usable: Literal["once-paid", "at-once"]
    direct_debit: tuple[Horizon, ...] = ()
    working_days_after_exclusion: Days | None = None
    shares: tuple[Share, ...] = ()
    terms: tuple[Terms, ...] = ()
    credits: tuple[Credits, ...] = ()
    disputes: tuple[Disputes, ...] = ()

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        self._one_of("due_working_days", "due_days")
        if self.shares and sum(share.percent for share in self.shares) != Decimal(100):
            raise ValueError("the shares must add up to 100 percent")
        return self
