"""Transfers that a curtailment left short, and that get their rest when it is revoked."""

from collections.abc import Iterable

from gateway.market.profile import Profile
from gateway.office.common.step import Step
from gateway.store import rights
from gateway.store.rights import MOVEMENTS, Movement
from gateway.store.trades import TRANSFERS, State, Transfer


def _moves(step: Step, transfer: Transfer) -> list[Movement]:
    return MOVEMENTS.all(step.db, cai=transfer.cai, cause=f"transfer {transfer.id}")


def completed_in(step: Step, transfer: Transfer) -> int:
    """The step that completed a transfer. Before the stored format 0006, only its MW tell."""
    if transfer.completed_in is not None:
        return transfer.completed_in
    moves = _moves(step, transfer)
    return moves[0].step if moves else step.seq


def completed_after(step: Step, cais: Iterable[str], since: int) -> list[Transfer]:
    """The transfers of these rights that were completed after the step `since`."""
    found = []
    for cai in sorted(cais):
        done = TRANSFERS.all(step.db, cai=cai, state=State.DONE)
        found += [transfer for transfer in done if completed_in(step, transfer) > since]
    return found


def step_of(step: Step, move: Movement) -> int:
    """The step as of which a movement counts. A transfer's rest counts from its completion."""
    kind, _, number = move.cause.partition(" ")
    if kind == "transfer" and number.isdigit():
        return completed_in(step, TRANSFERS.one(step.db, id=int(number)))
    return move.step


def make_up(step: Step, transfer: Transfer, regained: Profile) -> None:
    """Pass on what the transfer lacks, out of the MW that its holder has regained.

    A holds 30 MW and gives notice of 20 to B. An order leaves 12, which B gets. When the order is
    revoked, 18 MW come back: 8 go on to B, and A keeps 10.
    """
    missing = transfer.mw - Profile.total(move.mw for move in _moves(step, transfer))
    rest = missing.positive().capped(regained)
    cause = f"transfer {transfer.id}"
    rights.move(step.db, step.seq, transfer.cai, transfer.holder, transfer.beneficiary, rest, cause)
