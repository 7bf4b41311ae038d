"""Forms for who nominates a party's rights: a balance group, a partner, or the office."""

from datetime import date
from typing import Any

from gateway.documents.sheets import cells
from gateway.market.time import DAY, add_months, day_of
from gateway.office.common.step import Step
from gateway.office.parties.commands import EndArrangement, Join, Partner
from gateway.office.parties.roles import Role
from gateway.office.schedules.commands import EndDefaultNomination, SetDefaultNomination
from gateway.web import forms
from gateway.web.desk.forms import fields, subjects
from gateway.web.desk.forms.action import Action
from gateway.web.desk.forms.typed import Ask, Typed, month

_LAST = Ask("until", "Last month", hint="Empty means no end.", optional=True)
_UNDO = "End it again, with the same first month and time of receipt."


def _first(step: Step, hint: str = "Such as 2027-03.") -> Ask:
    next_month = add_months(day_of(step.at).replace(day=1), 1)
    return Ask("from", "First month", hint=hint, value=f"{next_month:%Y-%m}")


def _month_or_day(text: str) -> date:
    return forms.day(text) if text.count("-") == 2 else month(text)


def _common(typed: Typed) -> dict[str, Any]:
    return {
        "eic": typed.about,
        "rulebook": typed.choice("rulebook"),
        "last_month": typed.month("until"),
        "received": typed.instant("received"),
    }


JOIN = Action(
    key="join",
    title="Let it join a balance group",
    explains="The balance group then nominates its rights. The rulebook's notice applies.",
    cli=("party join",),
    role=Role.OPERATOR,
    on=subjects.PARTY,
    fields=lambda step, eic: [
        fields.party("balance_group", "Balance group", fields.traders(step, but=eic)),
        *fields.border(step),
        Ask("zone", "Side", options={"": "Both sides"} | fields.zones(step), optional=True),
        _first(step, "Or a day, where a first membership may start on one."),
        _LAST,
        fields.RECEIVED,
    ],
    command=lambda typed: Join(
        **_common(typed),
        balance_group=typed.choice("balance_group"),
        zone=typed.choice("zone"),
        first_month=typed.read("from", _month_or_day),
    ),
    moves=True,
    undo=_UNDO,
    done="The membership is recorded.",
)
PARTNER = Action(
    key="partner",
    title="Record a 1:1 partnership",
    explains="Each partner nominates one side of the border, for the rights of both.",
    cli=("party partner",),
    role=Role.OPERATOR,
    on=subjects.PARTY,
    fields=lambda step, eic: [
        fields.party("partner", "Partner", fields.traders(step, but=eic)),
        *fields.border(step),
        Ask("zone", "This party nominates in", options=fields.zones(step)),
        _first(step),
        _LAST,
        fields.RECEIVED,
    ],
    command=lambda typed: Partner(
        **_common(typed),
        partner=typed.choice("partner"),
        zone=typed.choice("zone"),
        first_month=typed.month("from"),
    ),
    moves=True,
    undo=_UNDO,
    done="The partnership is recorded.",
)
LEAVE = Action(
    key="leave",
    title="End its membership or partnership",
    explains="From the first month on, the party nominates its own rights again.",
    cli=("party leave",),
    role=Role.OPERATOR,
    on=subjects.PARTY,
    fields=lambda step, _: [*fields.border(step), _first(step), fields.RECEIVED],
    command=lambda typed: EndArrangement(**_common(typed), first_month=typed.month("from")),
    moves=True,
    undo="Record it again, with the same first month and time of receipt.",
    done="The end is recorded.",
)

_HORIZON = Ask("horizon", "Rights", options={"long-term": "Long-term", "daily": "Daily"})


def _default_nomination(typed: Typed) -> SetDefaultNomination:
    amount = typed.read("amount", lambda text: cells.amount("it", text, 3))
    in_percent = typed.choice("unit") == "percent"
    return SetDefaultNomination(
        eic=typed.about,
        direction=typed.choice("direction"),
        horizon=typed.choice("horizon"),
        first_day=typed.day("from"),
        last_day=typed.day("until"),
        percent=amount if in_percent else None,
        mw=None if in_percent else amount,
    )


DEFAULT_NOMINATION = Action(
    key="set-default-nomination",
    title="Set a default nomination",
    explains="The office then nominates for the party whenever no schedule has come by the gate.",
    cli=("party default-nomination",),
    role=Role.OPERATOR,
    on=subjects.PARTY,
    fields=lambda step, _: [
        fields.direction(step),
        _HORIZON,
        Ask("amount", "Nominate", value="100"),
        Ask("unit", "Unit", options={"percent": "Percent of each right", "mw": "MW at most"}),
        Ask("from", "First day", "date", value=str(day_of(step.at) + 2 * DAY)),
        Ask("until", "Last day", "date", hint="Empty means no end.", optional=True),
    ],
    command=_default_nomination,
    moves=True,
    undo="End it. What a gate has confirmed meanwhile stands.",
    done="The default nomination is set.",
)
END_DEFAULT_NOMINATION = Action(
    key="end-default-nomination",
    title="End a default nomination",
    explains="Rights that the party then does not nominate itself lapse at the gate.",
    cli=("party end-default-nomination",),
    role=Role.OPERATOR,
    on=subjects.PARTY,
    fields=lambda step, _: [
        fields.direction(step),
        _HORIZON,
        Ask("from", "From", "date", hint="Empty means the next gate.", optional=True),
    ],
    command=lambda typed: EndDefaultNomination(
        eic=typed.about,
        direction=typed.choice("direction"),
        horizon=typed.choice("horizon"),
        first_day=typed.day("from"),
    ),
    moves=True,
    undo="Set it again, before the next gate.",
    done="The default nomination is ended.",
)
