"""The sections on who may bid, for what and when, and how an auction clears."""

from datetime import date, datetime, time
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
from gateway.market.time import DAY, MINUTE, Horizon, Interval, at, round_down

ProductName = Literal["base", "peak", "off-peak"]
Mtu = Literal[15, 30, 60]


class Requirement(Section):
    """Something that a party must have or do to be admitted."""

    key: str = Field(pattern=r"^[a-z][a-z0-9-]*$")
    """The requirement's name for `gateway party admit --meets`, in small letters, digits and
    hyphens. No two requirements have the same.
    """

    article: str
    text: str
    """What is required, in the words that an applicant is told, such as
    `"a signed registration form"`.
    """

    balance_group_in: tuple[Zone, ...] = ()
    """With this key, a party meets the requirement by being or joining a balance group in one of
    these zones, and its bids count only while it does. Without this key, the operator says whether
    the requirement is met.
    """


class Partnership(Section):
    article: str
    notice: Before
    """The deadline for the notice, counted back from the start of the first month for which it is
    to hold.
    """


class Membership(Partnership):
    zones: tuple[Zone, ...] = Field(min_length=1)
    """The zones in which another party's balance group may nominate."""

    first_starts_any_day: bool = False
    """Whether a party's first membership in a zone may start on any day. The notice then counts
    back from that day. A change of balance group always starts with a month.
    """


class Parties(Section):
    article: str
    requirements: tuple[Requirement, ...] = ()
    """A requirement that a party must meet to be admitted."""

    exclusion_needs_approval: bool = False
    """Whether the operator must name a TSO that has approved an exclusion, with
    `gateway party exclude --approved-by`.
    """

    readmission_needs_no_debts: bool = False
    """Whether an excluded party must pay its debts before it is readmitted. A party that was
    excluded for its debts must do so in any case.
    """

    barred_parties_nominate: bool = True
    """Whether a suspended or excluded party may still nominate the rights that it holds."""

    membership: Membership | None = None
    """With this table, a party may join another's balance group, which then nominates the member's
    rights.
    """

    partnership: Partnership | None = None
    """With this table, two parties may be 1:1 partners. Each nominates on one side of the border,
    for the rights of both.
    """

    @model_validator(mode="after")
    def _keys_differ(self) -> Self:
        keys = [requirement.key for requirement in self.requirements]
        if twice := [key for key in keys if keys.count(key) > 1]:
            raise ValueError(f"requirements has the key {twice[0]} twice")
        return self


class BidTerms(Scoped):
    """Limits on bids, and the forms of bid that are allowed."""

    max_bids: int | None = Field(default=None, ge=1)
    """How many bids one party may place in an auction. A document that takes the party above that
    number is rejected whole.
    """

    max_bid_percent: int | None = Field(default=None, ge=1, le=100)
    """The largest single bid, in percent of the offer. At 7, with 150 MW on offer, a bid may ask
    for 10 MW but not for 11.
    """

    max_total_percent: int | None = Field(default=None, ge=1, le=100)
    """The most that one party's bids may add up to, in percent of the offer. At 100, with 150 MW on
    offer, a document with bids of 100 and 60 MW is rejected whole.
    """

    min_price: Decimal | None = Field(default=None, ge=0, decimal_places=2)
    """The lowest price that a bid may name, in EUR with at most two decimals. Without it, a bid may
    name 0.00.
    """

    prices_differ: bool = False
    """Whether one party's bids must all name different prices. A document that gives the party two
    bids at 3.00 in the same hour is rejected whole.
    """

    all_or_nothing: bool = False
    """Whether a bid may be all-or-nothing. Such a bid for 30 MW is passed over if only 20 MW are
    left. It needs `clearing.ties = "earliest-first"`.
    """

    blocks: bool = False
    """Whether a bid may be a block: one MW value at one price in consecutive hours, which wins in
    all of them or in none. It needs `horizons = ["daily"]` and `clearing.ties = "earliest-first"`.
    """

    one_document: bool = False
    """Whether a party must put all its bids for an auction into one document."""

    withdraw_only: bool = False
    """Whether bids cannot be changed once they are sent. The party can only withdraw them, and then
    bid anew.
    """


class PaperBids(Scoped):
    """Bids that reach the office outside its channels, and that the operator enters."""

    routes: tuple[Literal["fax", "letter", "hand"], ...] = Field(min_length=1)
    """The ways in which such a bid may come."""

    fax_needs_phone_call: bool = False
    """Whether a fax counts only once the party has also phoned. The operator confirms the call with
    `--phoned`.
    """

    minutes_before_gate: Minutes = 0
    """How many minutes before the auction's gate a form must have arrived. One that arrives at
    that very instant is on time.
    """

    max_bids: int | None = Field(default=None, ge=1)
    """How many bids one form may hold."""


class Bidding(Section):
    article: str
    horizons: tuple[Horizon, ...] = Field(min_length=1)
    """The horizons for which capacity is allocated on this border. Those from `multi-year` to
    `custom` are long-term.

    - `multi-year`: two to ten calendar years.
    - `seasonal`: April to September, or October to March.
    - `weekly`: Monday to Sunday.
    - `weekend`: Saturday and Sunday.
    - `custom`: any other run of two or more days.
    """

    products: tuple[ProductName, ...] = Field(min_length=1)
    """The products that long-term auctions may sell."""

    daily_products: tuple[ProductName, ...] = Field(default=("base",), min_length=1)
    """The products that daily and intraday auctions may sell."""

    mtu_minutes: tuple[Mtu, ...] = Field(default=(60,), min_length=1)
    """The market time units that a daily or intraday auction may have, in minutes. Each unit has
    its own price. 10 MW for a quarter hour at 2.00 EUR/MWh cost 5.00 EUR. A unit below 60 needs
    `price_per = "MWh"`, and `nomination.resolutions_minutes` that are as fine.
    """

    reserve_prices: bool = False
    """Whether the operator may give an auction a reserve price. Bids below it are not served. It is
    also the price if the other bids do not exceed the offer.
    """

    default_bids: bool = False
    """Whether a party may leave a default bid with the office. It enters each yearly, quarterly,
    monthly, weekly or daily auction of its direction when bidding opens.
    """

    price_per: Literal["MWh", "MW"]
    """What a bid's price is for.

    - `MWh`: one MW for one hour. 10 MW for the 720 hours of April at 2.00 cost 14,400.00 EUR.
    - `MW`: one MW for the whole long-term period, or in a daily auction for one hour. 10 MW for
      April at 2.00 cost 20.00 EUR.
    """

    ntc_is_a_limit: bool = False
    """Whether the NTC caps every auction as a curtailment order does. With an NTC of 120 MW, of
    which 100 MW are sold, a monthly auction then sells at most 20 MW. Without this key, the NTC
    only bounds what nominations leave for daily and intraday auctions.
    """

    terms: tuple[BidTerms, ...] = ()
    """Limits on bids, and the forms of bid that are allowed. All entries that cover an auction
    apply together. The limits count for each party, and in a daily auction for each
    market time unit.
    """

    on_paper: tuple[PaperBids, ...] = ()
    """The operator may enter bids that came on paper, in the auctions that an entry covers."""


class Peak(Calendar):
    """The peak hours: from `start` to `end` on the working days of this calendar."""

    start: Clock
    """The full hour at which the peak begins."""

    end: Clock
    """The full hour at which the peak ends. It is later than `start`."""

    @model_validator(mode="after")
    def _whole_hours(self) -> Self:
        if self.start >= self.end or any(t.minute or t.second for t in (self.start, self.end)):
            raise ValueError("start and end must be full hours, and start the earlier")
        return self


class Maintenance(Section):
    article: str
    billed: Literal["all-hours", "held"]
    """Which MWh the winner pays for. Suppose that it wins 10 MW for the 720 hours of April at 2.00
    EUR/MWh, and maintenance leaves it 4 MW for 24 hours.

    - `all-hours`: the whole award. 7,200 MWh cost 14,400.00 EUR.
    - `held`: only what it holds. 7,056 MWh cost 14,112.00 EUR.
    """


class Timetable(Section):
    """The usual times of long-term auctions."""

    article: str
    opens: Clock
    """The time at which bidding opens, where a calendar file names only a date."""

    closes: Clock
    """The time at which bidding closes, where a calendar file names only a date."""

    yearly_notice_days: Days = 0
    """How many days before its gate a yearly auction should be published. A shorter notice draws a
    warning.
    """

    monthly_notice_days: Days = 0
    """How many days before its gate a long-term auction of less than a year should be published. A
    shorter notice draws a warning.
    """


class DailyAuction(Scoped):
    """The times of the daily auctions that the office creates by itself."""

    opens: Clock | None = None
    """When bidding opens, on the day before delivery. Without it, bidding opens at
    `nomination.long_term_gate`, when the offer is fixed. It cannot be earlier than that if
    `bidding.terms` limits bids to a percentage of the offer.
    """

    closes: Clock
    """When bidding closes, on the day before delivery. It lies between the long-term and the daily
    nomination gate.
    """

    mtu: Mtu = 60
    """The market time unit of these auctions, in minutes. It is one of `bidding.mtu_minutes`."""

    indicative_offer: Clock | None = None
    """When an indicative offer is published, two days before delivery. That offer is what would be
    left if every long-term right were nominated.
    """

    after_outage: Literal["waits", "cancelled"] = "waits"
    """What happens to a daily auction if the office was down at its gate: it waits for the
    operator, or it is cancelled at once. It needs `outage.hold_auctions` in `office.toml`.
    """


class Session(Section):
    """An intraday auction that the office holds for every day that has an NTC."""

    start: Clock
    """The full hour of the delivery day at which delivery starts."""

    end: Clock
    """The full hour at which delivery ends. `"00:00"` is the end of the day."""

    opens: Clock
    """When bidding opens: the last time that the clock shows this before `closes`. It is not
    earlier than `nomination.daily_gate`.
    """

    closes: Clock
    """When bidding closes: the last time that the clock shows this before `start`. For a `start`
    of 00:00, `"21:00"` is on the day before. It lies before the first nomination gate.
    """

    @model_validator(mode="after")
    def _whole_hours(self) -> Self:
        in_order = self.start < self.end or self.end == time.min
        if not in_order or any(t.minute or t.second for t in (self.start, self.end)):
            raise ValueError("start and end must be full hours, and start the earlier")
        return self

    def delivery(self, day: date) -> Interval:
        """The hours that the session sells of this day."""
        end = at(day + DAY) if self.end == time.min else at(day, self.end)
        return Interval(at(day, self.start), end)

    def bidding(self, day: date) -> Interval:
        """From when until when the session of this delivery day takes bids."""
        closes_on = day if self.closes < self.start else day - DAY
        opens_on = closes_on if self.opens < self.closes else closes_on - DAY
        return Interval(at(opens_on, self.opens), at(closes_on, self.closes))


class Intraday(Section):
    """How intraday capacity is allocated, and its gates."""

    article: str
    allocation: Literal["first-come", "auctions"] = "first-come"
    """How the capacity is allocated.

    - `first-come`: free of charge, to each request as it comes.
    - `auctions`: in auctions for a span of hours, which clear as daily ones do.
    """

    mtu: Mtu = 60
    """The market time unit of requests and of `sessions`, in minutes. It is one of
    `bidding.mtu_minutes`. Each such unit has its own nomination gate.
    """

    opens: Clock | None = None
    """When `first-come` requests open, on the day before delivery. Without it they open at
    `nomination.daily_gate`, and it cannot be earlier than that.
    """

    request_minutes: Minutes = 0
    """How many minutes before a market time unit the `first-come` requests for it close."""

    nomination_minutes: Minutes
    """How many minutes before a market time unit its nominations close. With `first-come` it is at
    most `request_minutes`.
    """

    sessions: tuple[Session, ...] = ()
    """An intraday auction that the office opens by itself, with what the netted nominations and
    the earlier intraday rights leave of the NTC. It needs `allocation = "auctions"`.
    """

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.allocation == "auctions":
            if self.opens is not None or self.request_minutes:
                raise ValueError('opens and request_minutes need allocation = "first-come"')
        elif self.nomination_minutes > self.request_minutes:
            raise ValueError("nomination_minutes must not be more than request_minutes")
        elif self.sessions:
            raise ValueError('sessions need allocation = "auctions"')
        if len({(each.start, each.end) for each in self.sessions}) < len(self.sessions):
            raise ValueError("sessions has the same start and end twice")
        return self

    def gate(self, delivery: datetime) -> datetime:
        """When the nominations close for the market time unit in which this instant lies."""
        return round_down(delivery, MINUTE * self.mtu) - MINUTE * self.nomination_minutes


class GuaranteeValidity(Section):
    """How long a guarantee must run on after delivery."""

    days_after_month: int = Field(ge=0, le=366)
    """For a product of a month or more, the days after its next month. At 30, a guarantee for a
    yearly auction must run until 2 March, and one for March until 30 April.
    """

    days_after_shorter: int = Field(ge=0, le=366)
    """For a shorter product, the days after its last day."""


class Cover(Scoped):
    check: Literal["each-bid", "at-gate"] | None = None
    """When bids are held against the party's free collateral. Without this key, only
    `minimum_guarantee` is checked.

    - `each-bid`: on receipt. A bid needs its MW at its own price, and is rejected if less is free.
      10 MW for 24 hours at 2.00 need 480.00 EUR before VAT.
    - `at-gate`: the party is warned on receipt. At the gate, its lowest-priced bids fall away until
      the most that it could owe is covered. Bids of 10 MW at 5.00 and 10 MW at 2.00 for one hour
      could cost 50.00 EUR before VAT: the higher of 10 x 5.00 and 20 x 2.00.
    """

    with_vat: bool = True
    """Whether the collateral must also cover the VAT. At 22 %, a bid worth 480.00 EUR then needs
    585.60 EUR.
    """

    minimum_guarantee: Decimal = Field(default=Decimal(0), ge=0, decimal_places=2)
    """The smallest guarantee, in EUR, with which a party may bid. With `check = "each-bid"`, a
    deposit may take the guarantee's place.
    """

    deposit_as_of: Clock | None = None
    """A payment into the deposit after this time on the day of the auction no longer counts for
    that auction.
    """

    guarantee_runs_on: GuaranteeValidity | None = None
    """With this table, a guarantee that expires counts for an auction only if it runs long enough.
    Without it, a guarantee counts until it expires.
    """

    instalments: int | None = Field(default=None, ge=1, le=12)
    """A product that is paid in instalments needs cover only for this many: its bids for the first
    ones, and its right for the next unpaid ones. At 2, a bid for a year needs cover for January and
    February. Without this key, the whole price needs cover.
    """

    counts_other_auctions: bool = False
    """With `check = "at-gate"`, whether the most that the party could owe in other open auctions
    is taken off its limit.
    """

    top_up_working_days: int | None = Field(default=None, ge=1, le=100)
    """A party whose collateral no longer covers its debts gets a notice, and this many working days
    to top up. After them, the operator is alerted and may suspend it.
    """


class GroupCap(Section):
    article: str
    offer_above_mw: int = Field(ge=0)
    """The cap applies only if more than this many MW are on offer."""

    percent_with_two_bidders: int = Field(gt=0, le=100)
    """A group's largest share of the offer if two parties bid. At 60, with 100 MW on offer, a
    group's bids count up to 60 MW.
    """

    percent_with_more_bidders: int = Field(gt=0, le=100)
    """A group's largest share of the offer if three or more parties bid. The share is rounded down:
    at 40, with 99 MW on offer, a group's bids count up to 39 MW.
    """


class Clearing(Section):
    article: str
    ties: Literal["earliest-first", "pro-rata", "equal-shares", "equal-shares-by-bid", "refuse"]
    """How bids at the marginal price share what is left. Suppose that 20 MW are left, and that A
    asked for 30 MW and then B for 10 MW, at the same price.

    - `earliest-first`: the earlier bid is served first. A gets 20 MW, and B nothing.
    - `pro-rata`: each bid gets its proportion, rounded down. A gets 15 MW, and B 5 MW.
    - `equal-shares`: each participant gets the same, rounded down, and what one does not need is
      shared again. A and B get 10 MW each.
    - `equal-shares-by-bid`: the same, but each bid gets a share. Had A sent two bids of 15 MW, each
      of the three bids would get 6 MW.
    - `refuse`: the marginal bids and all below them get nothing. The 20 MW stay unsold.
    """

    price_when_demand_equals_offer: Literal["zero", "lowest-bid"]
    """The price if the bids add up to exactly the offer. Suppose that 100 MW are on offer, and the
    bids are 60 MW at 3.00 and 40 MW at 2.00.

    - `zero`: the price is 0.00.
    - `lowest-bid`: the price is 2.00.
    """

    hold_results_until: Clock | None = None
    """The results of a long-term auction are held until this time on the day of its gate.
    Bidding still ends at the gate.
    """

    names_winners: bool = False
    """Whether the public result of a long-term auction names its winners. The names stand in the
    order of the alphabet, and never beside a bid.
    """

    group_cap: GroupCap | None = None
    """Limits what one company and its related companies can win in a long-term auction. The
    cap applies only if the bids exceed the offer and at least two parties bid. A group then keeps
    its best bids, up to its share.
    """


class Contest(Scoped):
    """The time limits for an objection to an auction's result."""

    within: Within | None = None
    """How long after the result a party may object. Without it, a result can be contested until its
    delivery ends.
    """

    answer_within: Within
    """How long the office has to answer."""

    answer_from: Literal["objection", "result"] = "objection"
    """From when the time to answer counts.

    - `objection`: from its receipt.
    - `result`: from the result. An objection that comes later than that counts from its receipt.
    """
