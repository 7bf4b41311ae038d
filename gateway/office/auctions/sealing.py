"""Which messages the operator may not read yet, because they may hold a bid."""

from collections.abc import Collection, Sequence
from datetime import timedelta

from sqlalchemy import Connection

from gateway.documents.messages import Kind
from gateway.documents.read import Reading
from gateway.market.findings import Code, Finding
from gateway.market.standing_orders import DefaultName
from gateway.market.time import DAY, MINUTE, Interval, day_of
from gateway.office.auctions import default_sealing
from gateway.store import blobs, journal
from gateway.store.auctions import AUCTIONS, PENDING, Auction, Stage, by_ids
from gateway.store.messages import Message, Verdict

# Stands for an auction that does not exist yet, with the first day of its delivery
_UNPLANNED = "an auction for "
_FAR_AHEAD = 400 * DAY
_DOUBTS = (Code.CREDIT, Code.INTERVAL, Code.AREA)


def _soon(auction: Auction) -> timedelta:
    """How long before an auction opens a stray file may already be a bid for it."""
    return DAY * (2 if auction.automatic else 7)


def _at_risk(db: Connection, message: Message) -> list[Auction]:
    """The auctions that are open or about to open, and the later ones that the file mentions."""
    content = blobs.get(db, message.sha).replace(b"\0", b"")
    return [
        auction
        for auction in AUCTIONS.all(db, AUCTIONS.c.stage.in_(PENDING))
        if not auction.period.first_come
        and (auction.opens < message.received_at + _soon(auction) or auction.id.encode() in content)
    ]


def auctions_at_stake(
    db: Connection, message: Message, reading: Reading, findings: Sequence[Finding]
) -> tuple[str, ...]:
    """The auctions that must clear before the operator may read this message.

    They are those that a bid names. If that is in any doubt, they are also all that it could mean.
    So too if the answer states the party's free cover, which gives its other bids away.
    A bid in an auction that is over may be meant for the next one of its kind.
    """
    document = reading.document
    if document and document.kind is not Kind.BID and not reading.faults:
        return ()
    named = {series.auction or "" for series in document.series} if document else set()
    defaults = _as_default_bid(db, message, reading, named, findings)
    if named and all(map(DefaultName.parse, named)) and not reading.faults:
        return tuple(sorted(defaults))
    return tuple(sorted({*defaults, *_as_ordinary_bid(db, message, reading, named, findings)}))


def _as_default_bid(
    db: Connection, message: Message, reading: Reading, named: set[str], findings: Sequence[Finding]
) -> set[str]:
    """The seals of a file that may hold a default bid.

    One that is not accepted whole may come again, corrected. So it also stays sealed until the last
    day of its interval, for 400 days at most.
    """
    names = {name for name in named if name.upper().endswith("DEFAULT")}
    if reading.faults:
        names |= default_sealing.names_in(blobs.get(db, message.sha))
    document = reading.document
    party = (document and (document.subject or document.sender)) or message.party
    seals = {default_sealing.seal(name, str(party)) for name in names}
    if names and (findings or reading.faults or message.ignored or message.party is None):
        end = message.received_at + _FAR_AHEAD
        if document and document.interval and document.interval.end > message.received_at:
            end = min(end, document.interval.end)
        seals.add(f"{_UNPLANNED}{day_of(end - MINUTE)}")
    return seals


def _as_ordinary_bid(
    db: Connection, message: Message, reading: Reading, named: set[str], findings: Sequence[Finding]
) -> set[str]:
    document = reading.document
    auctions = by_ids(db, named)
    all_exist = bool(named) and len(auctions) == len(named)
    in_doubt = reading.faults or message.ignored or any(each.code in _DOUBTS for each in findings)
    if all_exist and not in_doubt:
        return named | _perhaps_meant(db, message, auctions)
    at_risk = _at_risk(db, message)
    span = document.interval if document else None
    if span and named and not all_exist and _is_for_unplanned_auction(message, span, at_risk):
        named.add(f"{_UNPLANNED}{day_of(span.start)}")
    return named | {auction.id for auction in at_risk}


def _perhaps_meant(db: Connection, message: Message, named: Sequence[Auction]) -> set[str]:
    """The open auctions like those named ones that are over, as when last month's id is reused."""
    over = [auction for auction in named if auction.stage not in PENDING]
    kinds = {(auction.direction, auction.period.horizon) for auction in over}
    return {
        auction.id
        for auction in (_at_risk(db, message) if over else [])
        if (auction.direction, auction.period.horizon) in kinds
        and auction.opens <= message.received_at
    }


def _is_for_unplanned_auction(message: Message, span: Interval, pending: list[Auction]) -> bool:
    """Whether a bid is for a delivery in the next 400 days that no pending auction sells."""
    if any(auction.period.interval == span for auction in pending):
        return False
    return message.received_at < span.start < message.received_at + _FAR_AHEAD


def is_sealed(db: Connection, auction: Auction) -> bool:
    """Whether an auction's bids are still secret.

    The bids of a cancelled auction may come again, so they stay sealed until its delivery.
    """
    if auction.stage == Stage.CANCELLED and not auction.prices:
        before_delivery = journal.last_time(db) < auction.period.interval.start
        return before_delivery or _last_repeat(db, auction).stage in PENDING
    return auction.stage in PENDING


def _last_repeat(db: Connection, auction: Auction) -> Auction:
    """The auction that has taken this one's place in the end, or else this one."""
    while auction.repeated_as:
        auction = AUCTIONS.one(db, id=auction.repeated_as)
    return auction


def _second_chances(db: Connection, auctions: Collection[str]) -> list[str]:
    """Where a bid in these auctions that no result has shown may come again, and is secret.

    That is the repeat of a cancelled auction. Until one is planned, it is the cancelled one itself.
    """
    found = []
    for auction in by_ids(db, auctions):
        last = _last_repeat(db, auction)
        before_delivery = journal.last_time(db) < last.period.interval.start
        if is_sealed(db, last) or (last.stage == Stage.CANCELLED and before_delivery):
            found.append(last.id)
    return found


def still_sealed(db: Connection, auctions: Collection[str]) -> list[str]:
    """Those of these auctions, planned or not, whose bids are still secret."""
    sealed = [auction.id for auction in by_ids(db, auctions) if is_sealed(db, auction)]
    for name in auctions:
        entered = default_sealing.auctions_entered(db, name)
        if default_sealing.can_still_enter(db, name) or any(is_sealed(db, a) for a in entered):
            sealed.append(name)
    unplanned = (name for name in auctions if name.startswith(_UNPLANNED))
    return sealed + [n for n in unplanned if n > f"{_UNPLANNED}{day_of(journal.last_time(db))}"]


def sealed_by(db: Connection, message: Message) -> list[str]:
    """The auctions whose gate has yet to close before the message's content may be shown."""
    if message.verdict == Verdict.PENDING:
        return [auction.id for auction in AUCTIONS.all(db, AUCTIONS.c.stage.in_(PENDING))]
    sealed = still_sealed(db, message.sealed_by)
    if message.verdict != Verdict.ACCEPTED:
        sealed += _second_chances(db, message.sealed_by)
    return list(dict.fromkeys(sealed))


def note_of(db: Connection, message: Message) -> str | None:
    """A message's note. A sealed bid's is withheld, as it may tell of a price or a withdrawal."""
    taken = message.verdict in (Verdict.ACCEPTED, Verdict.PARTLY_ACCEPTED)
    return None if taken and sealed_by(db, message) else message.note
