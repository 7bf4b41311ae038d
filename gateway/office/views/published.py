"""What the public may know of one auction. It names no party beside a bid."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from threading import Lock

from sqlalchemy import select

from gateway.documents.read import read
from gateway.market import collateral
from gateway.market.product import Product
from gateway.market.profile import Profile, Run
from gateway.market.time import DAY, Interval, at
from gateway.office.auctions import contests, specification
from gateway.office.common.step import Step
from gateway.store import blobs
from gateway.store.auctions import BIDS, Auction, Stage
from gateway.store.parties import PARTIES

# The bidders and winners of each Publication document that has been read, by its digest
_counts: dict[str, tuple[int | None, int | None]] = {}
_counting = Lock()


@dataclass(frozen=True, order=True)
class Offer:
    """One bid in one slot, without its bidder."""

    price: Decimal
    mw: int
    awarded: int


class Public:
    """An auction without what is not published yet: a planned offer, or an early result."""

    def __init__(self, step: Step, auction: Auction) -> None:
        self._step = step
        self.cleared = auction.stage == Stage.CLEARED
        if not auction.revision and not self.cleared:
            auction = replace(
                auction, offered=(), maintenance=(), reductions=(), returned=Profile()
            )
        if not self.cleared:
            auction = replace(auction, requested=(), allocated=(), prices=())
        self.auction = auction

    @cached_property
    def product(self) -> Product:
        return self._step.product_of(self.auction)

    @property
    def status(self) -> str:
        """The auction's stage, or "closed" between its gate and its clearing."""
        closed = self.auction.stage == Stage.OPEN and self._step.at >= self.auction.closes
        return "closed" if closed else str(self.auction.stage)

    @property
    def results_due(self) -> datetime:
        return specification.results_due(self.auction, self.product.rules)

    @property
    def contest_due(self) -> datetime:
        return specification.contest_due(self.auction, self.product.rules)

    @property
    def contests_answered(self) -> datetime:
        """By when the office answers an objection that comes at the last moment."""
        return contests.answer_due(self.auction, self.product.rules, self.contest_due)

    @property
    def to_be_secured(self) -> Interval:
        """The delivery, or longer if a guarantee must run on after it."""
        period, rule = self.auction.period, self.product.cover
        until = collateral.guarantee_needed_until(rule, period) if rule else None
        end = max(period.interval.end, at(until + DAY)) if until else period.interval.end
        return Interval(period.interval.start, end)

    @property
    def resale_due(self) -> datetime | None:
        return specification.resale_due(self.auction, self.product.rules)

    @property
    def maintenance(self) -> list[Run]:
        """The periods in which the offer is reduced, with the MW that remain."""
        auction = self.auction
        if not (auction.maintenance or auction.reductions or auction.returned):
            return []
        return specification.reduced_periods(auction, self.product)

    @property
    def counts(self) -> tuple[int | None, int | None]:
        """The numbers of bidders and winners, as the Publication document states them."""
        sha = self.auction.publication
        if not (self.cleared and sha):
            return None, None
        with _counting:
            if sha not in _counts:
                document = read(blobs.get(self._step.db, sha)).document
                assert document is not None, "the office wrote it"
                _counts[sha] = document.series[-1].bidders, document.series[-1].winners
            return _counts[sha]

    def winner_names(self) -> list[str]:
        """The winners in the order of the alphabet, if the rulebook names them."""
        product = self.product
        if not (
            self.cleared and product.horizon.long_term and product.rules.clearing.names_winners
        ):
            return []
        db = self._step.db
        winners = {bid.party for bid in BIDS.all(db, auction=self.auction.id) if any(bid.awarded)}
        names = [PARTIES.one(db, eic=eic).name for eic in sorted(winners)]
        return sorted(names, key=str.casefold)

    def curves(self) -> list[list[Offer]]:
        """Each slot's bids, the highest price first. The order says nothing of time or bidder."""
        if not self.cleared:
            return []
        curves: list[list[Offer]] = [[] for _ in self.auction.prices]
        for bid in BIDS.all(self._step.db, auction=self.auction.id):
            for curve, price, mw, awarded in zip(
                curves, bid.prices, bid.mw, bid.awarded, strict=True
            ):
                if mw:
                    curve.append(Offer(price, mw, awarded))
        for curve in curves:
            curve.sort(key=lambda offer: (-offer.price, -offer.awarded, -offer.mw))
        return curves

    def counts_by_slot(self) -> list[tuple[int, int]]:
        """The numbers of bidders and winners in each slot."""
        if not self.cleared:
            return []
        query = select(BIDS.c.party, BIDS.c.mw, BIDS.c.awarded).filter_by(auction=self.auction.id)
        bids = self._step.db.execute(query).all()
        counts = []
        for slot in range(len(self.auction.prices)):
            bidders = {party for party, mw, _ in bids if mw[slot]}
            winners = {party for party, _, awarded in bids if awarded[slot]}
            counts.append((len(bidders), len(winners)))
        return counts
