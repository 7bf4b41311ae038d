"""Forms for a party's standing, from its application until it leaves."""

from datetime import date
from typing import Any

from gateway.office.admission import commands
from gateway.office.common.step import Step
from gateway.office.parties.roles import Role
from gateway.office.views import desk_lists
from gateway.web.desk.forms import fields, subjects
from gateway.web.desk.forms.action import Action
from gateway.web.desk.forms.typed import Ask, Typed

_TOLD = fields.reason("The party is told, in these words.")
_UNTIL = Ask("until", "Until", "datetime-local", hint="Empty means no end.", optional=True)


def _borders(step: Step, _: str) -> list[Ask]:
    return fields.border(step, every="Every border where it applies")


def _with_reason(step: Step, eic: str) -> list[Ask]:
    return [*_borders(step, eic), _TOLD]


def _where(typed: Typed) -> dict[str, Any]:
    rulebook = typed.choice("rulebook")
    return {"eic": typed.about, "rulebooks": (rulebook,) if rulebook else ()}


def _requirements(step: Step, eic: str) -> list[Ask]:
    lacking = desk_lists.papers_lacking(step, eic)
    labels = {key: f"It has shown {text}" for key, text in lacking.items()}
    return [*_borders(step, eic), *fields.ticks("meets", labels)]


APPLY = Action(
    key="record-application",
    title="Record an application, or more papers",
    explains="The party is told which requirements it still lacks.",
    cli=("party apply",),
    role=Role.OPERATOR,
    on=subjects.PARTY,
    fields=_requirements,
    command=lambda typed: commands.Apply(**_where(typed), meets=typed.ticks("meets")),
    submit="Record",
    done="The application is recorded, and the party is told what it lacks.",
)
ADMIT = Action(
    key="admit",
    title="Admit",
    explains="Once it meets every requirement, it may bid, transfer and resell. It is told.",
    cli=("party admit",),
    role=Role.OPERATOR,
    on=subjects.PARTY,
    fields=_requirements,
    command=lambda typed: commands.Admit(**_where(typed), meets=typed.ticks("meets")),
    submit="Admit",
    done="The party is admitted, and told.",
)
REFUSE = Action(
    key="refuse",
    title="Refuse the application",
    explains="The party may apply again.",
    cli=("party refuse",),
    role=Role.OPERATOR,
    on=subjects.PARTY,
    fields=_with_reason,
    command=lambda typed: commands.Refuse(**_where(typed), reason=typed.reason()),
    submit="Refuse",
    done="The application is refused, and the party is told.",
)
SUSPEND = Action(
    key="suspend",
    title="Suspend",
    explains="It keeps its rights and its debts. Its bids in open auctions become void.",
    cli=("party suspend",),
    role=Role.OPERATOR,
    on=subjects.PARTY,
    fields=lambda step, eic: [*_borders(step, eic), _UNTIL, _TOLD],
    command=lambda typed: commands.Bar(
        **_where(typed), standing="suspended", reason=typed.reason(), until=typed.instant("until")
    ),
    moves=True,
    undo="Use “Undo a bar that was a mistake”. Void bids must be sent again.",
    done="The party is suspended, and told.",
)


def _exclusion_fields(step: Step, eic: str) -> list[Ask]:
    consents: dict[str, str] = {}
    for rules in step.rulebooks.values():
        if rules.parties.exclusion_needs_approval:
            consents |= {area.tso: f"{area.tso_name} has agreed" for area in rules.areas}
    return [*_borders(step, eic), _UNTIL, _TOLD, *fields.ticks("approved-by", consents)]


EXCLUDE = Action(
    key="exclude",
    title="Exclude",
    explains="It keeps its rights and its debts, which may fall due at once. Its bids in open "
    "auctions become void.",
    cli=("party exclude",),
    role=Role.OPERATOR,
    on=subjects.PARTY,
    fields=_exclusion_fields,
    command=lambda typed: commands.Bar(
        **_where(typed),
        standing="excluded",
        reason=typed.reason(),
        until=typed.instant("until"),
        approved_by=typed.ticks("approved-by"),
    ),
    moves=True,
    undo="Use “Undo a bar that was a mistake”. Issued invoices stand.",
    done="The party is excluded, and told.",
)
READMIT = Action(
    key="readmit",
    title="Readmit",
    explains="This ends its suspension or exclusion. Under some rulebooks it must pay first.",
    cli=("party readmit",),
    role=Role.OPERATOR,
    on=subjects.PARTY,
    fields=_borders,
    command=lambda typed: commands.Readmit(**_where(typed)),
    moves=True,
    undo="Suspend or exclude it again. Rights that it wins meanwhile stand.",
    done="The party is admitted again, and told.",
)


def _bar_revoked(due: dict[str, date]) -> str:
    invoices = [f"{invoice} stands, and is due on {day}." for invoice, day in due.items()]
    return " ".join(["The party is admitted again, and told.", *invoices])


REVOKE_BAR = Action(
    key="undo-bar",
    title="Undo a bar that was a mistake",
    explains="It returns whatever it owes, and its debts get their usual due dates back.",
    cli=("party readmit",),
    role=Role.OPERATOR,
    on=subjects.PARTY,
    fields=_with_reason,
    command=lambda typed: commands.RevokeBar(**_where(typed), reason=typed.reason()),
    moves=True,
    undo="Suspend or exclude it again.",
    done=_bar_revoked,
)
DEREGISTER = Action(
    key="deregister",
    title="Deregister",
    explains="The party leaves at its own wish. It must have no rights, debts or binding bids.",
    cli=("party deregister",),
    role=Role.OPERATOR,
    on=subjects.PARTY,
    fields=_borders,
    command=lambda typed: commands.Deregister(**_where(typed)),
    moves=True,
    undo="Admit it again. Void bids must be sent again.",
    done="The party is deregistered, and told.",
)
CONFIRM = Action(
    key="confirm-registration",
    title="Send it a confirmation of its registration",
    explains="The confirmation says how the party has access to the grid on each side.",
    cli=("party confirm",),
    role=Role.OPERATOR,
    on=subjects.PARTY,
    fields=_borders,
    command=lambda typed: commands.ConfirmRegistration(**_where(typed)),
    submit="Send",
    no_undo="The party has the confirmation.",
    done=lambda texts: "\n".join(["This is sent:", *texts]),
)

# The forms that a party's page offers, by its standing on any border
_FOR_NEWCOMERS = (ADMIT, APPLY)
BY_STANDING = {
    "none": _FOR_NEWCOMERS,
    "refused": _FOR_NEWCOMERS,
    "deregistered": _FOR_NEWCOMERS,
    "applied": (ADMIT, APPLY, REFUSE, DEREGISTER),
    "admitted": (CONFIRM, SUSPEND, EXCLUDE, DEREGISTER),
    "suspended": (READMIT, REVOKE_BAR, EXCLUDE),
    "excluded": (READMIT, REVOKE_BAR),
}
