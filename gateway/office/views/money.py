"""Invoices, statements, cover and bank lines."""

from datetime import datetime
from decimal import Decimal

from sqlalchemy import Connection

from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.accounts import books, positions
from gateway.office.auctions import cover as bid_cover
from gateway.office.auctions import guarantee
from gateway.office.common.step import Step
from gateway.office.settlement import interest
from gateway.office.views.lookup import Record, known_party, present
from gateway.store import invoices as store
from gateway.store import ledger
from gateway.store.bank import BANK_LINES, DEBITS, BankLine
from gateway.store.bank_orders import PAYOUTS
from gateway.store.invoices import CHARGES, DISPUTES, INVOICES, Invoice
from gateway.store.ledger import BOOKINGS, Account


def invoices(db: Connection, eic: str | None = None, *, only_open: bool = False) -> list[Record]:
    """All invoices and credit notes, or those of one party, in the order of their issue."""
    own = {"party": known_party(db, eic).eic} if eic else {}
    open_amounts = ledger.balances(db, Account.RECEIVABLE, "invoice", **own)
    records = []
    for each in INVOICES.all(db, order=(INVOICES.c.issued,), limit=None, **own):
        left = open_amounts.get(each.id, ZERO)
        if left or not only_open:
            records.append(summary(each, left))
    return records


def invoice(db: Connection, name: str) -> Record:
    """One invoice with its lines, what has settled it, and its disputes."""
    found = books.known(present(db), name)
    debit = DEBITS.first(db, invoice=found.id)
    payout = PAYOUTS.first(db, invoice=found.id)
    return summary(found, store.open_amount(db, found)) | {
        "payee": found.book,
        "article": found.article,
        "debit_file": debit and debit.file,
        "payout_file": payout and payout.file,
        "held_until": found.held_until,
        "defaulted": found.defaulted,
        "lines": [
            {"kind": c.kind, "auction": c.auction, "cai": c.cai, "text": c.text, "net": euro(c.net)}
            for c in CHARGES.all(db, invoice=found.id)
        ],
        "settled": _settled(db, found),
        "disputes": [
            {
                "received": dispute.received,
                "reason": dispute.reason,
                "answer": dispute.answer,
                "credited": euro(dispute.credited),
            }
            for dispute in DISPUTES.all(db, invoice=found.id)
        ],
    }


def open_amount(db: Connection, name: str) -> Decimal | None:
    """What is still open on an invoice. None if there is no such invoice."""
    found = store.named(db, name)
    return store.open_amount(db, found) if found else None


def is_invoice_of(db: Connection, eic: str, name: str) -> bool:
    """Whether the invoice with this id or number is this party's."""
    found = store.named(db, name)
    return found is not None and found.party == eic


def statement(db: Connection, eic: str, now: datetime | None = None) -> list[Record]:
    """Every amount before VAT that the party owes or is owed, with the interest up to `now`."""
    party = known_party(db, eic).eic
    # A booking for several months has several charges. The first one's invoice is shown.
    first_invoice: dict[int | None, str | None] = {}
    for charge in CHARGES.all(db, party=party):
        first_invoice.setdefault(charge.booking, charge.invoice)
    lines = []
    for booking in BOOKINGS.all(db, party=party):
        amount = booking.effect_on(Account.INCOME) + booking.effect_on(Account.INTEREST)
        if amount:
            lines.append(
                {
                    "at": booking.at,
                    "kind": booking.kind,
                    "auction": booking.auction,
                    "net": euro(-amount),
                    "invoice": booking.invoice or first_invoice.get(booking.id),
                    "text": booking.text,
                    "article": booking.article,
                    "cai": booking.cai,
                }
            )
    if now:
        lines += _running_interest(Step(db, now, 0), party)
    return lines


def cover(db: Connection, eic: str, now: datetime) -> list[Record]:
    """A party's cover with each collecting TSO. Its open bids are sealed, and not taken off."""
    party = known_party(db, eic)
    step = Step(db, now, 0)
    collectors = set()
    for rules in step.rulebooks.values():
        collectors |= {rules.collector(direction).tso for direction in rules.directions}
    records = []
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
                "free": euro(max(guarantee.balance(step, party, book), ZERO)),
                "uncovered": euro(guarantee.shortfall(step, party, book)),
            }
        )
    return records


def cover_in_own_bids(step: Step, eic: str) -> dict[str, Decimal]:
    """The cover that a party's open bids bind with each TSO. It is for that party's eyes alone."""
    return bid_cover.in_bids(step, known_party(step.db, eic))


def bank_lines(db: Connection, *, settled_too: bool) -> list[Record]:
    """The lines of bank statements that wait for the operator, or all."""
    where = [] if settled_too else [BANK_LINES.c.waiting != ZERO]
    return [bank_line(line) for line in BANK_LINES.all(db, *where)]


def bank_line(line: BankLine) -> Record:
    return {
        "line": line.id,
        "payee": line.book,
        "day": f"{line.day}",
        "amount": euro(line.amount),
        "waiting": euro(line.waiting),
        "name": line.name,
        "reference": line.reference,
        "note": line.note,
    }


def summary(invoice: Invoice, left: Decimal) -> Record:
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


def _settled(db: Connection, invoice: Invoice) -> list[Record]:
    """The payments and other bookings that have changed what is open since the invoice's issue."""
    records = []
    for booking in BOOKINGS.all(db, invoice=invoice.id):
        amount = booking.effect_on(Account.RECEIVABLE)
        if amount and booking.kind not in ("invoiced", "vat", "capacity", "repayment"):
            records.append(
                {
                    "day": f"{booking.value_day}",
                    "kind": booking.kind,
                    "text": booking.text,
                    "amount": euro(-amount),
                }
            )
    return records


def _running_interest(step: Step, party: str) -> list[Record]:
    """The interest that a party's overdue invoices have run up, and that is not booked yet."""
    lines = []
    for unpaid, left in store.unsettled(step.db, party=party):
        if left <= 0:
            continue
        running = interest.unbooked(step, unpaid, day_of(step.at))
        if running:
            lines.append(
                {
                    "at": step.at,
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
