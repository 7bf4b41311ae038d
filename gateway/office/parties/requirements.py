"""Which of a rulebook's requirements a party meets, at its admission and afterwards."""

from collections.abc import Iterator, Sequence

from gateway.market.rulebook import Rulebook
from gateway.market.rulebook.auctions import Requirement
from gateway.market.time import LAST_DAY, day_of
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.parties.standing import arrangements, is_balance_group, standing_of
from gateway.store import alerts
from gateway.store.deadlines import Deadline
from gateway.store.parties import ADMISSIONS, PARTIES, Party, Standing


def checklist(step: Step, party: Party, rules: Rulebook) -> Iterator[tuple[Requirement, bool]]:
    """Each of the rulebook's requirements, and whether the party meets it."""
    admission = ADMISSIONS.first(step.db, party=party.eic, border=rules.border)
    for requirement in rules.parties.requirements:
        if requirement.balance_group_in:
            met = has_balance_group(step, party, rules, requirement.balance_group_in)
        else:
            met = party.admitted or bool(admission and requirement.key in admission.met)
        yield requirement, met


def has_balance_group(step: Step, party: Party, rules: Rulebook, zones: Sequence[str]) -> bool:
    """Whether the party is a balance group in one of these zones, or has signed up with one.

    A membership that is yet to begin counts (at-ch-2011 6.1), and one that has ended does not.
    """
    if any(is_balance_group(party, zone) for zone in zones):
        return True
    own = {"holder": party.eic, "border": rules.border, "kind": "membership"}
    for membership in arrangements(step.db, day_of(step.at), LAST_DAY, **own):
        group = PARTIES.one(step.db, eic=membership.nominator)
        if membership.zone in zones and is_balance_group(group, membership.zone):
            return True
    return False


def lacking(step: Step, party: Party, rules: Rulebook) -> str | None:
    """What an admitted party has lost of its requirements, in words (at-ch-2011 6.3).

    Only balance groups can be lost unnoticed. For a paper, the operator suspends the party.
    """
    lost = []
    for requirement in rules.parties.requirements:
        zones = requirement.balance_group_in
        if zones and not has_balance_group(step, party, rules, zones):
            lost.append(f"{requirement.text} ({rules.cite(requirement.article)})")
    return f"{party.eic} no longer has {' and '.join(lost)}." if lost else None


def report(step: Step, eic: str, rules: Rulebook) -> None:
    """After a change of balance groups: tell an admitted party and the operator what it lacks."""
    party = PARTIES.one(step.db, eic=eic)
    topic = f"requirements {eic} {rules.border}"
    problem = lacking(step, party, rules)
    if problem is None or standing_of(step.db, party, rules.border) is not Standing.ADMITTED:
        alerts.resolve(step.db, topic)
        return
    text = f"{problem} Until that is mended, its bids on {rules.border} do not count."
    notify(step, eic, "requirements", rules.name, text)
    step.alert(topic, text)


def report_with_members(step: Step, eic: str) -> None:
    """A party has become a balance group, or ceased to be one. That also bears on its members."""
    for border, rules in step.rulebooks.items():
        led = {"nominator": eic, "border": border, "kind": "membership"}
        members = [each.holder for each in arrangements(step.db, day_of(step.at), LAST_DAY, **led)]
        for party in dict.fromkeys([eic, *members]):
            report(step, party, rules)


def at_end_of_membership(step: Step, deadline: Deadline) -> None:
    """The last day of a membership is over."""
    eic, _ = deadline.subject.split()
    if deadline.border in step.rulebooks:
        report(step, eic, step.rulebooks[deadline.border])
