"""Cutting rights and schedules down to a limit, compensating, and telling everyone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from gateway.documents.messages import Reason
from gateway.market import curtailment
from gateway.market.curtailment import CAUSES, Exposure
from gateway.market.findings import Code
from gateway.market.nomination import fit
from gateway.market.profile import Profile, Run
from gateway.market.rulebook import Direction
from gateway.market.time import QUARTER, Interval, day_of, round_up, show
from gateway.office import matching, netting, reports, settlement
from gateway.office import rights as rights_documents
from gateway.office.step import Step
from gateway.store import rights
from gateway.store.limits import LIMITS
from gateway.store.rights import Holding
from gateway.store.schedules import AS_SENT, NOMINATIONS, SCHEDULES, Nomination


@dataclass(frozen=True)
class Order:
    """One series of an order. `limit` is the part of `span` that still lies ahead."""

    series: str
    direction: Direction
    cause: Code
    span: Interval
    limit: list[Run]


def enforce_limits(step: Step, direction: Direction, span: Interval) -> None:
    """An order also holds for rights that are awarded after it."""
    carry_out(step, _orders_in_force(step, direction, span))


def _orders_in_force(step: Step, direction: Direction, span: Interval) -> list[Order]:
    start = max(span.start, round_up(step.at, QUARTER))
    overlap = (LIMITS.c.end > start, LIMITS.c.start < span.end)
    limits = LIMITS.all(step.db, *overlap, direction=direction, order=(LIMITS.c.message,))
    orders = []
    for (_, series, cause), same in groupby(limits, lambda x: (x.message, x.series, x.cause)):
        runs = [Run(max(x.start, start), min(x.end, span.end), x.mw) for x in same]
        covered = Interval(runs[0].start, runs[-1].end)
        orders.append(Order(series, direction, Code(cause), covered, runs))
    return orders if start < span.end else []


def carry_out(step: Step, orders: Sequence[Order]) -> None:
    cut_series = []
    for order in orders:
        cut = _cut_rights(step, order)
        _notify(step, order, cut)
        cut_series += [series for holding in cut for series in _cut_schedules(step, order, holding)]
    _confirm_again(step, cut_series)
    for order in orders:
        _watch_counterflow(step, order)


def _losses(step: Step, order: Order) -> list[tuple[Holding, Profile]]:
    """Each holding that the order would cut, and by how much."""
    holdings = rights.holdings(step.db, order.direction, order.span)
    opposite = _nominations(step, order.span, direction=order.direction.opposite, final=True)
    cuts = curtailment.cuts(
        [Exposure(holding.right.horizon, holding.mw) for holding in holdings],
        order.limit,
        Profile.total(series.standing for series in opposite),
        step.rulebooks[order.direction.border].curtailment,
    )
    return [(holding, cut) for holding, cut in zip(holdings, cuts, strict=True) if cut]


def _nominations(step: Step, span: Interval, **equal: object) -> list[Nomination]:
    days = NOMINATIONS.c.day.between(day_of(span.start), span.days()[-1])
    return NOMINATIONS.all(step.db, days, order=AS_SENT, limit=None, leading=True, **equal)


def _cut_rights(step: Step, order: Order) -> list[Holding]:
    """Returns what remains of each holding that was cut."""
    remaining = []
    for holding, cut in _losses(step, order):
        rights.move(step.db, step.seq, holding.right.cai, holding.holder, rights.CURTAILED, cut)
        settlement.compensate(step, holding, cut, order.cause)
        remaining.append(Holding(holding.right, holding.holder, holding.mw - cut))
    return remaining


def _notify(step: Step, order: Order, cut: Sequence[Holding]) -> None:
    """at-ch-2011 12.1: a holder sees its own rights, and the TSOs see all."""
    rules = step.rulebooks[order.direction.border]
    text = f"Curtailed to the MW shown here ({rules.cite(rules.curtailment.article)})."
    reasons = (Reason(Code.CURTAILMENT, text), Reason(order.cause, f"For {CAUSES[order.cause]}."))
    for party in (*sorted({holding.holder for holding in cut}), *rules.tsos):
        if shown := [holding for holding in cut if party in (holding.holder, *rules.tsos)]:
            rights_documents.send(step, party, shown, order.span, "CUR", reasons)


def _cut_schedules(step: Step, order: Order, holding: Holding) -> Iterator[Nomination]:
    by_day: dict[date, list[Nomination]] = defaultdict(list)
    for series in _nominations(step, order.span, cai=holding.right.cai, party=holding.holder):
        by_day[series.day].append(series)
    for day, group in by_day.items():
        span = Interval.of_day(day)
        accounts = rights.balances(rights.movements(step.db, holding.right.cai, span), span)
        fitted = fit([series.standing for series in group], accounts[holding.holder])
        for series, mw in zip(group, fitted, strict=True):
            if mw != series.standing:
                yield NOMINATIONS.change(step.db, series, standing=mw)


def _confirm_again(step: Step, cut: Sequence[Nomination]) -> None:
    """at-ch-2011 12.2: a confirmation carries the reduced values, for both sides."""
    schedules = {series.schedule for series in cut}
    for border, party, day in sorted({(s.border, s.party, s.day) for s in cut}):
        schedules |= matching.align_programme(step, step.rulebooks[border], party, day).outdated
    for number in sorted(schedules):
        reports.confirm(step, SCHEDULES.one(step.db, id=number))
    for border, day in sorted({(series.border, series.day) for series in cut if series.final}):
        netting.send(step, step.rulebooks[border], day)


def _watch_counterflow(step: Step, order: Order) -> None:
    """A cut schedule no longer makes room in the opposite direction, which may have a limit too."""
    for other in _orders_in_force(step, order.direction.opposite, order.span):
        if losses := _losses(step, other):
            start = show(min(cut.runs[0].start for _, cut in losses))
            step.alert(
                f"limit {other.direction} {start}",
                f"With its counterflow cut, {other.direction} is above its limit from {start}. "
                "Tell the TSOs; a new revision of that order cuts it.",
            )
