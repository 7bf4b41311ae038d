"""The versions of one border's rulebook, which divide the delivery days between them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import pairwise

from gateway.market.rulebook import Rulebook
from gateway.market.time import DAY, Interval, at, day_of


def by_border(books: Iterable[Rulebook]) -> dict[str, list[Rulebook]]:
    """Each border's versions, the earliest first."""
    found: dict[str, list[Rulebook]] = defaultdict(list)
    for rules in books:
        found[rules.border].append(rules)
    for versions in found.values():
        versions.sort(key=lambda rules: rules.valid_from or date.min)
    return dict(found)


def on_day(versions: Sequence[Rulebook], day: date) -> Rulebook:
    """The version for a delivery day."""
    for rules in versions:
        if rules.holds_on(day):
            return rules
    raise ValueError(f"{versions[0].border} has no rulebook for {day}")


def over(versions: Sequence[Rulebook], span: Interval) -> list[tuple[Rulebook, Interval]]:
    """A time of delivery in parts, each with its version."""
    parts: list[tuple[Rulebook, Interval]] = []
    start = span.start
    while True:
        rules = on_day(versions, day_of(start))
        if rules.valid_until is None or span.end <= at(rules.valid_until + DAY):
            return [*parts, (rules, Interval(start, span.end))]
        end = at(rules.valid_until + DAY)
        parts.append((rules, Interval(start, end)))
        start = end


def days_of(rules: Rulebook) -> str:
    """A version's delivery days in words, such as "from 2028-01-01"."""
    since = f"from {rules.valid_from}" if rules.valid_from else ""
    until = f"until {rules.valid_until}" if rules.valid_until else ""
    return f"{since} {until}".strip() or "every day"


def problems(versions: Sequence[Rulebook]) -> Iterator[str]:
    """Why these versions do not give every delivery day exactly one rulebook for one border."""
    for earlier, later in pairwise(versions):
        yield from _between(earlier, later)
    first, last = versions[0], versions[-1]
    if first.valid_from:
        yield (
            f"{first.border} has no rulebook before {first.valid_from}. "
            f"Add the earlier version, or take valid_from out of {first.name}."
        )
    if last.valid_until:
        yield (
            f"{last.border} has no rulebook after {last.valid_until}. "
            f"Add the next version, or take valid_until out of {last.name}."
        )


def _between(earlier: Rulebook, later: Rulebook) -> Iterator[str]:
    both = f"{earlier.name} ({days_of(earlier)}) and {later.name} ({days_of(later)})"
    if later.valid_from is None:
        yield (
            f"there are two rulebooks for {later.border}: {both} overlap. "
            "Keep one, or give the earlier a valid_until and the later a valid_from."
        )
        return
    eve = later.valid_from - DAY
    advice = f"Set valid_until = {eve} in the earlier one."
    if earlier.valid_until is None or earlier.valid_until > eve:
        yield f"{both} overlap from {later.valid_from} on. {advice}"
    elif earlier.valid_until < eve:
        yield f"{both} leave a gap from {earlier.valid_until + DAY} to {eve}. {advice}"

    # Rights, collateral and debts outlast a version, and are kept by area and by TSO.
    if _places(earlier) != _places(later):
        yield f"{both} must have the same areas and TSOs, with the same first area in each zone."
    elif any(earlier.collector(d).tso != later.collector(d).tso for d in later.directions):
        yield f"{both} must have the same payment.collecting_zone."


def _places(rules: Rulebook) -> list[tuple[str, str, str]]:
    areas = sorted(rules.areas, key=lambda area: area.zone)
    return [(area.zone, area.eic, area.tso) for area in areas]
