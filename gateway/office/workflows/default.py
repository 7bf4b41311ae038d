"""A default: what the office does to a party that has not paid an invoice in time."""

from collections.abc import Callable
from datetime import date, timedelta
from typing import TypeVar

from gateway.documents.messages import Reason
from gateway.errors import Refusal
from gateway.market import billing
from gateway.market.findings import Code
from gateway.market.money import euro
from gateway.market.rulebook.payment import Default
from gateway.market.time import DAY, day_of, show
from gateway.office.accounts import books
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import (
    calling_in,
    collateral,
    default_reversal,
    dunning,
    evidence,
    exclusion,
    expiries,
    forfeits,
    lost_mw,
    netting,
)
from gateway.office.settlement.commands import EnforceDefault
from gateway.office.settlement.deadlines import SettlementEvent
from gateway.office.workflows import returned_rights
from gateway.store import deadlines, invoices
from gateway.store.deadlines import Deadline
from gateway.store.debts import EXPIRIES
from gateway.store.invoices import INVOICES, Invoice
from gateway.store.parties import Standing
from gateway.store.rights import MOVEMENTS, RIGHTS

_Command = TypeVar("_Command")
_Result = TypeVar("_Result")


def at_deadline(step: Step, deadline: Deadline) -> None:
    """An invoice's time to pay has ended. Its default runs as soon as there is evidence."""
    invoice = INVOICES.one(step.db, id=deadline.subject)
    _expire(step, invoice, day_of(deadline.due - timedelta.resolution))
    _run_if_proven(step, invoice.id)


def without_statement(step: Step, deadline: Deadline) -> None:
    """The office has waited long enough for the bank's statement."""
    _run_if_proven(step, deadline.subject)


def after(handler: Callable[[Step, _Command], _Result]) -> Callable[[Step, _Command], _Result]:
    """The same command, followed by what it means for defaults.

    MW that it has given back are followed up, and defaults that it has proven run.
    """

    def handle_and_review(step: Step, command: _Command) -> _Result:
        result = handler(step, command)
        reasons = (Reason(Code.RIGHT_STATUS, "Given back: the default is undone."),)
        for move in MOVEMENTS.all(step.db, cause=lost_mw.RETURNED, step=step.seq):
            right = RIGHTS.one(step.db, cai=move.cai)
            returned_rights.after_return(step, right, move.target, move.mw, reasons)
        for expiry in EXPIRIES.all(step.db, waiting=True):
            _run_if_proven(step, expiry.invoice)
        return result

    return handle_and_review


def _expire(step: Step, invoice: Invoice, last_day: date) -> None:
    """Let a default wait, and first set the debtor's credits off."""
    earlier = default_reversal.standing_default(step, invoice)
    expiries.begin_to_wait(step, invoice, last_day, earlier)
    netting.run(step, invoice.party, invoice.book, before_default=True)


def _run_if_proven(step: Step, name: str) -> None:
    """Run a waiting default if the money has not come in time, or else tell why it waits."""
    expiry = EXPIRIES.first(step.db, invoice=name, waiting=True)
    if expiry is None:
        return
    invoice = INVOICES.one(step.db, id=name)
    default = books.terms_of(step, invoice).default
    paid_late = invoices.open_amount(step.db, invoice) <= 0
    if default is None or (paid_late and (default.on_order or default.takes == "nothing")):
        expiries.stop_waiting(step, invoice)
        return
    day = evidence.day_in_question(step, invoice, expiry)
    waits = f"{invoice.party}: {invoice.number} is not known to be paid by {expiry.last_day}."
    confirm = f"`gateway invoice enforce {invoice.id}` runs the default now."
    if line := evidence.line_in_doubt(step, invoice):
        advice = f"Bank line {line.id} may be the payment. Assign or dismiss it."
        step.alert(f"default {invoice.id}", f"{waits} {advice} {confirm}")
    elif not (paid_late or evidence.is_reported(step, invoice, day)):
        ends = evidence.wait_ends(step, invoice, day)
        event = SettlementEvent.STATEMENT_OVERDUE
        deadlines.put(step.db, ends, invoice.direction.border, event, invoice.id)
        advice = f"Import the statement for {day}. Without it, the default runs at {show(ends)}."
        step.alert(f"default {invoice.id}", f"{waits} {advice} {confirm}")
    else:
        netting.run(step, invoice.party, invoice.book, before_default=True)
        if expiries.is_waiting(step, invoice):
            _declare(step, invoice, default, take=not default.on_order)


def enforce(step: Step, command: EnforceDefault) -> str:
    """Run an invoice's default on the operator's word. Returns what was done."""
    invoice = books.known(step, command.invoice)
    rules = books.rules_of(step, invoice)
    default = books.terms_of(step, invoice).default
    if default is None:
        raise Refusal(f"{rules.name} lets the office take nothing for {invoice.id}.")
    is_owed = invoices.open_amount(step.db, invoice) > 0 or expiries.is_waiting(step, invoice)
    if not is_owed or invoices.suspended(step.db, invoice):
        raise Refusal(f"{invoice.id} is settled, or a dispute suspends its payment.")
    last_day = billing.last_day_to_pay(rules.calendar, default, invoice.due)
    if day_of(step.at) <= last_day:
        raise Refusal(f"{invoice.id} may be paid until {last_day} ({rules.cite(default.article)}).")
    _expire(step, invoice, day_of(step.at) - DAY)  # during a hold, that is still in time
    if not expiries.is_waiting(step, invoice):
        return f"The party's credits have settled {invoice.id}, so there is no default."
    return _declare(step, invoice, default, take=True)


def _declare(step: Step, invoice: Invoice, default: Default, *, take: bool) -> str:
    """Run a default. Returns what was done.

    Without `take`, rights and collateral wait for the operator.
    """
    expiries.note_run(step, invoice)
    invoice = dunning.mark_defaulted(step, INVOICES.one(step.db, id=invoice.id))
    article = books.rules_of(step, invoice).cite(default.article)
    reason = f"{invoice.number} was not paid in time ({article})."
    bar = None
    if invoices.open_amount(step.db, invoice) > 0:  # before any collateral is drawn
        bar = exclusion.bar_for_default(step, invoice, default)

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
