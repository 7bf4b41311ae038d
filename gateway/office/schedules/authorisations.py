"""fr-de 5.01: Capacity Usage Authorisations tell a holder what it may nominate to each area."""

from collections import defaultdict
from dataclasses import replace
from datetime import date

from gateway.documents import codes
from gateway.documents.messages import Series
from gateway.engine.step import Label
from gateway.market.profile import Profile
from gateway.market.rulebook import Direction, Gate
from gateway.market.time import DAY, Interval, at, day_of
from gateway.office.common.step import Step
from gateway.office.rights import documents, usable
from gateway.office.schedules import gates, splits
from gateway.store import rights
from gateway.store.deadlines import Deadline
from gateway.store.rights import Holding, Right
from gateway.store.schedules import NOMINATIONS


def at_deadline(step: Step, deadline: Deadline) -> None:
    """Send the authorisations for the deadline's delivery day."""
    rules = step.rulebooks[deadline.border]
    for direction in rules.directions:
        send(step, direction, date.fromisoformat(deadline.subject))


def renew(step: Step, right: Right, holder: str, span: Interval) -> None:
    """Replace the authorisations that a holder already has for days whose gate is still open."""
    day = day_of(max(span.start, usable.first_open_hour(step, right)))
    while at(day) < span.end:
        rules = step.rules_on(right.direction.border, day)
        due = gates.authorisation_due(rules, day)
        if due is None and rules.valid_until:  # the next version may have them
            day = rules.valid_until + DAY
            continue
        if due is None or step.at < due:
            break
        send(step, right.direction, day, only_to=holder)
        day += DAY


def send(step: Step, direction: Direction, day: date, *, only_to: str | None = None) -> None:
    """Tell each holder what it may nominate to each area, if this direction has authorisations."""
    rules = step.rules_on(direction.border, day)
    span = Interval.of_day(day)
    authorisation = rules.nomination.authorisation
    due = gates.authorisation_due(rules, day)
    if not (authorisation and due and authorisation.holds_for(direction) and due <= step.at):
        return
    by_holder: dict[str, list[Series]] = defaultdict(list)
    for holding in rights.holdings(step.db, direction, span):
        right, holder = holding.right, holding.holder
        if only_to not in (None, holder):
            continue
        if only_to or usable.allowance(step, right, holder, span, lapsed_too=True).free:
            allowed = usable.nominable(step, right, holder, span)
            for areas, mw in _by_area(step, allowed, day).items():
                series = documents.series_of(step, replace(holding, mw=mw), span, areas)
                by_holder[holder].append(replace(series, business=codes.BUSINESS["authorisation"]))
    for holder, series_list in sorted(by_holder.items()):
        step.send(holder, documents.document(series_list, span), Label(day, "RGT", "CUA"))


def _by_area(step: Step, holding: Holding, day: date) -> dict[splits.Areas, Profile]:
    """A holding's MW for each area: as split until the gate, and as confirmed after it."""
    right, holder = holding.right, holding.holder
    shares = splits.by_area(step, right, holder, holding.mw, day)
    if shares and gates.closed(step, right.direction.border, day, Gate.LONG_TERM):
        confirmed = NOMINATIONS.all(step.db, day=day, cai=right.cai, holder=holder, leading=True)
        shares = {a: Profile.total(n.standing for n in confirmed if n.areas == a) for a in shares}
    if not shares:
        return {(): holding.mw}
    # The first area, which has the empty key, is listed also with 0 MW.
    return {areas: mw for areas, mw in shares.items() if mw or not areas}
