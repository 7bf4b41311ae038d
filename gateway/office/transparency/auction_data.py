"""What auctions offered, were asked for, allocated and earned. It names no party."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from sqlalchemy import or_, select

from gateway.documents import codes, curves
from gateway.documents.messages import Period, Point, Series
from gateway.market.money import to_cents
from gateway.market.profile import Profile, resolution
from gateway.market.rulebook import Direction
from gateway.market.time import MINUTE, Horizon, Interval
from gateway.office.auctions import specification
from gateway.office.common.step import Step
from gateway.office.transparency import items
from gateway.office.transparency.items import Item
from gateway.store.auctions import AUCTIONS, Auction, Stage
from gateway.store.rights import AUCTIONED, FORFEITED, MOVEMENTS, RESOLD, RIGHTS

WITH_THE_OFFER = (Item.OFFERED, Item.ALREADY_ALLOCATED)
WITH_THE_RESULT = (Item.REQUESTED, Item.ALLOCATED, Item.REVENUE)


def is_published(item: Item, auction: Auction) -> bool:
    """An offer is public from its specification, and a result once the auction has cleared."""
    if auction.stage == Stage.CLEARED:
        return bool(auction.offered and auction.prices)
    announced = bool(auction.revision and auction.offered) and auction.stage != Stage.CANCELLED
    return announced and item in WITH_THE_OFFER


class AuctionData:
    """The series of a direction's auctions, as far as they lie in a span."""

    def __init__(self, step: Step, direction: Direction, span: Interval) -> None:
        self._step, self._direction, self._span = step, direction, span
        self._sold: dict[bool, list[tuple[Auction, Profile]]] = {}

    def series(self, item: Item, auction: Auction) -> Series:
        """One item of an auction. It must be published."""
        product = self._step.product_of(auction)
        currency, price_unit = None, None
        if item is Item.REVENUE:
            periods, currency = self._revenue(auction), "EUR"
        elif item is Item.ALLOCATED:
            periods, currency = self._allocated_with_prices(auction), "EUR"
            price_unit = codes.UNIT[product.rules.bidding.price_per]
        else:
            periods = items.periods(self._mw(item, auction), self._known(auction))
        contract = codes.CONTRACT[product.horizon]
        return replace(
            items.series(self._step, item, self._direction, contract, periods),
            auction=auction.id,
            category=specification.category(auction),
            currency=currency,
            price_unit=price_unit,
        )

    def _known(self, auction: Auction) -> Profile:
        return Profile.over([auction.period.interval], [1]).within(self._span)

    def _mw(self, item: Item, auction: Auction) -> Profile:
        product = self._step.product_of(auction)
        if item is Item.REQUESTED:
            return product.profile(auction.requested)
        if item is Item.ALREADY_ALLOCATED:
            return self._already_allocated(auction)
        offer, reduced = (
            product.profile(auction.offered),
            specification.reduced_periods(auction, product),
        )
        if not reduced:
            return offer
        return offer - offer.where(Profile.during(reduced)) + Profile.of(reduced).where(offer)

    def _allocated(self, auction: Auction) -> Profile:
        """The MW won. Where a long-term offer is reduced, the rights say what is left of them."""
        if not (auction.maintenance or auction.reductions or auction.returned):
            return self._step.product_of(auction).profile(auction.allocated)
        of_auction = MOVEMENTS.c.cai.in_(select(RIGHTS.c.cai).filter_by(auction=auction.id))
        return Profile.total(
            m.mw for m in MOVEMENTS.all(self._step.db, of_auction, source=AUCTIONED)
        )

    def _allocated_with_prices(self, auction: Auction) -> list[Period]:
        mw, prices = self._allocated(auction), Profile.over(auction.slots, auction.prices)
        known = self._known(auction)
        step = resolution([mw, prices, known])
        times = sorted(mw.edges() | prices.edges() | known.edges())
        span = known.span
        times = [time for time in times if span.start <= time < span.end]
        points = []
        for time, quantity, price in zip(
            times, mw.sample(times), prices.sample(times), strict=True
        ):
            points.append(Point((time - span.start) // step + 1, quantity, price))
        return [Period(span, str(curves.Resolution(minutes=step // MINUTE)), tuple(points))]

    def _revenue(self, auction: Auction) -> list[Period]:
        """The EUR of each slot. A long-term auction has one amount, for its whole period."""
        product, mw = self._step.product_of(auction), self._allocated(auction)
        points: list[Point] = []
        for slot, rate in zip(auction.slots, product.rates(auction.prices), strict=True):
            points.append(
                Point(len(points) + 1, price=to_cents(Fraction(mw.within(slot).mwh) * rate))
            )
        return list(curves.by_slot(auction.period, points))

    def _already_allocated(self, auction: Auction) -> Profile:
        """What earlier auctions have sold, less what was resold or forfeited and so is on offer."""
        span = auction.period.interval
        sold = self._sold_by_auction(with_daily=auction.period.horizon is Horizon.INTRADAY)
        earlier = [mw.within(span) for other, mw in sold if other.closes < auction.closes]
        return Profile.total(earlier).positive()

    def _sold_by_auction(self, *, with_daily: bool) -> Sequence[tuple[Auction, Profile]]:
        if with_daily not in self._sold:
            self._sold[with_daily] = self._read_sold(with_daily=with_daily)
        return self._sold[with_daily]

    def _read_sold(self, *, with_daily: bool) -> list[tuple[Auction, Profile]]:
        db, span = self._step.db, self._span
        where = [RIGHTS.c.end > span.start, RIGHTS.c.start < span.end]
        where.append(RIGHTS.c.direction == self._direction)
        if not with_daily:
            where.append(RIGHTS.c.horizon.not_in([Horizon.DAILY, Horizon.INTRADAY]))
        auction_of = {right.cai: right.auction for right in RIGHTS.all(db, *where)}
        unsold = (AUCTIONED, RESOLD, FORFEITED)
        movements = MOVEMENTS.all(
            db,
            MOVEMENTS.c.cai.in_(select(RIGHTS.c.cai).where(*where)),
            or_(MOVEMENTS.c.source.in_(unsold), MOVEMENTS.c.target.in_(unsold)),
        )
        parts: dict[str, list[Profile]] = defaultdict(list)
        for movement in movements:
            if movement.source in unsold:
                parts[auction_of[movement.cai]].append(movement.mw)
            if movement.target in unsold:
                parts[auction_of[movement.cai]].append(-movement.mw)
        return [(AUCTIONS.one(db, id=name), Profile.total(own)) for name, own in parts.items()]
