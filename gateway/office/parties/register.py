"""Registering parties and changing their details."""

from dataclasses import replace

from gateway.config.office import mail_address
from gateway.documents.mapping import DIALECTS
from gateway.errors import Refusal
from gateway.market import eic
from gateway.market.rulebook import Rulebook
from gateway.office.common.step import Step
from gateway.office.parties import reachability
from gateway.office.parties.commands import PartyDetails
from gateway.office.parties.standing import standing_of
from gateway.store.parties import ADMISSIONS, BARRED, PARTIES, Party, Standing, known


def enter(step: Step, details: PartyDetails) -> Party:
    """Add a new party with its EIC and its name. `change` stores its other details."""
    if problem := eic.fault(details.eic):
        raise Refusal(f"{problem}.")
    if details.eic == step.settings.eic:
        raise Refusal(f"{details.eic} is the office's own EIC.")
    channel = "mail" if details.email else "folder"
    return PARTIES.add(step.db, Party(details.eic, details.name or "", channel=channel))


def change(step: Step, before: Party, details: PartyDetails) -> list[Rulebook]:
    """Check and store these details. Returns the rulebooks under which they admit the party."""
    changes = details.model_dump(include=set(PartyDetails.model_fields), exclude_none=True)
    if details.email is not None:
        changes["email"] = details.email.lower() or None
    if details.fallback == "none":
        changes["fallback"] = None
    if details.guarantee is not None:
        changes["guarantee_stated"] = True
    party = replace(before, **changes)
    _check(step, party)
    reachability.check(step, party)
    earlier = {border: standing_of(step.db, before, border) for border in step.rulebooks}
    PARTIES.change(step.db, before, **changes)
    if details.admitted or (before.admitted and not party.admitted):
        return _vouch(step, party, earlier)
    return []


def _vouch(step: Step, party: Party, earlier: dict[str, Standing]) -> list[Rulebook]:
    """Apply `--admitted` or its withdrawal, and return the rulebooks that newly admit the party.

    The option holds on every border until it is taken back, but lifts no bar.
    """
    newly_admitted = []
    for border, rules in step.rulebooks.items():
        if earlier[border] in BARRED:
            text = f"{party.eic} stays {earlier[border]} on {border}; see `gateway party readmit`."
            step.alert(f"barred {party.eic} {border}", text)
        elif (earlier[border] is Standing.ADMITTED) != party.admitted:
            for admission in ADMISSIONS.all(step.db, party=party.eic, border=border):
                ADMISSIONS.remove(step.db, admission)
            if party.admitted:
                newly_admitted.append(rules)
    return newly_admitted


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
