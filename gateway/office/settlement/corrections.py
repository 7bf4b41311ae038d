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
from gateway.office.settlement import dunning, exclusion, interest, invoicing, payments, set_off
from gateway.store import invoices
from gateway.store.auctions import Auction
from gateway.store.debts import SET_OFFS
from gateway.store.invoices import CHARGES, INVOICES, Charge, Invoice, Paper
from gateway.store.ledger import BOOKINGS, Account, Booking

# A charge, and what is taken off it
Reduction = tuple[Charge, Decimal]


def is_invoiced(step: Step, charge: Charge) -> bool:
    """Whether a charge is on a real invoice. A pro forma one binds nobody's books."""
    return bool(charge.invoice) and INVOICES.one(step.db, id=charge.invoice).kind != Paper.PRO_FORMA


def reduce(step: Step, reductions: Sequence[Reduction], kind: str | None, why: str) -> None:
    """Take amounts off charges. What is invoiced gets a credit note, and the rest is changed.

    The reversals are booked under `kind`. Without one, each has the kind of its charge.
    """
    credit_notes: dict[str, list[Charge]] = defaultdict(list)
    for before, amount in reductions:
        if not amount:
            continue
        charge = CHARGES.one(step.db, id=before.id)
        reversal = _reversal(step, charge, amount, kind, why)
        if is_invoiced(step, charge):
            credit_notes[str(charge.invoice)].append(charges.arise(step, reversal))
        else:
            _reduce_in_place(step, charge, reversal, why)
    for name, lines in credit_notes.items():
        invoice = INVOICES.one(step.db, id=name)
        invoicing.issue(step, lines)
        if invoices.open_amount(step.db, invoice) <= 0:
            interest.charge(step, invoice)


def _reversal(step: Step, charge: Charge, amount: Decimal, kind: str | None, why: str) -> Charge:
    """The charge that takes an amount off another, with its share of the MWh."""
    mwh = None if charge.mwh is None else round(charge.mwh * amount / charge.net, 3)
    return replace(
        charge,
        kind=kind if kind and charge.kind != charges.INTEREST else charge.kind,
        net=-amount,
        mwh=-mwh if mwh else mwh,
        text=f"{why}: {charge.text}",
        prepaid=Decimal(0),
        invoice=None,
        about=None,
        corrects=charge.id,
        bill_on=day_of(step.at),
    )


def _reduce_in_place(step: Step, charge: Charge, reversal: Charge, why: str) -> None:
    """Lower or remove a charge that is on no real invoice. What was prepaid is deposit again."""
    if charge.invoice:
        void(step, INVOICES.one(step.db, id=charge.invoice), why)
    charges.book(step, reversal)
    accounts = (Account.PREPAID, Account.DEPOSIT)
    books.post(step, books.trace(charge), "from-deposit", *accounts, charge.prepaid, reversal.text)
    net = charge.net + reversal.net
    if not net:
        CHARGES.remove(step.db, charge)
        return
    mwh = charge.mwh + reversal.mwh if charge.mwh and reversal.mwh else reversal.mwh
    text = f"{charge.text}, less {euro(-reversal.net)} EUR ({why})"
    CHARGES.change(step.db, charge, prepaid=Decimal(0), text=text, net=net, mwh=mwh)


def void(step: Step, pro_forma: Invoice, why: str) -> None:
    """Cancel a pro forma invoice. Its lines wait again, and what was paid stays on account."""
    for record in SET_OFFS.all(step.db, invoice=pro_forma.id):
        set_off.undo(step, record, record.amount)
    about = books.trace(pro_forma)
    owed = Account.RECEIVABLE
    text = f"{why}: {pro_forma.id} is void"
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
    """Each of these charges, with the amount that earlier corrections have left of it."""
    return [(line, invoices.remaining(step.db, line)) for line in lines if line.corrects is None]


def annul(step: Step, auction: Auction) -> None:
    """Undo the money of a cancelled result. What was paid is owed back."""
    _take_back_credits(step, auction)
    others = CHARGES.c.kind.not_in((*charges.CREDITS, charges.INTEREST))
    lines = CHARGES.all(step.db, others, auction=auction.id)
    invoiced = set()
    for line in lines:
        if line.kind == charges.CAPACITY and is_invoiced(step, line):
            invoiced.add(str(line.invoice))
    reduce(step, standing(step, lines), None, "Cancelled")
    for name in sorted(invoiced):
        _tell_of_cancellation(step, auction, INVOICES.one(step.db, id=name))
    for party in sorted({line.party for line in lines}):
        exclusion.review(step, party)


def _take_back_credits(step: Step, auction: Auction) -> None:
    """Take back what holders were credited at this auction's price."""
    is_credit = BOOKINGS.c.kind.in_(charges.CREDITS)
    claims: dict[tuple[str | None, ...], list[Booking]] = defaultdict(list)
    for booking in BOOKINGS.all(step.db, is_credit, auction=auction.id):
        claims[booking.party, booking.cai, booking.kind].append(booking)
    for bookings in claims.values():
        credits.take_back(step, bookings, "Cancelled")


def _tell_of_cancellation(step: Step, auction: Auction, invoice: Invoice) -> None:
    text = f"{auction.id} is cancelled, and a credit note takes it off invoice {invoice.number}. "
    if left := invoices.open_amount(step.db, invoice):
        text += f"{euro(left)} EUR remain open."
    elif payments.paid(step, invoice):
        text += "What you paid for it is paid back."
    else:
        text += "Do not pay it."
    notify(step, invoice.party, "invoice-cancelled", invoice.number, text)
