"""A default: what the office does to a party that has not paid an invoice in time."""

from gateway.errors import Refusal
from gateway.market import billing
from gateway.market.money import euro
from gateway.market.rulebook.payment import Default
from gateway.market.time import day_of
from gateway.office.accounts import books
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import calling_in, collateral, dunning, exclusion, forfeits
from gateway.office.settlement.commands import EnforceDefault
from gateway.store import invoices
from gateway.store.deadlines import Deadline
from gateway.store.invoices import INVOICES, Invoice
from gateway.store.parties import Standing


def at_deadline(step: Step, deadline: Deadline) -> None:
    """Run an invoice's default, as its time to pay has ended."""
    invoice = INVOICES.one(step.db, id=deadline.subject)
    if default := books.terms_of(step, invoice).default:
        _declare(step, invoice, default, take=not default.on_order)


def enforce(step: Step, command: EnforceDefault) -> str:
    """Run an invoice's default on the operator's order. Returns what was done."""
    invoice = books.known(step, command.invoice)
    rules = books.rules_of(step, invoice)
    default = books.terms_of(step, invoice).default
    if default is None:
        raise Refusal(f"{rules.name} lets the office take nothing for {invoice.id}.")
    if invoices.open_amount(step.db, invoice) <= 0 or invoices.suspended(step.db, invoice):
        raise Refusal(f"{invoice.id} is settled, or a dispute suspends its payment.")
    last_day = billing.last_day_to_pay(rules.calendar, default, invoice.due)
    if day_of(step.at) <= last_day:
        raise Refusal(f"{invoice.id} may be paid until {last_day} ({rules.cite(default.article)}).")
    return _declare(step, invoice, default, take=True)


def _declare(step: Step, invoice: Invoice, default: Default, *, take: bool) -> str:
    """Run a default. Returns what was done.

    Without `take`, rights and collateral wait for the operator.
    """
    invoice = dunning.mark_defaulted(step, invoice)
    article = books.rules_of(step, invoice).cite(default.article)
    reason = f"{invoice.number} was not paid in time ({article})."
    bar = exclusion.bar_for_default(step, invoice, default)  # before any collateral is drawn

    news = [reason]
    if take:
        news += _take_rights_and_collateral(step, invoice, default)
        notify(step, invoice.party, "default", invoice.number, " ".join(news))
    if bar:
        exclusion.impose(step, invoice, bar, reason)
        news.append(f"The party is {bar}.")
    if bar is Standing.EXCLUDED:
        calling_in.call_in_debts(step, invoice.party, step.rules_for(invoice.direction))
    if not take:
        news.append(f"`gateway invoice enforce {invoice.id}` takes what the rulebook allows.")

    waits_for_operator = not take and invoices.open_amount(step.db, invoice) > 0
    topic = f"default {invoice.id}" if waits_for_operator else f"defaulted {invoice.id}"
    step.alert(topic, f"{invoice.party}: {' '.join(news)}")
    return " ".join(news)


def _take_rights_and_collateral(step: Step, invoice: Invoice, default: Default) -> list[str]:
    """Take what the rulebook allows. Returns a sentence on the rights and one on the collateral."""
    news = []
    lost = []
    for right in forfeits.rights_at_stake(step, invoice, default):
        if forfeits.take(step, right, default, f"{invoice.number} unpaid"):
            lost.append(right.cai)
    if lost:
        news.append(f"Lost: {', '.join(lost)}.")
    if default.draws_collateral and (amount := collateral.draw(step, invoice)):
        news.append(f"{euro(amount)} EUR of collateral are drawn.")
    return news
