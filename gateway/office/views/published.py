"""What the public may know of auctions and borders. It names no party."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from threading import Lock

from sqlalchemy import Text, func, select, type_coerce

from gateway.documents.read import read
from gateway.market.product import Product
from gateway.market.profile import Profile, Run
from gateway.market.rulebook import Direction
from gateway.market.time import Horizon, Interval
from gateway.office.common.step import Step
from gateway.store import blobs
from gateway.store.auctions import AUCTIONS, BIDS, Auction, Stage
from gateway.store.limits import LIMITS, Limit
from gateway.store.rights import CURTAILED, MOVEMENTS, RIGHTS
from gateway.store.rows import Where

PERIOD = type_coerce(AUCTIONS.c.period, Text)
_LENGTHS = {Horizon.YEARLY: 4, Horizon.MONTHLY: 7, Horizon.DAILY: 10, Horizon.INTRADAY: 19}
_counts: dict[str, tuple[int | None, int | None]] = {}
_counting = Lock()


def of_horizon(horizon: Horizon) -> Where:
    return func.length(PERIOD) == _LENGTHS[horizon]


def starting(horizon: Horizon, first: date, last: date) -> list[Where]:
    """The auctions of one horizon whose delivery starts on these days."""
    n = min(_LENGTHS[horizon], 10)
    is_start = str(first)[n:] == "-01-01"[: 10 - n]
    since = str(first)[:n] + ("" if is_start else "~")
    return [of_horizon(horizon), PERIOD.between(since, f"{str(last)[:n]}~")]


@dataclass(frozen=True, order=True)
class Offer:
    """One bid in one slot, without its bidder."""

    price: Decimal
    mw: int
    awarded: int


class Public:
    """An auction without what is not published yet: a planned offer, or an early result."""

    def __init__(self, step: Step, auction: Auction) -> None:
        self._step, self.cleared = step, auction.stage == Stage.CLEARED
        if not auction.revision and not self.cleared:
            auction = replace(auction, offered=(), maintenance=(), returned=Profile())
        if not self.cleared:
            auction = replace(auction, requested=(), allocated=(), prices=())
        self.auction = auction

    @cached_property
    def product(self) -> Product:
        return self._step.product_of(self.auction)

    @property
    def status(self) -> str:
        closed = self.auction.stage == Stage.OPEN and self._step.at >= self.auction.closes
        return "closed" if closed else str(self.auction.stage)

    @property
    def maintenance(self) -> list[Run]:
        auction = self.auction
        if not (auction.maintenance or auction.returned):
            return []
        return self.product.reduced_atc(auction.offered, auction.maintenance, auction.returned)

    @property
    def counts(self) -> tuple[int | None, int | None]:
        """Bidders and winners, as the Publication document states them."""
        sha = self.auction.publication
        if not (self.cleared and sha):
            return None, None
        with _counting:
            if sha not in _counts:
                document = read(blobs.get(self._step.db, sha)).document
                assert document is not None, "the office wrote it"
                _counts[sha] = document.series[-1].bidders, document.series[-1].winners
            return _counts[sha]

    def curves(self) -> list[list[Offer]]:
        """For each slot, the highest price first. The order says nothing of time or bidder."""
        slots: list[list[Offer]] = [[] for _ in self.auction.prices]
        for bid in BIDS.all(self._step.db, auction=self.auction.id) if self.cleared else ():
            for slot, offer in zip(
                slots, zip(bid.prices, bid.mw, bid.awarded, strict=True), strict=True
            ):
                slot += [Offer(*offer)] if offer[1] else []
        return [sorted(slot, key=lambda o: (-o.price, -o.awarded, -o.mw)) for slot in slots]

    def counts_by_slot(self) -> list[tuple[int, int]]:
        query = select(BIDS.c.party, BIDS.c.mw, BIDS.c.awarded).filter_by(auction=self.auction.id)
        bids = self._step.db.execute(query).all() if self.cleared else []
        return [
            (len({b[0] for b in bids if b[1][n]}), len({b[0] for b in bids if b[2][n]}))
            for n in range(len(self.auction.prices))
        ]


def curtailments(step: Step, direction: Direction, span: Interval) -> list[tuple[Limit, Profile]]:
    """Each stretch of the orders in force, with the MW that its order has cut in it."""
    limits = LIMITS.during(step.db, span, direction=direction)
    of_direction = MOVEMENTS.c.cai.in_(select(RIGHTS.c.cai).filter_by(direction=direction))
    cut = {
        (tso, document): Profile.total(
            move.mw
            for move in MOVEMENTS.all(
                step.db, of_direction, cause=f"order {document} of {tso}", target=CURTAILED
            )
        )
        for tso, document in {(limit.tso, limit.document) for limit in limits}
    }
    return [
        (each, cut[each.tso, each.document].within(Interval(each.start, each.end)))
        for each in sorted(limits, key=lambda each: each.start)
    ]
