"""Letting one party nominate for another: a membership or a partnership begins or ends."""

from gateway.office.common.step import Step
from gateway.office.parties import arrangements
from gateway.office.parties.commands import EndArrangement, Join, Partner
from gateway.office.rights import documents
from gateway.office.secondary import conditions
from gateway.store.parties import Arrangement


def join(step: Step, command: Join) -> None:
    """A holder joins a balance group, which then nominates for it."""
    _begin(step, arrangements.memberships(step, command))


def partner(step: Step, command: Partner) -> None:
    """Two parties become partners, and each nominates one side for both."""
    _begin(step, arrangements.partnership(step, command))


def end(step: Step, command: EndArrangement) -> None:
    """A holder leaves its balance group or its partner. It may then be unable to nominate."""
    with conditions.followed(step, command.eic):
        arrangements.end(step, command)


def _begin(step: Step, drafts: list[Arrangement]) -> None:
    for arrangement in drafts:
        with conditions.followed(step, arrangement.holder):
            arrangements.add(step, arrangement)
        documents.send_to_new_nominator(step, arrangement)
