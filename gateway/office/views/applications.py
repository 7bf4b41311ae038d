"""How far a newcomer's application has come since the operator took it up."""

from typing import NamedTuple

from gateway.market.rulebook.auctions import Requirement
from gateway.office.common.step import Step
from gateway.office.parties.requirements import checklist
from gateway.office.parties.standing import standing_of
from gateway.store.logins import Application
from gateway.store.parties import ADMISSIONS, PARTIES, Standing


class Progress(NamedTuple):
    border: str
    standing: Standing
    missing: list[Requirement]
    reason: str | None


def progress(step: Step, application: Application) -> list[Progress]:
    """The new party's standing on each border that it has asked for, or has a standing on."""
    party, found = PARTIES.one(step.db, eic=application.eic), []
    for border, rules in step.rulebooks.items():
        standing = standing_of(step.db, party, border)
        if standing is Standing.NONE and rules.name not in application.rulebooks:
            continue
        missing, reason = [], None
        if standing in (Standing.NONE, Standing.APPLIED):
            missing = [each for each, met in checklist(step, party, rules) if not met]
        elif standing is Standing.REFUSED:
            reason = ADMISSIONS.one(step.db, party=party.eic, border=border).reason
        found.append(Progress(border, standing, missing, reason))
    return found
