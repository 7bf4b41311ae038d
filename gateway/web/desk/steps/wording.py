"""The office's messages for someone at the desk: they name forms, and not commands or options."""

import re

from gateway.errors import Refusal
from gateway.web.desk.forms.action import Action
from gateway.web.desk.forms.catalogue import ACTIONS
from gateway.web.desk.forms.typed import Typed

_PLACES = {
    "alert list": "the alerts on Today",
    "auction list": "Auctions",
    "bank files": "Bank",
    "bank list": "Bank",
    "deadline list": "Deadlines",
    "deadline retry": "Deadlines",
    "invoice decide": "the invoice's page",
    "invoice list": "Invoices",
    "invoice show": "the invoice's page",
    "message list": "Messages",
    "message show": "Messages",
    "order list": "Curtailment",
    "outage show": "Deadlines",
    "outbox list": "Outbox",
    "outbox resend": "Outbox",
    "outbox retry": "Outbox",
    "party list": "Parties",
    "party update": "the party's page",
    "rights": "Rights",
}
_COMMAND = re.compile(r"`(?:gateway )?([a-z][a-z-]*(?: [a-z][a-z-]*)?)[^`]*`")
_OPTION = re.compile(r"(?<![\w-])--([a-z][a-z-]*)")
_ADVICE = {
    r"add --meets [a-z0-9-]+": "tick it",
    r"add --phoned": "tick that",
    r"Name it with --approved-by \S+( or \S+?)*,": "Tick that it has agreed,",
    r"`party update --balance-group-in`": "“Change its name, relatives or balance groups”",
}


def for_the_desk(text: str) -> str:
    """ "Use `gateway auction cancel`" becomes "Use “Cancel the auction”"."""
    for advice, in_its_place in _ADVICE.items():
        text = re.sub(advice, in_its_place, text)
    return _COMMAND.sub(_form_or_page, text)


def _form_or_page(found: re.Match[str]) -> str:
    for command in (found[1], found[1].split()[0]):
        if command in _PLACES:
            return _PLACES[command]
        for action in ACTIONS.values():
            if command in action.cli:
                return f"“{action.title}”"
    return found[0]


def show_refusal(action: Action, typed: Typed, refusal: Refusal) -> None:
    """Put each line of a refusal beside the field that it names first, or else above the form."""
    labels = {each.name: each.label for each in typed.fields if each.kind != "checkbox"}
    signs = {f"--{name.replace('_', '-')}": name for name in labels} | dict(action.at_fault)

    def label(option: re.Match[str]) -> str:
        name = signs.get(option[0], "")
        return f"“{labels[name]}”" if name in labels else option[1].replace("-", " ")

    for line in str(refusal).splitlines():
        named = [(line.find(w), name) for w, name in signs.items() if w in line and name in labels]
        text = _OPTION.sub(label, for_the_desk(line))
        if named and min(named)[1] not in typed.form.errors:
            typed.form.mark(min(named)[1], text)
        else:
            typed.form.problems.append(text)
