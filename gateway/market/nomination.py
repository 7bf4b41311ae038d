"""Nominations: comparing them with rights and with earlier values, netting and matching."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from gateway.market.profile import ONE, ZERO, Profile, align, plain, share
from gateway.market.rulebook import Direction
from gateway.market.time import MARKET, Interval, show


@dataclass(frozen=True, slots=True)
class Flow:
    """MW in one direction, under a CAI or, without one, netted."""

    direction: Direction
    cai: str | None
    mw: Profile


def net(flows: Sequence[Flow], direction: Direction) -> Profile:
    """What remains in `direction` after the opposite flows are set off.

    With 70 MW one way and 30 MW back, the net flow is 40 MW one way and 0 MW back.
    """
    along = Profile.total(flow.mw for flow in flows if flow.direction == direction)
    against = Profile.total(flow.mw for flow in flows if flow.direction != direction)
    return (along - against).positive()


def repeats(new: Profile, sent: Profile, standing: Profile) -> bool:
    """Whether every interval keeps the last accepted value or the confirmed one."""
    if not (sent or standing):
        return not new
    return all(mw in earlier for _, (mw, *earlier) in align([new, sent, standing]))


def fit(series: Sequence[Profile], right: Profile) -> list[Profile]:
    """Cut several series of one CAI down to the right, and serve the earlier series first.

    Series of 30 and 20 MW under a right of 40 MW become 30 and 10.
    """
    if len(series) > 1 and not any(mw.is_ever_negative for mw in series):
        total = Profile.total(series)
        if total.capped(right) is total:
            return list(series)
    fitted: list[Profile] = []
    for mw in series:
        if fitted:
            right -= fitted[-1]
        fitted.append(mw.capped(right))
    return fitted


def pro_rata(parts: Sequence[Profile], limit: Profile, unit: Decimal = ONE) -> list[Profile]:
    """fr-de 1.07: cut the parts in proportion, so that together they keep to the limit.

    Each is rounded down to the `unit`, and the earlier parts get what that leaves. In whole MW,
    parts of 30 and 30 MW become 15 and 15 under a limit of 30 MW, and 16 and 15 under one of 31 MW.
    """
    if len(parts) < 2:
        return fit(parts, limit)
    total = Profile.total(parts)
    rounded = []
    for part in parts:
        runs = []
        for stretch, (mw, whole, most) in align([part, total, limit]):
            kept_mw = share(mw, most, whole, unit) if whole > most else mw
            runs.append((stretch.start, stretch.end, kept_mw))
        rounded.append(Profile.of(runs))
    lost = [part - kept for part, kept in zip(parts, rounded, strict=True)]
    rest = fit(lost, limit - Profile.total(rounded))
    return [kept + more for kept, more in zip(rounded, rest, strict=True)]


def spread(sent: Sequence[Profile], total: Profile, unit: Decimal = ONE) -> list[Profile]:
    """fr-de 5.03: adapt the areas' programmes so that they add up to `total`. MW may be negative.

    What points the wrong way shrinks in proportion, and the first area takes any rest. To make
    50 MW, programmes of 60 and 40 become 30 and 20, and those of 20 and 20 become 30 and 20.
    """
    gap = total - Profile.total(sent)
    if not gap:
        return list(sent)
    up = _shrunk([mw.positive() for mw in sent], (-gap).positive(), unit)
    down = _shrunk([(-mw).positive() for mw in sent], gap.positive(), unit)
    adapted = [one - other for one, other in zip(up, down, strict=True)]
    adapted[0] += total - Profile.total(adapted)
    return adapted


def _shrunk(parts: Sequence[Profile], by: Profile, unit: Decimal) -> list[Profile]:
    return pro_rata(parts, (Profile.total(parts) - by).positive(), unit)


def match(
    programme: Sequence[Flow], nominated: Sequence[Flow], directions: Sequence[Direction]
) -> tuple[list[Profile], list[Flow]]:
    """at-ch-2011 11: the other side must equal what the leading side accepted.

    Returns the values that each series of the programme should have, and the net flows for which
    the programme has no series.
    """
    named = {flow.cai for flow in programme if flow.cai}
    unnamed = [flow for flow in nominated if flow.cai not in named]
    expected = []
    for series in programme:
        if series.cai:
            expected.append(Profile.total(f.mw for f in nominated if f.cai == series.cai))
        else:
            expected.append(net(unnamed, series.direction))
    netted = {flow.direction for flow in programme if not flow.cai}
    missing = [Flow(d, None, net(unnamed, d)) for d in directions if d not in netted]
    return expected, [flow for flow in missing if flow.mw]


def agreed(
    policy: str, first: Profile | None, second: Profile | None, closing: Interval | None
) -> Profile:
    """The MW that stand, given what each side has nominated. None is a side that sent nothing.

    Sides of 40 and 30 MW come to 30, or to 0 if the policy is "identical". One side alone stands
    until its gate. `closing` is the time whose gate falls now.
    """
    if first is None or second is None:
        alone = first or second or Profile()
        if closing and policy != "lower-or-single":
            return alone - alone.within(closing)
        return alone
    if policy == "identical":
        return first.combine(second, lambda one, other: one if one == other else ZERO)
    return first.capped(second)


def deviations(
    sent: Profile, allowed: Profile, day: Interval | None, *, above_only: bool
) -> list[str]:
    """A phrase for each stretch in which the sent MW exceed, or differ from, others."""
    if above_only and sent.capped(allowed) is sent:
        return []
    bound = "at most " if above_only else ""
    return [
        f"{_when(stretch, day)} sent {plain(mw)} MW, allowed {bound}{plain(limit)} MW"
        for stretch, (mw, limit) in align([sent, allowed])
        if mw > limit or (mw != limit and not above_only)
    ]


def disagreements(sent: Profile, other: Profile, allowed: Profile, day: Interval) -> list[str]:
    """A phrase for each stretch in which the two sides have nominated different MW."""
    return [
        f"{_when(stretch, day)} sent {plain(mw)} MW, other side {plain(theirs)} MW, "
        f"allowed {plain(stands)} MW"
        for stretch, (mw, theirs, stands) in align([sent, other, allowed])
        if mw != theirs
    ]


def outside(
    sent: Profile, lower: Profile, upper: Profile, day: Interval, *, above: bool
) -> list[str]:
    """A phrase for each stretch in which the sent MW lie above a corridor, or else below it."""
    return [
        f"{_when(stretch, day)} sent {plain(mw)} MW, allowed from {plain(low)} to {plain(high)} MW"
        for stretch, (mw, low, high) in align([sent, lower, upper])
        if (mw > high if above else mw < low)
    ]


def _when(stretch: Interval, day: Interval | None) -> str:
    """Name a stretch: as 08:00-12:00 within one day, and else with its dates."""
    if day is None or day.hours > 25:
        return f"{show(stretch.start)} to {show(stretch.end)}"
    return f"{_clock(stretch.start, day)}-{_clock(stretch.end, day)}"


def _clock(instant: datetime, day: Interval) -> str:
    text = "24:00" if instant == day.end else f"{instant.astimezone(MARKET):%H:%M}"
    return text if day.hours == 24 else f"{text} {instant.astimezone(MARKET):%Z}"
