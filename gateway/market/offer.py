"""What is left of a border for its auctions."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import pairwise

from gateway.market.profile import ZERO, Profile, Run, align
from gateway.market.time import HOUR, QUARTER, Interval


def lowest(curves: Iterable[Sequence[Run]]) -> list[Run]:
    """The lowest value wherever any curve has one. These are runs because 0 differs from none."""
    profiles = [each for runs in curves for each in (Profile.during(runs), Profile.of(runs))]
    edges = sorted({edge for profile in profiles for run in profile.runs for edge in run[:2]})
    columns = [profile.sample(edges) for profile in profiles]
    found: list[Run] = []
    for (start, end), values in zip(pairwise(edges), zip(*columns, strict=True), strict=False):
        # Each curve has two columns: whether it has a value here, and that value.
        given = [mw for known, mw in zip(values[::2], values[1::2], strict=True) if known]
        if not given:
            continue
        least = min(given)
        if found and found[-1].end == start and found[-1].mw == least:
            found[-1] = Run(found[-1].start, end, least)
        else:
            found.append(Run(start, end, least))
    return found


def overlaid(older: Sequence[Run], newer: Sequence[Run]) -> list[Run]:
    """The newer values, and the older ones where there is no newer."""
    profiles = [Profile.during(older), Profile.of(older), Profile.during(newer), Profile.of(newer)]
    return [
        Run(stretch.start, stretch.end, new if has_new else old)
        for stretch, (has_old, old, has_new, new) in align(profiles)
        if has_old or has_new
    ]


def room(limit: Sequence[Run], used: Profile, slots: Sequence[Interval]) -> list[int | None]:
    """The whole MW that `used` leaves below the limit in all of each hour; None without a limit.

    `used` is net, so a counterflow makes room (at-si-2010 2.1, fr-de 1.04).
    """
    known, free = Profile.during(limit), Profile.of(limit) - used
    found: list[int | None] = []
    for slot in slots:
        starts = [quarter.start for quarter in slot.split(QUARTER)]
        pairs = zip(known.sample(starts), free.sample(starts), strict=True)
        values = [mw for limited, mw in pairs if limited]
        found.append(int(max(min(values), Decimal(0))) if values else None)
    return found


def reductions(limit: Sequence[Run], sold: Profile, offer: Profile) -> list[Run]:
    """The hours in which the limit leaves less than is offered, with the whole MW that it leaves.

    A limit of 120 MW, of which 100 MW are sold, leaves 20 MW of an offer of 50 MW. An hour has
    what its lowest quarter has.
    """
    whole_hours = []
    parts_of_hours: dict[datetime, Decimal] = {}
    profiles = [Profile.during(limit), Profile.of(limit) - sold, offer]
    for stretch, (limited, free, offered) in align(profiles):
        left = Decimal(int(max(free, ZERO)))
        if not limited or left >= offered:
            continue
        whole_hours.append(Run(stretch.start, stretch.end, left))
        for edge in (stretch.start, stretch.end):
            if edge.minute:
                hour = edge.replace(minute=0)
                parts_of_hours[hour] = min(left, parts_of_hours.get(hour, left))
    widened = [Run(hour, hour + HOUR, mw) for hour, mw in sorted(parts_of_hours.items())]
    return lowest([whole_hours, widened])


def first_come(wanted: Sequence[int], left: Sequence[int], *, whole: bool) -> tuple[int, ...]:
    """What a request gets in each hour (at-si-2010 12.3).

    With 20 MW left, a request for 30 MW gets 20, or nothing if it must be served `whole`.
    """
    awarded = []
    for mw, free in zip(wanted, left, strict=True):
        awarded.append(0 if whole and mw > free else min(mw, free))
    return tuple(awarded)
