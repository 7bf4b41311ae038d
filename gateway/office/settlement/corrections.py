"""Taking back what was charged. The ledger gets a reversal, and an invoice a credit note."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from gateway.market.money import euro
from gateway.market.time import day_of
from gateway.office.accounts import books, charges, credits
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import dunning, exclusion, interest, invoicing, payments
from gateway.store import invoices
from gateway.store.auctions import Auction
from gateway.store.invoices import CHARGES, INVOICES, Charge, Invoice, Paper
from gateway.store.ledger import BOOKINGS, Account

# A charge, and what is taken off it
Reduction = tuple[Charge, Decimal]


def is_invoiced(step: Step, charge: Charge) -> bool:
    """On a real invoice; a pro forma one binds nobody's books."""
    return bool(charge.invoice) and INVOICES.one(step.db, id=charge.invoice).kind != Paper.PRO_FORMA


def reduce(step: Step, reductions: Sequence[Reduction], kind: str | None, why: str) -> None:
    """Without a `kind`, each reversal has that of its charge."""
    notes: dict[str, list[Charge]] = defaultdict(list)
    for before, amount in (each for each in reductions if each[1]):
        charge = CHARGES.one(step.db, id=before.id)
        share = None if charge.mwh is None else round(charge.mwh * amount / charge.net, 3)
        reversal = replace(
            charge,
            kind=kind if kind and charge.kind != charges.INTEREST else charge.kind,
            net=-amount,
            mwh=share and -share,
            text=f"{why}: {charge.text}",
            prepaid=Decimal(0),
            invoice=None,
            about=None,
            corrects=charge.id,
            bill_on=day_of(step.at),
        )
        if is_invoiced(step, charge):
            notes[str(charge.invoice)].append(charges.arise(step, reversal))
            continue
        if charge.invoice:
            _void(step, INVOICES.one(step.db, id=charge.invoice), why)
        charges.book(step, reversal)
        accounts = (Account.PREPAID, Account.DEPOSIT)
        books.post(
            step, books.trace(charge), "from-deposit", *accounts, charge.prepaid, reversal.text
        )
        if amount == charge.net:
            CHARGES.remove(step.db, charge)
        else:
            left = {"net": charge.net - amount, "mwh": charge.mwh and share and charge.mwh - share}
            text = f"{charge.text}, less {euro(amount)} EUR ({why})"
            CHARGES.change(step.db, charge, prepaid=Decimal(0), text=text, **left)
    for name, lines in notes.items():
        invoice = INVOICES.one(step.db, id=name)
        invoicing.issue(step, lines)
        if invoices.open_amount(step.db, invoice) <= 0:
            interest.charge(step, invoice)


def _void(step: Step, pro_forma: Invoice, why: str) -> None:
    """Its lines wait for an invoice again, and what was paid stays on account."""
    about, owed, text = books.trace(pro_forma), Account.RECEIVABLE, f"{why}: {pro_forma.id} is void"
    paid = pro_forma.gross - invoices.open_amount(step.db, pro_forma)
    books.post(step, about, "overpayment", owed, Account.ON_ACCOUNT, paid, text)
    books.post(step, about, "vat", Account.PRO_FORMA_VAT, owed, pro_forma.vat, text)
    for line in CHARGES.all(step.db, invoice=pro_forma.id):
        waiting = charges.waiting_account(line.kind)
        books.post(step, books.trace(line, pro_forma.id), "invoiced", waiting, owed, line.net, text)
        CHARGES.change(step.db, line, invoice=None)
    dunning.schedule(step, INVOICES.change(step.db, pro_forma, void=True))
    charges.bill_on(step, pro_forma.direction.border, day_of(step.at))
    held = f" The {euro(paid)} EUR that you paid stand on your account." if paid else ""
    notify(
        step, pro_forma.party, "invoice-cancelled", pro_forma.id, f"{text}. Do not pay it.{held}"
    )


def standing(step: Step, lines: Sequence[Charge]) -> list[Reduction]:
    """All that earlier corrections have left of these charges."""
    return [(line, invoices.remaining(step.db, line)) for line in lines if line.corrects is None]


def annul(step: Step, auction: Auction) -> None:
    """Undo the money of a cancelled result. What was paid is owed back."""
    granted = BOOKINGS.all(step.db, BOOKINGS.c.kind.in_(charges.CREDITS), auction=auction.id)
    for key in dict.fromkeys((b.party, b.cai, b.kind) for b in granted):
        credits.take_back(
            step, [b for b in granted if (b.party, b.cai, b.kind) == key], "Cancelled"
        )
    others = CHARGES.c.kind.not_in((*charges.CREDITS, charges.INTEREST))
    lines = CHARGES.all(step.db, others, auction=auction.id)
    invoiced = {
        line.invoice for line in lines if line.kind == charges.CAPACITY and is_invoiced(step, line)
    }
    reduce(step, standing(step, lines), None, "Cancelled")
    for invoice in (INVOICES.one(step.db, id=name) for name in sorted(map(str, invoiced))):
        paid, left = payments.paid(step, invoice), invoices.open_amount(step.db, invoice)
        text = (
            f"{auction.id} is cancelled, and a credit note takes it off invoice {invoice.number}. "
        )
        if left:
            text += f"{euro(left)} EUR remain open."
        else:
            text += "What you paid for it is paid back." if paid else "Do not pay it."
        notify(step, invoice.party, "invoice-cancelled", invoice.number, text)
    for party in sorted({line.party for line in lines}):
        exclusion.review(step, party)
