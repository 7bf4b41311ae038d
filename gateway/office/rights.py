"""Awarding rights, making them usable, and the documents that state them."""

from collections.abc import Sequence
from datetime import date

from gateway.documents import codes, curves
from gateway.documents.messages import Document, Kind, Reason, Series, Status
from gateway.market.findings import Code
from gateway.market.profile import Profile, resolution
from gateway.market.time import DAY, Interval, day_of
from gateway.office.step import Label, Step
from gateway.store import rights
from gateway.store.auctions import Auction
from gateway.store.rights import AUCTIONED, LAPSED, RIGHTS, Holding, Right
from gateway.store.schedules import NOMINATIONS

# Up to this length a document lists every point; a longer one lists the changes.
_LISTED_IN_FULL = 32 * DAY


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
    rights.move(step.db, step.seq, right.cai, AUCTIONED, party, mw)
    for day in missed:
        rights.move(step.db, step.seq, right.cai, party, LAPSED, mw.within(Interval.of_day(day)))
    return right


def release(step: Step, right: Right, *, holder: str | None = None) -> None:
    """Make a right usable, and tell its holder what may be nominated."""
    if not right.usable or holder:
        right = RIGHTS.change(step.db, right, usable=True)
        for holding in rights.holdings_of(step.db, right, right.interval):
            send(step, holding.holder, [holding], right.interval, "RGT")


def in_use(step: Step, right: Right) -> bool:
    return NOMINATIONS.first(step.db, cai=right.cai, final=True) is not None


def revoke(step: Step, right: Right) -> None:
    reasons = (Reason(Code.AUCTION_CANCELLED, f"{right.auction} is cancelled."),)
    send(
        step, right.buyer, [Holding(right, right.buyer, Profile())], right.interval, "RGT", reasons
    )


def send(
    step: Step,
    party: str,
    holdings: Sequence[Holding],
    span: Interval,
    tag: str,
    reasons: tuple[Reason, ...] = (),
) -> None:
    in_full = span.end - span.start <= _LISTED_IN_FULL
    draw = curves.every_point if in_full else curves.changes_only
    fine = resolution([*(holding.mw for holding in holdings), Profile.over([span], [1])])
    series = []
    for number, holding in enumerate(holdings, 1):
        right = holding.right
        out_area, in_area = step.rulebooks[right.direction.border].areas_of(right.direction)
        series.append(
            Series(
                id=str(number),
                business=codes.BUSINESS["rights"],
                out_area=out_area,
                in_area=in_area,
                holder=holding.holder,
                cai=right.cai,
                contract=codes.CONTRACT[right.horizon],
                auction=right.auction,
                curve=codes.CURVE["every_point" if in_full else "changes_only"],
                periods=draw(holding.mw, span, fine),
                reasons=reasons,
            )
        )
    document = Document(
        kind=Kind.RIGHTS,
        type=codes.DOCUMENT["rights"],
        interval=span,
        domain=series[0].out_area,
        status=Status(codes.STATUS["final"]),
        series=tuple(series),
        reasons=reasons,
    )
    step.send(party, document, Label(day_of(span.start), "RGT", tag))
