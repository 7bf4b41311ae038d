"""The sections on using, trading and losing a right."""

from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import Literal, Self

from pydantic import Field, model_validator

from gateway.market.rulebook.values import (
    Before,
    Clock,
    Direction,
    Percent,
    Scoped,
    Section,
    Within,
    Zone,
)
from gateway.market.time import DAY, Horizon, at

Cause = Literal["security", "emergency", "force-majeure"]


class Gate(StrEnum):
    """The nomination gates of a delivery day. Each intraday market time unit has its own."""

    LONG_TERM = "long-term"
    DAILY = "daily"
    INTRADAY = "intraday"

    @staticmethod
    def of(horizon: Horizon) -> "Gate":
        return Gate.LONG_TERM if horizon.long_term else Gate(horizon.value)


class EarlyGate(Section):
    """One side of the border, or one direction, takes daily nominations only until this time."""

    zone: Zone | None = None
    """The side of the border whose TSOs close early. Set exactly one of this and `direction`."""

    direction: str | None = None
    """The direction that closes early, such as `"FR-DE"`."""

    daily_gate: Clock
    """The earlier gate, on the day before delivery. It lies between `nomination.long_term_gate` and
    `nomination.daily_gate`.
    """

    @model_validator(mode="after")
    def _side_or_direction(self) -> Self:
        self._one_of("zone", "direction")
        return self


class Corridor(Section):
    """The TSOs of `zone` take a netted programme, which the party's rights bound."""

    article: str
    zone: Zone
    """The zone whose TSOs take the netted programme."""


class Authorisation(Section):
    """Holders are told what they may nominate to each area of the importing zone."""

    article: str
    direction: str | None = None
    """The direction for which holders get an authorisation, such as `"FR-DE"`. Without it, they get
    one for both directions: a daily rights document.
    """

    sent: Before
    """When the authorisation goes out, counted back from the start of the delivery day. It is not
    later than `nomination.long_term_gate`.
    """

    def holds_for(self, direction: object) -> bool:
        return self.direction in (None, str(direction))


class CorrectionCycle(Section):
    """The time after each gate in which the two sides of the border can settle a difference."""

    long_term_until: Clock
    """When the cycle after `nomination.long_term_gate` ends. It lies between the two gates."""

    daily_until: Clock
    """When the cycle after `nomination.daily_gate` ends, on the same day."""


class Nomination(Section):
    article: str
    long_term_gate: Clock
    """When the nominations of long-term rights close, on the day before delivery."""

    daily_gate: Clock
    """When the nominations of daily rights close, on the day before delivery. It is later than
    `long_term_gate`.
    """

    early_gates: tuple[EarlyGate, ...] = ()
    """An earlier daily gate for one side of the border, or for one direction."""

    correction_cycle: CorrectionCycle | None = None
    """With this table, a correction cycle follows the long-term and the daily gate. In it, only
    series on which the two sides differ may change, and a side that is missing may still nominate.
    The `matching` rule, the final confirmations, the netted files and the lapse of unnominated MW
    follow at its end. It cannot go with `early_gates`, `corridor`, `matching = "leading-side"` or
    `overrun = "zero-at-gate"`.
    """

    matching: Literal["leading-side", "lower", "lower-or-single", "identical"]
    """What stands if the two sides of the border get different values. Suppose that one side gets
    30 MW and the other 20 MW.

    - `leading-side`: the value sent to `leading_zone` stands, and the other side takes a netted
      programme. It needs one area on each side.
    - `lower`: 20 MW stand. If one side gets no schedule, nothing stands.
    - `lower-or-single`: 20 MW stand. If one side gets no schedule, the other side's value stands.
    - `identical`: nothing stands, since only equal values do.
    """

    leading_zone: Zone | None = None
    """The zone whose values stand. It goes with `matching = "leading-side"`, and only with that."""

    resolutions_minutes: tuple[Literal[15, 30, 60], ...] = Field(min_length=1)
    """The lengths of interval that a schedule may have, in minutes."""

    mw_decimals: int = Field(ge=0, le=3)
    """How many decimals the MW in a schedule may have. At 0, they are whole MW."""

    cut_decimals: int = Field(default=0, ge=0, le=3)
    """To how many decimals a schedule is rounded down when it is cut in proportion. It is at most
    `mw_decimals`. If confirmed schedules of 10 and 20 MW are curtailed to 20 MW, they keep 6 and
    13 MW at 0, and 6.666 and 13.333 MW at 3. Before its gate a right is always cut to whole MW.
    """

    overrun: Literal["reject", "zero-at-gate"] = "reject"
    """What happens to a schedule that exceeds the right, such as 35 MW on a right of 30 MW.

    - `reject`: the schedule is rejected.
    - `zero-at-gate`: it is rejected too. If the right is a long-term one and no valid
      schedule follows, the gate sets the holder's long-term nominations of that direction to 0 MW.
    """

    unnominated: Literal["lost", "paid-out"] = "lost"
    """What happens to the MW of a long-term right that are not nominated.

    - `lost`: the holder gets nothing for them.
    - `paid-out`: the holder gets the daily auction's price for them. 10 MW for 24 hours at a daily
      price of 1.50 earn 360.00 EUR. If the daily auction offers fewer MW, the holders share those
      in proportion, and get the price of the right's own auction for the rest.
    """

    default_nominations: bool = False
    """Whether a holder may have the office nominate its rights, at each long-term or daily gate for
    which it has sent no series. It cannot go with `leading_zone` or `corridor`, as the office makes
    no netted programme.
    """

    corridor: Corridor | None = None
    """With this table, the TSOs of one zone take a netted programme, which must lie in the corridor
    that the party's rights allow. With 100 MW of long-term nominations, and daily rights of 30 MW
    in that direction and 40 MW against it, the corridor runs from 60 to 130 MW. The table cannot go
    with `matching = "leading-side"`.
    """

    authorisation: Authorisation | None = None
    """With this table, holders are told what they may nominate to each area of the importing zone.
    If that zone has several areas, holders split their rights between them.
    """

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.long_term_gate >= self.daily_gate:
            raise ValueError("long_term_gate must be earlier than daily_gate")
        if not all(self.long_term_gate < e.daily_gate < self.daily_gate for e in self.early_gates):
            raise ValueError("early_gates must lie between long_term_gate and daily_gate")
        if (self.matching == "leading-side") != (self.leading_zone is not None):
            raise ValueError('leading_zone goes with matching = "leading-side", and only with it')
        if self.default_nominations and (self.leading_zone or self.corridor):
            raise ValueError("default_nominations cannot go with leading_zone or corridor")
        if self.leading_zone and self.corridor:
            raise ValueError('corridor contradicts matching = "leading-side"')
        if self.cut_decimals > self.mw_decimals:
            raise ValueError("cut_decimals must not be more than mw_decimals")
        return self

    @model_validator(mode="after")
    def _cycle_fits(self) -> Self:
        cycle = self.correction_cycle
        if cycle is None:
            return self
        if not self.long_term_gate < cycle.long_term_until < self.daily_gate:
            raise ValueError("correction_cycle.long_term_until must lie between the two gates")
        if cycle.daily_until <= self.daily_gate:
            raise ValueError("correction_cycle.daily_until must be later than daily_gate")
        for name, is_set in (
            ("early_gates", self.early_gates),
            ("corridor", self.corridor),
            ('matching = "leading-side"', self.leading_zone),
            ('overrun = "zero-at-gate"', self.overrun == "zero-at-gate"),
        ):
            if is_set:
                raise ValueError(f"correction_cycle contradicts {name}")
        return self

    @property
    def cut_unit(self) -> Decimal:
        """The MW to which a schedule is rounded down in a cut: 1 MW, or a part of it."""
        return Decimal(1).scaleb(-self.cut_decimals)

    def final_at(self, gate: Gate, delivery_day: date) -> datetime:
        """When a gate's series become final: at the gate, or when its correction cycle ends."""
        cycle = self.correction_cycle
        if cycle is None:
            return self.closes(gate, delivery_day)
        clock = cycle.long_term_until if gate is Gate.LONG_TERM else cycle.daily_until
        return at(delivery_day - DAY, clock)

    def closes(
        self,
        gate: Gate,
        delivery_day: date,
        direction: Direction | None = None,
        zones: tuple[str, ...] = (),
    ) -> datetime:
        """The long-term or daily gate: the border's last, or the first that binds these."""
        clocks = [self.long_term_gate if gate is Gate.LONG_TERM else self.daily_gate]
        clocks += [
            early.daily_gate
            for early in self.early_gates
            if early.zone in zones or (direction and early.direction == str(direction))
        ]
        return at(delivery_day - DAY, min(clocks))


class Transfer(Section):
    """How a right passes from its holder to another participant."""

    article: str
    deadline: Before
    """The deadline for a transfer, counted back from the start of the first day that is
    transferred. It is not later than `nomination.long_term_gate`.
    """

    confirmation: bool = True
    """Whether the beneficiary must confirm the transfer. A transfer that is not confirmed by the
    deadline lapses.
    """

    confirm_within: Within | None = None
    """How long after the holder's notice the beneficiary has to confirm, if that ends before the
    deadline. It cannot go with `confirmation = false`.
    """

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.confirm_within and not self.confirmation:
            raise ValueError("confirm_within contradicts confirmation = false")
        return self


class Resale(Section):
    """How a holder returns a right to a later auction."""

    article: str
    monthly: Before | None = None
    """The deadline for a resale into a long-term auction, counted back from that auction's opening.
    That auction sells a part of the right's period, such as a month of a year. With `at`, the
    deadline must name an earlier day. It needs two long-term horizons in `bidding.horizons`.
    """

    daily: Before | None = None
    """The deadline for a resale into a daily auction, counted back from the start of the delivery
    day. It is not later than `nomination.long_term_gate`, and it needs `daily` in
    `bidding.horizons`.
    """

    at_most_first_price: bool = False
    """Whether a resale earns at most the price at which the right was first sold. 100 MWh that were
    bought at 2.00 and sell at 3.00 then earn 200.00 EUR, and not 300.00 EUR.
    """

    if_cancelled: Literal["lost", "handed-back"]
    """What happens to resold MW if their long-term auction is cancelled and not repeated.

    - `lost`: the holder does not get them back.
    - `handed-back`: they are the holder's again.
    """

    @model_validator(mode="after")
    def _has_deadline(self) -> Self:
        if not (self.monthly or self.daily):
            raise ValueError("the deadline is missing; set monthly, daily or both")
        return self


class Firmness(Scoped):
    """From when rights can be cut only for the causes in `except_for`."""

    since: Literal["award", "authorisation", "nomination", "deadline"]
    """From when the rights are firm.

    - `award`: from the auction's result on.
    - `authorisation`: for each day, once its authorisation is due. The entry's `direction` must be
      that of `nomination.authorisation`.
    - `nomination`: as far as they are nominated.
    - `deadline`: for each day, from `deadline` on.
    """

    deadline: Before | None = None
    """When a day's rights become firm, counted back from the start of the delivery day. It goes
    with `since = "deadline"`, and only with that.
    """

    except_for: tuple[Cause, ...]
    """The causes for which firm rights are still cut."""

    @model_validator(mode="after")
    def _has_deadline(self) -> Self:
        if (self.since == "deadline") != (self.deadline is not None):
            raise ValueError('deadline goes with since = "deadline", and only with it')
        return self


class MonthlyCap(Section):
    article: str
    covers_security_cuts: bool = True
    """Whether the compensation for cuts for network security is capped too. If not, it is paid in
    full, and does not lower the cap.
    """


class Curtailment(Section):
    article: str
    order: tuple[tuple[Horizon, ...], ...]
    """Groups of horizons, which are cut from the first to the last. Within a group, all holdings
    are cut in proportion. Name `daily`, `monthly` and `yearly` once each, and every other horizon
    that the border has.

    With `[["daily"], ["monthly", "yearly"]]`, suppose that 20 MW daily, 40 MW monthly and 60 MW
    yearly must go down to 50 MW. The daily rights lose all, and the others keep 20 and 30 MW.
    """

    rounded_for_each: Literal["holding", "holder"] = "holding"
    """What is rounded down to whole MW: each holding, or all that one holder has in a group. If
    100 MW are cut to 98, a holder with 30 and 20 MW keeps 29 + 19 MW by `holding`, and 49 MW by
    `holder`.
    """

    causes: tuple[Cause, ...] = ("security", "emergency", "force-majeure")
    """The causes for which a TSO may order a cut. `security` is network security."""

    firm: tuple[Firmness, ...] = ()
    """Firm rights, which can be cut only for some causes."""

    compensation_percent: Percent
    """What a holder gets for each MWh that is cut, in percent of its auction's price. At 110, a cut
    of 5 MW for 24 hours of a right bought at 1.00 EUR/MWh pays 132.00 EUR.
    """

    force_majeure_percent: Percent
    """The percentage that holds in place of `compensation_percent` if the cause is force majeure.
    At 0, the holder gets nothing.
    """

    yearly_later_months_percent: Percent | None = None
    """The percentage for yearly rights after the first calendar month in which an order has cut
    anything. At 100, a cut of 5 MW for 24 hours at 1.00 EUR/MWh pays 120.00 EUR in those months.
    Without it, `compensation_percent` holds throughout.
    """

    compensated_in_maintenance: bool = False
    """Whether cuts are also compensated in the hours of announced maintenance."""

    monthly_cap: MonthlyCap | None = None
    """With this table, a month's claims from long-term rights are capped at the border's
    long-term revenue. That is a twelfth of the yearly auctions' revenue plus the monthly auctions'
    revenue, less what is paid for resales, for unnominated rights at the daily price, and for force
    majeure or an emergency. A quarter counts with a third, and a week by its days in the month.

    The cap covers unnominated rights that are paid out at their own auction's price. Under a cap of
    6,000.00 EUR, claims of 8,000.00 and 4,000.00 EUR shrink to 4,000.00 and 2,000.00 EUR.
    """

    @model_validator(mode="after")
    def _every_horizon_once(self) -> Self:
        named = [horizon for group in self.order for horizon in group]
        if len(set(named)) < len(named) or {Horizon.DAILY, Horizon.MONTHLY, Horizon.YEARLY} - set(
            named
        ):
            raise ValueError("order must name daily, monthly and yearly once each")
        return self
