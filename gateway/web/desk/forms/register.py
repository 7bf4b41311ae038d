"""Forms for a party's entry in the register."""

from typing import Any

from gateway.market import eic
from gateway.office.common.step import Step
from gateway.office.parties.commands import AddParty, ImportParties, UpdateParty
from gateway.office.parties.roles import Role
from gateway.office.views import parties
from gateway.service.sheets.parties import read_parties
from gateway.web.blocks import Block, Table, Text
from gateway.web.desk.forms import fields, subjects
from gateway.web.desk.forms.action import Action
from gateway.web.desk.forms.typed import Ask, Typed


def _add(typed: Typed) -> AddParty:
    return AddParty(
        eic=typed.read("eic", lambda text: eic.validate(text.upper())),
        name=typed.text("name"),
        email=typed.text("email"),
        guarantee=typed.euro("guarantee"),
        admitted=typed.ticked("admitted"),
    )


ADD = Action(
    key="add-party",
    title="Add a party",
    explains="It can bid once it is admitted, here or later on its own page.",
    cli=("party add",),
    role=Role.OPERATOR,
    on=subjects.PARTIES,
    fields=(
        Ask("eic", "EIC"),
        Ask("name", "Name"),
        Ask("email", "Mail address", hint="Its documents then go by mail.", optional=True),
        Ask("guarantee", "Guarantee in EUR", hint="If it has lodged one.", optional=True),
        fields.tick("admitted", "It meets every requirement, and is admitted on all borders"),
    ),
    command=_add,
    submit="Add",
    moves_if=lambda command: bool(command.guarantee),
    undo="Change its guarantee, or deregister it.",
    done="The party is added.",
    at_fault={"already a party": "eic", "name is": "name", "mail": "email"},
    leads_to=lambda command: subjects.PARTY.page(command.eic),
    released_at=lambda _: "/desk/parties",
)


def _import(typed: Typed) -> ImportParties:
    with typed.file() as path:
        return read_parties(path, None, typed.warnings.append, key_folder=None)


def _imported(_: Step, command: ImportParties, counts: tuple[int, int]) -> list[Block]:
    records = []
    for row in command.rows:
        stated = row.model_dump(mode="json", exclude_none=True, exclude={"line", "eic", "name"})
        changes = "; ".join(f"{key.replace('_', ' ')}: {value}" for key, value in stated.items())
        records.append({"Line": row.line, "EIC": row.eic, "Name": row.name, "Details": changes})
    summary = f"This adds {counts[0]} parties, and changes {counts[1]}."
    return [Text("In short", [("", summary)]), Table("The sheet", "sheet", records, "")]


IMPORT = Action(
    key="import-parties",
    title="Add or change parties from a sheet",
    explains="A CSV or xlsx file with the columns eic and name. It may also have admitted, "
    "guarantee, email, channel, dialect, related_to, acts_for and balance_group_in. "
    "An empty cell changes nothing.",
    cli=("party import",),
    role=Role.ADMINISTRATOR,
    on=subjects.PARTIES,
    fields=(Ask("file", "Sheet", "file"),),
    command=_import,
    moves=True,
    undo="Change or deregister each party on its page.",
    foresees=_imported,
    done=lambda counts: f"Parties: {counts[0]} added, {counts[1]} changed.",
)


def _details_fields(step: Step, code: str) -> list[Ask]:
    party, others = parties.party(step.db, code), fields.traders(step, but=code)
    related = {each: f"It is related to {others[each]}" for each in party["related_to"]}
    sides = {zone: f"It is a balance group in {name}" for zone, name in fields.zones(step).items()}
    return [
        Ask("name", "Name", value=party["name"]),
        fields.party("relative", "Add a related company", others, none="None"),
        *fields.ticks("related", related, on=related),
        *fields.ticks("side", sides, on=party["balance_group_in"]),
    ]


def _details(typed: Typed) -> UpdateParty:
    def any_changed(group: str) -> bool:
        return any(typed.changed(each.name) for each in typed.fields if each.name.startswith(group))

    changes: dict[str, Any] = {}
    if typed.changed("name"):
        changes["name"] = typed.text("name")
    relative = typed.choice("relative")
    if relative or any_changed("related."):
        changes["related_to"] = tuple(
            dict.fromkeys(filter(None, [*typed.ticks("related"), relative]))
        )
    if any_changed("side."):
        changes["balance_group_in"] = typed.ticks("side")
    return UpdateParty(eic=typed.about, **changes)


DETAILS = Action(
    key="change-party",
    title="Change its name, relatives or balance groups",
    explains="Related companies share one cap in an auction. A party nominates on the sides where "
    "it is a balance group.",
    cli=("party update",),
    role=Role.OPERATOR,
    on=subjects.PARTY,
    fields=_details_fields,
    command=_details,
    edits=True,
    moves=True,
    undo="Enter the earlier details again.",
    done="The details are changed.",
    at_fault={"name is": "name"},
)
