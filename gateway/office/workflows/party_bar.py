"""The operator suspends or excludes a party, or undoes that."""

from datetime import date

from gateway.office.admission import bars
from gateway.office.admission.commands import Bar, RevokeBar
from gateway.office.common.step import Step
from gateway.office.settlement import calling_in


def bar(step: Step, command: Bar) -> None:
    """Suspend or exclude a party. An exclusion makes all its debts on that border due."""
    for rules in bars.bar(step, command):
        if command.standing == "excluded":
            calling_in.call_in_debts(step, command.eic, rules)


def revoke(step: Step, command: RevokeBar) -> dict[str, date]:
    """Undo a bar that was entered in error. Returns the invoices that are due later again."""
    due = {}
    for rules in bars.revoke(step, command):
        for invoice in calling_in.take_back(step, command.eic, rules):
            due[invoice.id] = invoice.due
    return due
