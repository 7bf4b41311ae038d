"""The public API, with the routes, parameters and fields of JAO's. Its numbers are JSON floats."""

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import Annotated, TypeVar

from fastapi import APIRouter, HTTPException, Query
from pydantic import BaseModel, ConfigDict, PlainSerializer
from pydantic.alias_generators import to_camel

from gateway.market.curtailment import CAUSE_KEYS
from gateway.market.findings import Code
from gateway.market.product import Product
from gateway.market.profile import Profile, align
from gateway.market.rulebook import Direction
from gateway.market.time import DAY, MARKET, YEARS, Horizon, Interval, at
from gateway.office.common.step import Step
from gateway.office.views import auction_lists, auctions, capacity
from gateway.office.views.published import Public
from gateway.office.views.types import Stage
from gateway.web.site import Here

router = APIRouter(prefix="/OWSMP", tags=["Market data"])
Item = TypeVar("Item")
Time = Annotated[datetime, PlainSerializer(lambda t: t.isoformat(timespec="milliseconds"), str)]
Corridor = Annotated[str, Query(description="A direction, such as AT-CH.")]
First = Annotated[str, Query(description="The first day of delivery, as 2027-03-01.")]
Last = Annotated[str | None, Query(description="The last one.")]
_LONGEST = 366 * DAY


class _Model(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel, validate_by_name=True)


class Value(_Model):
    value: str


class _OfSlot(_Model):
    corridor_code: str
    product_identification: str
    product_hour: str


class Result(_OfSlot):
    offered_capacity: float
    requested_capacity: float
    allocated_capacity: float
    auction_price: float
    comment: str | None = None
    additional_message: str | None = None


class Offered(_OfSlot):
    atc: float | None
    resold_capacity: float | None
    offered_capacity: float | None
    bidder_party_count: int | None
    winner_party_count: int | None
    comment: str | None = None


class Bid(_OfSlot):
    price: float
    quantity: float
    awarded_quantity: float
    awarded_price: float


class Maintenance(_Model):
    period_start: Time
    period_stop: Time
    offered_capacity: float


class Auction(_Model):
    identification: str
    horizon_name: str
    corridor_code: str
    cancelled: bool
    last_data_update: Time | None
    market_period_start: Time
    market_period_stop: Time
    atc_gate_opening: Time | None = None
    atc_gate_closure: Time | None = None
    bid_gate_opening: Time
    bid_gate_closure: Time
    is_bid_gate_open: bool
    dispute_submission_gate_opening: Time
    dispute_submission_gate_closure: Time
    dispute_process_gate_opening: Time | None = None
    dispute_process_gate_closure: Time | None = None
    provisional_auctionresult: Time
    lt_resale_gate_opening: Time | None = None
    lt_resale_gate_closure: Time | None
    period_to_be_secured_start: Time | None = None
    period_to_be_secured_stop: Time | None = None
    maintenances: list[Maintenance]
    results: list[Result]
    products: list[Offered]
    winning_parties: list[str] = []
    xn_rule: str = "1/1"
    operational_message: str | None
    ftroption: str = "PTR"


class Curtailment(_Model):
    corridor_code: str
    curtailment_period_start: Time
    curtailment_period_stop: Time
    remaining_capacity: float
    curtailed_capacity: float
    reason: str


def _some(items: list[Item]) -> list[Item]:
    if not items:
        raise HTTPException(400, "No Data found")
    return items


def _day(name: str, text: str) -> date:
    try:
        day = date.fromisoformat(text[:10])
        if day.year in YEARS and re.fullmatch(r"([-T ][\d:.+Z -]+)?", text[10:]):
            return day
    except ValueError:
        pass
    raise HTTPException(400, f"{name} must be a day such as 2027-03-01")


def _direction(corridor: str) -> Direction:
    try:
        return Direction.parse(corridor)
    except ValueError:
        raise HTTPException(400, "No Data found") from None


def _slots(product: Product) -> list[dict[str, str]]:
    """The hour that a clock change repeats is `B03DST----`, `02:00-03:00*`.

    Shorter units are numbered by the clock too: 00:15-00:30 is `B02-------`.
    """
    names = [(product.name.upper().replace("-", ""), "00:00-24:00")]
    if not product.horizon.long_term:
        names = []
        for slot in product.slots:
            start = slot.start.astimezone(MARKET)
            end = (
                start.hour * 60 + start.minute + product.mtu
            )  # in minutes, as the clock shows them
            clock = f"{start:%H:%M}-{end // 60:02}:{end % 60:02}{'*' * start.fold}"
            names.append((f"B{end // product.mtu:02}{'DST' * start.fold}", clock))
    head = {"corridor_code": str(product.direction)}
    return [head | {"product_identification": f"{n:-<10}", "product_hour": h} for n, h in names]


@router.get("/getcorridors")
def get_corridors(site: Here) -> list[Value]:
    with site.reading() as step:
        return [Value(value=str(d)) for rules in step.rulebooks.values() for d in rules.directions]


@router.get("/gethorizons")
def get_horizons(site: Here) -> list[Value]:
    with site.reading() as step:
        sold = {horizon for rules in step.rulebooks.values() for horizon in rules.bidding.horizons}
    return [Value(value=horizon.capitalize()) for horizon in Horizon if horizon in sold]


@router.get("/getauctions")
def get_auctions(
    site: Here,
    corridor: Corridor,
    horizon: Annotated[str, Query(description="One of those that `gethorizons` lists.")],
    fromdate: First,
    todate: Last = None,
    shadow: Annotated[bool, Query(description="This office holds no shadow auctions.")] = False,
) -> list[Auction]:
    """The auctions whose delivery starts on these days, in CET/CEST.

    Without `todate` that is 31 days; for Yearly, the year of the day after `fromdate`.
    """
    if horizon.lower() not in list(Horizon) or shadow:
        return _some([])
    chosen, first = Horizon(horizon.lower()), _day("fromdate", fromdate)
    last = _day("todate", todate) if todate else first + 30 * DAY
    if chosen is Horizon.YEARLY:
        first = date((first + DAY).year, 1, 1)
        last = max(last, first) if todate else first
    if not chosen.long_term and last - first > _LONGEST:
        raise HTTPException(400, f"Ask for at most {_LONGEST.days} days at a time")
    with site.reading() as step:
        found = auction_lists.starting(step, _direction(corridor), chosen, first, last)
        return _some([_auction(step, public) for public in sorted(found, key=_listing_order)])


def _listing_order(public: Public) -> tuple[Interval, bool, str, str]:
    """By delivery. Within one period, cancelled auctions come last."""
    auction = public.auction
    return auction.period.interval, auction.stage == Stage.CANCELLED, auction.product, auction.id


def _auction(step: Step, public: Public) -> Auction:
    auction = public.auction
    slots = _slots(public.product)
    results = public.results_due
    resold = int(auction.returned.peak) if auction.period.horizon.long_term else 0
    unknown: Sequence[None] = [None] * len(slots)
    counts: Sequence[tuple[int | None, int | None]] = public.counts_by_slot()
    counts = counts or [(None, None)] * len(slots)
    figures = zip(
        slots, auction.offered, auction.requested, auction.allocated, auction.prices, strict=False
    )
    return Auction(
        identification=auction.id,
        horizon_name=auction.period.horizon.capitalize(),
        corridor_code=str(auction.direction),
        cancelled=auction.stage == Stage.CANCELLED,
        last_data_update=results if public.cleared else min(auction.opens, step.at),
        market_period_start=auction.period.interval.start,
        market_period_stop=auction.period.interval.end,
        bid_gate_opening=auction.opens,
        bid_gate_closure=auction.closes,
        is_bid_gate_open=public.status == "open" and auction.opens <= step.at,
        dispute_submission_gate_opening=results,
        dispute_submission_gate_closure=public.contest_due,
        provisional_auctionresult=results,
        lt_resale_gate_closure=public.resale_due,
        operational_message=auction.note,
        winning_parties=public.winner_names(),
        maintenances=[
            Maintenance(period_start=start, period_stop=end, offered_capacity=float(mw))
            for start, end, mw in public.maintenance
        ],
        results=[
            Result(
                **slot,
                offered_capacity=offered,
                requested_capacity=asked,
                allocated_capacity=sold,
                auction_price=float(price),
            )
            for slot, offered, asked, sold, price in figures
        ],
        products=[
            Offered(
                **slot,
                atc=None if offered is None else offered - resold,
                resold_capacity=resold or None,
                offered_capacity=offered,
                bidder_party_count=bidders,
                winner_party_count=winners,
            )
            for slot, offered, (bidders, winners) in zip(
                slots, auction.offered or unknown, counts, strict=True
            )
        ],
    )


@router.get("/getbids")
def get_bids(site: Here, auctionid: str) -> list[Bid]:
    """Every bid of a cleared auction, without its bidder. `awardedPrice` is the marginal price."""
    with site.reading() as step:
        found = auctions.named(step.db, auctionid)
        if found is None or found.stage != Stage.CLEARED:
            return _some([])
        public = Public(step, found)
        slots = zip(_slots(public.product), public.curves(), found.prices, strict=True)
    return _some(
        [
            Bid(
                **slot,
                price=float(bid.price),
                quantity=bid.mw,
                awarded_quantity=bid.awarded,
                awarded_price=float(price),
            )
            for slot, curve, price in slots
            for bid in curve
        ]
    )


@router.get("/getcurtailment")
def get_curtailment(
    site: Here, corridor: Corridor, fromdate: First, todate: Last = None
) -> list[Curtailment]:
    """The stretches of the orders in force on these days, with the MW that were cut."""
    first = _day("fromdate", fromdate)
    last = _day("todate", todate) if todate else first + timedelta(days=30)
    with site.reading() as step:
        found = capacity.curtailments(
            step, _direction(corridor), Interval(at(first), at(last + DAY))
        )
    return _some(
        [
            Curtailment(
                corridor_code=str(limit.direction),
                curtailment_period_start=part.start,
                curtailment_period_stop=part.end,
                remaining_capacity=float(limit.mw),
                curtailed_capacity=float(mw),
                reason=CAUSE_KEYS[Code(limit.cause)],
            )
            for limit, cut in found
            for part, (_, mw) in align([Profile.over([Interval(limit.start, limit.end)], [1]), cut])
        ]
    )
