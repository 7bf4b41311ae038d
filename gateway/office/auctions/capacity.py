"""Checking and storing the NTC values and the offers that TSOs send."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from gateway.documents.codes import BUSINESS, CATEGORY
from gateway.documents.form import Examined
from gateway.engine.submission import Submission
from gateway.market.findings import Code, Fault, Finding
from gateway.market.product import MAX_OFFER_MW
from gateway.market.profile import decimals, plain
from gateway.market.rulebook import Direction
from gateway.market.time import DAY, MINUTE, Interval, round_up, show
from gateway.office.auctions import daily, offers, planning, specification
from gateway.office.common import open_data
from gateway.office.common.step import Step
from gateway.store.auctions import AUCTIONS, PENDING, Auction, Stage
from gateway.store.limits import CAPACITIES, Capacity

_LONGEST_NTC = 732 * DAY


def _span(examined: Examined) -> Interval:
    return Interval(examined.curve.runs[0].start, examined.curve.runs[-1].end)


def ntc_faults(step: Step, examined: Examined, border: str) -> Iterator[Fault]:
    """Why a series cannot be taken as an NTC."""
    span = _span(examined)
    books = [rules for rules, _ in step.rules_over(border, span)]
    if not any(rules.daily or rules.intraday for rules in books):
        yield Code.LOCAL_RULE, f"Under {books[0].name} this office opens no auctions from an NTC."
    if span.end - span.start > _LONGEST_NTC:
        yield Code.INTERVAL, f"An NTC series covers at most {_LONGEST_NTC.days} days, not {span}."


def too_far_apart(stated: Sequence[Capacity]) -> Iterator[Finding]:
    """The fault of NTC series that together cover too long a time. Each day calls for auctions."""
    ntcs = [each for each in stated if each.auction is None]
    if ntcs and _hull(ntcs).end - _hull(ntcs).start > _LONGEST_NTC:
        text = f"A document's NTC series cover at most {_LONGEST_NTC.days} days together"
        yield Finding(Code.INTERVAL, f"{text}, not {_hull(ntcs)}. Send several documents.")


def _hull(stated: Sequence[Capacity]) -> Interval:
    return Interval(min(each.start for each in stated), max(each.end for each in stated))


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
        and not auction.period.first_come
        and series.category in (None, specification.category(auction), CATEGORY[auction.product])
    ]
    return fitting[0] if len(fitting) == 1 else None


def offer_faults(step: Step, examined: Examined, direction: Direction) -> Iterator[Fault]:
    """Why a series cannot be taken as an auction's offer."""
    auction = _auction(step, examined, direction)
    name = examined.series.auction
    if auction is None or auction.period.first_come:
        which = repr(name) if name else f"that alone sells {direction} for {_span(examined)}"
        yield Code.LOCAL_RULE, f"There is no auction {which}. Name a planned one in auction.mRID."
        return
    if auction.direction != direction:
        yield Code.AREA, f"{auction.id} sells {auction.direction}, not {direction}."
    if auction.stage not in PENDING or step.at >= auction.closes:
        yield Code.GATE, f"{auction.id} takes no more bids, so its offer can no longer change."
    if not examined.curve.faults and not examined.curve.covers(auction.period.interval):
        yield Code.INTERVAL, f"An offer for {auction.id} covers {auction.period.interval}."
    unit = step.product_of(auction).unit_name
    for start, end, mw in examined.curve.runs:
        off_grid = any(round_up(edge, MINUTE * auction.mtu) != edge for edge in (start, end))
        if decimals(mw) or mw > MAX_OFFER_MW or off_grid:
            text = f"An offer is whole MW up to {MAX_OFFER_MW}, for whole {unit}s"
            yield Code.LOCAL_RULE, f"{text}; {plain(mw)} MW from {show(start)} is not."
            break


def read(step: Step, submission: Submission, examined: Examined, direction: Direction) -> Capacity:
    """A valid series as it is stored: an auction's offer, or else an NTC."""
    is_offer = examined.series.business == BUSINESS["offered_capacity"]
    auction = _auction(step, examined, direction) if is_offer else None
    span = _span(examined)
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


def _days_ahead(step: Step, ntc: Capacity) -> list[date]:
    """The days for which an NTC has a value that is still to come."""
    days: list[date] = []
    for start, end, _ in ntc.runs:
        if end > step.at:
            days += Interval(max(start, step.at), end).days()
    return list(dict.fromkeys(days))


def notes_on_fixed_offers(step: Step, stated: Sequence[Capacity]) -> Iterator[str]:
    """Tell the TSO of each daily offer that its new NTC no longer changes."""
    ntcs = [each for each in stated if each.auction is None]
    for each in ntcs:
        for auction in AUCTIONS.all(
            step.db, stage=Stage.OPEN, direction=each.direction, automatic=True
        ):
            span = auction.period.interval
            if span.start < each.end and each.start < span.end and daily.is_fixed(step, auction):
                yield f"The offer of {auction.id} stays as it is; a curtailment order lowers it."


def store(step: Step, tso: str, document: str, stated: Sequence[Capacity]) -> None:
    """Put a revision's NTCs and offers in the place of the earlier ones, and act on them."""
    for replaced in CAPACITIES.all(step.db, tso=tso, document=document):
        CAPACITIES.remove(step.db, replaced)
        _note_change(step, replaced)
    for capacity in stated:
        CAPACITIES.add(step.db, capacity)
        _note_change(step, capacity)
    # Each direction's NTC and each auction's offer is acted on once, however many series it has.
    by_subject: dict[tuple[Direction, str | None], list[Capacity]] = defaultdict(list)
    for capacity in stated:
        by_subject[capacity.direction, capacity.auction].append(capacity)
    for (direction, auction), series in by_subject.items():
        if auction is None:
            days = dict.fromkeys(day for ntc in series for day in _days_ahead(step, ntc))
            daily.plan(step, direction, days)
            offers.after_new_ntc(step, direction, _hull(series))
        else:
            _take_offer(step, tso, AUCTIONS.one(step.db, id=auction))


def _note_change(step: Step, capacity: Capacity) -> None:
    if capacity.auction is None:
        open_data.ntc_changed(step, capacity.direction, Interval(capacity.start, capacity.end))


def _take_offer(step: Step, tso: str, auction: Auction) -> None:
    if auction.maintenance and not offers.current(step, auction).maintenance:
        text = f"The offer that {tso} sent for {auction.id} drops its maintenance periods."
        step.alert(f"maintenance {auction.id}", text)
    offers.refresh(step, auction)
    if not auction.period.horizon.long_term:
        offers.refresh_days(step, auction.direction.border, auction.period.interval)
    if auction.stage == Stage.PLANNED:
        planning.schedule_opening(step, auction)
