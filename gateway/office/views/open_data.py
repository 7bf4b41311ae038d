"""The answers to queries in the manner of the Transparency Platform. They name no party."""

from dataclasses import dataclass

from gateway.documents.codes import CONTRACT
from gateway.documents.messages import Document, Series
from gateway.market.rulebook import Direction
from gateway.market.time import DAY, Horizon, Interval, day_of
from gateway.office.common.step import Step
from gateway.office.transparency import auction_data, border_data, items
from gateway.office.transparency.items import Item
from gateway.office.views import auction_lists

__all__ = ["Item", "Query", "answer"]
_LONGEST_PRODUCT = 3660 * DAY


@dataclass(frozen=True)
class Query:
    """`contract` and `category` are codes. Without one, all fit."""

    item: Item
    out_area: str
    in_area: str
    span: Interval
    contract: str | None
    category: str | None


def answer(step: Step, query: Query) -> Document | None:
    """The document with the series that fit, or None if there are none."""
    route = step.route(query.out_area, query.in_area)
    found = _series(step, query, route[1]) if route else []
    return items.document(step, query.item, query.span, found) if found else None


def _series(step: Step, query: Query, direction: Direction) -> list[Series]:
    item, span = query.item, query.span
    if item is Item.NTC:
        return border_data.ntc(step, direction, span, query.contract or CONTRACT["daily"])
    if item is Item.NOMINATED:
        found = border_data.Flows(step, direction.border, span).nominated(direction)
        return [each for each in found if query.contract in (None, each.contract)]
    if item is Item.EXCHANGES:
        found = border_data.Flows(step, direction.border, span).exchanges(direction)
        return [each for each in found if each.contract == (query.contract or items.TOTAL)]
    found = _of_auctions(step, query, direction)
    return [each for each in found if query.category in (None, each.category)]


def _of_auctions(step: Step, query: Query, direction: Direction) -> list[Series]:
    data = auction_data.AuctionData(step, direction, query.span)
    first, last = day_of(query.span.start), day_of(query.span.end)
    auctions = []
    for horizon in Horizon:
        fitting = (None, CONTRACT[horizon], items.LONG_TERM if horizon.long_term else None)
        if query.contract in fitting:
            since = first - _LONGEST_PRODUCT if horizon.long_term else first
            found = auction_lists.starting(step, direction, horizon, since, last)
            auctions += [public.auction for public in found]
    auctions.sort(key=lambda auction: (auction.period.interval, auction.id))
    return [
        data.series(query.item, auction)
        for auction in auctions
        if auction.period.interval.overlap(query.span)
        and auction_data.is_published(query.item, auction)
    ]
