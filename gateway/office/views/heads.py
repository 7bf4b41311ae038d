"""The signed heads of the journal. They are public."""

from datetime import date

from sqlalchemy import Connection

from gateway.engine import heads, ssh_signature
from gateway.errors import Refusal
from gateway.market.time import Interval
from gateway.office.views.auctions import known_auction
from gateway.office.views.lookup import Record
from gateway.store.heads import DAILY, HEADS, NEWEST_FIRST, SignedHead
from gateway.store.rows import Where


def daily(db: Connection, window: range) -> list[Record]:
    """A page of the daily heads, the newest first. `key` is the signer's public key."""
    records = []
    for stored in HEADS.page(db, DAILY, order=NEWEST_FIRST, window=window):
        (head,) = heads.read(stored.text)
        key = ssh_signature.in_one_line(head.key) if head.key else None
        facts = {"signed": stored.signed_at, "entry": head.entry, "hash": head.hash, "key": key}
        records.append({"id": stored.id, **facts})
    return records


def numbered(db: Connection, number: int) -> SignedHead | None:
    return HEADS.first(db, id=number)


def at_gate(db: Connection, auction: str) -> str:
    """An auction's heads as one text, or "". It has several if it cleared after its gate."""
    return "".join(each.text for each in HEADS.all(db, auction=auction))


def text_of(db: Connection, day: date | None, auction: str | None) -> str:
    """The heads of an auction, or the head of a day, or else the latest daily one."""
    if auction:
        text = at_gate(db, known_auction(db, auction).id)
    else:
        where: list[Where] = [DAILY]
        if day:
            span = Interval.of_day(day)
            where += [HEADS.c.signed_at >= span.start, HEADS.c.signed_at < span.end]
        found = HEADS.first(db, *where, order=NEWEST_FIRST)
        text = found.text if found else ""
    if not text:
        raise Refusal(
            f"No head is signed for {auction or day or 'any day'}. `gateway run --once` and "
            "`gateway serve` sign one each day, and one after each auction's gate."
        )
    return text
