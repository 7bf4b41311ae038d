"""Transfers that a curtailment left short, and that get their rest when it is revoked."""

from gateway.market.profile import Profile
from gateway.office.common.step import Step
from gateway.store import rights
from gateway.store.rights import MOVEMENTS
from gateway.store.trades import TRANSFERS, State


def make_up(step: Step, cai: str, holder: str, regained: Profile, *, since: int) -> None:
    """Pass regained MW on to those whose transfer was completed short after the step `since`.

    A holds 30 MW and gives notice of 20 to B. An order leaves 12, which B gets. When the order is
    revoked, 18 MW come back: 8 go on to B, and A keeps 10.
    """
    for transfer in TRANSFERS.all(step.db, cai=cai, holder=holder, state=State.DONE):
        cause = f"transfer {transfer.id}"
        moves = MOVEMENTS.all(step.db, cai=cai, cause=cause)
        if moves and moves[0].step < since:
            continue
        missing = transfer.mw - Profile.total(move.mw for move in moves)
        rest = missing.positive().capped(regained)
        rights.move(step.db, step.seq, cai, holder, transfer.beneficiary, rest, cause)
        regained -= rest
