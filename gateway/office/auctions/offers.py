"""How much an auction offers: by the operator's figure, the TSOs' documents, or the NTC."""

from collections.abc import Sequence
from dataclasses import replace

from gateway.market.offer import lowest, room
from gateway.market.product import MAX_OFFER_MW, Product
from gateway.market.profile import Profile
from gateway.market.rulebook import Gate
from gateway.market.time import Horizon, Interval
from gateway.office.auctions import specification
from gateway.office.common.step import Step
from gateway.office.schedules import flows, gates
from gateway.store import rights
from gateway.store.auctions import AUCTIONS, PENDING, Auction, Stage
from gateway.store.limits import ordered, stated


def left_of_ntc(step: Step, product: Product, used: Profile) -> tuple[int, ...]:
    """The MW in each hour that `used` leaves of the NTC and the orders. Without an NTC it is 0."""
    span = product.period.interval
    ntc = stated(step.db, product.direction, span)
    free = room(lowest([ntc, ordered(step.db, product.direction, span)]), used, product.slots)
    known = Profile.during(ntc)
    return tuple(
        min(mw or 0, MAX_OFFER_MW) if known.within(slot).mwh == 1 else 0
        for mw, slot in zip(free, product.slots, strict=True)
    )


def current(step: Step, auction: Auction) -> Auction:
    """The auction with the offer that it should have now."""
    product = step.product_of(auction)
    by_tsos = stated(step.db, auction.direction, product.period.interval, auction.id)
    if product.horizon.long_term:
        if not by_tsos:
            return auction
        share, maintenance = product.offer_and_maintenance(by_tsos)
        return replace(
            auction, offered=(share + int(auction.returned.peak),), maintenance=maintenance
        )
    if product.horizon is Horizon.INTRADAY:
        used = flows.net(
            step, product.direction, product.period.first_day, Gate.LONG_TERM, Gate.DAILY
        )
        return replace(auction, offered=left_of_ntc(step, product, used))
    return _daily(step, auction, product, room(by_tsos, Profile(), product.slots))


def _daily(
    step: Step, auction: Auction, product: Product, by_tsos: Sequence[int | None]
) -> Auction:
    direction, day, span = product.direction, product.period.first_day, product.period.interval
    indicative = gates.closed(step, direction.border, day, Gate.LONG_TERM) is None
    used = flows.net(step, direction, day, Gate.LONG_TERM) + _sold_otherwise(step, auction, product)
    ceiling = lowest([stated(step.db, direction, span), ordered(step.db, direction, span)])
    bounds: list[Sequence[int | None]] = [room(ceiling, used, product.slots)]
    if auction.automatic:
        if indicative:  # what is left even if every long-term right is nominated
            held = rights.holdings(step.db, direction, span)
            used += Profile.total(each.mw for each in held if each.right.horizon.long_term)
        bounds += [left_of_ntc(step, product, used), by_tsos]
        if auction.offered and not auction.indicative:
            bounds.append(auction.offered)
    elif auction.offered or None not in by_tsos:
        bounds.append(auction.offered if None in by_tsos else by_tsos)
    else:
        return auction
    offered = [min(mw for mw in hour if mw is not None) for hour in zip(*bounds, strict=True)]
    return replace(
        auction, offered=product.in_own_hours(offered), indicative=indicative and auction.automatic
    )


def _sold_otherwise(step: Step, auction: Auction, product: Product) -> Profile:
    """What the other daily auctions of that day have sold, or may yet sell.

    The automatic auction's offer is left out: it takes what the others leave.
    """
    span = product.period.interval
    others = AUCTIONS.all(
        step.db,
        AUCTIONS.c.id != auction.id,
        AUCTIONS.c.stage.in_(PENDING),
        period=auction.period,
        direction=auction.direction,
        automatic=False,
    )
    on_offer = [Profile.over(product.slots, each.offered) for each in others if each.offered]
    held = rights.holdings(step.db, auction.direction, span)
    return Profile.total([*on_offer, *(h.mw for h in held if h.right.horizon is Horizon.DAILY)])


def store(step: Step, before: Auction, after: Auction) -> Auction:
    """Write an auction's new offer."""
    fields = ("offered", "indicative", "maintenance", "returned")
    return AUCTIONS.change(step.db, before, **{name: getattr(after, name) for name in fields})


def refresh(step: Step, auction: Auction) -> None:
    """Bring a pending auction's offer up to date, and announce it if traders have seen another."""
    if step.at >= auction.closes or (auction.automatic and auction.stage == Stage.PLANNED):
        return
    if (updated := current(step, auction)) != auction:
        store(step, auction, updated)
        if auction.revision:
            specification.announce(step, updated)


def refresh_days(step: Step, border: str, span: Interval) -> None:
    """Bring the open daily and intraday offers up to date, as the room on the border changed."""
    for auction in AUCTIONS.all(step.db, stage=Stage.OPEN, order=(AUCTIONS.c.automatic,)):
        delivery = auction.period.interval
        if (
            auction.direction.border == border
            and not auction.period.horizon.long_term
            and delivery.start < span.end
            and span.start < delivery.end
        ):
            refresh(step, auction)
