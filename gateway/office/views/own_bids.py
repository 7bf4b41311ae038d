"""One party's own bids and results, for its portal."""

from dataclasses import dataclass
from decimal import Decimal

from sqlalchemy import Connection

from gateway.market.explanation import Line, explain
from gateway.market.product import Product
from gateway.market.profile import ZERO, Profile
from gateway.office.auctions import results
from gateway.office.common.step import Step
from gateway.office.rights import awards
from gateway.store.auctions import AUCTIONS, BIDS, TIME_ORDER, Auction, PlacedBid, Stage
from gateway.store.ledger import BOOKINGS, Account


@dataclass(frozen=True)
class OwnResult:
    """What a party has won in an auction. `payable` is in EUR before VAT."""

    auction: Auction
    product: Product
    bids: list[PlacedBid]
    explanations: list[tuple[PlacedBid, Line]]
    payable: Decimal
    cai: str | None


def in_auction(db: Connection, eic: str, auction: str) -> list[PlacedBid]:
    """A party's bids in one auction, in time order."""
    return BIDS.all(db, auction=auction, party=eic, order=TIME_ORDER)


def count(db: Connection, eic: str, auction: str) -> int:
    """How many bids a party has in one auction."""
    return BIDS.count(db, auction=auction, party=eic)


def bids_elsewhere(db: Connection, eic: str, document: str, auction: str) -> bool:
    """Whether a party's document has bids in any other auction than this one."""
    return BIDS.first(db, BIDS.c.auction != auction, party=eic, document=document) is not None


def result(step: Step, eic: str, name: str) -> OwnResult | None:
    """A party's result in an auction. None if it did not bid, or if there is no result."""
    auction = AUCTIONS.first(step.db, id=name)
    if auction is None or auction.stage == Stage.CANCELLED or not auction.prices:
        return None
    if BIDS.first(step.db, auction=name, party=eic) is None:
        return None
    product = step.product_of(auction)
    bids, outcome = results.stored(step.db, auction, product)
    own = [bid for bid in bids if bid.party == eic]
    explanations = [
        (bids[line.bid], line) for line in explain(product, outcome) if bids[line.bid].party == eic
    ]
    charged = BOOKINGS.all(step.db, auction=name, party=eic, kind="capacity")
    payable = ZERO - sum(booking.effect_on(Account.INCOME) for booking in charged)
    won = Profile.total(product.profile(bid.awarded) for bid in own)
    cai = awards.cai_of(step.db, auction, eic) if won else None
    return OwnResult(auction, product, own, explanations, payable, cai)
