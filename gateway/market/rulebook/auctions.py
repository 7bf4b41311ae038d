"""The sections on who may bid, for what and when, and how an auction clears."""

from decimal import Decimal
from typing import Literal, Self

from pydantic import Field, model_validator

from gateway.market.rulebook.values import (
    Before,
    Calendar,
    Clock,
    Days,
    Minutes,
    Scoped,
    Section,
    Within,
    Zone,
)
from gateway.market.time import Horizon

ProductName = Literal["base", "peak", "off-peak"]


class Requirement(Section):
    """With `balance_group_in` the register shows whether it is met; else the operator says so."""

    key: str = Field(pattern=r"^[a-z][a-z0-9-]*$")
    article: str
    text: str
    balance_group_in: tuple[Zone, ...] = ()


class Partnership(Section):
    article: str
    notice: Before


class Membership(Partnership):
    zones: tuple[Zone, ...] = Field(min_length=1)


class Parties(Section):
    article: str
    requirements: tuple[Requirement, ...] = ()
    exclusion_needs_approval: bool = False
    readmission_needs_no_debts: bool = False
    barred_parties_nominate: bool = True
    membership: Membership | None = None
    partnership: Partnership | None = None

    @model_validator(mode="after")
    def _keys_differ(self) -> Self:
        keys = [requirement.key for requirement in self.requirements]
        if twice := [key for key in keys if keys.count(key) > 1]:
            raise ValueError(f"requirements has the key {twice[0]} twice")
        return self


class BidTerms(Scoped):
    """Limits count for each slot; the percentages are of the offer."""

    max_bids: int | None = Field(default=None, ge=1)
    max_bid_percent: int | None = Field(default=None, ge=1, le=100)
    max_total_percent: int | None = Field(default=None, ge=1, le=100)
    min_price: Decimal | None = Field(default=None, ge=0, decimal_places=2)
    all_or_nothing: bool = False
    blocks: bool = False
    one_document: bool = False
    withdraw_only: bool = False


class PaperBids(Scoped):
    """Bids that reach the office outside its channels, and that the operator enters."""

    routes: tuple[Literal["fax", "letter", "hand"], ...] = Field(min_length=1)
    fax_needs_phone_call: bool = False
    minutes_before_gate: Minutes = 0
    max_bids: int | None = Field(default=None, ge=1)


class Bidding(Section):
    article: str
    horizons: tuple[Horizon, ...] = Field(min_length=1)
    products: tuple[ProductName, ...] = Field(min_length=1)
    daily_products: tuple[ProductName, ...] = Field(default=("base",), min_length=1)
    price_per: Literal["MWh", "MW"]
    terms: tuple[BidTerms, ...] = ()
    on_paper: tuple[PaperBids, ...] = ()


class Peak(Calendar):
    """From `start` to `end` on the working days of this calendar."""

    start: Clock
    end: Clock

    @model_validator(mode="after")
    def _whole_hours(self) -> Self:
        if self.start >= self.end or any(t.minute or t.second for t in (self.start, self.end)):
            raise ValueError("start and end must be full hours, and start the earlier")
        return self


class Maintenance(Section):
    article: str
    billed: Literal["all-hours", "held"]


class Timetable(Section):
    """`opens` and `closes` are the times of day where a calendar file names only a date."""

    article: str
    opens: Clock
    closes: Clock
    yearly_notice_days: Days = 0
    monthly_notice_days: Days = 0


class DailyAuction(Scoped):
    """Times on the day before delivery, and `indicative_offer` on the day before that."""

    opens: Clock | None = None
    closes: Clock
    indicative_offer: Clock | None = None


class Intraday(Section):
    """How long before each hour its requests and its nominations close."""

    article: str
    request_minutes: Minutes
    nomination_minutes: Minutes

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.nomination_minutes > self.request_minutes:
            raise ValueError("nomination_minutes must not be more than request_minutes")
        return self


class Cover(Scoped):
    check: Literal["each-bid", "at-gate"] | None = None
    with_vat: bool = True
    minimum_guarantee: Decimal = Field(default=Decimal(0), ge=0, decimal_places=2)
    deposit_as_of: Clock | None = None


class GroupCap(Section):
    article: str
    offer_above_mw: int = Field(ge=0)
    percent_with_two_bidders: int = Field(gt=0, le=100)
    percent_with_more_bidders: int = Field(gt=0, le=100)


class Clearing(Section):
    article: str
    ties: Literal["earliest-first", "pro-rata", "equal-shares", "refuse"]
    price_when_demand_equals_offer: Literal["zero", "lowest-bid"]
    hold_results_until: Clock | None = None
    group_cap: GroupCap | None = None


class Contest(Scoped):
    """Without `within`, a result can be contested until its delivery ends."""

    within: Within | None = None
    answer_within: Within
