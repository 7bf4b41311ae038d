"""Which of a rulebook's requirements for admission a party meets."""

from collections.abc import Iterator

from gateway.market.rulebook import Rulebook
from gateway.market.rulebook.auctions import Requirement
from gateway.market.time import LAST_DAY, day_of
from gateway.office.common.step import Step
from gateway.office.parties.standing import arrangements, is_balance_group
from gateway.store.parties import ADMISSIONS, Party


def checklist(step: Step, party: Party, rules: Rulebook) -> Iterator[tuple[Requirement, bool]]:
    """Each of the rulebook's requirements, and whether the party meets it."""
    admission = ADMISSIONS.first(step.db, party=party.eic, border=rules.border)
    joined = arrangements(
        step.db,
        day_of(step.at),
        LAST_DAY,
        holder=party.eic,
        border=rules.border,
        kind="membership",
    )
    for requirement in rules.parties.requirements:
        met = bool(admission and requirement.key in admission.met)
        if zones := requirement.balance_group_in:
            met = any(is_balance_group(party, zone) for zone in zones)
            met = met or any(membership.zone in zones for membership in joined)
        yield requirement, met or party.admitted
