"""Awarding rights, making them usable, and the documents that state them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cache

from gateway.documents import codes, curves
from gateway.documents.messages import Document, Kind, Reason, Series, Status
from gateway.market.profile import Profile, resolution
from gateway.market.time import DAY, Interval, day_of
from gateway.office.parties.standing import readers
from gateway.office.step import Label, Step
from gateway.store import rights, trades
from gateway.store.auctions import Auction
from gateway.store.rights import AUCTIONED, LAPSED, RIGHTS, Holding, Right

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
    rights.move(step.db, step.seq, right.cai, AUCTIONED, party, mw, f"auction {auction.id}")
    for day in missed:
        lost = mw.within(Interval.of_day(day))
        rights.move(step.db, step.seq, right.cai, party, LAPSED, lost, "awarded after the gate")
    return right


def release(step: Step, right: Right) -> None:
    """Make a right usable, and say what may be nominated."""
    announce(step, RIGHTS.change(step.db, right, usable=True), right.buyer, right.interval)


def mark_unpaid(step: Step, right: Right, unpaid: Profile) -> None:
    """Say what may be nominated in the months that have become paid, or unpaid again."""
    whole = Profile.over([right.interval], [1])
    before, usable = right.paid_part(right.buyer, whole), right.usable or unpaid != whole
    if (usable, unpaid) != (right.usable, right.unpaid):
        right = RIGHTS.change(step.db, right, usable=usable, unpaid=unpaid)
        changed = right.paid_part(right.buyer, whole) - before
        if changed and rights.held(step.db, right.cai, right.buyer, changed.span):
            announce(step, right, right.buyer, changed.span)


def nominable(step: Step, right: Right, holder: str, span: Interval) -> Holding:
    free = trades.free(step.db, right.cai, holder, span)
    return Holding(right, holder, right.paid_part(holder, free))


def announce(
    step: Step, right: Right, holder: str, span: Interval, reasons: tuple[Reason, ...] = ()
) -> None:
    """Tell a holder, those who nominate for it, and the TSOs what it may now nominate."""
    rules, holding = step.rulebooks[right.direction.border], nominable(step, right, holder, span)
    drafted = cache(lambda part: _of_holdings(step, [holding], part, reasons))
    for party, part in readers(step.db, holder, rules, span).items():
        step.send(party, drafted(part), Label(day_of(part.start), "RGT", "RGT"))


def series_of(step: Step, holding: Holding, span: Interval, areas: Sequence[str] = ()) -> Series:
    right, in_full = holding.right, span.end - span.start <= _LISTED_IN_FULL
    draw = curves.every_point if in_full else curves.changes_only
    out_area, in_area = step.rulebooks[right.direction.border].areas_of(right.direction, areas)
    return Series(
        business=codes.BUSINESS["rights"],
        out_area=out_area,
        in_area=in_area,
        holder=holding.holder,
        cai=right.cai,
        contract=codes.CONTRACT[right.horizon],
        auction=right.auction,
        curve=codes.CURVE["every_point" if in_full else "changes_only"],
        periods=draw(holding.mw, span, resolution([holding.mw, Profile.over([span], [1])])),
    )


def document(
    series: Sequence[Series], span: Interval, reasons: tuple[Reason, ...] = ()
) -> Document:
    return Document(
        kind=Kind.RIGHTS,
        type=codes.DOCUMENT["rights"],
        interval=span,
        domain=series[0].out_area,
        status=Status(codes.STATUS["final"]),
        series=tuple(replace(each, id=each.id or str(n)) for n, each in enumerate(series, 1)),
        reasons=reasons,
    )


def send(
    step: Step,
    party: str,
    holdings: Sequence[Holding],
    span: Interval,
    tag: str,
    reasons: tuple[Reason, ...] = (),
) -> None:
    label = Label(day_of(span.start), "RGT", tag)
    step.send(party, _of_holdings(step, holdings, span, reasons), label)


def _of_holdings(
    step: Step, holdings: Sequence[Holding], span: Interval, reasons: tuple[Reason, ...]
) -> Document:
    series = [replace(series_of(step, holding, span), reasons=reasons) for holding in holdings]
    return document(series, span, reasons)
