"""Standing orders: what a default bid asks for, and what a default nomination takes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import ROUND_DOWN, Decimal
from typing import Self

from gateway.market.profile import ZERO, Profile, align
from gateway.market.time import (
    DAY,
    MARKET,
    QUARTER,
    DeliveryPeriod,
    Horizon,
    Interval,
    add_months,
    day_of,
    starts,
)

NAME_PATTERN = r"([A-Z]{2}-[A-Z]{2})-([YQMWD])-DEFAULT"
_HORIZONS = {
    "Y": Horizon.YEARLY,
    "Q": Horizon.QUARTERLY,
    "M": Horizon.MONTHLY,
    "W": Horizon.WEEKLY,
    "D": Horizon.DAILY,
}
_MONTHS = {Horizon.YEARLY: 12, Horizon.QUARTERLY: 3, Horizon.MONTHLY: 1}

# The MW and the price of one slot
Ask = tuple[int, Decimal]
_NO_BID: Ask = (0, ZERO)


def is_meant_as_default(auction: str | None) -> bool:
    """Whether a bid names its auction as a default bid does, if perhaps with a wrong letter."""
    return bool(re.fullmatch(r"[A-Z]{2}-[A-Z]{2}-[A-Z]-DEFAULT", auction or ""))


@dataclass(frozen=True)
class DefaultName:
    """What a default bid names in the place of an auction, such as NL-GB-D-DEFAULT."""

    direction: str
    horizon: Horizon

    @classmethod
    def parse(cls, text: str | None) -> Self | None:
        """None if the text is no such name."""
        match = re.fullmatch(NAME_PATTERN, text or "")
        return cls(match[1], _HORIZONS[match[2]]) if match else None

    def __str__(self) -> str:
        return f"{self.direction}-{self.horizon.letter}-DEFAULT"

    def first_delivery(self, validity: Interval) -> DeliveryPeriod | None:
        """The first whole delivery in this time. From 15 March on, the first month is April."""
        period = self._delivery_on(day_of(validity.start))
        if period.interval.start < validity.start:
            period = self._delivery_on(period.last_day + DAY)
        return period if validity.contains(period.interval) else None

    def last_delivery(self, validity: Interval) -> DeliveryPeriod:
        """The last delivery that ends within this time."""
        return self._delivery_on(self._delivery_on(day_of(validity.end)).first_day - DAY)

    def _delivery_on(self, day: date) -> DeliveryPeriod:
        if self.horizon in _MONTHS:
            day = add_months(day, -((day.month - 1) % _MONTHS[self.horizon]))
        elif self.horizon is Horizon.WEEKLY:
            day -= DAY * day.weekday()
        return DeliveryPeriod(self.horizon, day)


def by_clock_time(
    first_slots: Sequence[Interval], asks: Sequence[Ask], slots: Sequence[Interval]
) -> list[Ask | None]:
    """A first day's asks, repeated in the slots of another day by local clock time.

    The hour that comes twice in October takes the ask of 02:00 both times, unless the first day
    had it twice too. A time that the first day lacks has no bid. A slot is None if it spans asks
    that differ, as an hour does whose four quarters have four prices.
    """
    by_clock: dict[tuple[time, int], Ask] = {}
    for slot, ask in zip(first_slots, asks, strict=True):
        for start in starts(slot, QUARTER):
            by_clock[_on_the_clock(start)] = ask
    repeated: list[Ask | None] = []
    for slot in slots:
        found = set()
        for clock, fold in map(_on_the_clock, starts(slot, QUARTER)):
            found.add(by_clock.get((clock, fold)) or by_clock.get((clock, 0), _NO_BID))
        repeated.append(found.pop() if len(found) == 1 else None)
    return repeated


def _on_the_clock(instant: datetime) -> tuple[time, int]:
    """What the market's clock reads, and 1 if it does so for the second time that day."""
    local = instant.astimezone(MARKET)
    return local.time(), local.fold


def default_share(
    usable: Profile,
    day: Interval,
    unit: timedelta,
    places: int,
    *,
    percent: Decimal | None = None,
    mw: Decimal | None = None,
) -> Profile:
    """What a default nomination takes of the usable MW: a percentage, or so many MW at most.

    It has one value for each `unit` of time, rounded down to `places` decimals. In whole MW,
    50 % of 25 MW are 12 MW.
    """
    slots = day.split(unit)
    values = []
    for slot in slots:
        stretches = align([usable.within(slot), Profile.over([slot], [1])])
        lowest = max(min(held for _, (held, _) in stretches), ZERO)
        share = lowest if percent is None else lowest * percent / 100
        share = share if mw is None else min(share, mw)
        values.append(share.quantize(Decimal(1).scaleb(-places), ROUND_DOWN))
    return Profile.over(slots, values)
