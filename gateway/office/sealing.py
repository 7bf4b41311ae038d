"""Which messages the operator may not read yet, because they may hold a bid."""

from sqlalchemy import Connection

from gateway.documents.messages import Kind
from gateway.documents.read import Reading
from gateway.store.auctions import AUCTIONS, Stage
from gateway.store.messages import Message, Verdict


def auctions_at_stake(db: Connection, message: Message, reading: Reading) -> tuple[str, ...]:
    """The auctions that a bid names. If that is in any doubt, also all that have not cleared."""
    document = reading.document
    if document and document.kind is not Kind.BID and not reading.faults:
        return ()
    named = {series.auction or "" for series in document.series} if document else set()
    pending = {auction.id for auction in AUCTIONS.all(db, AUCTIONS.c.stage != Stage.CLEARED)}
    certain = named and named <= pending and not reading.faults and not message.ignored
    return tuple(sorted(named if certain else named | pending))


def sealed_by(db: Connection, message: Message) -> list[str]:
    """The auctions whose gate has yet to close before the message's content may be shown."""
    pending = [auction.id for auction in AUCTIONS.all(db, AUCTIONS.c.stage != Stage.CLEARED)]
    if message.verdict == Verdict.PENDING:
        return pending
    return [auction for auction in pending if auction in message.sealed_by]
