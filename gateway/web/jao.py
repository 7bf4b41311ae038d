"""The public API, with the routes, parameters and fields of JAO's."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Annotated, TypeVar

from fastapi import APIRouter, HTTPException, Query

from gateway.market.curtailment import CAUSE_KEYS
from gateway.market.findings import Code
from gateway.market.product import Product
from gateway.market.profile import Profile, Run, align
from gateway.market.rulebook import Direction
from gateway.market.time import DAY, HOUR, MARKET, Horizon, Interval, at, day_of
from gateway.office.common.step import Step
from gateway.office.views import auction_lists, auctions, capacity
from gateway.office.views.published import Public
from gateway.office.views.types import Stage
from gateway.web import jao_dates
from gateway.web.jao_fields import Auction, Bid, Curtailment, Maintenance, Offered, Result, Value
from gateway.web.site import Here

router = APIRouter(prefix="/OWSMP", tags=["Market data"])
Item = TypeVar("Item")
Corridor = Annotated[str, Query(description="A direction, such as AT-CH.")]
First = Annotated[
    str, Query(description="A date such as 2027-02-28; see the manual on its reading.")
]
Last = Annotated[str | None, Query(description="The last one.")]
_LONGEST = 366 * DAY


def _some(items: list[Item]) -> list[Item]:
    if not items:
        raise HTTPException(400, "No Data found")
    return items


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
        books = [rules for of_border in step.versions.values() for rules in of_border]
        sold = {horizon for rules in books for horizon in rules.bidding.horizons}
    return [Value(value=horizon.capitalize()) for horizon in Horizon if horizon in sold]


@router.get("/getauctions")
def get_auctions(
    site: Here,
    fromdate: First,
    todate: Last = None,
    corridor: Annotated[str, Query(description="A direction, such as AT-CH; else all.")] = "",
    horizon: Annotated[str, Query(description="One that `gethorizons` lists; else all.")] = "",
    shadow: Annotated[bool, Query(description="This office holds no shadow auctions.")] = False,
) -> list[Auction]:
    """The auctions whose delivery starts between these dates.

    Without `todate` that is 31 days; for Yearly, the year of the day after `fromdate`.
    """
    horizons = [each for each in Horizon if horizon.lower() in ("", each) and not shadow]
    in_utc = site.runner.config.file.http.jao_dates == "utc"
    found = []
    with site.reading() as step:
        served = [each for rules in step.rulebooks.values() for each in rules.directions]
        for chosen in horizons:
            starts = jao_dates.starts_asked_for(fromdate, todate, chosen, in_utc=in_utc)
            if not chosen.long_term and starts.end - starts.start > _LONGEST + DAY + HOUR:
                raise HTTPException(400, f"Ask for at most {_LONGEST.days} days at a time")
            for direction in [_direction(corridor)] if corridor else served:
                found += _starting_in(step, direction, chosen, starts)
        return _some([_auction(step, public) for public in sorted(found, key=_listing_order)])


def _starting_in(
    step: Step, direction: Direction, horizon: Horizon, starts: Interval
) -> list[Public]:
    near = auction_lists.starting(
        step, direction, horizon, day_of(starts.start), day_of(starts.end)
    )
    return [
        each for each in near if starts.start <= each.auction.period.interval.start < starts.end
    ]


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
        atc_gate_opening=auction.opens,
        atc_gate_closure=auction.opens,
        bid_gate_opening=auction.opens,
        bid_gate_closure=auction.closes,
        is_bid_gate_open=public.status == "open" and auction.opens <= step.at,
        dispute_submission_gate_opening=results,
        dispute_submission_gate_closure=public.contest_due,
        dispute_process_gate_opening=public.contest_due,
        dispute_process_gate_closure=public.contests_answered,
        period_to_be_secured_start=public.to_be_secured.start,
        period_to_be_secured_stop=public.to_be_secured.end,
        provisional_auctionresult=results,
        lt_resale_gate_closure=public.resale_due,
        operational_message=auction.note,
        winning_parties=public.winner_names(),
        maintenances=[_maintenance(public, run) for run in public.maintenance],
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


def _maintenance(public: Public, run: Run) -> Maintenance:
    span = Interval(run.start, run.end)
    resold = public.auction.returned.within(span).peak
    return Maintenance(
        period_start=run.start,
        period_stop=run.end,
        offered_capacity=float(run.mw),
        reduced_offered_capacity=float(run.mw),
        atc=max(float(run.mw - resold), 0),
        corridor_code=str(public.auction.direction),
        delivery_minutes=int(public.product.hours.within(span).mwh * 60),
    )


@router.get("/getbids")
def get_bids(site: Here, auctionid: str) -> list[Bid]:
    """Every bid of a cleared auction, without its bidder. `awardedPrice` is the marginal price.

    `latestCreationTime` is the gate, because a bid's own time could tell whose it is.
    """
    with site.reading() as step:
        found = auctions.named(step.db, auctionid)
        if found is None or found.stage != Stage.CLEARED:
            return _some([])
        public = Public(step, found)
        product, results = public.product, public.results_due
        slots = zip(
            _slots(product), product.hours_by_slot, public.curves(), found.prices, strict=True
        )
    return _some(
        [
            Bid(
                **slot,
                price=float(bid.price),
                quantity=bid.mw,
                awarded_quantity=bid.awarded,
                awarded_price=float(price),
                auction_id=found.number,
                resold_quantity=0,
                last_data_update=results,
                latest_creation_time=found.closes,
                product_minutes_delivered=int(hours * 60),
            )
            for slot, hours, curve, price in slots
            for bid in curve
        ]
    )


@router.get("/getcurtailment")
def get_curtailment(
    site: Here, corridor: Corridor, fromdate: First, todate: Last = None
) -> list[Curtailment]:
    """The stretches of the orders in force on these days, with the MW that were cut."""
    first = jao_dates.day("fromdate", fromdate)
    last = jao_dates.day("todate", todate) if todate else first + timedelta(days=30)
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
                original_capacity=float(limit.mw + mw),
                reason=CAUSE_KEYS[Code(limit.cause)],
                curtailment_reason=CAUSE_KEYS[Code(limit.cause)],
                reason_description=CAUSE_KEYS[Code(limit.cause)].replace("-", " ").capitalize(),
            )
            for limit, cut in found
            for part, (_, mw) in align([Profile.over([Interval(limit.start, limit.end)], [1]), cut])
        ]
    )
