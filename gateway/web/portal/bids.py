"""Entering, changing and withdrawing bids."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.documents import codes
from gateway.documents.messages import Document, Kind
from gateway.documents.sheets import blanks
from gateway.market.bids import Form as Shape
from gateway.market.findings import Code, Finding
from gateway.market.money import euro
from gateway.market.time import MINUTE
from gateway.office.common.step import Step
from gateway.office.views import auction_lists, messages, own_bids
from gateway.office.views.published import Public
from gateway.office.views.types import PlacedBid
from gateway.web import listing
from gateway.web.access import Member, Posted
from gateway.web.blocks import Block, Countdown, Field, Figures, Grid, Link, Table, choices
from gateway.web.forms import Form
from gateway.web.pages import Page, asked, href, render
from gateway.web.portal import sending
from gateway.web.site import Here

router = APIRouter(prefix="/portal/bids")
_SPARE, _MOST = 4, 300


def open_auctions(step: Step, eic: str, most: int) -> Table:
    ways = auction_lists.admitted_directions(step, eic)
    found = auction_lists.open_for_bids(step, ways, most)
    records = [
        listing.head(Public(step, each), "/portal/bids")
        | {
            "Offered MW": listing.spread(each.offered),
            "Your bids": own_bids.count(step.db, eic, each.id),
            "Gate": each.closes,
            "Time left": Countdown(each.closes),
        }
        for each in found
    ]
    empty = "No auction is open for bids now. The calendar has the next ones."
    empty = empty if ways else "Your company is not admitted on any border. Ask the office."
    return Table("Open auctions", "auctions", records, empty, links=[Link("Calendar", "/auctions")])


@router.get("")
def listed(request: Request, site: Here, visitor: Member) -> Response:
    with site.reading() as step:
        table = open_auctions(step, visitor.eic, 300)
    lead = "Choose an auction. Your bids stay sealed until its gate, also from the operator."
    return render(request, Page("Bids", [table], lead))


@dataclass
class _Sheet:
    """A party's bids in one auction. The grid edits one document, and leaves the others alone."""

    public: Public
    document: str
    revision: int
    own: list[PlacedBid]
    others: list[PlacedBid]

    @classmethod
    def of(cls, step: Step, eic: str, name: str, wanted: str) -> "_Sheet":
        auction = listing.auction_named(step, name)
        bids = own_bids.in_auction(step.db, eic, name)

        def spans(document: str) -> bool:
            return own_bids.bids_elsewhere(step.db, eic, document, name)

        if wanted and spans(wanted):  # a revision replaces its document whole
            raise HTTPException(409, f"{wanted} has bids in several auctions. Change it by file.")
        own_ids = (f"WEB-{auction.number}", f"WEB-{auction.number}-{step.at:%H%M%S}")
        document = wanted or next(
            each for each in (*(bid.document for bid in bids), *own_ids) if not spans(each)
        )
        revision = messages.next_revision(step.db, eic, Kind.BID, step.settings.eic, document)
        own = [bid for bid in bids if bid.document == document]
        others = [bid for bid in bids if bid.document != document]
        return cls(Public(step, auction), document, revision, own, others)

    @property
    def hourly(self) -> bool:
        return not self.public.product.horizon.long_term

    def cell(self, field: str, bid: int, slot: int) -> str:
        """A daily bid is two columns, and a long-term bid one row."""
        return f"{field}{bid}.{slot}" if self.hourly else f"{field}.{bid}"

    def filled(self, size: str) -> Form:
        form, used = Form({"document": self.document}), {bid.series for bid in self.own}
        spare = _SPARE if self.hourly else 2 * _SPARE
        total = min(
            max(int(size) if size.isdecimal() and len(size) < 4 else spare, len(self.own) + 1),
            _MOST,
        )
        fresh = (name for name in map(str, count(1)) if name not in used)
        names = [*(bid.series for bid in self.own), *islice(fresh, max(total - len(self.own), 0))]
        form.values |= {f"id{n}": name for n, name in enumerate(names, 1)}
        for n, bid in enumerate(self.own, 1):
            form.values[f"shape{n}"] = bid.form
            for slot, (mw, price) in enumerate(zip(bid.mw, bid.prices, strict=True), 1):
                if mw:
                    form.values[self.cell("mw", n, slot)] = str(mw)
                    form.values[self.cell("price", n, slot)] = euro(price)
        return form

    def typed(self, form: Form, head: dict[str, str]) -> Iterator[sending.Typed]:
        product = self.public.product
        fields = ("mw",) if product.period.first_come else ("mw", "price")
        for n in _numbers(form):
            shape = form[f"shape{n}"]
            said = head | {
                "series": form[f"id{n}"],
                "business": codes.BUSINESS["bid" if "price" in fields else "request"],
                "block": "yes" if shape == Shape.BLOCK else "no",
                "all_or_nothing": "yes" if shape in (Shape.BLOCK, Shape.ALL_OR_NOTHING) else "no",
            }
            for slot in range(1, len(product.slots) + 1):
                yield (
                    slot,
                    said | {"position": str(slot)},
                    {f: self.cell(f, n, slot) for f in fields},
                )

    def grid(self, form: Form) -> Grid:
        product, numbers = self.public.product, _numbers(form)
        shapes = [Shape.DIVISIBLE]
        shapes += [Shape.ALL_OR_NOTHING] * any(terms.all_or_nothing for terms in product.terms)
        shapes += [Shape.BLOCK] * any(terms.blocks for terms in product.terms)
        kinds = {
            n: Field(f"shape{n}", f"Kind of bid {n}", options=choices(shapes)) for n in numbers
        }
        kinds = kinds if len(shapes) > 1 else {}
        units = {"mw": "MW", "price": listing.price_unit(product)}
        units = {"mw": "MW"} if product.period.first_come else units
        revision = form.values.setdefault("revision", str(self.revision))
        buttons = {"send": "Send bids", "more": "More bids"}
        withdraw = f"Withdraw only those of {self.document}" if self.others else "Withdraw all"
        buttons |= {"withdraw": withdraw} if self.own and len(units) > 1 else {}
        grid = Grid(
            "Your bids",
            href("/portal/bids", self.public.auction.id),
            form,
            {"mw": ("Quantity", "MW"), "price": ("Price", units.get("price", ""))},
            ["Bid"],
            [[form[f"id{n}"]] for n in numbers],
            ["document", "revision", *(f"id{n}" for n in numbers)],
            buttons,
            last=kinds,
            last_title="Kind" if kinds else "",
            note=f"Revision {revision} of {self.document}; it replaces any before.",
        )
        if self.hourly:
            offered = self.public.auction.offered or ("",) * len(product.slots)
            times = zip(
                blanks.times(product.period.interval, MINUTE * product.mtu), offered, strict=True
            )
            grid.corner = [product.unit_name.capitalize(), "From", "Offered"]
            grid.rows = [[*t[:2], mw] for t, mw in times]
            grid.columns = {
                f"{f}{n}": (f"Bid {form[f'id{n}']}", unit)
                for n in numbers
                for f, unit in units.items()
            }
            grid.heads = {"Kind": {each.name: each for each in kinds.values()}} if kinds else {}
            grid.last, grid.last_title = {}, ""
        return grid


def _numbers(form: Form) -> list[int]:
    return [n for n in range(1, _MOST + 1) if form[f"id{n}"]]


def _others(sheet: _Sheet, bids: Sequence[PlacedBid]) -> list[listing.Record]:
    name = sheet.public.auction.id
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


def _page(request: Request, sheet: _Sheet, form: Form) -> Response:
    auction, is_open = sheet.public.auction, sheet.public.status == "open"
    figures = {
        "Direction": (str(auction.direction), ""),
        "Delivery": (str(auction.period), auction.product),
        "Offered": (listing.spread(auction.offered) if auction.offered else "Not yet", "MW"),
        "Time left": (Countdown(auction.closes) if is_open else sheet.public.status, ""),
    }
    if auction.reserve_price:
        figures["Reserve price"] = (auction.reserve_price, listing.price_unit(sheet.public.product))
    blocks: list[Block] = [Figures("", figures)]
    links = [Link("Specification", href("/auctions", auction.id))]
    if is_open or form.failed:
        blocks.append(sheet.grid(form))
    elif sheet.public.cleared:
        links.insert(0, Link("Your result", href("/portal/results", auction.id)))
    others = sheet.others if is_open else [*sheet.own, *sheet.others]
    if others or not is_open:
        title = "Your other documents in this auction" if is_open else "Your bids"
        blocks.append(Table(title, "bids", _others(sheet, others), "You have no bids here."))
    lead = "" if is_open else "This auction takes no bids now."
    return render(request, Page(auction.id, blocks, lead, links=links))


@router.get("/{name}")
def show(request: Request, site: Here, visitor: Member, name: str) -> Response:
    query = asked(request)
    with site.reading() as step:
        sheet = _Sheet.of(step, visitor.eic, name, query["document"])
        return _page(request, sheet, sheet.filled(query["bids"]))


def _add_spares(form: Form) -> None:
    numbers = _numbers(form)
    used, start = {form[f"id{n}"] for n in numbers}, max(numbers, default=0) + 1
    fresh = (name for name in map(str, count(1)) if name not in used)
    form.values |= {f"id{n}": next(fresh) for n in range(start, min(start + _SPARE, _MOST + 1))}


def _withdrawal(sheet: _Sheet, eic: str, revision: int) -> Document:
    auction = sheet.public.auction
    return Document(
        kind=Kind.BID,
        id=sheet.document,
        revision=revision,
        type=codes.DOCUMENT["bid"],
        sender_role=codes.ROLE["trader"],
        receiver_role=codes.ROLE["office"],
        subject=eic,
        subject_role=codes.ROLE["trader"],
        interval=auction.period.interval,
        domain=sheet.public.product.rules.areas_of(auction.direction)[0],
    )


@router.post("/{name}")
def send(request: Request, site: Here, visitor: Member, form: Posted, name: str) -> Response:
    def cells_of(finding: Finding) -> Iterator[str]:
        numbers = [n for n in _numbers(form) if form[f"id{n}"] == finding.series]
        slots = range(1, len(sheet.public.product.slots) + 1)
        names = (sheet.cell(f, n, s) for n in numbers for s in slots for f in ("mw", "price"))
        return (each for each in names if form[each] and finding.code is not Code.GATE)

    with form.trying():
        with site.reading() as step:
            sheet = _Sheet.of(step, visitor.eic, name, form["document"])
            revision = sending.revision_in(form)
            head = {"kind": "bid", "sender": visitor.eic, "auction": name}
            head |= {"document": sheet.document, "revision": str(revision)}
            if form["do"] == "more":
                _add_spares(form)
                return _page(request, sheet, form)
            if form["do"] == "withdraw":
                document = _withdrawal(sheet, visitor.eic, revision)
            else:
                document = sending.from_grid(step, form, sheet.typed(form, head), wide=False)
        return sending.send(site, visitor, form, document, cells_of)
    with site.reading() as step:
        return _page(request, _Sheet.of(step, visitor.eic, name, form["document"]), form)
