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
from gateway.office.settlement.forfeits import FORFEITURE
from gateway.store.auctions import AUCTIONS, Auction, Stage
from gateway.store.forfeits import FORFEITS, REOFFERS, Forfeit, Reoffer
from gateway.store.rights import RIGHTS


def _left(step: Step, forfeit: Forfeit, span: Interval) -> Profile:
    """What no monthly auction has taken."""
    taken = (
        each.mw
        for each in REOFFERS.all(step.db, forfeit=forfeit.id)
        if AUCTIONS.first(step.db, AUCTIONS.c.stage != Stage.CANCELLED, id=each.auction)
    )
    return (forfeit.mw - Profile.total(taken)).within(span)


def offer_in(step: Step, auction: Auction) -> Profile:
    """The MW that a monthly auction adds as it opens: those lost for its whole month."""
    if auction.period.horizon is not Horizon.MONTHLY:
        return Profile()
    for earlier in REOFFERS.all(step.db, auction=auction.id):
        REOFFERS.remove(step.db, earlier)
    product, span, added = step.product_of(auction), auction.period.interval, []
    for forfeit in FORFEITS.during(step.db, span, direction=auction.direction, to_monthly=True):
        first = step.auction(RIGHTS.one(step.db, cai=forfeit.cai).auction)
        left, usual = (
            _left(step, forfeit, span),
            product.hours - product.hours.where(Profile.during(first.maintenance)),
        )
        flat = min((mw for _, (mw, counts) in align([left, usual]) if counts), default=ZERO)
        if first.product == auction.product and flat:
            mw = product.profile([int(flat)]).capped(left)
            added.append(REOFFERS.add(step.db, Reoffer(forfeit.id, auction.id, mw)).mw)
    return Profile.total(added)


def _sold_again(
    step: Step, auction: Auction, product: Product
) -> Iterator[tuple[Forfeit, Profile]]:
    for each in REOFFERS.all(step.db, auction=auction.id):
        yield FORFEITS.one(step.db, id=each.forfeit), each.mw
    day, span = auction.period.first_day, auction.period.interval
    daily = proceeds.daily_auction(step, auction.direction, day)
    if daily and daily.id == auction.id:
        room = product.profile(auction.offered)
        for forfeit in FORFEITS.during(step.db, span, direction=auction.direction):
            mw = _left(step, forfeit, span).capped(room)
            room -= mw
            yield forfeit, mw


def after_clearing(step: Step, auction: Auction) -> None:
    """at-si-2010 3.5: for MW offered again, the debtor bears only what the price has fallen."""
    product = step.product_of(auction)
    for forfeit, mw in _sold_again(step, auction, product):
        if not (forfeit.liable and mw):
            continue
        right = RIGHTS.one(step.db, cai=forfeit.cai)
        first = step.auction(right.auction)
        rate = step.product_of(first).rates(first.prices)[0]
        draft = charges.draft(
            step, right, forfeit.party, FORFEITURE, forfeit.article, auction.period.first_day
        )
        draft = replace(draft, auction=auction.id)
        charged, about = mw.capped(forfeit.charged), f"of {right.cai} offered again in {auction.id}"
        price = money.to_cents(Fraction(charged.mwh) * rate)
        text = f"The price of {plain(charged.mwh)} MWh {about}"
        charges.arise(step, replace(draft, net=-price, mwh=-charged.mwh, text=text))
        fallen = money.to_cents(
            Fraction(mw.mwh) * rate - product.value(mw, auction.prices, at_most=rate)
        )
        text = f"The fall in price of {plain(mw.mwh)} MWh {about}"
        charges.arise(
            step, replace(draft, kind=charges.REAUCTION, net=fallen, text=text, vat_percent=ZERO)
        )
