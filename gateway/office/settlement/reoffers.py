"""Offering forfeited MW again, and charging the debtor for a lower price."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from gateway.market import money
from gateway.market.product import Product
from gateway.market.profile import ZERO, Profile, align, plain
from gateway.market.time import Horizon, Interval
from gateway.office.accounts import charges
from gateway.office.common.step import Step
from gateway.office.secondary import proceeds
from gateway.store.auctions import AUCTIONS, Auction, Stage
from gateway.store.forfeits import FORFEITS, REOFFERS, Forfeit, Reoffer
from gateway.store.rights import RIGHTS


def _left(step: Step, forfeit: Forfeit, span: Interval) -> Profile:
    """The forfeited MW that no monthly auction has taken."""
    taken = []
    for reoffer in REOFFERS.all(step.db, forfeit=forfeit.id):
        if AUCTIONS.first(step.db, AUCTIONS.c.stage != Stage.CANCELLED, id=reoffer.auction):
            taken.append(reoffer.mw)
    return (forfeit.mw - Profile.total(taken)).within(span)


def offer_in(step: Step, auction: Auction) -> Profile:
    """Add to an opening monthly auction the MW that are lost for its whole month. Returns them."""
    if auction.period.horizon is not Horizon.MONTHLY:
        return Profile()
    for earlier in REOFFERS.all(step.db, auction=auction.id):
        REOFFERS.remove(step.db, earlier)
    span = auction.period.interval
    added = []
    for forfeit in FORFEITS.during(step.db, span, direction=auction.direction, to_monthly=True):
        if mw := _lost_for_whole_month(step, forfeit, auction):
            REOFFERS.add(step.db, Reoffer(forfeit.id, auction.id, mw))
            added.append(mw)
    return Profile.total(added)


def _lost_for_whole_month(step: Step, forfeit: Forfeit, auction: Auction) -> Profile:
    """The MW that a forfeit has in every hour of the auction's product, maintenance aside."""
    first = step.auction(RIGHTS.one(step.db, cai=forfeit.cai).auction)
    if first.product != auction.product:
        return Profile()
    product = step.product_of(auction)
    left = _left(step, forfeit, auction.period.interval)
    usual_hours = product.hours - product.hours.where(first.reduced_hours)
    levels = [mw for _, (mw, is_usual) in align([left, usual_hours]) if is_usual]
    lowest = min(levels, default=ZERO)
    return product.profile([int(lowest)]).capped(left) if lowest else Profile()


def _sold_again(
    step: Step, auction: Auction, product: Product
) -> Iterator[tuple[Forfeit, Profile]]:
    """Each forfeit that this auction offered again, with the MW that it offered of it."""
    for each in REOFFERS.all(step.db, auction=auction.id):
        yield FORFEITS.one(step.db, id=each.forfeit), each.mw
    day = auction.period.first_day
    span = auction.period.interval
    daily = proceeds.daily_auction(step, auction.direction, day)
    if daily and daily.id == auction.id:
        room = product.profile(auction.offered)
        for forfeit in FORFEITS.during(step.db, span, direction=auction.direction):
            mw = _left(step, forfeit, span).capped(room)
            room -= mw
            yield forfeit, mw


def after_clearing(step: Step, auction: Auction) -> None:
    """Settle with the debtors whose lost MW this auction has offered again (at-si-2010 3.5).

    If lost capacity sells for less, the debtor owes the difference in place of the price. It bought
    at 5.00, and 100 MWh sell at 3.00: it owes 200 EUR.
    """
    for forfeit, mw in _sold_again(step, auction, step.product_of(auction)):
        if forfeit.liable and mw:
            _charge_the_difference(step, auction, forfeit, mw)


def _charge_the_difference(step: Step, auction: Auction, forfeit: Forfeit, mw: Profile) -> None:
    right = RIGHTS.one(step.db, cai=forfeit.cai)
    first = step.auction(right.auction)
    first_rate = step.product_of(first).rates(first.prices)[0]
    month = auction.period.first_day
    draft = charges.draft(step, right, forfeit.party, charges.FORFEITURE, forfeit.article, month)
    draft = replace(draft, auction=auction.id)
    about = f"of {right.cai} offered again in {auction.id}"

    charged = mw.capped(forfeit.charged)
    price = money.to_cents(Fraction(charged.mwh) * first_rate)
    text = f"The price of {plain(charged.mwh)} MWh {about}"
    charges.arise(step, replace(draft, net=-price, mwh=-charged.mwh, text=text))

    earned = step.product_of(auction).value(mw, auction.prices, at_most=first_rate)
    fallen = money.to_cents(Fraction(mw.mwh) * first_rate - earned)
    text = f"The fall in price of {plain(mw.mwh)} MWh {about}"
    charges.arise(
        step, replace(draft, kind=charges.REAUCTION, net=fallen, text=text, vat_percent=ZERO)
    )
