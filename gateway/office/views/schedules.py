"""The schedules that parties have sent, and those that are missing."""

from dataclasses import dataclass
from datetime import date, datetime

from sqlalchemy import Connection

from gateway.market.profile import plain
from gateway.market.rulebook import Direction, Gate
from gateway.office.common.step import Step
from gateway.office.parties.standing import nominator
from gateway.office.schedules import correction_cycle, gates, reminders
from gateway.office.views.lookup import Record, known_party
from gateway.store.rights import Holding
from gateway.store.schedules import AS_SENT, NOMINATIONS, SCHEDULES, Nomination, Schedule


@dataclass
class Missing:
    """A holding that lacks a schedule in these zones. `closes` is the first zone's gate."""

    nominator: str
    holding: Holding
    closes: datetime
    zones: list[str]


def schedules(db: Connection, day: date, eic: str | None) -> list[Record]:
    """Each series that all parties, or one, have sent for a day."""
    where = [NOMINATIONS.c.party == known_party(db, eic).eic] if eic else []
    records = []
    for series in NOMINATIONS.all(db, *where, day=day, implied=False, order=AS_SENT):
        schedule = SCHEDULES.one(db, id=series.schedule)
        records.append(
            {
                "party": series.party,
                "to": schedule.receiver,
                "document": schedule.document,
                "revision": schedule.revision,
                "series": series.series,
                "direction": str(series.direction),
                "cai": series.cai,
                "holder": series.holder,
                "gate": series.gate,
                "sent_mwh": plain(series.sent.mwh),
                "confirmed_mwh": plain(series.standing.mwh),
                "final": series.final,
            }
        )
    return records


def of_party(db: Connection, eic: str, day: date) -> list[tuple[Schedule, list[Nomination]]]:
    """A party's schedules for a day, each with its series as they were sent."""
    return [
        (schedule, NOMINATIONS.all(db, schedule=schedule.id, implied=False, order=AS_SENT))
        for schedule in SCHEDULES.all(db, party=eic, day=day)
    ]


def to_correct(step: Step, eic: str, day: date) -> dict[tuple[str | None, str], datetime]:
    """Until when a party can correct each holding whose two sides differ, by CAI and holder.

    That includes those for which only the other side has nominated.
    """
    found = {}
    own = NOMINATIONS.all(step.db, party=eic, day=day, final=False)
    for series in own + NOMINATIONS.all(step.db, counterpart=eic, day=day, final=False):
        if until := correction_cycle.correctable_until(step, series):
            found[series.cai, series.holder] = until
    return found


def missing(step: Step, day: date) -> list[Missing]:
    """The holdings of a day that lack a schedule at a gate that is still open."""
    found = []
    for border, rules in step.rulebooks.items():
        for direction in rules.directions:
            for gate in gates.EVENTS:
                if not gates.passed(step, border, day, gate, direction):
                    found += _missing_at(step, day, direction, Gate(gate))
    return found


def _missing_at(step: Step, day: date, direction: Direction, gate: Gate) -> list[Missing]:
    found: dict[tuple[str, str], Missing] = {}
    for holding, zone, closes in reminders.missing(step, day, direction, gate):
        eic = nominator(step.db, holding.holder, direction.border, zone, day)
        entry = found.setdefault((eic, holding.right.cai), Missing(eic, holding, closes, []))
        entry.zones.append(zone)
    return list(found.values())
