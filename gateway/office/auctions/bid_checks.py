"""Judging one bid by itself: its auction, its gate, its shape and its terms."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from gateway.documents.codes import BUSINESS, INDICATOR, UNIT
from gateway.documents.curves import Resolution
from gateway.documents.form import Examined
from gateway.documents.messages import Series
from gateway.engine.submission import Submission
from gateway.market.bids import Form, faults_alone
from gateway.market.findings import Code, Fault
from gateway.market.product import Product
from gateway.market.profile import ZERO, Profile, plain
from gateway.market.time import MINUTE, Horizon, Interval, show
from gateway.office.auctions import eligibility
from gateway.office.common.step import Step
from gateway.store.auctions import Auction, PlacedBid, Stage


@dataclass(frozen=True)
class Lot:
    """An auction as one bid document meets it.

    `closed` says why the auction takes no more bids, if so. `barriers` are the faults that keep
    out every bid of this document, such as a gate that is not open or a party that is not admitted.
    """

    auction: Auction
    product: Product
    closed: str | None
    barriers: list[Fault]

    @classmethod
    def of(cls, step: Step, submission: Submission, auction: Auction) -> "Lot":
        """Look at the auction's gate and at the bidder, once for all the document's bids."""
        product = step.product_of(auction)
        closed = _why_closed(auction, submission)
        barriers = []
        if closed and auction.stage == Stage.CANCELLED:
            barriers.append((Code.GATE, closed))
        elif closed:
            text = f"{closed} The bid was received at {show(submission.received)}."
            barriers.append((Code.GATE, text))
        elif too_early := _why_too_early(auction, submission.received):
            barriers.append((Code.GATE, too_early))
        if barrier := eligibility.barrier(step, submission.party, product):
            barriers.append(barrier)
        return cls(auction, product, closed, barriers)

    @property
    def first_come(self) -> bool:
        """Whether its bids are requests, which are served as they come."""
        return self.product.period.first_come


def _why_closed(auction: Auction, submission: Submission) -> str | None:
    if auction.stage == Stage.CANCELLED:
        repeat = f" Bid in {auction.repeated_as}." if auction.repeated_as else ""
        return f"{auction.id} is cancelled.{repeat}"
    # A paper form is due "at the latest" at its deadline (cz-sk-2005 3); a document before it.
    at_the_gate = submission.received == auction.closes and not submission.entered_by
    if submission.received > auction.closes or at_the_gate or auction.stage == Stage.CLEARED:
        return f"Bidding in {auction.id} closed at {show(auction.closes)}."
    return None


def _why_too_early(auction: Auction, received: datetime) -> str | None:
    if received < auction.opens:
        return f"Bidding in {auction.id} opens at {show(auction.opens)}. Send it then."
    if auction.voided_at and received < auction.voided_at:
        return f"All bids received before {show(auction.voided_at)} are void. Send it again."
    if auction.stage == Stage.PLANNED:
        return f"{auction.id} waits for its offered capacity. Bid once its specification is out."
    return None


def read(
    step: Step, submission: Submission, examined: Examined, lot: Lot, position: int
) -> tuple[PlacedBid | None, list[Fault]]:
    """Read one bid, and find its faults. The bid is None if its values cannot be read at all."""
    shape = list(_shape_faults(examined, lot))
    faults = [*lot.barriers, *_term_faults(examined.series, lot), *shape]
    if shape or examined.faults:
        return None, faults
    bid = _placed(step, submission, examined, lot, position)
    alone = faults_alone(bid.terms(), lot.product, lot.auction.offered)
    return bid, [*faults, *((Code.LOCAL_RULE, text) for text in alone)]


def _shape_faults(bid: Examined, lot: Lot) -> Iterator[Fault]:
    name = lot.auction.id
    period = lot.auction.period
    wanted = Resolution.of(period, lot.product.mtu)
    allowed = [wanted]
    if period.horizon is Horizon.CUSTOM:  # whole months may also be counted in days
        allowed.append(Resolution(days=len(period.interval.days())))
    if lot.product.name != "base" and period.horizon is Horizon.DAILY:
        allowed.append(Resolution(days=1))  # one point for all the peak or off-peak hours
    if any(Resolution.parse(each.resolution) not in allowed for each in bid.series.periods):
        shape = (
            "one point" if period.horizon.long_term else f"a point for each {lot.product.unit_name}"
        )
        yield Code.RESOLUTION, f"A bid in {name} is {shape} at resolution {wanted}."
    if not bid.curve.faults and not bid.curve.covers(period.interval):
        hours = plain(Profile.over([period.interval], [1]).mwh)
        yield Code.INTERVAL, f"A bid in {name} covers {period.interval}, all {hours} hours."


def _term_faults(series: Series, lot: Lot) -> Iterator[Fault]:
    auction, rules = lot.auction, lot.product.rules
    article = rules.cite(rules.bidding.article)
    if rules.direction(series.out_area, series.in_area) != auction.direction:
        out_area, in_area = rules.areas_of(auction.direction)
        text = (
            f"{auction.id} sells {auction.direction}: out_Domain {out_area}, in_Domain {in_area}."
        )
        yield Code.AREA, text
    unit = UNIT[rules.bidding.price_per]
    by_the_hour = auction.mtu == 60 and not auction.period.horizon.long_term
    units = UNIT.values() if by_the_hour else [unit]  # for one hour, both mean the same
    if series.price_unit not in (None, *units):
        yield (
            Code.LOCAL_RULE,
            f"The price unit must be {unit}, not {series.price_unit} ({article}).",
        )
    if series.linked:
        yield Code.LOCAL_RULE, f"Linked bids are not taken ({article}). Send each bid by itself."
    if series.business == BUSINESS["request"] and not lot.first_come:
        yield Code.BUSINESS_TYPE, f"A bid has business type {BUSINESS['bid']}, and a price."


def _form(series: Series) -> Form:
    if series.block == INDICATOR["yes"]:
        return Form.BLOCK
    return Form.DIVISIBLE if series.divisible == INDICATOR["yes"] else Form.ALL_OR_NOTHING


def _placed(
    step: Step, submission: Submission, bid: Examined, lot: Lot, position: int
) -> PlacedBid:
    series = bid.series
    times = len(lot.product.slots) // len(bid.curve.mw)  # one point may stand for a whole day
    mw = lot.product.in_own_hours(list(map(int, bid.curve.mw)) * times)
    prices = [ZERO] * len(mw)  # an intraday request is free
    if not lot.first_come:
        stated = zip(mw, list(bid.curve.prices) * times, strict=True)
        prices = [price if asked and price else ZERO for asked, price in stated]
    return PlacedBid(
        auction=lot.auction.id,
        party=submission.party.eic,
        document=submission.document.id,
        series=series.id,
        revision=submission.revision,
        schema_version=str(submission.document.version),
        mw=mw,
        prices=tuple(prices),
        form=_form(series),
        placed_at=submission.received,
        message=step.message,
        entry=step.seq if submission.entered_by else 0,
        entered_by=submission.entered_by,
        position=position,
    )


def request_gate(product: Product, slot: Interval) -> datetime:
    """When the intraday requests for one unit close."""
    assert product.rules.intraday is not None, "only such a rulebook has an intraday auction"
    return slot.start - MINUTE * product.rules.intraday.request_minutes


def intraday_faults(bid: PlacedBid, lot: Lot) -> Iterator[Fault]:
    """The first unit that a request asks for too late. Each has its own gate (at-si-2010 12.3)."""
    rules = lot.product.rules
    assert rules.intraday is not None, "only such a rulebook has an intraday auction"
    for slot, mw in zip(lot.product.slots, bid.mw, strict=True):
        if mw and bid.placed_at >= request_gate(lot.product, slot):
            text = (
                f"Requests for the {lot.product.unit_name} from {show(slot.start)} "
                f"closed at {show(request_gate(lot.product, slot))}"
            )
            yield Code.GATE, f"{text} ({rules.cite(rules.intraday.article)}). Ask for 0 MW there."
            return
