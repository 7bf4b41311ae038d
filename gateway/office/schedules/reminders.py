"""Warning, shortly before a gate, those who hold rights and have sent no valid schedule."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime

from gateway.market.rulebook import Direction, Gate
from gateway.market.time import Interval, show
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.parties.standing import nominator
from gateway.office.rights import usable
from gateway.office.rights.usable import Use
from gateway.office.schedules import default_nominations, overruns
from gateway.store import rights
from gateway.store.deadlines import Deadline
from gateway.store.rights import Holding
from gateway.store.schedules import NOMINATIONS


def remind(step: Step, deadline: Deadline) -> None:
    """Remind each holder that lacks a valid schedule, and whoever nominates for it."""
    day_text, way, gate_text = deadline.subject.split()
    day, direction, gate = date.fromisoformat(day_text), Direction.parse(way), Gate(gate_text)
    rules = step.rulebooks[deadline.border]
    span = Interval.of_day(day)
    wanting: dict[str, list[str]] = defaultdict(list)
    hindered: dict[str, list[str]] = defaultdict(list)
    for holding, zone, closes in missing(step, day, direction, gate):
        right, holder = holding.right, holding.holder
        obstacles = usable.obstacles(step, right, holder, span, Use.NOMINATE)
        unpaid = ", once it is paid" if any(each.is_payment for each in obstacles) else ""
        others = [each.text for each in obstacles if not each.is_payment]
        for party in dict.fromkeys([holder, nominator(step.db, holder, rules.border, zone, day)]):
            wanting[party].append(f"{right.cai} in {zone} before {show(closes)}{unpaid}")
            hindered[party] += others
    for party, parts in wanting.items():
        text = f"No valid schedule {direction} for {day} has come. Nominate {'; '.join(parts)}."
        for obstacle in dict.fromkeys(hindered[party]):
            text += f" First this must change: {obstacle}"
        notify(step, party, "reminder", f"{direction} {day}", text)


def missing(
    step: Step, day: date, direction: Direction, gate: Gate
) -> Iterator[tuple[Holding, str, datetime]]:
    """Each holding that a side has no valid schedule for, with that side and its gate."""
    rules = step.rules_on(direction.border, day)
    span = Interval.of_day(day)
    terms = rules.nomination
    for holding in rights.holdings(step.db, direction, span):
        right, holder = holding.right, holding.holder
        if Gate.of(right.horizon) is not gate:
            continue
        if not usable.allowance(step, right, holder, span).free:
            continue
        if default_nominations.foreseen(step, holding, day) is not None:
            continue
        sent = NOMINATIONS.all(step.db, day=day, border=rules.border, holder=holder)
        if terms.corridor and gate is Gate.DAILY and any(each.cai is None for each in sent):
            continue
        sent = [each for each in sent if not overruns.marks_on(step, each)]
        sent = [
            each
            for each in sent
            if not usable.sender_problem(step, each.party, rules.sides_of(each.tso))
        ]
        served = {
            zone for each in sent if each.cai == right.cai for zone in rules.sides_of(each.tso)
        }
        needed = [terms.leading_zone] if terms.leading_zone else rules.zones
        if served and terms.matching == "lower-or-single":
            continue
        for zone in needed:
            if zone not in served:
                yield holding, zone, terms.closes(gate, day, direction, (zone,))
