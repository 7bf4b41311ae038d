"""What happens at a nomination gate."""

from datetime import date

from gateway.market.profile import Profile
from gateway.market.rulebook import Gate, Rulebook
from gateway.market.time import Interval
from gateway.office import matching, netting, reports
from gateway.office.auctions import offers
from gateway.office.gates import GATES
from gateway.office.step import Step
from gateway.store import rights
from gateway.store.deadlines import Deadline
from gateway.store.schedules import NOMINATIONS, SCHEDULES


def close(step: Step, deadline: Deadline) -> None:
    rules, gate = step.rulebooks[deadline.border], GATES[deadline.event]
    day = date.fromisoformat(deadline.subject)
    for series in NOMINATIONS.all(step.db, day=day, border=rules.border, gate=gate):
        NOMINATIONS.change(step.db, series, final=True)
    _lapse(step, rules, day, gate)

    final = NOMINATIONS.all(step.db, day=day, border=rules.border, final=True)
    for number in sorted({series.schedule for series in final}):
        reports.confirm(step, SCHEDULES.one(step.db, id=number), at_gate=True)
    if gate is Gate.DAILY:
        for party in sorted({series.party for series in final}):
            reports.report_mismatch(step, matching.compare(step, rules, party, day), party)
    netting.send(step, rules, day)
    offers.refresh_days(step, rules.border, Interval.of_day(day))


def _lapse(step: Step, rules: Rulebook, day: date, gate: Gate) -> None:
    """at-ch-2011 11, use it or lose it: from here on a holding equals its confirmed schedule."""
    nominated = NOMINATIONS.all(step.db, day=day, border=rules.border, gate=gate, leading=True)
    for direction in rules.directions:
        for holding in rights.holdings(step.db, direction, Interval.of_day(day)):
            if Gate.of(holding.right.horizon) is gate:
                key = holding.right.cai, holding.holder
                used = Profile.total(n.standing for n in nominated if (n.cai, n.party) == key)
                rights.move(step.db, step.seq, *key, rights.LAPSED, holding.mw - used)
