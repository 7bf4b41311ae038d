"""The overview, the calendar, results, and each auction with its bid curve."""

from collections.abc import Sequence

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.documents.sheets.export import Exact
from gateway.market.profile import plain
from gateway.office.views import announcements, auction_lists, auctions, heads
from gateway.office.views.published import Public
from gateway.web import charts, listing, words
from gateway.web.blocks import Badge, Block, Countdown, Facts, Field, Figures, Link, Table, Text
from gateway.web.forms import Form
from gateway.web.pages import Page, asked, asked_choice, download, href, render, window
from gateway.web.site import Here

router = APIRouter()
_TIES = {
    "earliest-first": "The earliest bid wins",
    "pro-rata": "Shared in proportion",
    "equal-shares-by-bid": "Equal shares for each bid",
    "equal-shares": "Shared equally",
    "refuse": "Refused unless all fit",
}


def titled(table: Table, publics: Sequence[Public]) -> Table:
    """A list of auctions with a title in words for each. Its CSV keeps ids and plain columns."""
    table.export = table.records
    table.records = [
        {name: value for name, value in record.items() if name not in ("Direction", "Delivery")}
        | {"Auction": Link(words.auction(p.auction), record["Auction"].href, p.auction.id)}
        for record, p in zip(table.export, publics, strict=True)
    ]
    return table


@router.get("/")
def overview(request: Request, site: Here) -> Response:
    with site.reading() as step:
        gates, latest = auction_lists.next_gates(step, 8), auction_lists.latest_results(step, 8)
        coming = [
            listing.head(public)
            | {
                "Offered MW": listing.spread(public.auction.offered),
                "Status": Badge(public.status),
                "Gate": public.auction.closes,
                "Time left": Countdown(public.auction.closes),
            }
            for public in gates
        ]
        results = [listing.result(public) for public in latest]
        news = announcements.standing(step.db, 2)
        borders = ", ".join(map(words.border, step.rulebooks))
    lead = f"Explicit auctions of cross-border capacity: {borders}."
    calendar, all_results = Link("Calendar", "/auctions"), Link("All results", "/results")
    blocks: list[Block] = [
        titled(
            Table("Next gates", "gates", coming, "No auction is planned yet.", links=[calendar]),
            gates,
        ),
        titled(
            Table(
                "Latest results",
                "results",
                results,
                "No auction has cleared yet.",
                links=[all_results],
            ),
            latest,
        ),
    ]
    if news:
        more = [Link("All announcements", "/announcements")]
        blocks.append(Text("Announcements", [(each.title, each.text) for each in news], links=more))
    return render(request, Page("Market overview", blocks, lead))


@router.get("/auctions")
def calendar(request: Request, site: Here) -> Response:
    query, rows = asked(request), window(request)
    with site.reading() as step:
        filters, chosen = listing.auction_filters(step, query)
        found = auction_lists.calendar(step, chosen, rows, past=query["when"] == "past")
        records = [listing.planned(public) for public in found]
    filters.append(Field("when", "Gate", options={"": "To come", "past": "Past"}))
    empty = "No such auction is planned. Daily auctions appear once a TSO has sent the NTC."
    lead = "The offered capacity is published with each auction's specification."
    chosen_filters = {name: query[name] for name in ("direction", "horizon") if query[name]}
    feed = Link("Subscribe in your calendar", href("/calendar.ics", **chosen_filters))
    table = titled(Table("Auctions", "calendar", records, empty, rows, links=[feed]), found)
    return render(request, Page("Auction calendar", [table], lead, filters, query))


@router.get("/results")
def results(request: Request, site: Here) -> Response:
    query, rows = asked(request), window(request)
    with site.reading() as step:
        filters, chosen = listing.auction_filters(step, query)
        found = auction_lists.cleared(step, chosen, rows)
        records = [listing.result(public) for public in found]
    table = Table("Cleared auctions", "results", records, "No such auction has cleared yet.", rows)
    lead = "An auction with several prices shows their range. Open one for its bid curve."
    return render(request, Page("Results", [titled(table, found)], lead, filters, query))


def terms(public: Public) -> Facts:
    auction, rules = public.auction, public.product.rules
    repeat, hours = auction.repeated_as, plain(public.product.hours.mwh)
    facts = {
        "Status": Badge(public.status),
        "Direction": words.direction(auction.direction),
        "Delivery": f"{words.period(auction.period)}, {auction.product}, {hours} hours",
        "Bidding opens": auction.opens,
        "Gate": auction.closes,
        "Results": public.results_due,
        "Contest until": public.contest_due,
        "Resales until": public.resale_due,
        "Prices in": listing.price_unit(public.product),
        "Market time unit": None if auction.period.horizon.long_term else f"{auction.mtu} minutes",
        "Reserve price": auction.reserve_price or None,
        "Ties": _TIES[rules.clearing.ties],
        "Rules": Link(rules.name, href("/rules", rules.name)),
        "Note": auction.note,
        "Repeated as": repeat and Link(repeat, href("/auctions", repeat)),
    }
    return Facts("Specification", facts, half=True)


def _hours(public: Public, query: Form) -> tuple[list[Field], int]:
    if public.product.horizon.long_term or not public.cleared:
        return [], 0
    slots, prices = public.product.slots, public.auction.prices
    options = {str(n): f"{n}: from {listing.clock(s.start)}" for n, s in enumerate(slots, 1)}
    query.values.setdefault("hour", str(prices.index(max(prices)) + 1))
    slot = asked_choice(query, "hour", {key: n for n, key in enumerate(options)})
    return [Field("hour", f"Bid curve of {public.product.unit_name}", options=options)], slot or 0


def _by_hour(public: Public) -> list[Block]:
    auction, labels = public.auction, [listing.clock(s.start) for s in public.product.slots]
    columns = {"From": labels, "Offered MW": auction.offered}
    blocks: list[Block] = []
    unit = public.product.unit_name
    title = "Hourly prices" if unit == "hour" else f"Prices by the {unit}"
    if public.cleared:
        bidders, winners = zip(*public.counts_by_slot(), strict=True)
        columns |= {"Requested MW": auction.requested, "Allocated MW": auction.allocated}
        columns |= {"Price": auction.prices, "Bidders": bidders, "Winners": winners}
        blocks.append(charts.steps(title, labels, {"Price": auction.prices}, "CET/CEST", "EUR/MWh"))
    rows = enumerate(zip(*columns.values(), strict=True), 1)
    records = [{unit.capitalize(): n} | dict(zip(columns, row, strict=True)) for n, row in rows]
    note = "The offer is indicative until the long-term nomination gate." * auction.indicative
    return [*blocks, Table(f"By the {unit}", "hours", records, "", note=note)]


@router.get("/auctions/{name}")
def show(request: Request, site: Here, name: str) -> Response:
    query = asked(request)
    with site.reading() as step:
        public = Public(step, listing.auction_named(step, name))
        auction, unit = public.auction, listing.price_unit(public.product)
        filters, slot = _hours(public, query)
        figures = {"Offered": (listing.spread(auction.offered), "MW")}
        if not auction.offered:
            figures["Offered"] = ("Not yet", "published")
        blocks: list[Block] = [Figures("", figures), terms(public)]
        links: list[Link] = []
        last: list[Block] = []
        if public.status == "open":
            figures["Time left"] = (Countdown(auction.closes), "")
            links = [Link("Bid", href("/portal/bids", name))]
            links += [Link("Bid sheet", href("/downloads/sheet", auction=name))]
        if public.cleared:
            figures["Requested"] = (listing.spread(auction.requested), "MW")
            figures["Allocated"] = (listing.spread(auction.allocated), "MW")
            figures[f"Marginal price, {unit}"] = (listing.spread(auction.prices), "")
            figures["Bidders, winners"] = ("{}, {}".format(*public.counts), "")
            curve, title = (
                public.curves()[slot],
                f"Bid curve{f', {public.product.unit_name} {slot + 1}' if filters else ''}",
            )
            blocks.append(
                charts.bid_curve(title, curve, auction.offered[slot], auction.prices[slot], unit)
            )
            bids = [{"Price": o.price, "MW": o.mw, "Awarded MW": o.awarded} for o in curve]
            last = [
                Table(title.replace("Bid curve", "Bids"), "bids", bids, "Nobody bid.", half=True)
            ]
            if winners := [{"Winner": winner} for winner in public.winner_names()]:
                last.append(Table("Winners", "winners", winners, "", half=True))
        if auction.publication:
            links.append(Link("Publication as XML", href("/auctions", name, "publication")))
        if heads.at_gate(step.db, name):
            links.append(Link("Signed head of the journal", href("/auctions", name, "head")))
        if auction.offered and not auction.period.horizon.long_term:
            *chart, table = _by_hour(public)
            last = [*chart, *last, table]
        reduced = [
            {"From": s, "Until": e, "Remaining MW": Exact(mw)} for s, e, mw in public.maintenance
        ]
        blocks += last + [
            Table("Maintenance and reductions", "maintenance", reduced, "", half=True)
        ] * bool(reduced)
    return render(
        request, Page(words.auction(auction), blocks, "", filters, query, links, id=auction.id)
    )


@router.get("/auctions/{name}/publication")
def publication(site: Here, name: str) -> Response:
    with site.reading() as step:
        if listing.auction_named(step, name).publication is None:
            raise HTTPException(404, "This auction has no result yet.")
        return download(f"{name}.xml", auctions.published(step.db, name), "application/xml")
