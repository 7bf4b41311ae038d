"""Resold MW leave their holder, and come back if it withdraws or their auction cannot sell them."""

from gateway.engine.submission import Outcome, Submission
from gateway.market.product import shrink
from gateway.market.profile import Profile, plain
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.rights import documents
from gateway.office.schedules import updates
from gateway.office.secondary import resale_document, resales
from gateway.office.workflows import returned_rights
from gateway.store import rights
from gateway.store.auctions import Auction
from gateway.store.rights import RIGHTS
from gateway.store.trades import RESALES, Resale, State


def judge(step: Step, submission: Submission) -> Outcome:
    """Accept or reject a resale, or its revision."""
    return resale_document.judge(step, submission, _revise)


def _revise(step: Step, dropped: list[Resale], new: list[Resale]) -> None:
    for resale in dropped:
        resales.hand_back(step, resale, State.WITHDRAWN)
    for resale in new:
        resales.store(step, resale)
    changes = [*dropped, *new]
    for cai, holder in sorted({(each.cai, each.holder) for each in changes}):
        right = RIGHTS.one(step.db, cai=cai)
        span = Profile.total(each.asked for each in changes if each.cai == cai).span
        back = Profile.total(each.mw for each in dropped if each.cai == cai)
        gone = Profile.total(each.mw for each in new if each.cai == cai)
        regained = (back - gone).positive()
        if regained:
            returned_rights.after_return(step, right, holder, regained, span=span)
        else:
            documents.announce(step, right, holder, span)
            updates.after_rights(step, [(cai, holder, span)])


def hand_back_unsold(step: Step, auction: Auction) -> None:
    """Give back the resold MW that a reduction period has kept a monthly auction from selling.

    No buyer pays for them, so they earn nothing. The order cuts them as if never resold. Of 30
    resold MW, 20 come back in the hours in which only 10 MW remain.
    """
    if not auction.reductions:
        return
    offered = RESALES.all(step.db, auction=auction.id, state=State.PENDING)
    sold = shrink([resale.mw for resale in offered], auction.reductions)
    for resale, mw in zip(offered, sold, strict=True):
        unsold = resale.mw - mw
        if not unsold:
            continue
        RESALES.change(step.db, resale, mw=mw)
        cause = f"resale {resale.id} reduced"
        rights.move(step.db, step.seq, resale.cai, rights.RESOLD, resale.holder, unsold, cause)
        text = (
            f"A TSO's limit kept {auction.id} from selling {plain(unsold.mwh)} MWh that you resold "
            f"of {resale.cai}. They come back to you, and the limit applies to them."
        )
        notify(step, resale.holder, "resale", auction.id, text)
        right = RIGHTS.one(step.db, cai=resale.cai)
        returned_rights.after_return(step, right, resale.holder, unsold)


def after_cancellation(step: Step, auction: Auction) -> None:
    """A resale into a monthly auction goes on to its repeat, back to the holder, or is lost."""
    terms = step.rules_of(auction).resale
    open_states = RESALES.c.state.in_((State.PENDING, State.DONE, State.LOST))
    for resale in RESALES.all(step.db, open_states, auction=auction.id):
        if auction.repeated_as:
            RESALES.change(step.db, resale, auction=auction.repeated_as, state=State.PENDING)
            outcome = f"is offered in {auction.repeated_as}"
        elif terms and terms.if_cancelled == "handed-back":
            resales.hand_back(step, resale, State.HANDED_BACK)
            right = RIGHTS.one(step.db, cai=resale.cai)
            back = returned_rights.after_return(step, right, resale.holder, resale.mw)
            outcome = "is yours again"
            if resale.mw and not back:
                outcome = "has come back, but nothing of it is left to use"
        else:
            RESALES.change(step.db, resale, state=State.LOST)
            outcome = "earns nothing, unless the auction is repeated"
        text = f"{auction.id} is cancelled. What you resold of {resale.cai} {outcome}."
        notify(step, resale.holder, "resale", auction.id, text)
