"""Judging a TSO's capacity document: NTC values, an auction's offer, or a curtailment order."""

from collections.abc import Iterator, Sequence

from gateway.documents.codes import BUSINESS, CATEGORY
from gateway.documents.curves import Resolution
from gateway.documents.form import Examined
from gateway.market.findings import Code, Fault, Finding
from gateway.market.product import MAX_OFFER_MW
from gateway.market.profile import decimals, plain
from gateway.market.rulebook import Direction, Rulebook
from gateway.market.time import (
    DAY,
    QUARTER,
    Horizon,
    Interval,
    is_full_hour,
    round_up,
    show,
)
from gateway.office import orders
from gateway.office.auctions import daily, offers, planning, specification
from gateway.office.step import Step
from gateway.office.submission import Outcome, Submission, accept, reject
from gateway.store.auctions import AUCTIONS, PENDING, Auction, Stage
from gateway.store.limits import CAPACITIES, Capacity

_LONGEST_NTC = 732 * DAY


def judge(step: Step, submission: Submission) -> Outcome:
    """The document is accepted or rejected whole."""
    tso = submission.party.eic
    if not step.is_tso(tso):
        text = f"Only a TSO of the border sends capacity documents; {tso} is none."
        return reject([Finding(Code.SENDER, text)])
    if not submission.series:
        return reject([Finding(Code.LOCAL_RULE, "The document has no series, and so no values.")])
    findings: list[Finding] = []
    stated, cuts = [], []
    for each in submission.series:
        faults = list(_faults(step, submission, each))
        findings += [*each.faults, *(each.finding(*fault) for fault in faults)]
        route = step.route(each.series.out_area, each.series.in_area)
        if route and not faults and not each.faults:
            if orders.causes(submission, each):
                cuts.append(orders.read(step, submission, each, route[1]))
            else:
                stated.append(_capacity(step, submission, each, route[1]))
    if findings:
        return reject(findings)

    def carry_out() -> None:
        _store(step, tso, submission.document.id, stated)
        orders.issue(step, tso, submission.document.id, cuts)

    notes = [*_fixed_offers(step, stated), *orders.notes(step, cuts)]
    outcome = accept(carry_out, note=" ".join(dict.fromkeys(notes)) or None)
    return outcome.warned(orders.left_over(step, cuts))


def _faults(step: Step, submission: Submission, examined: Examined) -> Iterator[Fault]:
    series, runs = examined.series, examined.curve.runs
    route = step.route(series.out_area, series.in_area)
    if route is None:
        yield Code.AREA, f"From {series.out_area} to {series.in_area} is not a border served here."
    elif submission.party.eic not in route[0].tsos:
        yield Code.SENDER, f"{submission.party.eic} is not a TSO of {route[0].border}."
    if any(round_up(edge, QUARTER) != edge for run in runs for edge in run[:2]):
        grid = Resolution(minutes=15)
        yield Code.RESOLUTION, f"Values change on the quarter hour; use {grid} or coarser."
    if runs and runs[-1].end <= round_up(step.at, QUARTER):
        yield Code.GATE, f"The series ends at {show(runs[-1].end)}; only time to come can change."
    if route is None or not runs:
        return
    if orders.causes(submission, examined):
        yield from orders.faults(step, submission, examined, *route)
    elif series.business == BUSINESS["net_transfer_capacity"]:
        yield from _ntc_faults(examined, route[0])
    elif series.business == BUSINESS["offered_capacity"]:
        yield from _offer_faults(step, examined, route[1])
    else:
        text = (
            f"Use {BUSINESS['net_transfer_capacity']} for an NTC or {BUSINESS['offered_capacity']}"
        )
        yield Code.BUSINESS_TYPE, f"{text} for an auction's offer, not {series.business}."


def _span(examined: Examined) -> Interval:
    return Interval(examined.curve.runs[0].start, examined.curve.runs[-1].end)


def _ntc_faults(examined: Examined, rules: Rulebook) -> Iterator[Fault]:
    if not rules.daily and not rules.intraday:
        yield Code.LOCAL_RULE, f"Under {rules.name} this office opens no auctions from an NTC."
    span = _span(examined)
    if span.end - span.start > _LONGEST_NTC:
        yield Code.INTERVAL, f"An NTC series covers at most {_LONGEST_NTC.days} days, not {span}."


def _auction(step: Step, examined: Examined, direction: Direction) -> Auction | None:
    """The auction that a series names, or else the only pending one of its time and category."""
    series = examined.series
    if series.auction:
        return AUCTIONS.first(step.db, id=series.auction)
    pending = AUCTIONS.all(step.db, AUCTIONS.c.stage.in_(PENDING), direction=direction)
    fitting = [
        auction
        for auction in pending
        if auction.period.interval == _span(examined)
        and auction.period.horizon is not Horizon.INTRADAY
        and series.category in (None, specification.category(auction), CATEGORY[auction.product])
    ]
    return fitting[0] if len(fitting) == 1 else None


def _offer_faults(step: Step, examined: Examined, direction: Direction) -> Iterator[Fault]:
    auction, name = _auction(step, examined, direction), examined.series.auction
    if auction is None or auction.period.horizon is Horizon.INTRADAY:
        which = repr(name) if name else f"that alone sells {direction} for {_span(examined)}"
        yield Code.LOCAL_RULE, f"There is no auction {which}. Name a planned one in auction.mRID."
        return
    if auction.direction != direction:
        yield Code.AREA, f"{auction.id} sells {auction.direction}, not {direction}."
    if auction.stage not in PENDING or step.at >= auction.closes:
        yield Code.GATE, f"{auction.id} takes no more bids, so its offer can no longer change."
    if not examined.curve.faults and not examined.curve.covers(auction.period.interval):
        yield Code.INTERVAL, f"An offer for {auction.id} covers {auction.period.interval}."
    for start, end, mw in examined.curve.runs:
        if decimals(mw) or mw > MAX_OFFER_MW or not (is_full_hour(start) and is_full_hour(end)):
            text = f"An offer is whole MW up to {MAX_OFFER_MW}, for whole hours"
            yield Code.LOCAL_RULE, f"{text}; {plain(mw)} MW from {show(start)} is not."
            break


def _capacity(
    step: Step, submission: Submission, examined: Examined, direction: Direction
) -> Capacity:
    is_offer = examined.series.business == BUSINESS["offered_capacity"]
    auction, span = _auction(step, examined, direction) if is_offer else None, _span(examined)
    return Capacity(
        tso=submission.party.eic,
        document=submission.document.id,
        series=examined.series.id,
        direction=direction,
        auction=auction.id if auction else None,
        start=span.start,
        end=span.end,
        runs=tuple(examined.curve.runs),
        step=step.seq,
    )


def _days_ahead(step: Step, capacity: Capacity) -> list[Interval]:
    ahead = Interval(max(capacity.start, step.at), capacity.end)
    return [Interval(max(s, ahead.start), e) for s, e, _ in capacity.runs if e > ahead.start]


def _fixed_offers(step: Step, stated: Sequence[Capacity]) -> Iterator[str]:
    for each in (each for each in stated if each.auction is None):
        for auction in AUCTIONS.all(
            step.db, stage=Stage.OPEN, direction=each.direction, automatic=True
        ):
            span = auction.period.interval
            if span.start < each.end and each.start < span.end and daily.is_fixed(step, auction):
                yield f"The offer of {auction.id} stays as it is; a curtailment order lowers it."


def _store(step: Step, tso: str, document: str, stated: Sequence[Capacity]) -> None:
    for replaced in CAPACITIES.all(step.db, tso=tso, document=document):
        CAPACITIES.remove(step.db, replaced)
    for capacity in stated:
        CAPACITIES.add(step.db, capacity)
    for capacity in stated:
        if capacity.auction is None:
            days = dict.fromkeys(d for part in _days_ahead(step, capacity) for d in part.days())
            daily.plan(step, step.rulebooks[capacity.direction.border], capacity.direction, days)
            continue
        auction = AUCTIONS.one(step.db, id=capacity.auction)
        if auction.maintenance and not offers.current(step, auction).maintenance:
            text = f"The offer that {tso} sent for {auction.id} drops its maintenance periods."
            step.alert(f"maintenance {auction.id}", text)
        offers.refresh(step, auction)
        if not auction.period.horizon.long_term:
            offers.refresh_days(step, auction.direction.border, auction.period.interval)
        if auction.stage == Stage.PLANNED:
            planning.schedule_opening(step, auction)
