"""Awarding a right, and making it usable once it is paid."""

from collections.abc import Sequence
from datetime import date

from gateway.market.profile import Profile
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.office.rights import documents
from gateway.store import rights
from gateway.store.auctions import Auction
from gateway.store.rights import AUCTIONED, LAPSED, RIGHTS, Right


def cai_of(auction: Auction, party: str) -> str:
    letter = auction.period.horizon.name[0]
    return f"{party}-{letter}{auction.period.first_day:%y%m%d}-{auction.number}"


def award(step: Step, auction: Auction, party: str, mw: Profile, missed: Sequence[date]) -> Right:
    """`missed` are the days whose nomination gate closed before the auction did."""
    span = auction.period.interval
    right = Right(
        cai=cai_of(auction, party),
        auction=auction.id,
        buyer=party,
        direction=auction.direction,
        horizon=auction.period.horizon,
        start=span.start,
        end=span.end,
        usable=False,
    )
    right = RIGHTS.first(step.db, cai=right.cai) or RIGHTS.add(step.db, right)
    rights.move(step.db, step.seq, right.cai, AUCTIONED, party, mw, f"auction {auction.id}")
    for day in missed:
        lost = mw.within(Interval.of_day(day))
        rights.move(step.db, step.seq, right.cai, party, LAPSED, lost, "awarded after the gate")
    return right


def release(step: Step, right: Right) -> None:
    """Make a right usable, and say what may be nominated."""
    documents.announce(
        step, RIGHTS.change(step.db, right, usable=True), right.buyer, right.interval
    )


def mark_unpaid(step: Step, right: Right, unpaid: Profile) -> None:
    """Say what may be nominated in the months that have become paid, or unpaid again."""
    whole = Profile.over([right.interval], [1])
    before, usable = right.paid_part(right.buyer, whole), right.usable or unpaid != whole
    if (usable, unpaid) != (right.usable, right.unpaid):
        right = RIGHTS.change(step.db, right, usable=usable, unpaid=unpaid)
        changed = right.paid_part(right.buyer, whole) - before
        if changed and rights.held(step.db, right.cai, right.buyer, changed.span):
            documents.announce(step, right, right.buyer, changed.span)
