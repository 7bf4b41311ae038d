"""The operator suspends or excludes a party."""

from gateway.office.admission import bars
from gateway.office.admission.commands import Bar
from gateway.office.common.step import Step
from gateway.office.settlement import calling_in


def bar(step: Step, command: Bar) -> None:
    """Suspend or exclude a party. An exclusion makes all its debts on that border due."""
    for rules in bars.bar(step, command):
        if command.standing == "excluded":
            calling_in.call_in_debts(step, command.eic, rules)
