"""Entering, changing and withdrawing bids."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.documents.messages import Kind
from gateway.documents.sheets.export import Exact
from gateway.market.bids import total_by_slot
from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.common.step import Step
from gateway.office.views import auction_lists, bidding, messages, own_bids
from gateway.office.views.published import Public
from gateway.office.views.types import Auction, PlacedBid
from gateway.web import listing, words
from gateway.web.access import Member, Posted
from gateway.web.blocks import Block, Countdown, Field, Link, Table
from gateway.web.forms import Form
from gateway.web.pages import Page, asked, href, render
from gateway.web.portal import bid_form, review, sending
from gateway.web.portal.bid_form import BidForm
from gateway.web.portal.sheet import Column, Group, Sheet
from gateway.web.public.auctions import titled
from gateway.web.site import Here

router = APIRouter(prefix="/portal/bids")


def _on_offer(step: Step, auction: Auction) -> Sequence[int]:
    """What is left, where requests are served as they come, and else the offer."""
    return bidding.left(step, auction) if auction.period.first_come else auction.offered


def open_auctions(step: Step, eic: str, most: int) -> Table:
    ways = auction_lists.admitted_directions(step, eic)
    found = auction_lists.open_for_bids(step, ways, most)
    records = [
        listing.head(Public(step, each), "/portal/bids")
        | {
            "Offered MW": listing.spread(_on_offer(step, each)),
            "Your bids": own_bids.count(step.db, eic, each.id),
            "Gate": each.closes,
            "Time left": Countdown(each.closes),
        }
        for each in found
    ]
    empty = "No auction is open for bids now. The calendar has the next ones."
    empty = empty if ways else "Your company is not admitted on any border. Ask the office."
    calendar = Link("Calendar", "/auctions")
    table = Table("Open auctions", "auctions", records, empty, links=[calendar])
    return titled(table, [Public(step, each) for each in found])


@router.get("")
def listed(request: Request, site: Here, visitor: Member) -> Response:
    links = [Link("Your limits", "/portal/limits")]
    with site.reading() as step:
        table = open_auctions(step, visitor.eic, 300)
        if any(rules.bidding.default_bids for rules in step.rules_ahead()):
            links.append(Link("Default bids", "/portal/default-bids"))
    lead = "Choose an auction. Your bids stay sealed until its gate, also from the operator."
    return render(request, Page("Bids", [table], lead, links=links))


@dataclass
class _Bids:
    """A party's bids in one auction. The grid edits one document, and leaves the others alone.

    `defaults` have entered from a default bid, and any bid of the party's own replaces them.
    """

    step: Step
    eic: str
    public: Public
    document: str
    own: list[PlacedBid]
    others: list[PlacedBid]
    defaults: list[PlacedBid]

    @classmethod
    def of(cls, step: Step, eic: str, name: str, wanted: str) -> "_Bids":
        auction = listing.auction_named(step, name)
        bids = own_bids.in_auction(step.db, eic, name)
        standing = bidding.default_documents(step.db, eic)

        def spans(document: str) -> bool:
            return document in standing or own_bids.bids_elsewhere(step.db, eic, document, name)

        if wanted and spans(wanted):  # a revision replaces its document whole
            raise HTTPException(409, f"{wanted} has bids in several auctions. Change it by file.")
        own_ids = (f"WEB-{auction.number}", f"WEB-{auction.number}-{step.at:%H%M%S}")
        document = wanted or next(
            each for each in (*(bid.document for bid in bids), *own_ids) if not spans(each)
        )
        own = [bid for bid in bids if bid.document == document]
        defaults = [bid for bid in bids if bid.document in standing]
        others = [bid for bid in bids if bid.document != document]
        return cls(step, eic, Public(step, auction), document, own, others, defaults)

    @cached_property
    def layout(self) -> BidForm:
        return BidForm(self.public.product)

    @cached_property
    def recent(self) -> list[Public]:
        return bidding.recent_results(self.step, self.public.auction)

    def filled(self, size: str) -> Form:
        form = self.layout.filled(self.own or self.defaults, size)
        form.values["document"] = self.document
        return form

    def sheet(self, form: Form) -> Sheet:
        step, auction, product = self.step, self.public.auction, self.public.product
        used = self.eic, Kind.BID, step.settings.eic, self.document
        form.values.setdefault("revision", str(messages.next_revision(step.db, *used)))
        first_come = auction.period.first_come
        closed = {n for n, hours in enumerate(product.hours_by_slot) if not hours}
        closed |= bidding.closed_slots(step, auction) if first_come else set()
        served = {bid.series for bid in self.own if first_come}
        asks = self.layout.asks(form)
        groups = self.layout.groups(form, asks, closed, served)
        if self.layout.by_time:
            groups.insert(0, self._market(asks, closed))
        buttons = {"review-send": "Review requests" if first_come else "Review bids"}
        buttons["more"] = "More bids"
        if self.own and not first_come:
            only = f"Withdraw only those of {self.document}"
            buttons["review-withdraw"] = only if self.others else "Withdraw all"
        hidden = ["document", "revision", *(f"id{n}" for n in bid_form.numbers(form))]
        hints = [] if first_come else [f"Prices are in {listing.price_unit(product)}, before VAT."]
        hints.append(bidding.limits_in_words(step, self.eic))
        if self.defaults:
            hints.insert(0, "These are your default bids. Bids that you send replace them here.")
        return Sheet(
            "",
            href("/portal/bids", auction.id),
            [Field(name, kind="hidden") for name in hidden],
            form,
            "",
            unit=self.layout.unit,
            rows=self.layout.rows(form, closed),
            groups=groups,
            buttons=buttons,
            figures=self._figures(asks),
            hints=hints,
            reserve_price=product.reserve_price,
        )

    def _market(self, asks: list[bidding.Ask], closed: set[int]) -> Group:
        """The fixed columns: the offer or what is left, the last price, and the party's sum."""
        auction, product = self.public.auction, self.public.product
        mw = _on_offer(self.step, auction) or (0,) * len(product.slots)
        title = "Left" if auction.period.first_come else "Offered"
        shown = ["closed" if n in closed else each for n, each in enumerate(mw)]
        columns = [Column(title, values=shown, total=Exact(product.profile(mw).mwh))]
        if self.recent:
            last = self.recent[0]
            times = (words.clock(slot.start)[:5] for slot in last.product.slots)
            prices = dict(zip(times, last.auction.prices, strict=False))
            values = [prices.get(words.clock(slot.start)[:5]) for slot in product.slots]
            columns.append(Column("Last price", values=values, short="Last"))
        asked_mw = total_by_slot(own for own, _ in asks) or (0,) * len(mw)
        total = Exact(product.profile(asked_mw).mwh) or ""
        columns.append(Column("Yours", "sum", values=[n or "" for n in asked_mw], total=total))
        return Group("", columns)

    def _figures(self, asks: list[bidding.Ask]) -> dict[str, Any]:
        auction, product = self.public.auction, self.public.product
        figures: dict[str, Any] = {"Time left": Countdown(auction.closes)}
        if not self.layout.by_time:
            figures["Offered MW"] = listing.spread(auction.offered)
        if auction.reserve_price:
            figures["Reserve price"] = auction.reserve_price
        figures["MWh in all"] = Exact(sum((product.profile(mw).mwh for mw, _ in asks), ZERO))
        if not auction.period.first_come:
            figures["Costs at most, EUR"] = bidding.most_cost(product, asks)
            cover = bidding.free_cover(self.step, self.eic, product)
            figures["Free cover, EUR"] = "not needed" if cover is None else cover
        for each in self.recent:
            name = words.period(each.auction.period, day_of(self.step.at))
            figures[f"Price, {name}"] = listing.spread(each.auction.prices)
        return figures


def _bid_rows(name: str, bids: Sequence[PlacedBid]) -> list[listing.Record]:
    return [
        {
            "Document": Link(bid.document, href("/portal/bids", name, document=bid.document)),
            "Bid": bid.series,
            "MW": listing.spread(bid.mw),
            "Price": listing.spread(bid.prices),
            "Received": bid.placed_at,
        }
        for bid in bids
    ]


def _page(request: Request, bids: _Bids, form: Form) -> Response:
    auction, is_open = bids.public.auction, bids.public.status == "open"
    blocks: list[Block] = []
    links = [Link("Specification", href("/auctions", auction.id))]
    if is_open or form.failed:
        if not bid_form.numbers(form):  # posted without its hidden fields
            bid_form.add_spares(form)
        blocks.append(bids.sheet(form))
        links.append(Link("Your limits", "/portal/limits"))
    if bids.public.cleared or (auction.period.first_come and bids.own):
        links.insert(0, Link("Your result", href("/portal/results", auction.id)))
    others = [bid for bid in bids.others if bid not in bids.defaults]
    others = others if is_open else [*bids.own, *bids.others]
    if others or not is_open:
        title = "Your other documents in this auction" if is_open else "Your bids"
        blocks.append(Table(title, "bids", _bid_rows(auction.id, others), "You have no bids here."))
    lead = "" if is_open else f"This auction is {bids.public.status}, and takes no bids now."
    title = words.auction(auction, day_of(bids.step.at))
    return render(request, Page(title, blocks, lead, links=links, id=auction.id))


@router.get("/{name}")
def show(request: Request, site: Here, visitor: Member, name: str) -> Response:
    query = asked(request)
    with site.reading() as step:
        bids = _Bids.of(step, visitor.eic, name, query["document"])
        return _page(request, bids, bids.filled(query["bids"]))


@router.post("/{name}")
def send(request: Request, site: Here, visitor: Member, form: Posted, name: str) -> Response:
    with form.trying():
        with site.reading() as step:
            bids = _Bids.of(step, visitor.eic, name, form["document"])
            revision, auction = sending.revision_in(form), bids.public.auction
            if form["do"] == "more":
                bid_form.add_spares(form)
            if form["do"] in ("more", "edit"):
                return _page(request, bids, form)
            if review.intent(form) == "withdraw":
                area = bids.public.product.rules.areas_of(auction.direction)[0]
                span = auction.period.interval
                document = bid_form.withdrawal(visitor.eic, bids.document, revision, span, area)
            else:
                head = {"kind": "bid", "sender": visitor.eic, "auction": name}
                head |= {"document": bids.document, "revision": str(revision)}
                document = sending.from_grid(step, form, bids.layout.typed(form, head), wide=False)
        mark = partial(bids.layout.cells_of, form)
        return review.submit(request, site, visitor, form, document, mark)
    with site.reading() as step:
        return _page(request, _Bids.of(step, visitor.eic, name, form["document"]), form)
