"""What the TSOs' limits leave for an auction, after the rights that are already sold."""

from gateway.market import offer
from gateway.market.product import Product
from gateway.market.profile import Profile, Run
from gateway.market.time import Horizon
from gateway.office.common.step import Step
from gateway.office.schedules import flows
from gateway.store import limits, rights
from gateway.store.auctions import AUCTIONS, PENDING, Auction, within_day
from gateway.store.trades import RESALES, State


def _limits_in_force(step: Step, product: Product) -> list[Run]:
    span = product.period.interval
    ordered = limits.ordered(step.db, product.direction, span)
    if not product.rules.bidding.ntc_is_a_limit:
        return ordered
    return offer.lowest([ordered, limits.stated(step.db, product.direction, span)])


def _sold(step: Step, auction: Auction) -> Profile:
    """The MW that holders have, or that wait to be resold in another auction and may come back."""
    span = auction.period.interval
    sold = [holding.mw for holding in rights.holdings(step.db, auction.direction, span)]
    is_daily = auction.period.horizon is Horizon.DAILY
    for resale in RESALES.all(step.db, direction=auction.direction, state=State.PENDING):
        is_on_offer_here = resale.auction == auction.id or (is_daily and resale.auction is None)
        if not is_on_offer_here:
            sold.append(resale.mw.within(span))
    return Profile.total(sold)


def reductions(step: Step, auction: Auction) -> tuple[Run, ...]:
    """The hours in which the limits leave a long-term auction less than it offers."""
    product = step.product_of(auction)
    limit = _limits_in_force(step, product)
    if not (limit and auction.offered):
        return ()
    return tuple(offer.reductions(limit, _sold(step, auction), product.profile(auction.offered)))


def below_limits(step: Step, auction: Auction) -> list[int | None]:
    """The MW that the limits leave in each market time unit; None where there is no limit."""
    product = step.product_of(auction)
    limit = _limits_in_force(step, product)
    return offer.room(limit, taken(step, auction) if limit else Profile(), product.slots)


def taken(step: Step, auction: Auction) -> Profile:
    """The MW that are held, or on offer ahead of this auction, less the confirmed counterflow.

    After its gate a holding equals its schedule, so this is then the netted nominations.
    """
    counterflow = flows.towards(step, auction.direction.opposite, auction.period.interval)
    return _sold(step, auction) + _offered_ahead(step, auction) - counterflow


def taken_by_other_daily_auctions(step: Step, auction: Auction) -> Profile:
    """What the other daily auctions of that day have sold, or have the first claim to sell.

    An intraday auction that has cleared this early counts as one of them.
    """
    held = rights.holdings(step.db, auction.direction, auction.period.interval)
    sold = Profile.total(each.mw for each in held if not each.right.horizon.long_term)
    return sold + _offered_ahead(step, auction)


def turn(auction: Auction) -> tuple[object, ...]:
    """Sorts the auctions of one day by their claim to the border.

    Daily ones come before intraday ones. Of each kind the operator's go by their gates, and the
    automatic ones take what they leave.
    """
    is_intraday = auction.period.horizon is Horizon.INTRADAY
    return is_intraday, auction.automatic, auction.closes, auction.number


def _offered_ahead(step: Step, auction: Auction) -> Profile:
    if auction.period.horizon is Horizon.INTRADAY:
        day = auction.period.first_day
        same_day = AUCTIONS.all(step.db, within_day(day), direction=auction.direction)
    else:
        same_day = AUCTIONS.all(
            step.db, period=auction.period, direction=auction.direction, automatic=False
        )
    return Profile.total(
        Profile.over(other.slots, other.offered)
        for other in same_day
        if other.stage in PENDING
        and other.offered
        and other.id != auction.id
        and turn(other) < turn(auction)
    )
