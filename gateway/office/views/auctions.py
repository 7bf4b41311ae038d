"""Auctions and their results."""

from sqlalchemy import Connection

from gateway.errors import Refusal
from gateway.market.auction import Result
from gateway.market.money import euro
from gateway.market.product import Product
from gateway.market.profile import Profile, plain
from gateway.market.time import Interval
from gateway.office.auctions import publication, results, specification
from gateway.office.common.step import product_of
from gateway.office.views.lookup import Record, find, known_party
from gateway.store import blobs
from gateway.store.auctions import AUCTIONS, BIDS, CONTESTS, TIME_ORDER, Auction, PlacedBid, Stage
from gateway.store.forfeits import REOFFERS


def _find(db: Connection, name: str) -> Auction:
    return find(db, AUCTIONS, "auction", "auction list", id=name)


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


def auctions(db: Connection, status: str | None = None) -> list[Record]:
    if status and status not in list(Stage):
        raise Refusal(f"{status!r} is no status. An auction is {', '.join(Stage)}.")
    where = [AUCTIONS.c.stage == status] if status else []
    return [_summary(each) for each in AUCTIONS.all(db, *where, order=(AUCTIONS.c.closes,))]


def auction(db: Connection, name: str) -> Record:
    found = _find(db, name)
    product = product_of(db, found)
    bids = BIDS.all(db, auction=name, order=TIME_ORDER) if found.prices else []
    bidders, winners = publication.counts(bids) if found.prices else (None, None)
    reduced = product.reduced_atc(found.offered, found.maintenance, found.returned)
    forfeited = Profile.total(each.mw for each in REOFFERS.all(db, auction=name))
    return _summary(found) | {
        "requested": list(found.requested),
        "rulebook": product.rules.name,
        "indicative": found.indicative,
        "resold": plain((found.returned - forfeited).peak),
        "forfeited": plain(forfeited.peak),
        "contest_until": specification.contest_due(found, product.rules),
        "note": found.note,
        "repeated_as": found.repeated_as,
        "bidders": bidders,
        "winners": winners,
        "sealed": not found.prices,
        "maintenance": [
            {"start": start, "end": end, "mw": plain(mw)} for start, end, mw in reduced
        ],
        "bids": [
            {
                "party": bid.party,
                "series": bid.series,
                "placed": bid.placed_at,
                "form": bid.form,
                "mw": list(bid.mw),
                "price": [euro(price) for price in bid.prices],
                "awarded": list(bid.awarded),
                "entered_by": bid.entered_by,
            }
            for bid in bids
        ],
        "contests": [
            {
                "party": each.party,
                "received": each.received_at,
                "reason": each.reason,
                "answer_due": each.answer_due,
                "answered": each.answered_at,
                "upheld": each.upheld,
                "answer": each.answer,
            }
            for each in CONTESTS.all(db, auction=name)
        ],
    }


def published(db: Connection, name: str) -> bytes:
    found = _find(db, name)
    if found.publication is None:
        raise Refusal(f"{name} is {found.stage} and has no Publication document.")
    return blobs.get(db, found.publication)


def result(
    db: Connection, name: str, party: str | None
) -> tuple[Product, list[PlacedBid], Result, list[Record]]:
    """What an explanation needs; last, what the announced maintenance leaves of each award."""
    found = _find(db, name)
    if not found.prices:
        raise Refusal(f"{name} is {found.stage} and has no result. Its bids are sealed.")
    product = product_of(db, found)
    bids, outcome = results.stored(db, found, product)
    if party and all(bid.party != known_party(db, party).eic for bid in bids):
        raise Refusal(f"{party} had no valid bid in {name}. See `gateway message list --party`.")
    reduced = product.reduced_atc(found.offered, found.maintenance, found.returned)
    shrunk = [
        {
            "participant": eic,
            "start": start,
            "end": end,
            "reduced_atc": plain(atc),
            "awarded": plain(won.peak),
            "held": plain(held.within(Interval(start, end)).peak),
            "article": product.rules.cite(product.rules.maintenance.article),
        }
        for eic, (won, held) in results.holdings(found, product, bids).items()
        for start, end, atc in reduced
        if won and party in (None, eic)
    ]
    return product, bids, outcome, shrunk
