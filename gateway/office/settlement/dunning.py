"""The way from an open invoice to its default: the reminders, the warning, and a hold."""

from datetime import datetime, time

from gateway.errors import Refusal
from gateway.market import billing
from gateway.market.money import euro
from gateway.market.rulebook.payment import Default
from gateway.market.time import DAY, at, day_of, show
from gateway.market.workdays import add_working_days
from gateway.office.accounts import books
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import bank_orders, expiries, interest
from gateway.office.settlement.commands import HoldDefault
from gateway.office.settlement.deadlines import SettlementEvent
from gateway.store import alerts, deadlines, invoices
from gateway.store.deadlines import DEADLINES, Deadline
from gateway.store.invoices import INVOICES, Invoice

_WARNING_TIME = time(12)


def _pending(step: Step, invoice: Invoice, event: SettlementEvent) -> Deadline | None:
    border = invoice.direction.border
    return DEADLINES.first(step.db, border=border, event=event, subject=invoice.id, done=False)


def schedule(step: Step, invoice: Invoice) -> None:
    """Bring an invoice's reminder, warning and default into line with what is open on it."""
    border = invoice.direction.border
    bank_orders.watch(step, invoice)
    expiries.review(step, invoice)
    if invoices.open_amount(step.db, invoice) <= 0 or invoices.suspended(step.db, invoice):
        events = (SettlementEvent.OVERDUE, SettlementEvent.DEFAULT_WARNING, SettlementEvent.DEFAULT)
        deadlines.drop(step.db, border, invoice.id, *events)
        alerts.resolve(step.db, f"default {invoice.id}")
        return
    if at(invoice.due + DAY) > step.at:
        deadlines.put(step.db, at(invoice.due + DAY), border, SettlementEvent.OVERDUE, invoice.id)
    elif not _pending(step, invoice, SettlementEvent.OVERDUE):
        interest.keep_running(step, invoice)
    default = books.terms_of(step, invoice).default
    if default and not invoice.defaulted and not expiries.is_waiting(step, invoice):
        _plan_default(step, invoice, default)


def _plan_default(step: Step, invoice: Invoice, default: Default) -> None:
    """Plan the default for the end of the last day to pay, and its warning for the eve of that day.

    An invoice that is open again after its last day gets one more working day, or the days of a
    notice.
    """
    border = invoice.direction.border
    calendar = books.rules_of(step, invoice).calendar
    planned = _pending(step, invoice, SettlementEvent.DEFAULT)
    ends = at(billing.last_day_to_pay(calendar, default, invoice.due) + DAY)
    if invoice.held_until:
        ends = max(ends, invoice.held_until)
    if ends <= step.at:
        last_day = add_working_days(calendar, day_of(step.at), default.notice_working_days or 1)
        ends = planned.due if planned else at(last_day + DAY)
    if planned and planned.due == ends:
        return
    deadlines.put(step.db, ends, border, SettlementEvent.DEFAULT, invoice.id)
    if not default.on_order or default.bar:
        eve = add_working_days(calendar, day_of(ends) - DAY, -1)
        warning = max(at(eve, _WARNING_TIME), step.at)
        if default.notice_working_days and not invoice.held_until:  # the warning is the notice
            warning = max(at(invoice.due + DAY), step.at)
        deadlines.put(step.db, warning, border, SettlementEvent.DEFAULT_WARNING, invoice.id)


def _consequences(default: Default) -> str:
    parts = []
    if default.draws_collateral and not default.on_order:
        parts.append("the collateral is drawn")
    if default.takes != "nothing" and not default.on_order:
        parts.append("the right is lost" if default.takes == "the-right" else "the rights are lost")
    if default.bar:
        unless = " unless its guarantee covers its debts" if default.bar_only_if_uncovered else ""
        parts.append(f"the party is {default.bar}{unless}")
    return ", and ".join(parts) or "the party is in default"


def warn(step: Step, deadline: Deadline) -> None:
    """Tell the debtor and the operator that a default is near, and what it would bring."""
    invoice = INVOICES.one(step.db, id=deadline.subject)
    default = books.terms_of(step, invoice).default
    planned = _pending(step, invoice, SettlementEvent.DEFAULT)
    if default and planned:
        text = (
            f"{euro(invoices.open_amount(step.db, invoice))} EUR are "
            f"open on {invoice.number}, due on "
            f"{invoice.due}. If they are not paid before {show(planned.due)}, "
            f"{_consequences(default)} ({books.rules_of(step, invoice).cite(default.article)})."
        )
        notify(step, invoice.party, "payment-reminder", invoice.number, text)
        advice = f"Import the latest bank statement, or use `gateway invoice hold {invoice.id}`."
        step.alert(f"default {invoice.id}", f"{invoice.party}: {text} {advice}")


def remind(step: Step, invoice: Invoice) -> None:
    """Tell the debtor that an invoice's due date has passed."""
    if invoices.open_amount(step.db, invoice) <= 0:
        return
    amount = euro(invoices.open_amount(step.db, invoice))
    text = f"{invoice.number} was due on {invoice.due}, and {amount} EUR have not arrived."
    if books.terms_of(step, invoice).interest:
        text += " Interest runs for each day."
        interest.keep_running(step, invoice)
    notify(step, invoice.party, "overdue", invoice.number, text)


def mark_defaulted(step: Step, invoice: Invoice) -> Invoice:
    """Note that an invoice's default runs now, so that no warning of it is left to come."""
    coming = (SettlementEvent.DEFAULT_WARNING, SettlementEvent.DEFAULT)
    deadlines.drop(step.db, invoice.direction.border, invoice.id, *coming)
    alerts.resolve(step.db, f"default {invoice.id}")
    return INVOICES.change(step.db, invoice, defaulted=True)


def hold(step: Step, command: HoldDefault) -> datetime:
    """Put off an invoice's default and the top-up of a guarantee. Interest still runs."""
    invoice = books.known(step, command.invoice)
    coming = []
    for event in (SettlementEvent.DEFAULT, SettlementEvent.TOP_UP):
        if deadline := _pending(step, invoice, event):
            coming.append(deadline)
    is_waiting = expiries.is_waiting(step, invoice)
    if not (coming or is_waiting):
        why = "it has already happened" if invoice.defaulted else "none is coming"
        raise Refusal(f"There is no default of {invoice.id} to hold: {why}.")
    first = step.at if is_waiting else min(deadline.due for deadline in coming)
    if command.until <= first:
        raise Refusal(f"--until must be after {show(first)}, when it would happen anyway.")
    for deadline in coming:
        if deadline.event == SettlementEvent.TOP_UP:
            DEADLINES.change(step.db, deadline, due=max(deadline.due, command.until))
    alerts.resolve(step.db, f"default {invoice.id}")
    expiries.stop_waiting(step, invoice)
    schedule(step, INVOICES.change(step.db, invoice, held_until=command.until))
    return command.until
