"""Awarding a right, and making it usable once it is paid."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import Connection

from gateway.market.profile import Profile
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.office.rights import documents
from gateway.store import restores, rights
from gateway.store.auctions import Auction
from gateway.store.rights import AUCTIONED, LAPSED, RIGHTS, Right


def cai_of(db: Connection, auction: Auction, party: str) -> str:
    """The capacity agreement identification (CAI) of what a party wins in an auction."""
    if right := RIGHTS.first(db, auction=auction.id, buyer=party):
        return right.cai
    letter = auction.period.horizon.letter
    return (
        f"{party}-{letter}{auction.period.first_day:%y%m%d}-{restores.serial(db, auction.number)}"
    )


def award(step: Step, auction: Auction, party: str, mw: Profile, missed: Sequence[date]) -> Right:
    """Give a party the MW that it has won. They are not usable until `release` or a payment.

    `missed` are the days whose nomination gate closed before the auction did. Their MW lapse.
    """
    span = auction.period.interval
    right = Right(
        cai=cai_of(step.db, auction, party),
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
    right = RIGHTS.change(step.db, right, usable=True)
    documents.announce(step, right, right.buyer, right.interval)
