"""Invoices and payments."""

from dataclasses import replace
from decimal import Decimal

from gateway.documents.messages import Bill, Document, Kind
from gateway.errors import Refusal
from gateway.market import money
from gateway.market.profile import Profile, plain
from gateway.market.time import DAY, day_of
from gateway.market.workdays import add_working_days
from gateway.office import rights
from gateway.office.commands import RecordPayment
from gateway.office.notices import notify
from gateway.office.step import Label, Step
from gateway.store.auctions import AUCTIONS, Auction
from gateway.store.ledger import BOOKINGS, INVOICES, Account, Booking, Invoice, open_amount
from gateway.store.parties import PARTIES
from gateway.store.rights import RIGHTS, Right

# The account that each kind of booking debits, and the one that it credits.
_ACCOUNTS = {
    "capacity": (Account.RECEIVABLE, Account.INCOME),
    "vat": (Account.RECEIVABLE, Account.VAT),
    "payment": (Account.BANK, Account.RECEIVABLE),
    "refund": (Account.RECEIVABLE, Account.PAYABLE),
}


def invoice(step: Step, auction: Auction, right: Right, won: Profile, net: Decimal) -> None:
    """at-ch-2011 10.2: the whole period is invoiced at once."""
    rules = step.rules_of(auction)
    collector, issued, terms = rules.collector(auction.direction), day_of(step.at), rules.payment
    zone, percent = collector.zone, vat_percent(step, collector.zone)
    due = issued + DAY * (terms.due_days or 0)
    due = add_working_days(rules.calendar, due, terms.due_working_days or 0)
    number = INVOICES.next(step.db, "number", book=collector.tso, year=issued.year)
    bill = Invoice(
        id=f"{zone}-{issued.year}-{number:05}",
        book=collector.tso,
        year=issued.year,
        number=number,
        party=right.buyer,
        auction=auction.id,
        cai=right.cai,
        issued=issued,
        due=add_working_days(rules.calendar, due - DAY, 1),
        net=net,
        vat=money.percent_of(net, percent),
    )
    INVOICES.add(step.db, bill)
    text = f"Capacity {auction.direction} {auction.period}, {plain(won.mwh)} MWh"
    if auction.period.horizon.long_term:
        price = f"{money.euro(auction.prices[0])} EUR/{rules.bidding.price_per}"
        text += f": {plain(won.peak)} MW at {price}"
    _book(step, "capacity", net, right, right.buyer, text, bill.id)
    _book(step, "vat", bill.vat, right, right.buyer, f"VAT at {plain(percent)} %", bill.id)

    by_debit = auction.period.horizon in rules.payment.direct_debit
    details = Bill(
        payee=collector.tso,
        payee_name=collector.tso_name,
        customer_name=PARTIES.one(step.db, eic=right.buyer).name,
        issued=issued,
        due=bill.due,
        method="direct debit" if by_debit else "bank transfer",
        auction=auction.id,
        cai=right.cai,
        delivery=auction.period.interval,
        description=f"{text} ({rules.cite(rules.payment.article)})",
        mwh=won.mwh,
        net=net,
        vat_percent=percent,
        vat=bill.vat,
        gross=bill.gross,
    )
    document = Document(kind=Kind.INVOICE, id=bill.id, bill=details)
    step.send(right.buyer, document, Label(auction.period.first_day, "AUC", "INV"))


def vat_percent(step: Step, country: str) -> Decimal:
    """The rate of the day; before the table's first date, its first rate."""
    rates = sorted((r.since, r.percent) for r in step.settings.vat if r.country == country)
    begun = [percent for since, percent in rates if since <= day_of(step.at)]
    return begun[-1] if begun else rates[0][1]


def record_payment(step: Step, command: RecordPayment) -> None:
    bill = INVOICES.first(step.db, id=command.invoice)
    if bill is None:
        raise Refusal(f"There is no invoice {command.invoice}. See `gateway invoice list`.")
    owed = open_amount(step.db, bill)
    amount = owed if command.amount is None else command.amount
    if not owed:
        raise Refusal(f"Nothing is open on invoice {bill.id}: it is already paid, or cancelled.")
    if not 0 < amount <= owed:
        raise Refusal(
            f"{money.euro(owed)} EUR is open on invoice {bill.id}. "
            f"Record an amount from 0.01 up to that, not {money.euro(amount)}."
        )
    right = RIGHTS.one(step.db, cai=bill.cai)
    _book(step, "payment", amount, right, bill.party, "Payment received", bill.id)
    if amount == owed and not right.usable:
        rights.release(step, right)


def reverse(step: Step, auction: Auction) -> None:
    """Undo the bookings of a cancelled result. What was paid is owed back."""
    for booking in BOOKINGS.all(step.db, BOOKINGS.c.kind != "payment", auction=auction.id):
        reversal = replace(
            booking,
            id=BOOKINGS.next(step.db),
            at=step.at,
            step=step.seq,
            debit=booking.credit,
            credit=booking.debit,
            text=f"Cancelled: {booking.text}",
        )
        BOOKINGS.add(step.db, reversal)
    for bill in INVOICES.all(step.db, auction=auction.id):
        paid, right = -open_amount(step.db, bill), RIGHTS.one(step.db, cai=bill.cai)
        _book(step, "refund", paid, right, bill.party, "To be paid back", bill.id)
        text = f"{auction.id} is cancelled, and so is invoice {bill.id}. "
        text += f"You get {money.euro(paid)} EUR back." if paid else "Do not pay it."
        notify(step, bill.party, "invoice-cancelled", bill.id, text)


def _book(
    step: Step,
    kind: str,
    amount: Decimal,
    right: Right,
    party: str,
    text: str,
    invoice_id: str | None = None,
) -> None:
    if not amount:
        return
    rules = step.rules_of(AUCTIONS.one(step.db, id=right.auction))
    booking = Booking(
        id=BOOKINGS.next(step.db),
        at=step.at,
        step=step.seq,
        book=rules.collector(right.direction).tso,
        kind=kind,
        debit=_ACCOUNTS[kind][0],
        credit=_ACCOUNTS[kind][1],
        amount=amount,
        party=party,
        auction=right.auction,
        cai=right.cai,
        invoice=invoice_id,
        article=rules.cite(rules.payment.article),
        text=text,
    )
    BOOKINGS.add(step.db, booking)
