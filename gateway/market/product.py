"""What an auction sells: its slots, the hours in which it delivers, and what they are worth."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import starmap

from gateway.market.money import MAX_PRICE
from gateway.market.profile import ZERO, Profile, Run, align, decimals
from gateway.market.rulebook import Direction, Rulebook, rule_for
from gateway.market.rulebook.auctions import BidTerms, Cover
from gateway.market.time import (
    MINUTE,
    DeliveryPeriod,
    Horizon,
    Interval,
    at,
    is_full_hour,
    round_up,
    show,
)
from gateway.market.workdays import is_working_day

MAX_OFFER_MW = 100_000
# As JAO writes them in an auction's id
_LABELS = {Horizon.DAILY: "DAILYPRODU", Horizon.INTRADAY: "INTRADAY"}
UNIT_NAMES = {15: "quarter hour", 30: "half hour", 60: "hour"}


@dataclass(frozen=True)
class Product:
    """What one auction sells. Its `name` says in which hours: base, peak or off-peak.

    A slot has one price. A long-term period is one slot. A daily or intraday product has one for
    each market time unit, which lasts `mtu` minutes. No bid below the `reserve_price` is served.
    """

    rules: Rulebook
    direction: Direction
    period: DeliveryPeriod
    name: str = "base"
    mtu: int = 60
    reserve_price: Decimal = ZERO

    @property
    def horizon(self) -> Horizon:
        return self.period.horizon

    @cached_property
    def slots(self) -> list[Interval]:
        return self.period.slots(self.mtu)

    @property
    def unit_name(self) -> str:
        """What a message calls one slot of a daily or intraday product, such as `quarter hour`."""
        return UNIT_NAMES[self.mtu]

    @cached_property
    def hours(self) -> Profile:
        """1 in every hour of delivery."""
        span, peak = self.period.interval, self.rules.peak
        whole = Profile.over([span], [1])
        if self.name == "base" or peak is None:
            return whole
        days = (day for day in span.days() if is_working_day(peak, day))
        peak_hours = Profile.of(
            (at(day, peak.start), at(day, peak.end), Decimal(1)) for day in days
        )
        peak_hours = peak_hours.within(span)
        return peak_hours if self.name == "peak" else whole - peak_hours

    @cached_property
    def hours_by_slot(self) -> list[Decimal]:
        """The hours of delivery in each slot: 720 in April, and 0.25 in a quarter hour."""
        return [self.hours.within(slot).mwh for slot in self.slots]

    @cached_property
    def units(self) -> list[Decimal]:
        """How often one MW pays its slot's price."""
        per_mwh = self.rules.bidding.price_per == "MWh"
        return [hours if per_mwh else min(hours, Decimal(1)) for hours in self.hours_by_slot]

    @cached_property
    def terms(self) -> list[BidTerms]:
        """The rulebook's limits on bids that cover this product."""
        return [t for t in self.rules.bidding.terms if t.covers(self.direction, self.horizon)]

    @cached_property
    def size_limits(self) -> list[BidTerms]:
        """Those of the terms that limit bids to a share of the offer."""
        return [t for t in self.terms if t.max_bid_percent or t.max_total_percent]

    @property
    def cover(self) -> Cover | None:
        return rule_for(self.rules.cover, self.direction, self.horizon)

    def auction_id(self, number: int = 1) -> str:
        """The id in JAO's pattern, such as AT-CH-M-BASE-------270301-01."""
        label = self.name.upper().replace("-", "")
        label = _LABELS.get(self.horizon, label) if self.name == "base" else label
        start = f"{self.period.first_day:%y%m%d}"
        return f"{self.direction}-{self.horizon.letter}-{label:-<10}-{start}-{number:02}"

    def profile(self, mw_by_slot: Iterable[int]) -> Profile:
        """MW for each slot, as a profile over the product's own hours."""
        mw = Profile.over(self.slots, mw_by_slot)
        return mw if self.name == "base" else mw.where(self.hours)

    def in_own_hours(self, mw_by_slot: Sequence[int]) -> tuple[int, ...]:
        """The same MW, with 0 in the slots that lie outside the product."""
        if self.name == "base" and len(mw_by_slot) == len(self.slots):
            return tuple(mw_by_slot)
        return tuple(mw if n else 0 for mw, n in zip(mw_by_slot, self.hours_by_slot, strict=True))

    def rates(self, prices: Sequence[Decimal]) -> list[Fraction]:
        """Each slot's price for one MWh."""
        slots = zip(prices, self.units, self.hours_by_slot, strict=True)
        return list(starmap(_rate, slots))

    def value(
        self, mw: Profile, prices: Sequence[Decimal], *, at_most: Fraction | None = None
    ) -> Fraction:
        """What MW are worth at the marginal prices, unrounded; `at_most` caps the rate."""
        total = Fraction(0)
        for slot, rate in zip(self.slots, self.rates(prices), strict=True):
            paid = rate if at_most is None else min(rate, at_most)
            total += Fraction(mw.within(slot).mwh) * paid
        return total

    def check(self) -> None:
        """A ValueError says why the rulebook has no such auction."""
        rules = self.rules
        if self.direction not in rules.directions:
            known = " and ".join(map(str, rules.directions))
            raise ValueError(f"{rules.name} serves {known}, not {self.direction}.")
        if self.horizon not in rules.bidding.horizons:
            raise ValueError(
                f"{rules.name} has no {self.horizon} auctions, so it does not sell {self.period}. "
                f"Its horizons are {', '.join(rules.bidding.horizons)}."
            )
        if self.horizon is Horizon.INTRADAY and rules.intraday:
            by_request = rules.intraday.allocation == "first-come"
            if by_request != self.period.first_come:
                how = "first come, first served" if by_request else "by auction"
                raise ValueError(
                    f"{rules.name} does not sell {self.period}: its intraday capacity goes {how}."
                )
        sold = rules.bidding.products if self.horizon.long_term else rules.bidding.daily_products
        if self.name not in sold:
            raise ValueError(
                f"{rules.name} has no {self.horizon} {self.name} product; "
                f"it sells {', '.join(sold)}."
            )
        if not self.hours:
            raise ValueError(f"{self.period} has no {self.name} hours.")
        self._check_unit()
        self._check_reserve_price()

    def _check_unit(self) -> None:
        rules, span = self.rules, self.period.interval
        if self.horizon.long_term:
            if self.mtu != 60:
                raise ValueError(
                    f"A {self.horizon} auction has one price for its whole period. A market time "
                    f"unit of {self.mtu} minutes is for daily and intraday auctions."
                )
        elif self.mtu not in rules.bidding.mtu_minutes:
            sold = " or ".join(map(str, rules.bidding.mtu_minutes))
            raise ValueError(
                f"{rules.name} has market time units of {sold} minutes, not {self.mtu}."
            )
        elif any(round_up(edge, MINUTE * self.mtu) != edge for edge in (span.start, span.end)):
            raise ValueError(f"{self.period} must start and end on a full {self.unit_name}.")

    def _check_reserve_price(self) -> None:
        price = self.reserve_price
        if price and not self.rules.bidding.reserve_prices:
            raise ValueError(f"{self.rules.name} has no reserve prices.")
        if not 0 <= price <= MAX_PRICE or decimals(price) > 2:
            raise ValueError(f"A reserve price is from 0 to {MAX_PRICE} EUR, in whole cents.")

    def offer(self, offered: Sequence[int]) -> tuple[int, ...]:
        """The offered MW of each slot, from one value or from one for each."""
        if not all(0 <= mw <= MAX_OFFER_MW for mw in offered):
            raise ValueError(f"The offered capacity must be from 0 to {MAX_OFFER_MW} MW.")
        count = len(self.slots)
        if len(offered) == 1:
            return self.in_own_hours(tuple(offered) * count)
        if self.horizon.long_term:
            raise ValueError(f"A {self.horizon} auction offers one MW value, not {len(offered)}.")
        if len(offered) != count:
            raise ValueError(
                f"{self.period} has {count} {self.unit_name}s, but {len(offered)} MW values are "
                f"offered. Give one value, or {count}."
            )
        return self.in_own_hours(offered)

    def offer_and_maintenance(self, curve: Sequence[Run]) -> tuple[int, tuple[Run, ...]]:
        """A TSO's curve for a long-term period: its highest value, and the stretches below that."""
        counting = [run for run in curve if self.hours.within(Interval(run.start, run.end))]
        offered = int(max(run.mw for run in counting))
        return offered, tuple(run for run in counting if run.mw < offered)

    def reduced_atc(
        self, offered: Sequence[int], maintenance: Sequence[Run], returned: Profile
    ) -> list[Run]:
        """Where less than the offer remains: in maintenance, and where resold MW fall short."""
        if not returned:
            return list(maintenance)
        short = self.profile([int(returned.peak)]) - returned
        profiles = [Profile.during(maintenance), Profile.of(maintenance), short]
        reduced = []
        for stretch, (in_maintenance, atc, gap) in align(profiles):
            if in_maintenance:
                reduced.append(Run(stretch.start, stretch.end, atc + returned.peak - gap))
            elif gap:
                reduced.append(Run(stretch.start, stretch.end, offered[0] - gap))
        return reduced

    def check_maintenance(self, periods: Sequence[Run], offered: Sequence[int]) -> None:
        """A ValueError says what is wrong with these maintenance periods, given in time order."""
        if periods and not self.horizon.long_term:
            kind = "A daily" if self.horizon is Horizon.DAILY else "An intraday"
            raise ValueError(f"{kind} auction has no maintenance; offer less in those hours.")
        free_from = self.period.interval.start
        for start, end, mw in periods:
            about = f"The maintenance from {show(start)} to {show(end)}"
            if start >= end or not self.period.interval.contains(Interval(start, end)):
                raise ValueError(f"{about} must lie within {self.period}, and end after it starts.")
            if not (is_full_hour(start) and is_full_hour(end)):
                raise ValueError(f"{about} must start and end on the hour.")
            if start < free_from:
                raise ValueError(f"{about} overlaps another.")
            if offered and mw >= offered[0]:
                raise ValueError(f"{about} must leave less than the {offered[0]} MW on offer.")
            free_from = end


def shrink(awards: Sequence[Profile], maintenance: Sequence[Run]) -> list[Profile]:
    """Where the awards exceed the reduced ATC, each shrinks in proportion (at-si-2010 1).

    Awards of 60 and 40 MW become 27 and 18 MW in the hours in which 45 MW remain.
    """
    if not maintenance:
        return list(awards)
    kept: list[list[Run]] = [[] for _ in awards]
    profiles = [Profile.during(maintenance), Profile.of(maintenance), *awards]
    for stretch, (reduced, atc, *held) in align(profiles):
        total = sum(held, ZERO)
        for runs, mw in zip(kept, held, strict=True):
            share = mw * atc // total if reduced and total > atc else mw
            runs.append(Run(stretch.start, stretch.end, share))
    return [Profile.of(runs) for runs in kept]


@lru_cache(maxsize=1024)
def _rate(price: Decimal, units: Decimal, hours: Decimal) -> Fraction:
    return Fraction(price) * Fraction(units) / Fraction(hours or 1)
