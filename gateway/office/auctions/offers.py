"""How much an auction offers: by the operator's figure, the TSOs' documents, or the NTC."""

from collections.abc import Sequence
from dataclasses import replace

from gateway.market import offer
from gateway.market.product import MAX_OFFER_MW, Product
from gateway.market.profile import Profile, Run
from gateway.market.rulebook import Direction, Gate
from gateway.market.time import Horizon, Interval
from gateway.office.auctions import bid_notices, room, specification
from gateway.office.common.step import Step
from gateway.office.schedules import flows, gates
from gateway.store import alerts, rights
from gateway.store.auctions import AUCTIONS, Auction, Stage
from gateway.store.limits import ordered, stated

_ANNOUNCED = AUCTIONS.query(AUCTIONS.c.revision > 0)


def current(step: Step, auction: Auction) -> Auction:
    """The auction with the offer that it should have now."""
    product = step.product_of(auction)
    by_tsos = stated(step.db, auction.direction, product.period.interval, auction.id)
    if product.horizon.long_term:
        return _long_term(step, auction, by_tsos)
    if product.period.first_come:
        used = flows.net(
            step, product.direction, product.period.first_day, Gate.LONG_TERM, Gate.DAILY
        )
        return replace(auction, offered=left_for_intraday(step, product, used))
    if auction.automatic and product.horizon is Horizon.INTRADAY:
        return _session(step, auction, by_tsos)
    if auction.automatic:
        return _automatic_daily(step, auction, by_tsos)
    return _operators_daily(step, auction, by_tsos)


def _long_term(step: Step, auction: Auction, by_tsos: Sequence[Run]) -> Auction:
    if by_tsos:
        share, maintenance = step.product_of(auction).offer_and_maintenance(by_tsos)
        offered = share + int(auction.returned.peak)
        auction = replace(auction, offered=(offered,), maintenance=maintenance)
    return replace(auction, reductions=room.reductions(step, auction))


def left_for_intraday(step: Step, product: Product, used: Profile) -> tuple[int, ...]:
    """The MW in each hour that `used` leaves of the NTC and below the orders' limits."""
    limit = ordered(step.db, product.direction, product.period.interval)
    return _least(_left_of_ntc(step, product, used), offer.room(limit, used, product.slots))


def _left_of_ntc(step: Step, product: Product, used: Profile) -> list[int]:
    """An hour without an NTC has nothing left."""
    ntc = stated(step.db, product.direction, product.period.interval)
    known = Profile.during(ntc)
    left = []
    for mw, slot in zip(offer.room(ntc, used, product.slots), product.slots, strict=True):
        has_ntc = known.within(slot) == Profile.over([slot], [1])
        left.append(min(mw or 0, MAX_OFFER_MW) if has_ntc else 0)
    return left


def _least(*bounds: Sequence[int | None]) -> tuple[int, ...]:
    """The lowest bound of each hour. None is no bound, and the first has none such."""
    return tuple(min(mw for mw in hour if mw is not None) for hour in zip(*bounds, strict=True))


def _used_of_ntc(step: Step, auction: Auction) -> Profile:
    if auction.period.horizon is Horizon.INTRADAY:
        return room.taken(step, auction)
    nominated = flows.net(step, auction.direction, auction.period.first_day, Gate.LONG_TERM)
    return nominated + room.taken_by_other_daily_auctions(step, auction)


def _automatic_daily(step: Step, auction: Auction, by_tsos: Sequence[Run]) -> Auction:
    """It offers what the long-term nominations leave of the NTC."""
    product = step.product_of(auction)
    border = auction.direction.border
    indicative = gates.closed(step, border, auction.period.first_day, Gate.LONG_TERM) is None
    used = _used_of_ntc(step, auction)
    if indicative:  # what is left even if every long-term right is nominated
        held = rights.holdings(step.db, auction.direction, auction.period.interval)
        used += Profile.total(each.mw for each in held if each.right.horizon.long_term)
    wanted = _least(
        _left_of_ntc(step, product, used), offer.room(by_tsos, Profile(), product.slots)
    )
    if auction.offered and not auction.indicative:  # once it is fixed, a higher NTC adds nothing
        wanted = _least(wanted, auction.uncapped or auction.offered)
    return _capped(step, replace(auction, indicative=indicative), wanted)


def _session(step: Step, auction: Auction, by_tsos: Sequence[Run]) -> Auction:
    """It offers what the netted nominations and the earlier intraday rights leave of the NTC."""
    product = step.product_of(auction)
    left = _left_of_ntc(step, product, room.taken(step, auction))
    return _capped(step, auction, _least(left, offer.room(by_tsos, Profile(), product.slots)))


def _operators_daily(step: Step, auction: Auction, by_tsos: Sequence[Run]) -> Auction:
    """It offers the TSOs' figure, or else the operator's, as far as an NTC leaves room."""
    product = step.product_of(auction)
    of_tsos = offer.room(by_tsos, Profile(), product.slots)
    wanted = (auction.uncapped or auction.offered) if None in of_tsos else _least(of_tsos)
    if not wanted:
        return auction
    ntc = stated(step.db, auction.direction, auction.period.interval)
    left_of_ntc = offer.room(ntc, _used_of_ntc(step, auction), product.slots)
    return _capped(step, auction, wanted, left_of_ntc)


def _capped(
    step: Step, auction: Auction, wanted: Sequence[int], *bounds: Sequence[int | None]
) -> Auction:
    """A daily auction that offers the `wanted` MW, as far as these bounds and the limits allow."""
    uncapped = step.product_of(auction).in_own_hours(wanted)
    offered = _least(uncapped, *bounds, room.below_limits(step, auction))
    return replace(auction, offered=offered, uncapped=() if offered == uncapped else uncapped)


def at_clearing(step: Step, auction: Auction) -> Auction:
    """Cap the offer a last time. While results are held it can still fall, but no longer rise."""
    if auction.period.horizon.long_term:
        reductions = offer.lowest([auction.reductions, room.reductions(step, auction)])
        capped = replace(auction, reductions=tuple(reductions))
    else:
        below_limits = room.below_limits(step, auction)
        capped = replace(auction, offered=_least(auction.offered, below_limits))
    return auction if capped == auction else store(step, auction, capped)


def store(step: Step, before: Auction, after: Auction) -> Auction:
    """Write an auction's new offer."""
    _alert_if_nothing_is_left(step, before, after)
    fields = ("offered", "uncapped", "indicative", "maintenance", "reductions", "returned")
    return AUCTIONS.change(step.db, before, **{name: getattr(after, name) for name in fields})


def _alert_if_nothing_is_left(step: Step, before: Auction, after: Auction) -> None:
    if after.reductions == before.reductions:
        return
    topic = f"reduced {after.id}"
    empty_hours = Profile.during(run for run in after.reductions if not run.mw)
    if empty_hours == step.product_of(after).hours:
        text = (
            f"The TSOs' limits leave nothing of {after.id} in any hour. Its winners would hold and "
            "pay nothing. Consider `gateway auction cancel`."
        )
        step.alert(topic, text)
    else:
        alerts.resolve(step.db, topic)


def refresh(step: Step, auction: Auction) -> None:
    """Bring a pending auction's offer up to date, and announce it if traders have seen another."""
    if step.at >= auction.closes or (auction.automatic and auction.stage == Stage.PLANNED):
        return
    updated = current(step, auction)
    if updated == auction:
        return
    store(step, auction, updated)
    shows = replace(updated, uncapped=auction.uncapped) != auction
    if shows and auction.revision:
        specification.announce(step, updated)
    if updated.offered != auction.offered and auction.stage == Stage.OPEN:
        bid_notices.after_new_offer(step, updated)


def refresh_days(step: Step, border: str, span: Interval) -> None:
    """Bring the published offers for this time up to date, as the room on the border changed.

    Call it after any change of a limit or of the MW that are held, up or down.
    """
    for auction in _published(step, border, span):
        refresh(step, auction)


def after_new_ntc(step: Step, direction: Direction, span: Interval) -> None:
    """Bring the operator's auctions up to date. `daily.plan` sees to the automatic ones."""
    for auction in _published(step, direction.border, span):
        if auction.direction == direction and not auction.automatic:
            refresh(step, auction)


def _published(step: Step, border: str, span: Interval) -> list[Auction]:
    """The pending auctions for this time that traders know of, in the order of their claims."""
    known = AUCTIONS.all(step.db, stage=Stage.OPEN) + _ANNOUNCED(step.db, stage=Stage.PLANNED)
    found = []
    for auction in known:
        delivery = auction.period.interval
        overlaps = delivery.start < span.end and span.start < delivery.end
        if auction.direction.border == border and overlaps:
            found.append(auction)
    return sorted(found, key=room.turn)
