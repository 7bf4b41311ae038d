"""Firmness: the MW that a curtailment order may not cut."""

from dataclasses import replace
from datetime import datetime

from gateway.documents.messages import Kind
from gateway.market import workdays
from gateway.market.curtailment import CAUSE_KEYS
from gateway.market.profile import Profile
from gateway.market.rulebook import Rulebook, rule_for
from gateway.market.time import Interval, at
from gateway.office.common.step import Step
from gateway.office.curtailment.order import Order
from gateway.office.schedules import gates
from gateway.store.messages import ACCEPTED, MESSAGES
from gateway.store.rights import Holding
from gateway.store.schedules import NOMINATIONS, SCHEDULES, Nomination


def firm_part(step: Step, holding: Holding, order: Order, as_of: datetime | None = None) -> Profile:
    """fr-de 1.08 and at-ch-har annex 2: the MW that an order for this cause may not touch.

    With `as_of`, those that were firm at that earlier time.
    """
    if not holding.mw:
        return Profile()
    firm = []
    for rules, part in step.rules_over(order.direction.border, holding.mw.span):
        in_part = replace(holding, mw=holding.mw.within(part))
        firm.append(_firm_under(step, rules, in_part, order, as_of))
    return Profile.total(firm)


def _firm_under(
    step: Step, rules: Rulebook, holding: Holding, order: Order, as_of: datetime | None
) -> Profile:
    """`firm_part` for MW whose days all fall under this version of the rulebook."""
    right = holding.right
    rule = rule_for(rules.curtailment.firm, right.direction, right.horizon)
    if rule is None or CAUSE_KEYS[order.cause] in rule.except_for or not holding.mw:
        return Profile()
    if rule.since == "award":
        return holding.mw
    days = holding.mw.span.days()
    if rule.since == "nomination":
        of_days = NOMINATIONS.c.day.between(days[0], days[-1])
        found = NOMINATIONS.all(
            step.db, of_days, cai=right.cai, holder=holding.holder, leading=True
        )
        if as_of is None:
            return Profile.total(series.standing for series in found).capped(holding.mw)
        earlier = [series for series in found if _first_received(step, series) <= as_of]
        return Profile.total(series.sent for series in earlier).capped(holding.mw)
    for day in days:  # the days become firm one after the other, so find the first that is not
        if rule.deadline:
            firm_since: datetime | None = workdays.before(rules.calendar, rule.deadline, at(day))
        else:
            firm_since = gates.authorisation_due(rules, day)
        if firm_since is None or (as_of or step.at) < firm_since:
            return holding.mw.within(Interval(order.span.start, at(day)))
    return holding.mw


def _first_received(step: Step, series: Nomination) -> datetime:
    """When the first accepted revision of the series' schedule came."""
    schedule = SCHEDULES.one(step.db, id=series.schedule)
    first = ACCEPTED.first(
        step.db,
        party=schedule.party,
        kind=Kind.SCHEDULE.value,
        receiver=schedule.receiver,
        document=schedule.document,
    )
    return MESSAGES.one(step.db, id=first.message).received_at if first else step.at
