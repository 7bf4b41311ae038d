"""Registering parties and changing their details."""

from dataclasses import replace

from gateway.config.office import mail_address
from gateway.errors import Refusal
from gateway.market import eic
from gateway.office import auctions
from gateway.office.commands import AddParty, PartyDetails, UpdateParty
from gateway.office.step import Step
from gateway.store.auctions import AUCTIONS, Stage
from gateway.store.parties import PARTIES, Party


def add(step: Step, command: AddParty) -> None:
    if problem := eic.fault(command.eic):
        raise Refusal(f"{problem}.")
    if command.eic == step.settings.eic:
        raise Refusal(f"{command.eic} is the office's own EIC.")
    if PARTIES.first(step.db, eic=command.eic):
        raise Refusal(f"{command.eic} is already a party. Change it with `gateway party update`.")
    party = Party(command.eic, command.name, channel="mail" if command.email else "folder")
    _apply(step, PARTIES.add(step.db, party), command)


def update(step: Step, command: UpdateParty) -> None:
    _apply(step, _known(step, command.eic), command)


def _known(step: Step, code: str) -> Party:
    party = PARTIES.first(step.db, eic=code)
    if party is None:
        raise Refusal(f"{code} is not a party. Add it first with `gateway party add`.")
    return party


def _apply(step: Step, before: Party, details: PartyDetails) -> None:
    changes = details.model_dump(exclude_none=True)
    if details.email is not None:
        changes["email"] = details.email.lower() or None
    party = replace(before, **changes)
    _check(step, party)
    PARTIES.change(step.db, before, **changes)
    if party.admitted and not before.admitted:
        for auction in AUCTIONS.all(step.db, AUCTIONS.c.closes > step.at, stage=Stage.OPEN):
            auctions.send_specification(step, auction, party.eic)


def _check(step: Step, party: Party) -> None:
    if not party.name.strip() or len(party.name) > 150 or not party.name.isprintable():
        raise Refusal("A party's name is one line of 1 to 150 characters.")
    if party.tso and party.admitted:
        raise Refusal(f"{party.eic} is a TSO of this office and cannot be admitted to bid.")
    for other in (*party.related_to, *party.acts_for):
        if _known(step, other).eic == party.eic:
            raise Refusal(f"{party.eic} cannot be related to itself or act for itself.")
    if party.email is None:
        if party.channel == "mail" or party.unsigned_mail:
            raise Refusal(f"{party.eic} has no mail address. Give one with --email.")
        return
    try:
        mail_address(party.email)
    except ValueError as error:
        raise Refusal(f"{error}.") from None
    if owner := PARTIES.first(step.db, PARTIES.c.eic != party.eic, email=party.email):
        raise Refusal(f"{party.email} belongs to {owner.eic}. Each party needs its own address.")
