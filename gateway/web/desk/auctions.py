"""Planning, postponing and cancelling auctions, and their bids once they have cleared."""

from collections import defaultdict
from decimal import Decimal

from fastapi import APIRouter, Request, Response

from gateway.documents.sheets import cells
from gateway.market.product import Product
from gateway.office.auctions.commands import CancelAuction, CreateAuction, PostponeAuction
from gateway.office.views import auction_lists, auctions, parties
from gateway.office.views.published import Public
from gateway.web import forms, listing
from gateway.web.access import Operator, Posted
from gateway.web.blocks import Block, Entry, Field, Link, Table, choices
from gateway.web.forms import Form
from gateway.web.pages import Page, asked, href, redirect, render, window
from gateway.web.public.auctions import terms
from gateway.web.site import Here, Site

router = APIRouter(prefix="/desk/auctions")
_PRODUCTS = ("base", "peak", "off-peak")
_REASON = Field("reason", "Reason", hint="It goes to the bidders as written.")
_UNITS = {"15": 15, "30": 30, "60": 60}
_AT_FAULT = {
    "--closes": "closes",
    "--opens": "opens",
    "market time unit": "mtu",
    "reserve price": "reserve",
    "MW": "offered",
    "product": "product",
    "A reason": "reason",
}


def _list_page(request: Request, site: Site, form: Form) -> Response:
    query, rows = asked(request), window(request)
    with site.reading() as step:
        filters, chosen = listing.auction_filters(step, query)
        found = auction_lists.for_desk(step.db, chosen, rows, ended=query["when"] == "past")
        records = [
            listing.planned(Public(step, each), "/desk/auctions")
            | {"Offered MW": listing.spread(each.offered)}
            for each in found
        ]
        fields = [
            listing.direction_field(step),
            Field("period", "Delivery", hint="2027, 2027-03 or 2027-03-10."),
            Field("product", "Product", options=choices(_PRODUCTS)),
            Field("offered", "Offered MW", hint="Leave it empty to wait for a TSO's document."),
            Field("opens", "Bidding opens", "datetime-local"),
            Field("closes", "Gate", "datetime-local"),
        ]
        books = step.rules_ahead()
        units = sorted({mtu for rules in books for mtu in rules.bidding.mtu_minutes}, reverse=True)
        if units != [60]:
            options = {str(mtu): f"{mtu} minutes" for mtu in units}
            hint = "For a daily or intraday auction."
            fields.append(Field("mtu", "Market time unit", options=options, hint=hint))
        if any(rules.bidding.reserve_prices for rules in books):
            fields.append(Field("reserve", "Reserve price", hint="Leave it empty for none."))
    filters.append(Field("when", "Show", options={"": "Planned and open", "past": "Ended"}))
    blocks = [
        Table("Auctions", "auctions", records, "There is no such auction. Plan one below.", rows),
        Entry("Plan an auction", "/desk/auctions", fields, form, "Plan"),
    ]
    return render(request, Page("Auctions", blocks, "", filters, query))


def _price(text: str) -> Decimal:
    return cells.amount("it", text, 2)


@router.get("")
def listed(request: Request, site: Here) -> Response:
    return _list_page(request, site, Form())


@router.post("")
def plan(request: Request, site: Here, visitor: Operator, form: Posted) -> Response:
    with form.trying(_AT_FAULT):
        period = form.take("period", lambda text: cells.period("it", text))
        offered = (form.take("offered", forms.megawatts),) if form["offered"] else ()
        opens, closes = form.take("opens", forms.instant), form.take("closes", forms.instant)
        name = form.take("product", forms.one_of({each: each for each in _PRODUCTS}))
        mtu = form.take("mtu", forms.one_of(_UNITS)) if form["mtu"] else 60
        reserve = form.take("reserve", _price) if form["reserve"] else Decimal(0)
        with site.reading() as step:
            direction = form.take("direction", forms.one_of(listing.directions(step)))
            form.check()
            twin = auctions.pending_for(step.db, direction, period, name)
            if twin:
                form.mark("period", f"{twin.id} is already planned for this")
            form.check()
            auction = auctions.free_id(
                step, Product(step.rules_for(direction, period.first_day), direction, period, name)
            )
        command = CreateAuction(
            id=auction,
            direction=str(direction),
            period=str(period),
            product=name,
            offered=offered,
            opens=opens,
            closes=closes,
            mtu=mtu,
            reserve_price=reserve,
        )
        site.command(visitor.user, command)
        return redirect(href("/desk/auctions", auction, done="saved"))
    return _list_page(request, site, form)


def _auction_page(request: Request, site: Site, name: str, **typed: Form) -> Response:
    own, action = defaultdict(Form, typed), href("/desk/auctions", name)
    with site.reading() as step:
        auction = listing.auction_named(step, name)
        public = Public(step, auction)
        names = parties.names(step.db)
        bids = [
            {
                "Party": Link(names[bid.party], href("/desk/parties", bid.party)),
                "Bid": bid.series,
                "Received": bid.placed_at,
                "MW": listing.spread(bid.mw),
                "Price": listing.spread(bid.prices),
                "Awarded MW": listing.spread(bid.awarded),
            }
            for bid in auctions.cleared_bids(step.db, auction)
        ]
        facts = terms(public)
    facts.facts = {**facts.facts, "Offered MW": listing.spread(auction.offered)}
    blocks: list[Block] = [facts]
    if auctions.is_pending(auction) or own["postpone"].failed:
        fields = [
            Field("closes", "New gate", "datetime-local"),
            _REASON,
            Field("keep", "Keep the bids that stand", "checkbox"),
        ]
        blocks.append(
            Entry("Postpone", f"{action}/postpone", fields, own["postpone"], "Postpone", half=True)
        )
    empty = "Nobody bid." if public.cleared else "Bids are sealed unless the auction has cleared."
    blocks.append(Table("Bids", "bids", bids, empty))
    if public.status != "cancelled" or own["cancel"].failed:
        fields = [
            _REASON,
            Field("sure", "Void its bids, and any rights that it has given", "checkbox"),
        ]
        blocks.append(
            Entry("Cancel", f"{action}/cancel", fields, own["cancel"], "Cancel the auction")
        )
    return render(request, Page(name, blocks, links=[Link("Public page", href("/auctions", name))]))


@router.get("/{name}")
def show(request: Request, site: Here, name: str) -> Response:
    return _auction_page(request, site, name)


@router.post("/{name}/postpone")
def postpone(request: Request, site: Here, visitor: Operator, form: Posted, name: str) -> Response:
    with form.trying(_AT_FAULT):
        closes, reason = form.take("closes", forms.instant), form.take("reason", str)
        form.check()
        site.command(
            visitor.user,
            PostponeAuction(id=name, reason=reason, closes=closes, keep_bids=bool(form["keep"])),
        )
        return redirect(href("/desk/auctions", name, done="saved"))
    return _auction_page(request, site, name, postpone=form)


@router.post("/{name}/cancel")
def cancel(request: Request, site: Here, visitor: Operator, form: Posted, name: str) -> Response:
    with form.trying(_AT_FAULT):
        reason = form.take("reason", str)
        if not form["sure"]:
            form.mark("sure", "tick this to go on")
        form.check()
        site.command(visitor.user, CancelAuction(id=name, reason=reason))
        return redirect(href("/desk/auctions", name, done="saved"))
    return _auction_page(request, site, name, cancel=form)
