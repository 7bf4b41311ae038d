"""A party's objection to an invoice, and the office's decision."""

from datetime import date, datetime
from decimal import Decimal

from gateway.errors import Refusal
from gateway.market import billing, workdays
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.rulebook.payment import Disputes
from gateway.market.time import DAY, add_months, at, day_of, show
from gateway.office.accounts import books
from gateway.office.accounts.charges import CREDITS
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import corrections, dunning, exclusion, payments
from gateway.office.settlement.commands import DecideDispute, DisputeInvoice
from gateway.store import alerts
from gateway.store.invoices import CHARGES, DISPUTES, INVOICES, Dispute, Invoice, Paper


def _last_moment(step: Step, invoice: Invoice, rule: Disputes, *, hidden: bool) -> datetime:
    """When the time for an objection ends. It counts from the day of the latest document."""
    issued = payments.finalised_on(step, invoice)
    if hidden and rule.hidden_within_years:
        return at(add_months(issued, 12 * rule.hidden_within_years) + DAY * issued.day)
    return workdays.after(books.rules_of(step, invoice).calendar, rule.within, at(issued))


def dispute(step: Step, command: DisputeInvoice) -> str:
    """Record an objection (at-si-2010 11.2 f, fr-de 6.02). Returns what it does to the payment."""
    invoice = books.known(step, command.invoice)
    received = step.receipt(command.received)
    if invoice.void or invoice.kind == Paper.REPAYMENT or day_of(received) < invoice.issued:
        raise Refusal(f"{invoice.id} was no invoice at {show(received)}, so it cannot be disputed.")
    if DISPUTES.first(step.db, invoice=invoice.id, answer=None):
        raise Refusal(f"{invoice.id} is already disputed. Use `gateway invoice decide` first.")
    rule = _rule_for(step, invoice)
    if rule:
        ends = _last_moment(step, invoice, rule, hidden=command.hidden_error)
        if received >= ends:
            article = books.rules_of(step, invoice).cite(rule.article)
            raise Refusal(
                f"An objection to {invoice.number} was due before {show(ends)} "
                f"({article}); this one came at {show(received)}."
            )

    suspends = bool(command.obvious_error and rule and rule.obvious_error_suspends)
    objection = Dispute(
        id=DISPUTES.next(step.db),
        invoice=invoice.id,
        received=received,
        reason=command.reason,
        suspends=suspends,
    )
    DISPUTES.add(step.db, objection)
    dunning.schedule(step, invoice)
    effect = (
        "Its payment is suspended until the decision." if suspends else "It remains due as it is."
    )
    text = f"Your objection to {invoice.number} is received. {effect}"
    notify(step, invoice.party, "dispute", invoice.number, text)
    step.alert(
        f"dispute {invoice.id}", f"{invoice.party} disputes {invoice.number}: {command.reason}"
    )
    return effect


def _rule_for(step: Step, invoice: Invoice) -> Disputes | None:
    """The rulebook's time limit for objections to this invoice, if it has one."""
    for rule in books.rules_of(step, invoice).payment.disputes:
        if rule.direction in (None, str(invoice.direction)):
            return rule
    return None


def _credit(step: Step, invoice: Invoice, amount: Decimal) -> None:
    """Take an amount off an invoice, from each of its lines pro rata."""
    own = CHARGES.all(step.db, CHARGES.c.kind.not_in(CREDITS), invoice=invoice.id)
    left = {line: net for line, net in corrections.standing(step, own) if net > 0}
    most = sum(left.values(), ZERO)
    if not 0 < amount <= most:
        raise Refusal(
            f"--credit must be above 0 and at most {euro(most)} EUR, "
            f"which {invoice.id} still charges."
        )
    parts = billing.split(amount, list(left.values()))
    corrections.reduce(step, list(zip(left, parts, strict=True)), "correction", "Corrected")
    payments.update_rights(step, list(left))


def decide(step: Step, command: DecideDispute) -> None:
    """Uphold an objection with a credit, or reject it, and tell the party."""
    invoice = books.known(step, command.invoice)
    objection = DISPUTES.first(step.db, invoice=invoice.id, answer=None)
    if objection is None:
        raise Refusal(f"No dispute of {invoice.id} waits for a decision.")
    text = f"Your objection to {invoice.number} is "
    if command.credit is None:
        text += "rejected."
    else:
        _credit(step, invoice, command.credit)
        text += f"upheld for {euro(command.credit)} EUR before VAT."
    DISPUTES.change(step.db, objection, answer=command.reason, credited=command.credit or ZERO)
    if objection.suspends and not invoice.defaulted and day_of(objection.received) <= invoice.due:
        invoice = INVOICES.change(step.db, invoice, due=_new_due_date(step, invoice, objection))
        text += f" What is open is due on {invoice.due}."
    alerts.resolve(step.db, f"dispute {invoice.id}")
    notify(step, invoice.party, "dispute", invoice.number, f"{text} The reason: {command.reason}")
    payments.follow_up(step, invoice)
    if command.credit:
        exclusion.review(step, invoice.party)


def _new_due_date(step: Step, invoice: Invoice, objection: Dispute) -> date:
    """After a suspension, the party has as many days to pay as it had left when it objected."""
    time_left = max(invoice.due - day_of(objection.received), DAY)
    calendar = books.rules_of(step, invoice).calendar
    return workdays.add_working_days(calendar, day_of(step.at) + time_left - DAY, 1)
