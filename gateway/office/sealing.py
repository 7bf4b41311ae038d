"""Which messages the operator may not read yet, because they may hold a bid."""

from collections.abc import Collection, Sequence
from datetime import timedelta

from sqlalchemy import Connection

from gateway.documents.messages import Kind
from gateway.documents.read import Reading
from gateway.market.findings import Code, Finding
from gateway.market.time import DAY, Horizon
from gateway.store import blobs, journal
from gateway.store.auctions import AUCTIONS, PENDING, Auction, Stage, by_ids
from gateway.store.messages import Message, Verdict


def _soon(auction: Auction) -> timedelta:
    return DAY * (2 if auction.automatic else 7)


def _at_risk(db: Connection, message: Message) -> set[str]:
    """The auctions that are open or about to open, and the later ones that the file mentions."""
    content = blobs.get(db, message.sha).replace(b"\0", b"")
    return {
        auction.id
        for auction in AUCTIONS.all(db, AUCTIONS.c.stage.in_(PENDING))
        if auction.period.horizon is not Horizon.INTRADAY
        and (auction.opens < message.received_at + _soon(auction) or auction.id.encode() in content)
    }


def auctions_at_stake(
    db: Connection, message: Message, reading: Reading, findings: Sequence[Finding]
) -> tuple[str, ...]:
    """The auctions that a bid names. If that is in any doubt, also all that it could mean.

    So too if its answer states the party's free cover, which gives its other bids away.
    """
    document = reading.document
    if document and document.kind is not Kind.BID and not reading.faults:
        return ()
    named = {series.auction or "" for series in document.series} if document else set()
    known = named and len(by_ids(db, named)) == len(named)
    states_cover = any(finding.code is Code.CREDIT for finding in findings)
    certain = known and not (reading.faults or message.ignored or states_cover)
    return tuple(sorted(named if certain else named | _at_risk(db, message)))


def is_sealed(db: Connection, auction: Auction) -> bool:
    """The bids of a cancelled auction may come again, so they stay sealed until its delivery."""
    if auction.stage == Stage.CANCELLED and not auction.prices:
        return journal.last_time(db) < auction.period.interval.start
    return auction.stage in PENDING


def still_sealed(db: Connection, auctions: Collection[str]) -> list[str]:
    found = by_ids(db, auctions)
    return [auction.id for auction in found if is_sealed(db, auction)]


def sealed_by(db: Connection, message: Message) -> list[str]:
    """The auctions whose gate has yet to close before the message's content may be shown."""
    if message.verdict == Verdict.PENDING:
        return [auction.id for auction in AUCTIONS.all(db, AUCTIONS.c.stage.in_(PENDING))]
    return still_sealed(db, message.sealed_by)
