"""The section on paying for a right, and on what follows if it is not paid."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from gateway.market.rulebook.values import Days, Eic, Percent, Scoped, Section, Within, Zone
from gateway.market.time import Horizon

CreditKind = Literal["resale", "curtailment", "unnominated"]
DayOfMonth = Annotated[int, Field(ge=1, le=28)]
Months = Annotated[int, Field(ge=0, le=12)]


class Interest(Section):
    """The interest on a late payment."""

    index: str
    """The name of the base rate, which `office.toml` must have in its `[[interest]]` tables."""

    points: Percent
    """The percentage points that are added to the base rate. With 5 points on a base rate of 2.15,
    36,000.00 EUR that are paid 10 days late cost 36,000.00 x 7.15 % x 10 / 360 = 71.50 EUR.
    """

    fixed_at_issue: bool = False
    """Whether the base rate of the invoice's day of issue holds throughout. Otherwise each day
    bears its own rate.
    """

    days_in_year: Literal[360, 365] = 360
    """The number of days by which the rate for a year is divided."""

    minimum: Decimal = Field(default=Decimal(0), ge=0, decimal_places=2)
    """The least interest on an invoice that is paid late, in EUR. It does not hold for an invoice
    that charges only interest.
    """


class Default(Section):
    """What follows if an invoice is not paid by the last day to pay."""

    article: str
    day_of_month: DayOfMonth = 1
    """The last day to pay is this day of the due date's month, or the due date if that is later. At
    20, an invoice that is due on 10 March may be paid until 20 March.
    """

    grace_working_days: Days = 0
    """The last day to pay moves on by this many working days."""

    notice_working_days: Days = 0
    """The debtor gets a notice when the due date has ended, and this many more working days to pay.
    It gets them too if an invoice is open again later, as after a returned debit.
    """

    on_order: bool = False
    """Whether collateral and rights are taken only when the operator runs
    `gateway invoice enforce`. A `bar` does not wait for that.
    """

    draws_collateral: bool = False
    """Whether the invoice is settled from the debtor's deposit, and then from its guarantee."""

    takes: Literal["nothing", "the-right", "all-rights"] = "nothing"
    """Which rights the debtor loses. It loses them only for days whose nomination gate is still
    open.

    - `nothing`: it keeps its rights.
    - `the-right`: it loses the right that the invoice is for.
    - `all-rights`: it loses all long-term rights that it has bought in that direction and still
      holds, paid or not.
    """

    reoffered: Literal["monthly", "daily"] = "monthly"
    """Where the lost MW are offered again.

    - `monthly`: in the next monthly auction that opens, as far as they are lost for its whole
      month, and otherwise in the daily auctions.
    - `daily`: only in the daily auctions.
    """

    owes: Literal["price", "difference", "nothing"] = "price"
    """What the debtor owes for the capacity that it has lost. Suppose that it bought 100 MWh at
    5.00, and they sell again at 3.00.

    - `price`: the whole price stays due, 500.00 EUR.
    - `difference`: it owes what the price has fallen, 200.00 EUR.
    - `nothing`: the debt lapses with the right.
    """

    bar: Literal["excluded", "suspended"] | None = None
    """The standing that the debtor gets on this border. Without it, the debtor stays admitted."""

    bar_only_if_uncovered: bool = False
    """Whether the debtor is barred only if its debts exceed its guarantee."""


class Terms(Scoped):
    """How the rights of some auctions are invoiced and paid."""

    invoiced: Literal["at-once", "instalments", "after-month"] = "at-once"
    """When the price of a right is invoiced.

    - `at-once`: all of it with the result.
    - `instalments`: month by month, by each month's MWh. For 10 MW at 2.00 EUR/MWh, April's
      instalment is 720 hours x 10 x 2.00 = 14,400.00 EUR.
    - `after-month`: on the 1st after the month of delivery.
    """

    months_ahead: Months = 1
    """Each later instalment is invoiced on the 1st, this many months before its month of delivery.
    At 2, June is invoiced on 1 April.
    """

    first_months: Months = 1
    """How many months' instalments are invoiced at once, with the result. At 2, those of a yearly
    right are January and February.
    """

    pro_forma: bool = False
    """Whether the party first gets a pro forma invoice. The real invoice follows once
    that is paid.
    """

    direct_debit: bool = False
    """Whether these invoices are collected by direct debit."""

    from_deposit: bool = False
    """Whether the price is taken from the party's deposit at once, ahead of its invoice."""

    due_days: Days | None = None
    """These invoices are due this many calendar days after their issue. Set at most one of this and
    `due_working_days`. Without either, the term in `[payment]` holds.
    """

    due_working_days: Days | None = None
    """These invoices are due this many working days after their issue."""

    results_working_days: Days = 0
    """The time to pay counts from the official day of the results, which is this many working days
    after the gate. At 1, five working days after a gate on Monday 14 February end on the 22nd. An
    auction that is planned with its own time for the results counts from that day.
    """

    advance_without_account_in: Zone | None = None
    """A party whose IBAN is of another country than this, such as `"AT"`, pays the whole price in
    advance: it gets one invoice with the result, and pays it by transfer.
    """

    collection_costs: str | None = None
    """The article that lets the TSO charge the costs of collecting a late payment, with
    `gateway invoice costs`. Without it, there are none.
    """

    instalment_due_day: DayOfMonth | None = None
    """Each later instalment is due on this day of the month in which it is invoiced."""

    working_days_before_next_auction: Days | None = None
    """An invoice is due this many working days before its month is next on offer, in a monthly
    auction or else in a daily one. If its ordinary term ends later, that term holds.
    """

    top_up_working_days: Days | None = None
    """The buyer of a yearly right has this many working days to raise its guarantee to a twelfth of
    the yearly price before VAT, or to pay the whole year. Otherwise it loses the right and is
    suspended. For a price of 1,200,000.00 EUR it needs 100,000.00 EUR. This key needs a `default`
    table.
    """

    nets: tuple[CreditKind, ...] = ()
    """The kinds of credit that are taken off these invoices. An instalment of 14,400.00 EUR that
    nets a refund of 288.00 EUR for a curtailment is invoiced as 14,112.00 EUR before VAT.
    """

    interest: Interest | None = None
    """The interest on a late payment. It runs from the day after the due date to the day of
    payment. Without this table, there is none.
    """

    default: Default | None = None
    """What follows if an invoice is still open when the last day to pay has ended. Without this
    table, no default is declared.
    """

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.due_days is not None and self.due_working_days is not None:
            raise ValueError("set due_days or due_working_days, not both")
        if self.top_up_working_days is not None and self.default is None:
            raise ValueError("top_up_working_days needs a default")
        return self


class Credits(Scoped):
    """How a credit is paid out that no invoice has netted."""

    holder_invoices: bool = False
    """Whether the holder gets a credit advice in place of a credit note. The advice has the data
    from which the holder invoices the TSO.
    """

    wait_months: Months = 0
    """How many months after the end of its month of delivery a credit waits for an invoice to net
    it. At 0, a credit for March gets its credit note on 1 April. At 1, it gets it on 1 May.
    """

    without_vat: tuple[CreditKind, ...] = ()
    """The kinds of credit that bear no VAT."""

    due_days: Days = 14
    """A credit note is due this many calendar days after its issue. For a credit advice, the days
    count from the receipt of the holder's invoice.
    """


class Disputes(Scoped):
    """The time limits for disputing an invoice."""

    within: Within
    """How long after an invoice's issue the party may dispute it."""

    hidden_within_years: int | None = Field(default=None, ge=1, le=30)
    """How many years the party has for an error that could not be seen in time. The operator claims
    this with `gateway invoice dispute --hidden-error`.
    """

    obvious_error_suspends: bool = False
    """Whether a dispute over an obvious error suspends the payment until it is decided. Otherwise a
    disputed invoice stays due.
    """


class Share(Section):
    tso: Eic
    """The EIC of one of the border's TSOs. Each is named at most once."""

    percent: Percent
    """The TSO's share. At 60, it gets 6,000.00 EUR of an income of 10,000.00 EUR."""


class Payment(Section):
    article: str
    collecting_zone: str
    """The zone whose first TSO invoices and collects, such as `"AT"`. With `"exporting"`, it is the
    zone from which the power flows, so each direction has its own.
    """

    due_working_days: int | None = Field(default=None, ge=0, le=100)
    """An invoice is due this many working days after its issue. Set exactly one of this and
    `due_days`.
    """

    due_days: Days | None = None
    """An invoice is due this many calendar days after its issue."""

    on_holiday: Literal["later", "earlier"] = "later"
    """Where a due date moves that is no working day.

    - `later`: to the next working day.
    - `earlier`: from a holiday back to the working day before. From a Sunday, or from a holiday
      that follows a Sunday, it moves on to the next working day. An ordinary Saturday stays.
    """

    usable: Literal["once-paid", "at-once"]
    """From when a yearly or monthly right can be used. A daily or intraday right is always usable
    at once.

    - `once-paid`: each month of it, once that month's invoice is paid in full.
    - `at-once`: from the result on.
    """

    direct_debit: tuple[Horizon, ...] = ()
    """The horizons whose invoices are collected by direct debit."""

    working_days_after_exclusion: Days | None = None
    """An exclusion makes all the party's debts on this border due within this many working days.
    Without this key, they keep their dates.
    """

    statement_working_days: Days = 2
    """How many working days after the last day to pay a default waits for the bank's statement of
    that day. At 2, a default for Monday runs with Monday's statement, or else when Wednesday ends.
    """

    shares: tuple[Share, ...] = ()
    """A TSO's share of the congestion income. The shares add up to 100. Without them, each side of
    the border gets half, in equal parts for its TSOs: of 10,000.00 EUR, a side with two TSOs gets
    2,500.00 EUR for each.
    """

    terms: tuple[Terms, ...] = ()
    """How the auctions that an entry covers are invoiced and paid. An auction that no entry covers
    is invoiced at once, with no interest and no default.
    """

    credits: tuple[Credits, ...] = ()
    """How a credit is paid out that no invoice has netted. Credits arise from a `resale`, from a
    `curtailment`, and for `unnominated` rights. Where no entry covers a right, the defaults below
    hold.
    """

    disputes: tuple[Disputes, ...] = ()
    """The time limit for disputing an invoice. Only an entry's `direction` counts here, and not its
    `horizons`. Where no entry covers an invoice, there is no limit.
    """

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        self._one_of("due_working_days", "due_days")
        if self.shares and sum(share.percent for share in self.shares) != Decimal(100):
            raise ValueError("the shares must add up to 100 percent")
        return self
