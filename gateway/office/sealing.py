"""Which messages the operator may not read yet, because they may hold a bid."""

from collections.abc import Collection

from sqlalchemy import Connection, and_, or_

from gateway.documents.messages import Kind
from gateway.documents.read import Reading
from gateway.market.time import DAY, Horizon
from gateway.store import blobs, journal
from gateway.store.auctions import AUCTIONS, PENDING, Auction, Stage
from gateway.store.messages import Message, Verdict


def _at_risk(db: Connection, message: Message) -> set[str]:
    """The auctions that a file could be meant for. Daily ones are planned far ahead of any bid."""
    soon = or_(~AUCTIONS.c.automatic, AUCTIONS.c.opens < message.received_at + 2 * DAY)
    pending = AUCTIONS.all(db, and_(AUCTIONS.c.stage.in_(PENDING), soon))
    return {auction.id for auction in pending if auction.period.horizon is not Horizon.INTRADAY}


def auctions_at_stake(db: Connection, message: Message, reading: Reading) -> tuple[str, ...]:
    """The auctions that a bid names. If that is in any doubt, also all that it could mean."""
    document = reading.document
    if document and document.kind is not Kind.BID and not reading.faults:
        return ()
    named = {series.auction or "" for series in document.series} if document else set()
    pending = AUCTIONS.all(db, AUCTIONS.c.id.in_(named), AUCTIONS.c.stage.in_(PENDING))
    if named and len(pending) == len(named) and not reading.faults and not message.ignored:
        return tuple(sorted(named))
    content = blobs.get(db, message.sha).replace(b"\0", b"")
    later = AUCTIONS.all(db, stage=Stage.PLANNED, automatic=True)
    mentioned = {auction.id for auction in later if auction.id.encode() in content}
    return tuple(sorted(named | mentioned | _at_risk(db, message)))


def is_sealed(db: Connection, auction: Auction) -> bool:
    """The bids of a cancelled auction may come again, so they stay sealed until its delivery."""
    if auction.stage == Stage.CANCELLED and not auction.prices:
        return journal.last_time(db) < auction.period.interval.start
    return auction.stage in PENDING


def still_sealed(db: Connection, auctions: Collection[str]) -> list[str]:
    found = AUCTIONS.all(db, AUCTIONS.c.id.in_(auctions))
    return [auction.id for auction in found if is_sealed(db, auction)]


def sealed_by(db: Connection, message: Message) -> list[str]:
    """The auctions whose gate has yet to close before the message's content may be shown."""
    if message.verdict == Verdict.PENDING:
        return [auction.id for auction in AUCTIONS.all(db, AUCTIONS.c.stage.in_(PENDING))]
    return still_sealed(db, message.sealed_by)
