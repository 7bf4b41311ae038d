"""The history of marginal prices."""

from decimal import Decimal
from fractions import Fraction

from fastapi import APIRouter, Request, Response

from gateway.market import money
from gateway.market.time import DAY, Horizon, day_of
from gateway.office.views import auction_lists
from gateway.office.views.published import Public
from gateway.web import charts, listing, words
from gateway.web.blocks import Block, Field, Table, choices
from gateway.web.pages import Page, asked, asked_choice, asked_day, render
from gateway.web.public.auctions import titled
from gateway.web.site import Here

router = APIRouter()
_HORIZONS = {str(each): each for each in Horizon}
_MOST = 800


def _average(public: Public) -> Decimal:
    """In EUR/MWh, over the hours of the product."""
    prices = public.auction.prices
    if public.auction.period.horizon.long_term:
        return money.to_cents(public.product.rates(prices)[0])
    if public.auction.product != "base":
        prices = tuple(p for p, n in zip(prices, public.product.hours_by_slot, strict=True) if n)
    return money.to_cents(Fraction(sum(prices)) / len(prices))


@router.get("/prices")
def history(request: Request, site: Here) -> Response:
    with site.reading() as step:
        ways = listing.directions(step)
        last = auction_lists.last_priced(step.db)
        query = asked(request, direction=last.direction if last else next(iter(ways)))
        query.values.setdefault("horizon", last.period.horizon if last else Horizon.DAILY)
        direction = asked_choice(query, "direction", ways) or next(iter(ways.values()))
        horizon = asked_choice(query, "horizon", _HORIZONS) or Horizon.DAILY
        today, back = day_of(step.at), DAY * (3650 if horizon.long_term else 366)
        first = asked_day(query, "from", today - back)
        until = asked_day(query, "to", today + DAY * (400 if horizon.long_term else 2))
        publics = auction_lists.price_history(step, direction, horizon, first, until, _MOST)
        records: list[listing.Record] = [
            listing.head(public)
            | {"Average EUR/MWh": _average(public)}
            | ({} if horizon.long_term else {"Highest hour": max(public.auction.prices)})
            for public in publics
        ]
        filters = [
            listing.direction_field(step),
            Field("horizon", "Horizon", options=choices(_HORIZONS)),
        ]
    filters += [Field("from", "From", "date"), Field("to", "To", "date")]
    blocks: list[Block] = []
    if records:
        labels = [record["Delivery"] for record in reversed(records)]
        names: list[str] = [
            name for name in ("Average EUR/MWh", "Highest hour") if name in records[0]
        ]
        series = {name: [record[name] for record in reversed(records)] for name in names}
        blocks.append(
            charts.steps(
                f"{words.direction(direction)}, {horizon}", labels, series, "Delivery", "EUR/MWh"
            )
        )
    note = f"The latest {_MOST}; narrow the days for earlier ones." * (len(records) == _MOST)
    empty = "No such auction has cleared for these days."
    blocks.append(titled(Table("Marginal prices", "prices", records, empty, note=note), publics))
    blocks[0].half = False
    return render(request, Page("Price history", blocks, "", filters, query))
