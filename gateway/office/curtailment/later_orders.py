"""After a revocation: cutting what later orders would have cut without the revoked one.

A and B hold 50 and 30 MW. A mistaken order cuts them to 0, so a later order for 40 MW finds nothing
to cut. When the first is revoked, the later one cuts them to 25 and 15 MW, and pays for that.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gateway.market.curtailment import Exposure
from gateway.market.profile import Profile, Run, align
from gateway.market.rulebook import Direction
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.office.curtailment import (
    by_version,
    compensation,
    corrected_cause,
    cut_ledger,
    firmness,
    orders,
    short_transfers,
)
from gateway.office.curtailment.open_gates import open_part
from gateway.office.curtailment.order import HoldingKey
from gateway.office.schedules import flows
from gateway.store import orders as history
from gateway.store import rights
from gateway.store.orders import CUTS, ORDER_SERIES, Cut, OrderSeries
from gateway.store.rights import CURTAILED, FORFEITED, MOVEMENTS, Holding
from gateway.store.trades import Transfer


def cut_again(
    step: Step,
    direction: Direction,
    since: int,
    hours: Profile,
    held_before: Mapping[HoldingKey, Profile],
) -> None:
    """Work out anew the revisions and transfers after the step `since`, each in its turn.

    `hours` are those that got MW back, and `held_before` is what all held before the revocation.
    """
    later = [
        series
        for series in ORDER_SERIES.during(step.db, hours.span, direction=direction)
        if series.step > since and series.revoked_at is None and series.runs
    ]
    cais = {right.cai for right in rights.in_force(step.db, direction, hours.span)}
    events: list[tuple[int, OrderSeries | Transfer]] = [(series.step, series) for series in later]
    for transfer in short_transfers.completed_after(step, cais, since):
        events.append((short_transfers.completed_in(step, transfer), transfer))
    for _, event in sorted(events, key=lambda event: event[0]):
        if isinstance(event, OrderSeries):
            _work_out(step, event, later[later.index(event) :], hours, held_before)
        else:
            held = rights.held(step.db, event.cai, event.holder, hours.span)
            regained = held - held_before.get((event.cai, event.holder), Profile())
            short_transfers.make_up(step, event, regained.positive())
    # The cuts above bear the cause of their time, which the TSO may have corrected since.
    for tso, document in dict.fromkeys((series.tso, series.document) for series in later):
        latest = history.latest_revision(history.history(step.db, document, tso))
        corrected_cause.rebook(step, [orders.as_it_was(each) for each in latest if each.runs])


def _work_out(
    step: Step,
    series: OrderSeries,
    still_to_do: Sequence[OrderSeries],
    hours: Profile,
    held_before: Mapping[HoldingKey, Profile],
) -> None:
    """Cut the holdings as they stood before one series, and book how that differs from its cuts."""
    order = orders.as_it_was(series)
    limit = _only_in(order.limit, hours)
    if not limit:
        return
    span = Interval(limit[0].start, limit[-1].end)
    holdings = rights.holdings(step.db, series.direction, span)
    exposures = [_exposure_then(step, each, series, still_to_do, span) for each in holdings]
    counterflow = flows.towards(step, series.direction.opposite, span)
    losses = by_version.cuts(step, series.direction.border, exposures, limit, counterflow)

    for holding, loss in zip(holdings, losses, strict=True):
        cuts = _cuts_by(step, series, holding)
        taken = Profile.total(cut.mw for cut in cuts).where(Profile.during(limit))
        difference = loss - open_part(step, holding.right, taken)
        _give_back(step, cuts, (-difference).positive())
        # What orders after this one have taken is cut by this one first. Their turn is to come.
        lacking = (difference.positive() - holding.mw).positive()
        later_cuts = [cut for each in still_to_do[:0:-1] for cut in _cuts_by(step, each, holding)]
        held = holding.mw + _give_back(step, later_cuts, lacking)
        # A revocation must not cost a holder MW that were firm before it.
        kept = holding.mw.capped(held_before.get((holding.right.cai, holding.holder), Profile()))
        firm = firmness.firm_part(step, replace(holding, mw=kept), order)
        more = difference.positive().capped(held - firm)
        if more:
            cai, holder = holding.right.cai, holding.holder
            for cut in cut_ledger.take(step, order, cai, holder, more, series.step):
                compensation.update(step, cut, f"Order {order.document} now applies")


def _only_in(limit: Sequence[Run], hours: Profile) -> list[Run]:
    runs = []
    for stretch, (limited, mw, wanted) in align([Profile.during(limit), Profile.of(limit), hours]):
        if limited and wanted:
            runs.append(Run(stretch.start, stretch.end, mw))
    return runs


def _is_by(cut: Cut, series: OrderSeries) -> bool:
    same_order = (cut.tso, cut.document) == (series.tso, series.document)
    return same_order and (cut.step, cut.series) == (series.step, series.series)


def _cuts_by(step: Step, series: OrderSeries, holding: Holding) -> list[Cut]:
    of_holding = CUTS.all(step.db, cai=holding.right.cai, holder=holding.holder)
    return [cut for cut in of_holding if _is_by(cut, series)]


def _give_back(step: Step, cuts: Sequence[Cut], mw: Profile) -> Profile:
    """Give back these MW, as far as the cuts have taken them. Returns what is given back."""
    given = Profile()
    for cut in cuts:
        part = (mw - given).capped(cut.mw)
        if part:
            cut_ledger.give_back(step, cut, part, f"Order {cut.document} cuts less")
            given += part
    return given


def _exposure_then(
    step: Step,
    holding: Holding,
    series: OrderSeries,
    still_to_do: Sequence[OrderSeries],
    span: Interval,
) -> Exposure:
    """A holding just before this series came. Past its gate, it stays as the series left it."""
    right = holding.right
    held = _held_before(step, holding, series, still_to_do, span)
    still_open = open_part(step, right, held)
    taken = Profile.total(cut.mw for cut in _cuts_by(step, series, holding)).within(span)
    closed = ((held - still_open) - (taken - open_part(step, right, taken))).positive()
    order = orders.as_it_was(series)
    firm = firmness.firm_part(step, replace(holding, mw=still_open), order, as_of=series.at)
    return Exposure(right.horizon, still_open + closed, firm + closed, holding.holder)


def _held_before(
    step: Step,
    holding: Holding,
    series: OrderSeries,
    still_to_do: Sequence[OrderSeries],
    span: Interval,
) -> Profile:
    """The MW held before this series came, less only those earlier cuts that still stand."""
    cai, holder = holding.right.cai, holding.holder
    before = MOVEMENTS.c.step < series.step
    lost = MOVEMENTS.first(step.db, before, cai=cai, source=holder, target=FORFEITED)
    if lost and not MOVEMENTS.first(step.db, before, cai=cai, source=FORFEITED, target=holder):
        return Profile()  # the default would have taken the MW that have now come back, too
    moves = [
        move
        for move in rights.movements(step.db, cai, span)
        if CURTAILED not in (move.source, move.target)
        and short_transfers.step_of(step, move) < series.step
    ]
    earlier_cuts = [
        cut.mw.within(span)
        for cut in CUTS.all(step.db, cai=cai, holder=holder)
        if cut.step <= series.step and not any(_is_by(cut, each) for each in still_to_do)
    ]
    return (rights.balance(moves, holder, span) - Profile.total(earlier_cuts)).positive()
