"""NTC values and offers that the operator enters on a TSO's word.

They are checked and stored like the series of that TSO's own capacity document. So the TSO's next
document replaces them, and the lower of the two TSOs' values counts.
"""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from gateway.documents.codes import BUSINESS
from gateway.documents.curves import Curve
from gateway.documents.form import Examined
from gateway.documents.messages import Series
from gateway.errors import Refusal
from gateway.market.profile import Run, plain
from gateway.market.rulebook import Direction
from gateway.market.time import QUARTER, Interval, round_up, show
from gateway.office.auctions import capacity
from gateway.office.auctions.commands import CapacityRow, EnterCapacity
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.store import limits
from gateway.store.limits import Capacity

_RUNS_IN_NOTICE = 24


def enter(step: Step, command: EnterCapacity) -> list[str]:
    """Store all rows or none, and tell the TSO. Returns what the operator should know."""
    by_direction: dict[str, list[CapacityRow]] = defaultdict(list)
    for row in command.rows:
        by_direction[row.direction].append(row)
    stated = [_checked(step, command, rows) for rows in by_direction.values()]
    notes = list(capacity.notes_on_fixed_offers(step, stated))
    for each in stated:
        capacity.store(step, each.tso, each.document, [each])
        notify(step, each.tso, "capacity-entered", each.document, _for_tso(each))
        counts = limits.stated(
            step.db, each.direction, Interval(each.start, each.end), each.auction
        )
        if any(_is_below(other, run) for run in each.runs for other in counts):
            notes.append(f"The other TSO has stated less for {each.direction}, and that counts.")
    return notes


def _checked(step: Step, command: EnterCapacity, rows: list[CapacityRow]) -> Capacity:
    """The rows of one direction as they are stored."""
    direction = Direction.parse(rows[0].direction)
    rules = step.rules_for(direction)
    tso = command.tso or next(area.tso for area in rules.areas if area.zone == direction.source)
    if tso not in rules.tsos:
        raise Refusal(f"{tso} is not a TSO of {rules.border}.")
    rows = sorted(rows, key=lambda row: row.start)
    problems = list(_faults_of_times(step, rows))
    if problems:
        raise Refusal("\n".join(problems[:50]))

    kind = "offered_capacity" if command.auction else "net_transfer_capacity"
    series = Series(business=BUSINESS[kind], auction=command.auction)
    spans = [Interval(row.start, row.end) for row in rows]
    nothing = [None] * len(rows)
    curve = Curve([], spans, [Decimal(row.mw) for row in rows], nothing, nothing)
    examined = Examined(series, curve, [])
    if command.auction:
        faults = list(capacity.offer_faults(step, examined, direction))
    else:
        faults = list(capacity.ntc_faults(step, examined, rules.border))
    if faults:
        raise Refusal("\n".join(text for _, text in faults))
    return Capacity(
        tso=tso,
        document=f"ENTERED-{step.seq}-{direction}",
        series="1",
        direction=direction,
        auction=command.auction,
        start=rows[0].start,
        end=rows[-1].end,
        runs=tuple(curve.runs),
        step=step.seq,
    )


def _faults_of_times(step: Step, rows: list[CapacityRow]) -> Iterator[str]:
    for row in rows:
        if row.end <= row.start:
            yield f"{_place(row)}The end, {show(row.end)}, must come after the start."
        elif any(round_up(edge, QUARTER) != edge for edge in (row.start, row.end)):
            yield f"{_place(row)}Values change on the quarter hour."
    for earlier, later in pairwise(rows):
        if later.start < earlier.end:
            yield f"{_place(later)}{later.direction} has two values from {show(later.start)}."
    if rows[-1].end <= round_up(step.at, QUARTER):
        yield f"The values end at {show(rows[-1].end)}; only time to come can change."


def _place(row: CapacityRow) -> str:
    return f"Line {row.line}: " if row.line else ""


def _is_below(other: Run, run: Run) -> bool:
    return other.start < run.end and run.start < other.end and other.mw < run.mw


def _for_tso(stated: Capacity) -> str:
    what = f"offer for {stated.auction}" if stated.auction else f"NTC for {stated.direction}"
    values = [f"{plain(mw)} MW from {show(start)} to {show(end)}" for start, end, mw in stated.runs]
    if len(values) > _RUNS_IN_NOTICE:
        rest = len(values) - _RUNS_IN_NOTICE
        values[_RUNS_IN_NOTICE:] = [f"and {rest} more values up to {show(stated.end)}"]
    return (
        f"The office has entered your {what}: {'; '.join(values)}. "
        "If that is wrong, send a capacity document or tell the office at once."
    )
