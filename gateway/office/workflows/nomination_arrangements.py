"""Letting one party nominate for another: a membership or a partnership begins."""

from gateway.office.common.step import Step
from gateway.office.parties import arrangements
from gateway.office.parties.commands import Join, Partner
from gateway.office.rights import documents
from gateway.store.parties import Arrangement


def join(step: Step, command: Join) -> None:
    """A holder joins a balance group, which then nominates for it."""
    _begin(step, arrangements.memberships(step, command))


def partner(step: Step, command: Partner) -> None:
    """Two parties become partners, and each nominates one side for both."""
    _begin(step, arrangements.partnership(step, command))


def _begin(step: Step, drafts: list[Arrangement]) -> None:
    for arrangement in drafts:
        arrangements.add(step, arrangement)
        documents.send_to_new_nominator(step, arrangement)
