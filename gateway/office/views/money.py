"""Invoices, statements, cover and bank lines."""

from datetime import datetime
from decimal import Decimal

from sqlalchemy import Connection

from gateway.documents.messages import Document, Kind
from gateway.documents.read import read
from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.accounts import books, positions
from gateway.office.auctions import cover as bid_cover
from gateway.office.common.step import Step
from gateway.office.settlement import interest
from gateway.office.views.lookup import Record, find, known_party, present
from gateway.store import blobs, ledger
from gateway.store import invoices as store
from gateway.store.bank import BANK_LINES, DEBITS
from gateway.store.invoices import CHARGES, DISPUTES, INVOICES, Invoice
from gateway.store.ledger import BOOKINGS, Account
from gateway.store.outbox import OUTBOX


def _summary(invoice: Invoice, left: Decimal) -> Record:
    return {
        "id": invoice.id,
        "kind": "void" if invoice.void else invoice.kind,
        "number": invoice.number,
        "party": invoice.party,
        "auction": invoice.auction,
        "issued": invoice.issued.isoformat(),
        "due": invoice.due.isoformat(),
        "net": euro(invoice.net),
        "vat": euro(invoice.vat),
        "gross": euro(invoice.gross),
        "open": euro(left),
    }


def invoices(db: Connection, eic: str | None = None, *, only_open: bool = False) -> list[Record]:
    """In the order of their issue."""
    own = {"party": known_party(db, eic).eic} if eic else {}
    amounts = ledger.balances(db, Account.RECEIVABLE, "invoice", **own)
    found = INVOICES.all(db, order=(INVOICES.c.issued,), limit=None, **own)
    return [
        _summary(e, amounts.get(e.id, ZERO)) for e in found if amounts.get(e.id) or not only_open
    ]


def invoice(db: Connection, name: str) -> Record:
    found = books.known(present(db), name)
    debit = DEBITS.first(db, invoice=found.id)
    return _summary(found, store.open_amount(db, found)) | {
        "payee": found.book,
        "article": found.article,
        "debit_file": debit and debit.file,
        "held_until": found.held_until,
        "defaulted": found.defaulted,
        "lines": [
            {"kind": c.kind, "auction": c.auction, "cai": c.cai, "text": c.text, "net": euro(c.net)}
            for c in CHARGES.all(db, invoice=found.id)
        ],
        "settled": [
            {"day": f"{e.value_day}", "kind": e.kind, "text": e.text, "amount": euro(-amount)}
            for e in BOOKINGS.all(db, invoice=found.id)
            if e.kind not in ("invoiced", "vat", "capacity", "repayment")
            and (amount := e.effect_on(Account.RECEIVABLE))
        ],
        "disputes": [
            {
                "received": d.received,
                "reason": d.reason,
                "answer": d.answer,
                "credited": euro(d.credited),
            }
            for d in DISPUTES.all(db, invoice=found.id)
        ],
    }


def document(db: Connection, name: str) -> Document:
    """As it was sent."""
    found = books.known(present(db), name)
    for outgoing in OUTBOX.all(
        db, party=found.party, kind=Kind.INVOICE, order=(OUTBOX.c.id.desc(),)
    ):
        sent = read(blobs.get(db, outgoing.sha)).document
        if sent and sent.id == name and sent.bill and sent.bill.lines:
            return sent
    raise Refusal(
        f"{name} was not sent with a PDF. See `gateway outbox list --party {found.party}`."
    )


def statement(db: Connection, eic: str, now: datetime | None = None) -> list[Record]:
    """Every amount before VAT that the party owes or is owed, with the interest up to `now`."""
    party = known_party(db, eic).eic
    first = {c.booking: c.invoice for c in reversed(CHARGES.all(db, party=party))}
    lines = [
        {
            "at": booking.at,
            "kind": booking.kind,
            "auction": booking.auction,
            "net": euro(-amount),
            "invoice": booking.invoice or first.get(booking.id),
            "text": booking.text,
            "article": booking.article,
            "cai": booking.cai,
        }
        for booking in BOOKINGS.all(db, party=party)
        if (amount := booking.effect_on(Account.INCOME) + booking.effect_on(Account.INTEREST))
    ]
    for each, left in store.unsettled(db, party=party) if now else ():
        if now and left > 0 and (running := interest.unbooked(Step(db, now, 0), each, day_of(now))):
            lines.append(
                {
                    "at": now,
                    "kind": running.kind,
                    "auction": running.auction,
                    "net": euro(running.net),
                    "invoice": None,
                    "text": f"{running.text}; still running",
                    "article": running.article,
                    "cai": running.cai,
                }
            )
    return lines


def cover(db: Connection, eic: str, now: datetime) -> list[Record]:
    """With each collecting TSO. Bids in open auctions are sealed, and so are not taken off."""
    party, step, records = known_party(db, eic), Step(db, now, 0), []
    collectors = {r.collector(d).tso for r in step.rulebooks.values() for d in r.directions}
    for book in sorted(collectors):
        lodged = positions.lodged(step, eic, book)
        records.append(
            {
                "payee": book,
                "guarantee": euro(positions.guarantee(step, party, book)),
                "expires": lodged.expires and f"{lodged.expires}",
                "drawn": euro(lodged.drawn + lodged.drawn_general),
                "deposit": euro(positions.deposit(step, eic, book)),
                "on_account": euro(positions.on_account(step, eic, book)),
                "debts": euro(positions.debts_to(step, eic, book)),
                "free": euro(bid_cover.unused(step, party, book)),
            }
        )
    return records


def bank_lines(db: Connection, *, settled_too: bool) -> list[Record]:
    where = [] if settled_too else [BANK_LINES.c.waiting != ZERO]
    return [
        {
            "line": line.id,
            "payee": line.book,
            "day": f"{line.day}",
            "amount": euro(line.amount),
            "waiting": euro(line.waiting),
            "name": line.name,
            "reference": line.reference,
            "note": line.note,
        }
        for line in BANK_LINES.all(db, *where)
    ]


def debit_file(db: Connection, name: str) -> tuple[bytes, int, Decimal]:
    """Its bytes, how many debits it has, and their sum."""
    first, debits = (
        find(db, DEBITS, "debit file", "invoice show", file=name),
        DEBITS.all(db, file=name),
    )
    return blobs.get(db, first.sha), len(debits), sum((each.amount for each in debits), ZERO)
