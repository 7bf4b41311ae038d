"""A party's objection to an invoice, and the office's decision."""

from datetime import datetime
from decimal import Decimal

from gateway.errors import Refusal
from gateway.market import billing, workdays
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.rulebook.payment import Disputes
from gateway.market.time import DAY, add_months, at, day_of, show
from gateway.office.accounts import books
from gateway.office.accounts.charges import CAPACITY, CREDITS
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import corrections, dunning, exclusion, payments
from gateway.office.settlement.commands import DecideDispute, DisputeInvoice
from gateway.store import alerts
from gateway.store.invoices import CHARGES, DISPUTES, INVOICES, Dispute, Invoice, Paper


def _last_moment(step: Step, invoice: Invoice, rule: Disputes, *, hidden: bool) -> datetime:
    """It counts from the day on which the latest document went out."""
    issued = payments.finalised_on(step, invoice)
    if hidden and rule.hidden_within_years:
        return at(add_months(issued, 12 * rule.hidden_within_years) + DAY * issued.day)
    return workdays.after(books.rules_of(step, invoice).calendar, rule.within, at(issued))


def dispute(step: Step, command: DisputeInvoice) -> str:
    """at-si-2010 11.2 f and fr-de 6.02. Where a rulebook names no period, there is none."""
    invoice, received = books.known(step, command.invoice), step.receipt(command.received)
    rules = books.rules_of(step, invoice)
    rule = next(
        (r for r in rules.payment.disputes if r.direction in (None, str(invoice.direction))), None
    )
    if invoice.void or invoice.kind == Paper.REPAYMENT or day_of(received) < invoice.issued:
        raise Refusal(f"{invoice.id} was no invoice at {show(received)}, so it cannot be disputed.")
    if DISPUTES.first(step.db, invoice=invoice.id, answer=None):
        raise Refusal(f"{invoice.id} is already disputed. Use `gateway invoice decide` first.")
    if rule and received >= (
        ends := _last_moment(step, invoice, rule, hidden=command.hidden_error)
    ):
        raise Refusal(
            f"An objection to {invoice.number} was due before {show(ends)} "
            f"({rules.cite(rule.article)}); this one came at {show(received)}."
        )
    suspends = bool(command.obvious_error and rule and rule.obvious_error_suspends)
    found = Dispute(
        id=DISPUTES.next(step.db),
        invoice=invoice.id,
        received=received,
        reason=command.reason,
        suspends=suspends,
    )
    DISPUTES.add(step.db, found)
    dunning.schedule(step, invoice)
    effect = (
        "Its payment is suspended until the decision." if suspends else "It remains due as it is."
    )
    notify(
        step,
        invoice.party,
        "dispute",
        invoice.number,
        f"Your objection to {invoice.number} is received. {effect}",
    )
    step.alert(
        f"dispute {invoice.id}", f"{invoice.party} disputes {invoice.number}: {command.reason}"
    )
    return effect


def _credit(step: Step, invoice: Invoice, amount: Decimal) -> None:
    own = CHARGES.all(step.db, CHARGES.c.kind.not_in(CREDITS), invoice=invoice.id)
    left = {line: amount for line, amount in corrections.standing(step, own) if amount > 0}
    lines, most = list(left), sum(left.values(), ZERO)
    if not 0 < amount <= most:
        raise Refusal(
            f"--credit must be above 0 and at most {euro(most)} EUR, "
            f"which {invoice.id} still charges."
        )
    parts = billing.split(amount, list(left.values()))
    corrections.reduce(step, list(zip(lines, parts, strict=True)), "correction", "Corrected")
    for cai in dict.fromkeys(
        line.cai for line in lines if line.kind == CAPACITY and line.horizon.long_term
    ):
        payments.update_right(step, cai)


def decide(step: Step, command: DecideDispute) -> None:
    invoice = books.known(step, command.invoice)
    found = DISPUTES.first(step.db, invoice=invoice.id, answer=None)
    if found is None:
        raise Refusal(f"No dispute of {invoice.id} waits for a decision.")
    text = f"Your objection to {invoice.number} is rejected."
    if command.credit is not None:
        _credit(step, invoice, command.credit)
        text = (
            f"Your objection to {invoice.number} is upheld for "
            f"{euro(command.credit)} EUR before VAT."
        )
    DISPUTES.change(step.db, found, answer=command.reason, credited=command.credit or ZERO)
    if found.suspends and not invoice.defaulted:
        calendar = books.rules_of(step, invoice).calendar
        time_left = max(invoice.due - day_of(found.received), DAY)
        due = workdays.add_working_days(calendar, day_of(step.at) + time_left - DAY, 1)
        if day_of(found.received) <= invoice.due:
            invoice = INVOICES.change(step.db, invoice, due=due)
            text += f" What is open is due on {due}."
    alerts.resolve(step.db, f"dispute {invoice.id}")
    notify(step, invoice.party, "dispute", invoice.number, f"{text} The reason: {command.reason}")
    payments.follow_up(step, invoice)
    if command.credit:
        exclusion.review(step, invoice.party)
