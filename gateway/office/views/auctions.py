"""Auctions and their results, as the operator sees them."""

from sqlalchemy import Connection

from gateway.errors import Refusal
from gateway.market.auction import Result
from gateway.market.money import euro
from gateway.market.product import Product
from gateway.market.profile import Profile, plain
from gateway.market.rulebook import Direction
from gateway.market.time import DeliveryPeriod, Interval
from gateway.office.auctions import planning, publication, results, specification
from gateway.office.common.step import Step, product_of
from gateway.office.views.lookup import Record, find, known_party
from gateway.store import blobs
from gateway.store.auctions import (
    AUCTIONS,
    BIDS,
    CONTESTS,
    PENDING,
    TIME_ORDER,
    Auction,
    Contest,
    PlacedBid,
    Stage,
)
from gateway.store.forfeits import REOFFERS


def named(db: Connection, name: str) -> Auction | None:
    """The auction with this id, if there is one."""
    return AUCTIONS.first(db, id=name)


def known_auction(db: Connection, name: str) -> Auction:
    """The auction with this id. An unknown id is refused."""
    return find(db, AUCTIONS, "auction", "auction list", id=name)


def is_pending(auction: Auction) -> bool:
    """Whether the auction is planned or open."""
    return auction.stage in PENDING


def pending_for(
    db: Connection, direction: Direction, period: DeliveryPeriod, product: str
) -> Auction | None:
    """A planned or open auction that sells this product, if there is one."""
    pending = AUCTIONS.c.stage.in_(PENDING)
    return AUCTIONS.first(db, pending, direction=direction, period=period, product=product)


def free_id(step: Step, product: Product) -> str:
    """The id that the next auction of this product would get."""
    return planning.free_id(step, product)


def cleared_bids(db: Connection, auction: Auction) -> list[PlacedBid]:
    """All bids of an auction in time order, or none while it has not cleared."""
    if auction.stage != Stage.CLEARED:
        return []
    return BIDS.all(db, auction=auction.id, order=TIME_ORDER)


def auctions(db: Connection, status: str | None = None) -> list[Record]:
    """All auctions, or those with one status, in the order of their gates."""
    if status and status not in list(Stage):
        raise Refusal(f"{status!r} is no status. An auction is {', '.join(Stage)}.")
    where = [AUCTIONS.c.stage == status] if status else []
    return [_summary(each) for each in AUCTIONS.all(db, *where, order=(AUCTIONS.c.closes,))]


def auction(db: Connection, name: str) -> Record:
    """One auction's terms and contests. Its bids are listed once it has a result."""
    found = known_auction(db, name)
    product = product_of(db, found)
    bids: list[PlacedBid] = []
    bidders = winners = None
    if found.prices:
        bids = BIDS.all(db, auction=name, order=TIME_ORDER)
        bidders, winners = publication.counts(bids)
    reduced = specification.reduced_periods(found, product)
    forfeited = Profile.total(each.mw for each in REOFFERS.all(db, auction=name))
    return _summary(found) | {
        "requested": list(found.requested),
        "rulebook": product.rules.name,
        "mtu": None if product.horizon.long_term else found.mtu,
        "reserve_price": euro(found.reserve_price) if found.reserve_price else None,
        "indicative": found.indicative,
        "resold": plain((found.returned - forfeited).peak),
        "forfeited": plain(forfeited.peak),
        "contest_until": specification.contest_due(found, product.rules),
        "note": found.note,
        "repeated_as": found.repeated_as,
        "bidders": bidders,
        "winners": winners,
        "sealed": not found.prices,
        "reductions": [
            {"start": start, "end": end, "mw": plain(mw)} for start, end, mw in found.reductions
        ],
        "maintenance": [
            {"start": start, "end": end, "mw": plain(mw)} for start, end, mw in reduced
        ],
        "bids": [_bid(bid) for bid in bids],
        "contests": [_contest(contest) for contest in CONTESTS.all(db, auction=name)],
    }


def published(db: Connection, name: str) -> bytes:
    """An auction's Publication document."""
    found = known_auction(db, name)
    if found.publication is None:
        raise Refusal(f"{name} is {found.stage} and has no Publication document.")
    return blobs.get(db, found.publication)


def result(
    db: Connection, name: str, party: str | None
) -> tuple[Product, list[PlacedBid], Result, list[Record]]:
    """What `gateway explain` needs: the product, the bids, the result, and the reduced awards."""
    found = known_auction(db, name)
    if not found.prices:
        raise Refusal(f"{name} is {found.stage} and has no result. Its bids are sealed.")
    product = product_of(db, found)
    bids, outcome = results.stored(db, found, product)
    if party and all(bid.party != known_party(db, party).eic for bid in bids):
        raise Refusal(f"{party} had no valid bid in {name}. See `gateway message list --party`.")
    return product, bids, outcome, _reduced_awards(found, product, bids, party)


def _reduced_awards(
    auction: Auction, product: Product, bids: list[PlacedBid], party: str | None
) -> list[Record]:
    """What each winner, or one party, holds in each maintenance or reduction period."""
    reduced = specification.reduced_periods(auction, product)
    records = []
    for eic, (won, held) in results.holdings(auction, product, bids).items():
        if not won or party not in (None, eic):
            continue
        for start, end, atc in reduced:
            records.append(
                {
                    "participant": eic,
                    "start": start,
                    "end": end,
                    "reduced_atc": plain(atc),
                    "awarded": plain(won.peak),
                    "held": plain(held.within(Interval(start, end)).peak),
                    "article": product.rules.cite(product.rules.maintenance.article),
                }
            )
    return records


def _summary(auction: Auction) -> Record:
    return {
        "id": auction.id,
        "direction": str(auction.direction),
        "period": str(auction.period),
        "horizon": auction.period.horizon,
        "product": auction.product,
        "opens": auction.opens,
        "closes": auction.closes,
        "status": auction.stage,
        "offered": list(auction.offered),
        "allocated": list(auction.allocated),
        "price": [euro(price) for price in auction.prices],
    }


def _bid(bid: PlacedBid) -> Record:
    return {
        "party": bid.party,
        "series": bid.series,
        "placed": bid.placed_at,
        "form": bid.form,
        "mw": list(bid.mw),
        "price": [euro(price) for price in bid.prices],
        "awarded": list(bid.awarded),
        "entered_by": bid.entered_by,
    }


def _contest(contest: Contest) -> Record:
    return {
        "party": contest.party,
        "received": contest.received_at,
        "reason": contest.reason,
        "answer_due": contest.answer_due,
        "answered": contest.answered_at,
        "upheld": contest.upheld,
        "answer": contest.answer,
    }
