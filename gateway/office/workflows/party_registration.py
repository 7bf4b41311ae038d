"""Adding a party or changing it, with what follows for its auctions and its guarantee."""

from gateway.errors import Refusal
from gateway.office.auctions import specification
from gateway.office.common.step import Step
from gateway.office.parties import register, requirements
from gateway.office.parties.commands import AddParty, ImportParties, PartyDetails, UpdateParty
from gateway.office.secondary import conditions
from gateway.office.settlement import collateral
from gateway.store.parties import PARTIES, known

_MOST_PROBLEMS = 50


def add(step: Step, command: AddParty) -> None:
    """Register a new party."""
    if PARTIES.first(step.db, eic=command.eic):
        raise Refusal(f"{command.eic} is already a party. Change it with `gateway party update`.")
    register.enter(step, command)
    _apply(step, command)


def update(step: Step, command: UpdateParty) -> None:
    """Change a party's details."""
    _apply(step, command)


def import_all(step: Step, command: ImportParties) -> tuple[int, int]:
    """Add or change all the parties of a file, or none. Returns how many were new and known."""
    new = [row for row in command.rows if PARTIES.first(step.db, eic=row.eic) is None]
    problems: dict[int, Refusal] = {}
    for row in new:  # all are entered first, because a row may name the party of a later row
        try:
            register.enter(step, row)
        except Refusal as refusal:
            problems[row.line] = refusal
    for row in command.rows:
        try:
            if row.line not in problems:
                _apply(step, row)
        except Refusal as refusal:
            problems[row.line] = refusal
    if problems:
        lines = sorted(problems)[:_MOST_PROBLEMS]
        raise Refusal("\n".join(f"{command.file}, line {n}: {problems[n]}" for n in lines))
    return len(new), len(command.rows) - len(new)


def _apply(step: Step, details: PartyDetails) -> None:
    before = known(step.db, details.eic)
    with conditions.followed(step, details.eic):
        newly_admitted = register.change(step, before, details)
    after = known(step.db, details.eic)
    if (after.admitted, after.balance_group_in) != (before.admitted, before.balance_group_in):
        requirements.report_with_members(step, details.eic)
    for rules in newly_admitted:
        specification.send_open(step, details.eic, rules)
    collateral.renew(step, details)
