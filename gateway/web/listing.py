"""Auctions as rows, and the filters that several pages have."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from fastapi import HTTPException

from gateway.documents.sheets.export import Exact
from gateway.market.money import euro
from gateway.market.product import Product
from gateway.market.profile import Profile
from gateway.market.rulebook import Direction
from gateway.market.time import MARKET, Horizon, Interval
from gateway.office.common.step import Step
from gateway.office.views import auctions
from gateway.office.views.auction_lists import Filter
from gateway.office.views.published import Public
from gateway.office.views.types import Auction
from gateway.web import words
from gateway.web.blocks import Badge, Field, Link, choices
from gateway.web.forms import Form
from gateway.web.pages import asked_choice, href

Record = dict[str, Any]


def directions(step: Step) -> dict[str, Direction]:
    return {str(d): d for rules in step.rulebooks.values() for d in rules.directions}


def direction_field(step: Step, none: str | None = None) -> Field:
    names = {key: words.direction(each) for key, each in directions(step).items()}
    return Field("direction", "Direction", options=choices([], none) | names)


def auction_filters(step: Step, query: Form) -> tuple[list[Field], Filter]:
    """The fields that narrow a list of auctions, and what the visitor has chosen in them."""
    fields = [
        direction_field(step, "All"),
        Field("horizon", "Horizon", options=choices(Horizon, "All")),
    ]
    direction = asked_choice(query, "direction", directions(step))
    horizon = asked_choice(query, "horizon", {str(each): each for each in Horizon})
    return fields, Filter(direction, horizon)


def auction_named(step: Step, name: str) -> Auction:
    found = auctions.named(step.db, name)
    if found is None:
        raise HTTPException(404, "There is no such auction.")
    return found


def price_unit(product: Product) -> str:
    return f"EUR/{product.rules.bidding.price_per}" if product.horizon.long_term else "EUR/MWh"


def spread(values: Sequence[int] | Sequence[Decimal]) -> object:
    """One value, or the range of the hours."""
    if not values:
        return None
    low, high = min(values), max(values)
    if low == high:
        return low
    return f"{low} to {high}" if isinstance(low, int) else f"{euro(low)} to {euro(Decimal(high))}"


def head(public: Public, base: str = "/auctions") -> Record:
    auction = public.auction
    product = "" if auction.product == "base" else f" {auction.product}"
    return {
        "Auction": Link(auction.id, href(base, auction.id)),
        "Direction": str(auction.direction),
        "Delivery": f"{auction.period}{product}",
    }


def planned(public: Public, base: str = "/auctions") -> Record:
    auction = public.auction
    return head(public, base) | {
        "Opens": auction.opens,
        "Closes": auction.closes,
        "Offered MW": spread(auction.offered),
        "Status": Badge(public.status),
    }


def result(public: Public) -> Record:
    auction, (bidders, winners) = public.auction, public.counts
    return head(public) | {
        "Offered MW": spread(auction.offered),
        "Requested MW": spread(auction.requested),
        "Allocated MW": spread(auction.allocated),
        "Price": spread(auction.prices),
        "Unit": price_unit(public.product),
        "Bidders": bidders,
        "Winners": winners,
    }


def clock(instant: datetime) -> str:
    """The hour that a clock change repeats has a star."""
    local = instant.astimezone(MARKET)
    return f"{local:%H:%M}{'*' * local.fold}"


def by_time(day: Interval, step: timedelta, columns: Iterable[tuple[str, Profile]]) -> list[Record]:
    starts = [part.start for part in day.split(step)]
    values = {name: mw.sample(starts) for name, mw in columns}
    return [
        {"From": clock(start)} | {name: Exact(own[n]) for name, own in values.items()}
        for n, start in enumerate(starts)
    ]
