"""The life of a resale: its MW leave the holder, and may come back (at-si-2010 15.2)."""

from collections.abc import Sequence
from dataclasses import replace

from gateway.market.profile import Profile
from gateway.market.rulebook import Gate
from gateway.market.time import Interval
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.curtailment import cuts
from gateway.office.rights import documents
from gateway.office.schedules import gates, updates
from gateway.store import rights
from gateway.store.auctions import Auction
from gateway.store.rights import RESOLD, RIGHTS, Holding
from gateway.store.trades import RESALES, Resale, State


def revise(step: Step, dropped: Sequence[Resale], new: Sequence[Resale]) -> None:
    """Withdraw the resales that a document has dropped, and store its new ones."""
    for resale in dropped:
        _hand_back(step, resale, State.WITHDRAWN)
    for part in new:
        resale = RESALES.add(step.db, replace(part, id=RESALES.next(step.db)))
        cause = f"resale {resale.id} into {resale.auction or f'the daily auction for {resale.day}'}"
        rights.move(step.db, step.seq, resale.cai, resale.holder, RESOLD, resale.mw, cause)
    _tell(step, dropped, new)


def _hand_back(step: Step, resale: Resale, state: State) -> None:
    RESALES.change(step.db, resale, state=state)
    rights.move(
        step.db,
        step.seq,
        resale.cai,
        RESOLD,
        resale.holder,
        resale.mw,
        f"resale {resale.id} {state}",
    )
    for day in resale.asked.span.days():
        if gates.closed(step, resale.direction.border, day, Gate.LONG_TERM):
            lost = resale.mw.within(Interval.of_day(day))
            rights.move(
                step.db,
                step.seq,
                resale.cai,
                resale.holder,
                rights.LAPSED,
                lost,
                "back after the gate",
            )


def _tell(step: Step, back: Sequence[Resale], gone: Sequence[Resale] = ()) -> None:
    """The orders in force also hold for the MW that have come back."""
    resales = (*back, *gone)
    for cai, holder in sorted({(each.cai, each.holder) for each in resales if each.asked}):
        right = RIGHTS.one(step.db, cai=cai)
        span = Profile.total(each.asked for each in resales if each.cai == cai).span
        documents.announce(step, right, holder, span)
        updates.after_rights(step, [(cai, holder, span)])
        more, less = (Profile.total(r.mw for r in part if r.cai == cai) for part in (back, gone))
        if regained := (more - less).positive():
            cuts.enforce_limits(step, right.direction, span, Holding(right, holder, regained))


def returned_to(step: Step, auction: Auction) -> Profile:
    """The MW that holders have resold into a monthly auction."""
    return Profile.total(
        each.mw for each in RESALES.all(step.db, auction=auction.id, state=State.PENDING)
    )


def after_cancellation(step: Step, auction: Auction) -> None:
    """A resale into a monthly auction goes on to its repeat, back to the holder, or is lost."""
    terms = step.rules_of(auction).resale
    open_states = RESALES.c.state.in_((State.PENDING, State.DONE, State.LOST))
    for resale in RESALES.all(step.db, open_states, auction=auction.id):
        if auction.repeated_as:
            RESALES.change(step.db, resale, auction=auction.repeated_as, state=State.PENDING)
            outcome = f"is offered in {auction.repeated_as}"
        elif terms and terms.if_cancelled == "handed-back":
            _hand_back(step, resale, State.HANDED_BACK)
            _tell(step, [resale])
            outcome = "is yours again"
        else:
            RESALES.change(step.db, resale, state=State.LOST)
            outcome = "earns nothing, unless the auction is repeated"
        text = f"{auction.id} is cancelled. What you resold of {resale.cai} {outcome}."
        notify(step, resale.holder, "resale", auction.id, text)
