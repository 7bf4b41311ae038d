"""A party's own results, with the reason for each bid."""

from collections.abc import Iterable, Sequence

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.market.time import day_of
from gateway.office.views import auction_lists, own_bids
from gateway.office.views.published import Public
from gateway.web import listing, words
from gateway.web.access import Member
from gateway.web.blocks import Badge, Figures, Link, Table
from gateway.web.pages import Page, asked, href, render, window
from gateway.web.site import Here

router = APIRouter(prefix="/portal/results")


def _total(by_bid: Iterable[Sequence[int]]) -> object:
    """The MW of several bids added up in each slot, as one value or a range."""
    return listing.spread([sum(slot) for slot in zip(*by_bid, strict=True)])


@router.get("")
def listed(request: Request, site: Here, visitor: Member) -> Response:
    query, rows = asked(request), window(request)
    records, export = [], []
    with site.reading() as step:
        filters, chosen = listing.auction_filters(step, query)
        for auction in auction_lists.with_own_result(step.db, visitor.eic, chosen, rows):
            public = Public(step, auction)
            bids = own_bids.in_auction(step.db, visitor.eic, auction.id)
            outcome = {
                "Bid MW": _total(bid.mw for bid in bids),
                "Won MW": _total(bid.awarded for bid in bids),
                "Price": listing.spread(auction.prices),
                "Unit": listing.price_unit(public.product),
            }
            title = words.auction(auction, day_of(step.at))
            link = Link(title, href("/portal/results", auction.id), auction.id)
            records.append({"Auction": link} | outcome)
            export.append(listing.head(public) | outcome)
    empty = "No auction in which you bid has cleared yet."
    table = Table("Auctions in which you bid", "results", records, empty, rows, export=export)
    return render(request, Page("Your results", [table], "", filters, query))


@router.get("/{name}")
def show(request: Request, site: Here, visitor: Member, name: str) -> Response:
    with site.reading() as step:
        result, today = own_bids.result(step, visitor.eic, name), day_of(step.at)
    if result is None:
        raise HTTPException(404, "You have no result in this auction.")
    hourly = not result.product.horizon.long_term
    export = [
        ({result.product.unit_name.capitalize(): line.slot + 1} if hourly else {})
        | {
            "Bid": bid.series,
            "MW": line.mw,
            "Price": line.price,
            "Won MW": line.awarded,
            "Outcome": Badge(line.why.value),
            "Reason": f"{line.text.removesuffix('.')} ({line.article}).",
        }
        for bid, line in result.explanations
    ]
    records = []
    for record, (_, line) in zip(export, result.explanations, strict=True):
        time = {"Time": words.hours(result.product.slots[line.slot])} if hourly else {}
        records.append(time | record)
    unit = listing.price_unit(result.product)
    figures = {
        "Won": (_total(bid.awarded for bid in result.bids), "MW"),
        "Marginal price": (listing.spread(result.auction.prices), unit),
        "Payable": (result.payable, "EUR, before VAT"),
    }
    lead = f"Your right has the CAI {result.cai}." if result.cai else ""
    table = Table("Your bids", "bids", records, "You bid no MW.", export=export)
    links = [Link("Bid curve", href("/auctions", name))]
    title = words.auction(result.auction, today)
    return render(request, Page(title, [Figures("", figures), table], lead, links=links, id=name))
