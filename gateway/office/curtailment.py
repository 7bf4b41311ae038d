"""A TSO's curtailment order: cutting rights and schedules, compensating, and telling everyone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from gateway.documents.codes import BUSINESS
from gateway.documents.curves import Resolution
from gateway.documents.form import Examined
from gateway.documents.messages import Reason
from gateway.market import curtailment
from gateway.market.curtailment import CAUSES, Exposure
from gateway.market.findings import Code, Finding
from gateway.market.nomination import fit
from gateway.market.profile import Profile, Run
from gateway.market.rulebook import Direction
from gateway.market.time import QUARTER, Interval, day_of, round_up, show
from gateway.office import matching, netting, reports, settlement
from gateway.office import rights as rights_documents
from gateway.office.step import Step
from gateway.office.submission import Outcome, Submission, accept, reject
from gateway.store import rights
from gateway.store.limits import LIMITS, Limit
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


def judge(step: Step, submission: Submission) -> Outcome:
    """An order is accepted or rejected whole."""
    if not step.is_tso(submission.party.eic):
        text = f"Only a TSO of the border sends capacity documents; {submission.party.eic} is none."
        return reject([Finding(Code.SENDER, text)])
    findings, orders = [], []
    for each in submission.series:
        faults = [*each.faults, *(each.finding(*f) for f in _faults(step, submission, each))]
        findings += faults
        if not faults:
            orders.append(_order(step, submission, each))
    if not submission.series:
        findings.append(Finding(Code.LOCAL_RULE, "The document has no series, and so no limit."))
    if findings:
        return reject(findings)
    note = None
    if any(order.span.start < step.at for order in orders):
        note = f"The order applies from {show(round_up(step.at, QUARTER))}; the past is not cut."
    return accept(lambda: _carry_out(step, submission, orders), note=note)


def _causes(submission: Submission, examined: Examined) -> set[Code]:
    """The series' own reasons, or those of its points, or else the document's."""
    series = examined.series
    of_points = [r for period in series.periods for point in period.points for r in point.reasons]
    for reasons in ([*series.reasons, *of_points], submission.document.reasons):
        if found := {Code(reason.code) for reason in reasons if reason.code in CAUSES}:
            return found
    return set()


def _faults(step: Step, submission: Submission, examined: Examined) -> Iterator[tuple[Code, str]]:
    series = examined.series
    route = step.route(series.out_area, series.in_area)
    if route is None:
        yield Code.AREA, f"From {series.out_area} to {series.in_area} is not a border served here."
    elif submission.party.eic not in route[0].tsos:
        yield Code.SENDER, f"{submission.party.eic} is not a TSO of {route[0].border}."
    if len(_causes(submission, examined)) != 1:
        choices = ", ".join(f"{code} ({cause})" for code, cause in CAUSES.items())
        text = "This office takes capacity documents only as curtailment orders"
        yield Code.LOCAL_RULE, f"{text}, with exactly one of the reasons {choices}."
    if series.business != BUSINESS["net_transfer_capacity"]:
        text = f"An order has business type {BUSINESS['net_transfer_capacity']}"
        yield Code.BUSINESS_TYPE, f"{text}, not {series.business}."
    blocks = examined.curve.blocks
    edges = (edge for block in blocks for edge in (block.interval.start, block.interval.end))
    if any(round_up(edge, QUARTER) != edge for edge in edges):
        grid = Resolution(minutes=15)
        yield Code.RESOLUTION, f"Limits change on the quarter hour; use {grid} or coarser."
    if blocks and blocks[-1].interval.end <= round_up(step.at, QUARTER):
        ended = show(blocks[-1].interval.end)
        yield Code.GATE, f"The order ends at {ended}, and only time still to come can be curtailed."


def _order(step: Step, submission: Submission, examined: Examined) -> Order:
    route = step.route(examined.series.out_area, examined.series.in_area)
    assert route is not None, "a series without a border is a fault"
    blocks, ahead = examined.curve.blocks, round_up(step.at, QUARTER)
    limit: list[Run] = []
    for block in (block for block in blocks if block.interval.end > ahead):
        start = max(block.interval.start, ahead)
        if limit and (limit[-1].end, limit[-1].mw) == (start, block.mw):
            start = limit.pop().start
        limit.append(Run(start, block.interval.end, block.mw))
    span = Interval(blocks[0].interval.start, blocks[-1].interval.end)
    (cause,) = _causes(submission, examined)
    return Order(examined.series.id, route[1], cause, span, limit)


def _carry_out(step: Step, submission: Submission, orders: Sequence[Order]) -> None:
    tso, document = submission.party.eic, submission.document.id
    for replaced in LIMITS.all(step.db, tso=tso, document=document):
        LIMITS.remove(step.db, replaced)
    cut_series = []
    for order in orders:
        for start, end, mw in order.limit:
            limit = Limit(
                tso=tso,
                document=document,
                series=order.series,
                start=start,
                end=end,
                direction=order.direction,
                mw=mw,
                cause=order.cause,
                message=submission.message.id,
            )
            LIMITS.add(step.db, limit)
        cut = _cut_rights(step, order)
        _notify(step, order, cut)
        cut_series += [series for holding in cut for series in _cut_schedules(step, order, holding)]
    _confirm_again(step, cut_series)
    for order in orders:
        watch_limits(step, order.direction.opposite, order.span)


def _losses(
    step: Step, direction: Direction, span: Interval, limit: Sequence[Run]
) -> list[tuple[Holding, Profile]]:
    """Each holding that the limit would cut, and by how much."""
    holdings = rights.holdings(step.db, direction, span)
    opposite = _nominations(step, span, direction=direction.opposite, final=True)
    cuts = curtailment.cuts(
        [Exposure(holding.right.horizon, holding.mw) for holding in holdings],
        limit,
        Profile.total(series.standing for series in opposite),
        step.rulebooks[direction.border].curtailment,
    )
    return [(holding, cut) for holding, cut in zip(holdings, cuts, strict=True) if cut]


def _nominations(step: Step, span: Interval, **equal: object) -> list[Nomination]:
    days = NOMINATIONS.c.day.between(day_of(span.start), span.days()[-1])
    return NOMINATIONS.all(step.db, days, order=AS_SENT, limit=None, leading=True, **equal)


def _cut_rights(step: Step, order: Order) -> list[Holding]:
    """Returns what remains of each holding that was cut."""
    remaining = []
    for holding, cut in _losses(step, order.direction, order.span, order.limit):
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
        before = matching.align_programme(step, step.rulebooks[border], party, day)
        pairs = zip(before.programme, before.expected, strict=True)
        schedules |= {s.schedule for s, mw in pairs if s.standing != mw or before.missing}
    for number in sorted(schedules):
        reports.confirm(step, SCHEDULES.one(step.db, id=number))
    for border, day in sorted({(series.border, series.day) for series in cut if series.final}):
        netting.send(step, step.rulebooks[border], day)


def watch_limits(step: Step, direction: Direction, span: Interval) -> None:
    """Alert if new rights, or a counterflow that was cut, have put a direction above a limit."""
    overlap = (LIMITS.c.end > max(span.start, step.at), LIMITS.c.start < span.end)
    for limit in LIMITS.all(step.db, *overlap, direction=direction):
        stretch = Interval(max(limit.start, round_up(step.at, QUARTER)), limit.end)
        run = Run(stretch.start, stretch.end, limit.mw)
        if stretch.start < stretch.end and _losses(step, direction, stretch, [run]):
            step.alert(
                f"limit {limit.message} {direction}",
                f"{direction} is again above the limit that {limit.tso} set in {limit.document}, "
                f"from {show(stretch.start)}. Tell the TSO; a new revision of its order cuts it.",
            )
