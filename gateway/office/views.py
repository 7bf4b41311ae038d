"""What an operator may see, as plain records. No record shows a bid before its auction clears."""

from datetime import date
from typing import Any

from sqlalchemy import Connection

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.profile import Profile, plain, resolution
from gateway.market.time import Interval
from gateway.office import sealing
from gateway.store import blobs, rights
from gateway.store import parties as register
from gateway.store.alerts import ALERTS
from gateway.store.auctions import AUCTIONS, BIDS, TIME_ORDER, Auction, Stage
from gateway.store.deadlines import DEADLINES
from gateway.store.ledger import BOOKINGS, INVOICES, Account, Invoice, open_amount
from gateway.store.messages import MESSAGES, Message, Verdict
from gateway.store.outbox import OUTBOX, Outgoing
from gateway.store.parties import PARTIES, Party
from gateway.store.rights import RIGHTS, Right
from gateway.store.rows import Row, Rows

Record = dict[str, Any]


def _find(db: Connection, rows: Rows[Row], what: str, listing: str, **key: Any) -> Row:
    found = rows.first(db, **key)
    if found is None:
        raise Refusal(f"There is no {what} {next(iter(key.values()))}. See `gateway {listing}`.")
    return found


def _known_party(db: Connection, eic: str) -> Party:
    return _find(db, PARTIES, "party", "party list", eic=eic)


def _party_summary(party: Party) -> Record:
    return {
        "eic": party.eic,
        "name": party.name,
        "role": "tso" if party.tso else "trader",
        "admitted": party.admitted,
        "channel": party.channel,
    }


def parties(db: Connection) -> list[Record]:
    return [_party_summary(party) for party in PARTIES.all(db)]


def party(db: Connection, eic: str) -> Record:
    found = _known_party(db, eic)
    return _party_summary(found) | {
        "email": found.email,
        "unsigned_mail": found.unsigned_mail,
        "ssh_keys": list(found.ssh_keys),
        "related_to": sorted(register.groups(db)[eic] - {eic}),
        "acts_for": list(found.acts_for),
        "guarantee": euro(found.guarantee),
    }


def _auction_summary(auction: Auction) -> Record:
    return {
        "id": auction.id,
        "direction": str(auction.direction),
        "period": str(auction.period),
        "product": auction.product,
        "opens": auction.opens,
        "closes": auction.closes,
        "status": auction.stage,
        "offered": list(auction.offered),
        "allocated": list(auction.allocated),
        "price": [euro(price) for price in auction.prices],
    }


def auctions(db: Connection) -> list[Record]:
    return [_auction_summary(each) for each in AUCTIONS.all(db, order=(AUCTIONS.c.closes,))]


def auction(db: Connection, name: str) -> Record:
    found = _find(db, AUCTIONS, "auction", "auction list", id=name)
    cleared = found.stage == Stage.CLEARED
    bids = [
        {
            "party": bid.party,
            "series": bid.series,
            "placed": bid.placed_at,
            "mw": list(bid.mw),
            "price": [euro(price) for price in bid.prices],
            "awarded": list(bid.awarded),
        }
        for bid in (BIDS.all(db, auction=name, order=TIME_ORDER) if cleared else ())
    ]
    details = {"requested": list(found.requested), "sealed": not cleared, "bids": bids}
    return _auction_summary(found) | details


def _span(right: Right, day: date | None) -> Interval:
    return Interval.of_day(day) if day else right.interval


def _right_summary(db: Connection, right: Right, day: date | None) -> Record:
    span = _span(right, day)
    accounts = rights.balances(rights.movements(db, right.cai, span), span)
    awarded = -accounts.get(rights.AUCTIONED, Profile())
    return {
        "cai": right.cai,
        "holder": right.buyer,
        "auction": right.auction,
        "direction": str(right.direction),
        "usable": right.usable,
        "awarded_mw": plain(awarded.peak),
        "held_mwh": plain(accounts.get(right.buyer, Profile()).mwh),
        "curtailed_mwh": plain(accounts.get(rights.CURTAILED, Profile()).mwh),
        "lapsed_mwh": plain(accounts.get(rights.LAPSED, Profile()).mwh),
    }


def holdings(db: Connection, eic: str | None, cai: str | None, day: date | None) -> list[Record]:
    """With a CAI or a day, each right comes with its movements; with a day, also hour by hour."""
    where = []
    if eic:
        where.append(RIGHTS.c.buyer == _known_party(db, eic).eic)
    if cai:
        where.append(RIGHTS.c.cai == _find(db, RIGHTS, "right", "rights", cai=cai).cai)
    if day:
        where += [
            RIGHTS.c.start < Interval.of_day(day).end,
            RIGHTS.c.end > Interval.of_day(day).start,
        ]
    records = []
    for right in RIGHTS.all(db, *where, order=(RIGHTS.c.start,)):
        record, span = _right_summary(db, right, day), _span(right, day)
        moves = rights.movements(db, right.cai, span)
        if cai or day:
            record["movements"] = [
                {
                    "from": m.source,
                    "to": m.target,
                    "start": m.start,
                    "end": m.end,
                    "mw": plain(m.mw),
                }
                for m in moves
            ]
        if day:
            held = rights.balances(moves, span).get(right.buyer, Profile())
            starts = [part.start for part in span.split(resolution([held]))]
            values = zip(starts, held.sample(starts), strict=True)
            record["held"] = [{"start": start, "mw": plain(mw)} for start, mw in values]
        records.append(record)
    return records


def _message_summary(message: Message) -> Record:
    return {
        "id": message.id,
        "received": message.received_at,
        "channel": message.channel,
        "sender": message.party or message.origin,
        "file": message.name,
        "kind": message.kind,
        "verdict": message.verdict,
        "codes": list(dict.fromkeys(finding.code for finding in message.findings)),
    }


def messages(db: Connection, eic: str | None, verdict: str | None) -> list[Record]:
    if verdict and verdict not in list(Verdict):
        raise Refusal(f"{verdict!r} is no verdict. The verdicts are {', '.join(Verdict)}.")
    where = [MESSAGES.c.party == _known_party(db, eic).eic] if eic else []
    where += [MESSAGES.c.verdict == verdict] if verdict else []
    return [_message_summary(message) for message in MESSAGES.all(db, *where)]


def message(db: Connection, number: int) -> Record:
    found = _find(db, MESSAGES, "message", "message list", id=number)
    sealed_by = sealing.sealed_by(db, found)
    return _message_summary(found) | {
        "document": found.document,
        "revision": found.revision,
        "note": found.note,
        "sealed_by": sealed_by,
        "findings": [
            {"code": f.code, "text": None if sealed_by else str(f)} for f in found.findings
        ],
        "replies": [_outgoing_summary(each) for each in OUTBOX.all(db, message=number)],
    }


def _unsealed(db: Connection, message: Message) -> Message:
    if sealed_by := sealing.sealed_by(db, message):
        raise Refusal(
            f"Message {message.id} may hold a bid. It and its replies are sealed until the gate "
            f"of {', '.join(sealed_by)}."
        )
    return message


def message_content(db: Connection, number: int) -> bytes:
    return blobs.get(
        db, _unsealed(db, _find(db, MESSAGES, "message", "message list", id=number)).sha
    )


def _outgoing_summary(outgoing: Outgoing) -> Record:
    return {
        "id": outgoing.id,
        "party": outgoing.party,
        "kind": outgoing.kind,
        "file": outgoing.name,
        "delivered": outgoing.delivered_at,
        "error": outgoing.error,
    }


def outbox(db: Connection, eic: str | None, *, undelivered: bool) -> list[Record]:
    where = [OUTBOX.c.party == _known_party(db, eic).eic] if eic else []
    where += [OUTBOX.c.delivered_at.is_(None)] if undelivered else []
    return [_outgoing_summary(outgoing) for outgoing in OUTBOX.all(db, *where)]


def outgoing_content(db: Connection, number: int) -> bytes:
    found = _find(db, OUTBOX, "outgoing document", "outbox list", id=number)
    if found.message is not None:
        _unsealed(db, MESSAGES.one(db, id=found.message))
    return blobs.get(db, found.sha)


def _invoice_summary(db: Connection, invoice: Invoice) -> Record:
    return {
        "id": invoice.id,
        "party": invoice.party,
        "auction": invoice.auction,
        "issued": invoice.issued.isoformat(),
        "due": invoice.due.isoformat(),
        "net": euro(invoice.net),
        "vat": euro(invoice.vat),
        "gross": euro(invoice.gross),
        "open": euro(open_amount(db, invoice)),
    }


def invoices(db: Connection) -> list[Record]:
    return [_invoice_summary(db, each) for each in INVOICES.all(db)]


def invoice(db: Connection, name: str) -> Record:
    return _invoice_summary(db, _find(db, INVOICES, "invoice", "invoice list", id=name))


def statement(db: Connection, eic: str) -> list[Record]:
    """Every amount before VAT that the party owes or is owed, whether paid or not."""
    return [
        {
            "at": booking.at,
            "kind": booking.kind,
            "auction": booking.auction,
            "net": euro(-booking.effect_on(Account.INCOME)),
            "invoice": booking.invoice,
            "text": booking.text,
            "article": booking.article,
            "cai": booking.cai,
        }
        for booking in BOOKINGS.all(db, party=_known_party(db, eic).eic)
        if Account.INCOME in (booking.debit, booking.credit)
    ]


def deadlines(db: Connection, limit: int) -> list[Record]:
    return [
        {"due": each.due, "border": each.border, "event": each.event, "subject": each.subject}
        for each in DEADLINES.all(db, done=False, order=(DEADLINES.c.due,), limit=limit)
    ]


def alerts(db: Connection, *, closed_too: bool) -> list[Record]:
    found = ALERTS.all(db) if closed_too else ALERTS.all(db, open=True)
    return [{"id": a.id, "at": a.at, "open": a.open, "text": a.text} for a in found]
