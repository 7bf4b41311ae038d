"""Money that settles an invoice or leaves it open again, and what follows from that."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from gateway.market.money import euro
from gateway.market.profile import ZERO, Profile
from gateway.market.time import DeliveryPeriod, Horizon
from gateway.office.accounts import arrears, books, positions
from gateway.office.accounts.charges import CAPACITY
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.secondary import conditions
from gateway.office.settlement import dunning, exclusion, interest, invoice_document, set_off
from gateway.store import alerts, invoices, ledger
from gateway.store.invoices import CHARGES, INVOICES, Charge, Invoice, Paper
from gateway.store.ledger import BOOKINGS, Account
from gateway.store.parties import COLLATERAL
from gateway.store.rights import RIGHTS

# The kind of entry for a payment that the operator has recorded, and for one from a statement
BY_HAND = "payment"
BY_STATEMENT = "bank-payment"
OF_GUARANTOR = "Paid by the guarantor"
_OWED = Account.RECEIVABLE


def paid(step: Step, invoice: Invoice) -> Decimal:
    """What was paid on an invoice through the bank. It is negative for what was paid out."""
    kinds = BOOKINGS.c.kind.in_((BY_HAND, BY_STATEMENT))
    return -ledger.balance(step.db, _OWED, kinds, invoice=invoice.id)


def drawn(step: Step, invoice: Invoice) -> Decimal:
    """What a guarantee has settled of an invoice, and the guarantor has not paid yet."""
    return ledger.balance(step.db, Account.GUARANTOR, invoice=invoice.id)


def pay(
    step: Step,
    invoice: Invoice,
    amount: Decimal,
    day: date,
    kind: str,
    text: str,
    *,
    source: Account = Account.BANK,
    from_guarantor: bool = False,
) -> None:
    """Book a payment on an invoice. A negative amount pays out a credit note.

    The money settles what is open, and then what was drawn of a guarantee. Any more stays on
    account. With 100 EUR open and 50 drawn, a payment of 170 leaves 20 on account.
    """
    about = books.trace(invoice)
    left = invoices.open_amount(step.db, invoice)
    if from_guarantor:
        settled = ZERO
    elif amount > 0:
        settled = min(amount, max(left, ZERO))
    else:
        settled = amount
    made_good = min(amount - settled, drawn(step, invoice))
    for account, part in ((_OWED, settled), (Account.GUARANTOR, made_good)):
        books.post(step, about, kind, source, account, part, text, value_day=day)
    if not from_guarantor:
        restore_guarantee(step, invoice, made_good)
    if made_good and not drawn(step, invoice):
        alerts.resolve(step.db, f"call {invoice.id}")
    excess = amount - settled - made_good
    books.post(step, about, "overpayment", source, Account.ON_ACCOUNT, excess, text, value_day=day)
    follow_up(step, invoice)
    if excess:
        spread_money_on_account(step, invoice.party, invoice.book)
    if amount > 0 and not from_guarantor:
        exclusion.review(step, invoice.party)


def unpay(
    step: Step, invoice: Invoice, amount: Decimal, kind: str, text: str, source: Account
) -> None:
    """Take a payment off an invoice, as if it had never come."""
    entries = BOOKINGS.all(
        step.db, BOOKINGS.c.kind.in_((BY_HAND, BY_STATEMENT)), invoice=invoice.id
    )
    day = entries[-1].value_day
    books.post(step, books.trace(invoice), kind, _OWED, source, amount, text, value_day=day)
    use_money_on_account(step, INVOICES.change(step.db, invoice, defaulted=False))
    left = invoices.open_amount(step.db, invoice)
    if left > 0:
        news = (
            f"{euro(amount)} EUR for {invoice.number} have gone back, "
            f"and {euro(left)} EUR are open. {text}"
        )
        notify(step, invoice.party, "payment-returned", invoice.number, news)
    follow_up(step, invoice)
    if left:
        arrears.ask_for_set_off(step, invoice.party, invoice.book, invoice.direction.border)


def restore_guarantee(step: Step, invoice: Invoice, amount: Decimal) -> None:
    """Count an amount of a guarantee as no longer drawn."""
    if amount:
        own = positions.lodged(step, invoice.party, invoice.book)
        general = min(amount, own.drawn_general)
        lodged = max(own.drawn - (amount - general), ZERO)
        COLLATERAL.change(step.db, own, drawn=lodged, drawn_general=own.drawn_general - general)


def apply_correction(step: Step, credit_note: Invoice, invoice: Invoice) -> None:
    """Set a credit note off against the invoice that it corrects.

    The credit counts from the invoice's own day. It also undoes a draw that no guarantor has paid
    yet.
    """
    set_off.book(step, credit_note, invoice, invoice.issued, corrects=True)
    undrawn = min(-invoices.open_amount(step.db, credit_note), drawn(step, invoice))
    if undrawn > 0:
        text = f"{credit_note.id} set off against {invoice.number}"
        kind, through = set_off.KIND, Account.ON_ACCOUNT
        books.post(step, books.trace(credit_note), kind, _OWED, through, undrawn, text)
        books.post(step, books.trace(invoice), kind, through, Account.GUARANTOR, undrawn, text)
        restore_guarantee(step, invoice, undrawn)
        step.alert(
            f"call {invoice.id}",
            f"Call {euro(undrawn)} EUR less from the guarantor of {invoice.id}: {text}.",
        )
    dunning.schedule(step, invoice)


def use_money_on_account(step: Step, invoice: Invoice, day: date | None = None) -> bool:
    """Settle what is open on an invoice from money on account. Returns whether there was any."""
    left = invoices.open_amount(step.db, invoice)
    amount = min(left, positions.on_account(step, invoice.party, invoice.book))
    if amount > 0:
        text = "Paid from money on account"
        accounts = (Account.ON_ACCOUNT, _OWED)
        books.post(
            step, books.trace(invoice), "from-account", *accounts, amount, text, value_day=day
        )
    return amount > 0


def spread_money_on_account(step: Step, party: str, book: str) -> None:
    """Settle a party's invoices from its money on account, the first due first."""
    for invoice, _ in invoices.unsettled(step.db, party=party, book=book):
        if not invoices.suspended(step.db, invoice) and use_money_on_account(step, invoice):
            follow_up(step, invoice)


def follow_up(step: Step, invoice: Invoice) -> None:
    """After a change of what is open, bring deadlines, interest and paid months into line."""
    invoice = INVOICES.one(step.db, id=invoice.id)
    dunning.schedule(step, invoice)
    if invoices.open_amount(step.db, invoice) <= 0:
        interest.charge(step, invoice)
        if invoice.kind == Paper.PRO_FORMA and not invoice.void:
            _make_final(step, invoice)
    update_rights(step, CHARGES.all(step.db, invoice=invoice.id, kind=CAPACITY))


def _make_final(step: Step, pro_forma: Invoice) -> None:
    """Send the real invoice for a pro forma one that is paid (at-si-2010 11.2 d)."""
    zone = books.rules_of(step, pro_forma).collector(pro_forma.direction).zone
    number = invoice_document.next_number(step, zone, Paper.INVOICE)
    invoice = INVOICES.change(step.db, pro_forma, kind=Paper.INVOICE, number=number)
    accounts = (Account.PRO_FORMA_VAT, Account.VAT)
    books.post(step, books.trace(invoice), "vat", *accounts, invoice.vat, f"VAT on {number}")
    invoice_document.send(step, invoice, pro_forma.id)


def update_rights(step: Step, lines: Sequence[Charge]) -> None:
    """Mark which months are paid, in each long-term right whose price is among these lines."""
    cais = []
    for line in lines:
        is_price = line.kind == CAPACITY and line.net > 0
        if is_price and line.horizon.long_term and line.cai not in cais:
            cais.append(line.cai)
    for cai in cais:
        update_right(step, cai)


def update_right(step: Step, cai: str) -> None:
    """Mark which months of a right are unpaid. A month is usable once its invoice is settled."""
    right = RIGHTS.one(step.db, cai=cai)
    if step.rules_of(step.auction(right.auction)).payment.usable == "at-once":
        return
    lines = CHARGES.all(step.db, cai=cai, kind=CAPACITY)
    settled = set()
    for name in {line.invoice for line in lines if line.invoice}:
        if invoices.open_amount(step.db, INVOICES.one(step.db, id=name)) <= 0:
            settled.add(name)
    months = sorted({line.month for line in lines if line.invoice not in settled})
    spans = [DeliveryPeriod(Horizon.MONTHLY, month).interval for month in months]
    conditions.set_unpaid(step, right, Profile.over(spans, [1] * len(spans)))


def finalised_on(step: Step, invoice: Invoice) -> date:
    """The day of issue of the invoice itself, also where a pro forma one came first."""
    if invoice.number == invoice.id:
        return invoice.issued
    entries = BOOKINGS.all(step.db, invoice=invoice.id)
    return max(entry.value_day for entry in entries if entry.credit == _OWED)
