"""Judging one bid by itself: its auction, its gate, its shape and its terms."""

from collections.abc import Iterator
from dataclasses import dataclass

from gateway.documents.codes import BUSINESS, INDICATOR, UNIT
from gateway.documents.curves import Resolution
from gateway.documents.form import Examined
from gateway.documents.messages import Series
from gateway.engine.submission import Submission
from gateway.market.bids import Form, faults_alone
from gateway.market.findings import Code, Fault
from gateway.market.product import Product
from gateway.market.profile import ZERO
from gateway.market.time import MINUTE, Horizon, show
from gateway.office.auctions import cover
from gateway.office.common.step import Step
from gateway.office.parties.standing import not_admitted
from gateway.store.auctions import Auction, PlacedBid, Stage


@dataclass(frozen=True)
class Lot:
    """An auction as one submission meets it. `barriers` keep out every bid of that submission."""

    auction: Auction
    product: Product
    closed: str | None
    barriers: list[Fault]

    @classmethod
    def of(cls, step: Step, submission: Submission, auction: Auction) -> "Lot":
        product, party, received = step.product_of(auction), submission.party, submission.received
        closed, barriers = None, []
        if auction.stage == Stage.CANCELLED:
            closed = f"{auction.id} is cancelled."
            closed += f" Bid in {auction.repeated_as}." if auction.repeated_as else ""
            barriers.append((Code.GATE, closed))
        elif received >= auction.closes or auction.stage == Stage.CLEARED:
            closed = f"Bidding in {auction.id} closed at {show(auction.closes)}."
            barriers.append((Code.GATE, f"{closed} The bid was received at {show(received)}."))
        elif received < auction.opens:
            text = f"Bidding in {auction.id} opens at {show(auction.opens)}. Send it then."
            barriers.append((Code.GATE, text))
        elif auction.voided_at and received < auction.voided_at:
            text = f"All bids received before {show(auction.voided_at)} are void. Send it again."
            barriers.append((Code.GATE, text))
        elif auction.stage == Stage.PLANNED:
            text = (
                f"{auction.id} waits for its offered capacity. Bid once its specification is out."
            )
            barriers.append((Code.GATE, text))
        if problem := not_admitted(step.db, party, auction.direction.border):
            barriers.append((Code.NOT_ADMITTED, problem))
        elif problem := cover.below_minimum(step, party, product):
            barriers.append((Code.CREDIT, problem))
        return cls(auction, product, closed, barriers)

    @property
    def intraday(self) -> bool:
        return self.product.horizon is Horizon.INTRADAY


def read(
    step: Step, submission: Submission, examined: Examined, lot: Lot, position: int
) -> tuple[PlacedBid | None, list[Fault]]:
    """The bid, if its values could be read at all, and its faults."""
    shape = list(_shape_faults(examined, lot))
    faults = [*lot.barriers, *_term_faults(examined.series, lot), *shape]
    if shape or examined.faults:
        return None, faults
    bid = _placed(step, submission, examined, lot, position)
    alone = faults_alone(bid.terms(), lot.product, lot.auction.offered)
    return bid, [*faults, *((Code.LOCAL_RULE, text) for text in alone)]


def _shape_faults(bid: Examined, lot: Lot) -> Iterator[Fault]:
    name, period = lot.auction.id, lot.auction.period
    wanted = Resolution.of(period.horizon)
    flat = (
        [Resolution(days=1)] if lot.product.name != "base" and not period.horizon.long_term else []
    )
    if any(Resolution.parse(each.resolution) not in (wanted, *flat) for each in bid.series.periods):
        shape = "one point" if period.horizon.long_term else "a point for each hour"
        yield Code.RESOLUTION, f"A bid in {name} is {shape} at resolution {wanted}."
    if not bid.curve.faults and not bid.curve.covers(period.interval):
        hours = period.interval.hours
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
    units = [unit] if auction.period.horizon.long_term else UNIT.values()
    if series.price_unit not in (None, *units):
        yield (
            Code.LOCAL_RULE,
            f"The price unit must be {unit}, not {series.price_unit} ({article}).",
        )
    if series.linked:
        yield Code.LOCAL_RULE, f"Linked bids are not taken ({article}). Send each bid by itself."
    if series.business == BUSINESS["request"] and not lot.intraday:
        yield Code.BUSINESS_TYPE, f"A bid has business type {BUSINESS['bid']}, and a price."


def _placed(
    step: Step, submission: Submission, bid: Examined, lot: Lot, position: int
) -> PlacedBid:
    series = bid.series
    times = len(lot.product.slots) // len(bid.curve.mw)  # one point may stand for a whole day
    mw = lot.product.in_own_hours(list(map(int, bid.curve.mw)) * times)
    priced, prices = not lot.intraday, list(bid.curve.prices) * times
    form = Form.DIVISIBLE if series.divisible == INDICATOR["yes"] else Form.ALL_OR_NOTHING
    return PlacedBid(
        auction=lot.auction.id,
        party=submission.party.eic,
        document=submission.document.id,
        series=series.id,
        revision=submission.revision,
        schema_version=str(submission.document.version),
        mw=mw,
        prices=tuple(
            [(asked and priced and p) or ZERO for asked, p in zip(mw, prices, strict=True)]
        ),
        form=Form.BLOCK if series.block == INDICATOR["yes"] else form,
        placed_at=submission.received,
        message=step.message,
        entry=step.seq if submission.entered_by else 0,
        entered_by=submission.entered_by,
        position=position,
    )


def intraday_faults(bid: PlacedBid, lot: Lot) -> Iterator[Fault]:
    """at-si-2010 12.3: each hour has a gate of its own."""
    rules = lot.product.rules
    assert rules.intraday is not None, "only such a rulebook has an intraday auction"
    lead = MINUTE * rules.intraday.request_minutes
    for slot, mw in zip(lot.product.slots, bid.mw, strict=True):
        if mw and bid.placed_at >= slot.start - lead:
            text = (
                f"Requests for the hour from {show(slot.start)} closed at {show(slot.start - lead)}"
            )
            yield Code.GATE, f"{text} ({rules.cite(rules.intraday.article)}). Ask for 0 MW there."
            return
