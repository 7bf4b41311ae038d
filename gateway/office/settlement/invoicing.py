"""Turning charges into invoices and credit notes."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from gateway.errors import Refusal
from gateway.market import billing
from gateway.market.profile import ZERO
from gateway.market.rulebook import Rulebook, rule_for
from gateway.market.rulebook.payment import Terms
from gateway.market.time import DAY, DeliveryPeriod, Horizon, day_of
from gateway.market.workdays import add_working_days
from gateway.office.accounts import books, charges, positions
from gateway.office.accounts.charges import CAPACITY, CREDITS
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import counterclaims, dunning, invoice_document, payments
from gateway.office.settlement.commands import ReceiveHoldersInvoice
from gateway.store import invoices
from gateway.store.auctions import AUCTIONS, Auction, Stage
from gateway.store.bank_orders import HOLDERS_INVOICES, HoldersInvoice
from gateway.store.invoices import CHARGES, INVOICES, Charge, Invoice, Paper
from gateway.store.ledger import Account

_DAYS_TO_SEND_AN_INVOICE = 7  # at-si-2010 11.2 g: the first week of the month


def _next_auction(step: Step, rules: Rulebook, first: Charge) -> date:
    """When the first line's month is next published: in a monthly auction, or else a daily one."""
    if first.horizon is Horizon.YEARLY:
        monthly = AUCTIONS.first(
            step.db,
            AUCTIONS.c.stage != Stage.CANCELLED,
            period=DeliveryPeriod(Horizon.MONTHLY, first.month),
            direction=first.direction,
            product=step.auction(first.auction).product,
            order=(AUCTIONS.c.opens,),
        )
        if monthly:
            return day_of(monthly.opens)
    daily = rule_for(rules.daily, first.direction, Horizon.DAILY)
    has_indicative_offer = daily is not None and daily.indicative_offer is not None
    return first.month - DAY * (2 if has_indicative_offer else 1)


def bring_forward(step: Step, auction: Auction) -> None:
    """Bring forward the due dates that depend on a newly planned monthly auction.

    A yearly right's instalment is due before its month is on offer again (at-si-2010 11.2 e).
    """
    today = day_of(step.at)
    lines = CHARGES.all(
        step.db,
        CHARGES.c.invoice.is_not(None),
        month=auction.period.first_day,
        direction=auction.direction,
        horizon=Horizon.YEARLY,
        kind=CAPACITY,
    )
    for line in lines:
        invoice = INVOICES.one(step.db, id=line.invoice)
        rules = books.rules_of(step, invoice)
        terms = books.terms_of(step, invoice)
        depends_on_auction = terms.working_days_before_next_auction is not None
        if not depends_on_auction or invoices.open_amount(step.db, invoice) <= 0:
            continue
        published = _next_auction(step, rules, line)
        due = billing.due_date(rules, terms, today, next_auction=published)
        if due < min(invoice.due, published):
            dunning.schedule(step, INVOICES.change(step.db, invoice, due=due))
            text = f"{auction.id} is published on {published}, so {invoice.number} is due on {due}."
            notify(step, invoice.party, "payment-reminder", invoice.number, text)


def _nettable(step: Step, first: Charge, terms: Terms) -> list[Charge]:
    """The party's waiting credits that an invoice with this first line takes off its total."""
    return [
        charge
        for charge in CHARGES.all(step.db, invoice=None, party=first.party, book=first.book)
        if charge.kind in terms.nets
        and charge.direction.border == first.direction.border
        and charge.ready <= day_of(step.at)
    ]


def _kind_and_due_date(
    step: Step, lines: Sequence[Charge], terms: Terms, gross: Decimal, *, instalment: bool
) -> tuple[Paper, date]:
    """What kind of document these lines make, and when it is due."""
    first = lines[0]
    today = day_of(step.at)
    rules = books.rules_of(step, first)
    if gross < 0 or (first.kind in CREDITS and not gross):
        credits = billing.credits_for(rules, first.direction, first.horizon)
        if credits.holder_invoices and first.kind in CREDITS:
            days = _DAYS_TO_SEND_AN_INVOICE + credits.due_days
            return Paper.CREDIT_ADVICE, billing.moved(rules, today + DAY * days)
        return Paper.CREDIT_NOTE, billing.moved(rules, today + DAY * credits.due_days)
    by_auction = terms.working_days_before_next_auction is not None
    next_auction = _next_auction(step, rules, first) if by_auction else None
    start = _start_of_term(step, first, terms)
    due = billing.due_date(
        rules, terms, start, later_instalment=instalment, next_auction=next_auction
    )
    return Paper.PRO_FORMA if terms.pro_forma else Paper.INVOICE, due


def _start_of_term(step: Step, first: Charge, terms: Terms) -> date:
    """The day from which the time to pay counts: today, or the later day of the official results.

    Under at-ch-2011 annex 3, a gate on 14 February 2011 has its results on the 15th.
    """
    today = day_of(step.at)
    auction = step.auction(first.auction)
    if auction.results_at or not terms.results_working_days:
        return today
    calendar = step.rules_of(auction).calendar
    return max(
        today, add_working_days(calendar, day_of(auction.closes), terms.results_working_days)
    )


def pays_in_advance(step: Step, party: str, terms: Terms) -> bool:
    """Whether the party's account is abroad, so that it transfers the whole price at once."""
    iban = books.details(step, party).iban
    country = terms.advance_without_account_in
    return bool(country and iban and not iban.startswith(country))


def issue(
    step: Step,
    lines: Sequence[Charge],
    *,
    instalment: bool = False,
    due: date | None = None,
    description: str = "",
) -> Invoice:
    """Issue one document for charges of one party and one TSO. The first line decides its terms."""
    first = lines[0]
    rules = books.rules_of(step, lines[0])
    horizon = first.horizon if first.kind == CAPACITY and first.net > 0 else None
    terms = billing.terms_for(rules, first.direction, horizon)
    lines = [*lines, *_nettable(step, first, terms)]
    lines = [replace(line, vat_percent=positions.vat_percent(step, line)) for line in lines]
    net = sum((line.net for line in lines), ZERO)
    vat = sum((rate.vat or ZERO for rate in invoice_document.vat_by_rate(step, lines)), ZERO)
    kind, usual_due = _kind_and_due_date(step, lines, terms, net + vat, instalment=instalment)
    number = invoice_document.next_number(step, rules.collector(first.direction).zone, kind)
    by_debit = terms.direct_debit or horizon in rules.payment.direct_debit
    invoice = Invoice(
        id=number,
        number=number,
        kind=kind,
        book=first.book,
        party=first.party,
        direction=first.direction,
        horizon=horizon,
        auction=first.auction,
        cai=first.cai,
        article=first.article,
        issued=day_of(step.at),
        due=due if due and net + vat > 0 else usual_due,
        net=net,
        vat=vat,
        by_debit=net + vat > 0 and by_debit and not pays_in_advance(step, first.party, terms),
    )
    _book(step, INVOICES.add(step.db, invoice), lines, terms)
    corrects = INVOICES.first(step.db, id=invoice_document.corrected(step, lines))
    if corrects:
        payments.apply_correction(step, invoice, corrects)
    counterclaims.settle_new(step, invoice, lines)
    payments.use_money_on_account(step, invoice)
    invoice_document.send(step, invoice, corrects.number if corrects else "", description)
    payments.follow_up(step, invoice)
    return INVOICES.one(step.db, id=number)


def _book(step: Step, invoice: Invoice, lines: Sequence[Charge], terms: Terms) -> None:
    """Move an invoice's lines and its VAT into what is owed, less what the deposit has paid."""
    about = books.trace(invoice)
    owed = Account.RECEIVABLE
    for line in lines:
        CHARGES.change(step.db, line, invoice=invoice.id, vat_percent=line.vat_percent)
        waiting = charges.waiting_account(line.kind)
        books.post(
            step, books.trace(line, invoice.id), "invoiced", owed, waiting, line.net, line.text
        )
    tax = Account.PRO_FORMA_VAT if invoice.kind == Paper.PRO_FORMA else Account.VAT
    books.post(step, about, "vat", owed, tax, invoice.vat, f"VAT on {invoice.id}")

    prepaid = sum((line.prepaid for line in lines), ZERO)
    text = "Paid from the deposit"
    books.post(step, about, "from-deposit", Account.PREPAID, owed, prepaid, text)
    if terms.from_deposit:  # the rest, which may be a cent of rounding either way
        rest = min(invoice.gross - prepaid, positions.deposit(step, invoice.party, invoice.book))
        books.post(step, about, "from-deposit", Account.DEPOSIT, owed, rest, text)


def receive_holders_invoice(step: Step, command: ReceiveHoldersInvoice) -> date:
    """Record a holder's own invoice for a credit advice. Returns the day by which it is paid.

    The time to pay runs from its receipt (at-si-2010 11.2 g).
    """
    advice = books.known(step, command.invoice)
    if advice.kind != Paper.CREDIT_ADVICE or not invoices.open_amount(step.db, advice):
        raise Refusal(
            f"{advice.id} is no open credit advice, so no holder's invoice belongs to it."
        )
    received = day_of(step.receipt(command.received))
    rules = books.rules_of(step, advice)
    if received < advice.issued:
        raise Refusal(f"--received lies before {advice.id}, which was issued on {advice.issued}.")
    horizon = CHARGES.all(step.db, invoice=advice.id)[0].horizon
    terms = billing.credits_for(rules, advice.direction, horizon)
    due = billing.moved(rules, received + DAY * terms.due_days)
    INVOICES.change(step.db, advice, due=due)
    if not HOLDERS_INVOICES.first(step.db, advice=advice.id):
        HOLDERS_INVOICES.add(step.db, HoldersInvoice(advice.id))
    text = f"Your invoice for {advice.id} is received, and will be paid by {due}."
    notify(step, advice.party, "credits", advice.id, text)
    return due
