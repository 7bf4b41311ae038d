"""The life of a resale: its MW leave the holder, and may come back (at-si-2010 15.2)."""

from dataclasses import replace

from gateway.market.profile import Profile
from gateway.office.common.step import Step
from gateway.store import rights
from gateway.store.auctions import Auction
from gateway.store.rights import RESOLD
from gateway.store.trades import RESALES, Resale, State


def store(step: Step, new: Resale) -> None:
    """Record a resale, and take its MW from the holder."""
    resale = RESALES.add(step.db, replace(new, id=RESALES.next(step.db)))
    cause = f"resale {resale.id} into {resale.auction or f'the daily auction for {resale.day}'}"
    rights.move(step.db, step.seq, resale.cai, resale.holder, RESOLD, resale.mw, cause)


def hand_back(step: Step, resale: Resale, state: State) -> None:
    """End a resale, and move its MW back. The caller must follow that up as returned MW."""
    RESALES.change(step.db, resale, state=state)
    cause = f"resale {resale.id} {state}"
    rights.move(step.db, step.seq, resale.cai, RESOLD, resale.holder, resale.mw, cause)


def returned_to(step: Step, auction: Auction) -> Profile:
    """The MW that holders have resold into a monthly auction."""
    return Profile.total(
        each.mw for each in RESALES.all(step.db, auction=auction.id, state=State.PENDING)
    )
