"""Registering parties and changing their details."""

from dataclasses import replace

from gateway.config.office import mail_address
from gateway.documents.mapping import DIALECTS
from gateway.errors import Refusal
from gateway.market import eic
from gateway.office.auctions import specification
from gateway.office.commands import (
    AddParty,
    ImportParties,
    PartyDetails,
    UpdateParty,
)
from gateway.office.parties import channels
from gateway.office.parties.standing import known, standing_of
from gateway.office.settlement import collateral
from gateway.office.step import Step
from gateway.store.parties import (
    ADMISSIONS,
    BARRED,
    PARTIES,
    Party,
    Standing,
)


def add(step: Step, command: AddParty) -> None:
    if PARTIES.first(step.db, eic=command.eic):
        raise Refusal(f"{command.eic} is already a party. Change it with `gateway party update`.")
    _apply(step, _enter(step, command), command)


def update(step: Step, command: UpdateParty) -> None:
    _apply(step, known(step.db, command.eic), command)


def import_all(step: Step, command: ImportParties) -> tuple[int, int]:
    """All the rows or none. Returns how many parties were new, and how many were known."""
    new = [row for row in command.rows if PARTIES.first(step.db, eic=row.eic) is None]
    problems = {}
    for rows, use in (  # a row may name a party of a later row
        (new, lambda row: _enter(step, row)),
        (command.rows, lambda row: _apply(step, known(step.db, row.eic), row)),
    ):
        for row in (row for row in rows if row.line not in problems):
            try:
                use(row)
            except Refusal as refusal:
                problems[row.line] = f"{command.file}, line {row.line}: {refusal}"
    if problems:
        raise Refusal("\n".join(text for _, text in sorted(problems.items())[:50]))
    return len(new), len(command.rows) - len(new)


def _enter(step: Step, details: PartyDetails) -> Party:
    if problem := eic.fault(details.eic):
        raise Refusal(f"{problem}.")
    if details.eic == step.settings.eic:
        raise Refusal(f"{details.eic} is the office's own EIC.")
    channel = "mail" if details.email else "folder"
    return PARTIES.add(step.db, Party(details.eic, details.name or "", channel=channel))


def _apply(step: Step, before: Party, details: PartyDetails) -> None:
    changes = details.model_dump(include=set(PartyDetails.model_fields), exclude_none=True)
    if details.email is not None:
        changes["email"] = details.email.lower() or None
    if details.fallback == "none":
        changes["fallback"] = None
    if details.guarantee is not None:
        changes["guarantee_stated"] = True
    party = replace(before, **changes)
    _check(step, party)
    channels.check(step, party)
    earlier = {border: standing_of(step.db, before, border) for border in step.rulebooks}
    PARTIES.change(step.db, before, **changes)
    if details.admitted or (before.admitted and not party.admitted):
        _vouch(step, party, earlier)
    collateral.renew(step, details)


def _vouch(step: Step, party: Party, earlier: dict[str, Standing]) -> None:
    """`--admitted` holds on every border until it is taken back, but lifts no bar."""
    for border, rules in step.rulebooks.items():
        if earlier[border] in BARRED:
            text = f"{party.eic} stays {earlier[border]} on {border}; see `gateway party readmit`."
            step.alert(f"barred {party.eic} {border}", text)
        elif (earlier[border] is Standing.ADMITTED) != party.admitted:
            for admission in ADMISSIONS.all(step.db, party=party.eic, border=border):
                ADMISSIONS.remove(step.db, admission)
            if party.admitted:
                specification.send_open(step, party.eic, rules)


def _check(step: Step, party: Party) -> None:
    if not party.name.strip() or len(party.name) > 150 or not party.name.isprintable():
        raise Refusal("A party's name is one line of 1 to 150 characters.")
    if party.dialect not in DIALECTS:
        raise Refusal(f"{party.dialect!r} is no dialect. Use one of {', '.join(DIALECTS)}.")
    if party.tso and party.admitted:
        raise Refusal(f"{party.eic} is a TSO of this office and cannot be admitted to bid.")
    for other in (*party.related_to, *party.acts_for):
        if known(step.db, other).eic == party.eic:
            raise Refusal(f"{party.eic} cannot be related to itself or act for itself.")
    zones = sorted({zone for rules in step.rulebooks.values() for zone in rules.zones})
    if strange := [zone for zone in party.balance_group_in if zone not in zones]:
        raise Refusal(f"{strange[0]} is no zone of this office; those are {', '.join(zones)}.")
    if party.email is None:
        if "mail" in (party.channel, party.fallback) or party.unsigned_mail:
            raise Refusal(f"{party.eic} has no mail address. Give one with --email.")
        return
    try:
        mail_address(party.email)
    except ValueError as error:
        raise Refusal(f"{error}.") from None
    if owner := PARTIES.first(step.db, PARTIES.c.eic != party.eic, email=party.email):
        raise Refusal(f"{party.email} belongs to {owner.eic}. Each party needs its own address.")
