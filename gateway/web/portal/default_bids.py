"""Default bids: those that stand, and the grid of one of them."""

from dataclasses import dataclass, replace
from datetime import date
from functools import partial

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.documents.curves import Resolution
from gateway.documents.messages import Document, Kind, Period, Point
from gateway.market.product import UNIT_NAMES, Product
from gateway.market.profile import ZERO, whole
from gateway.market.rulebook import Direction, Rulebook
from gateway.market.standing_orders import DefaultName, by_clock_time
from gateway.market.time import DAY, MINUTE, Horizon, Interval, at, day_of
from gateway.office.common.step import Step
from gateway.office.views import bidding, messages, standing_orders
from gateway.office.views.types import DefaultBid
from gateway.web import forms, listing, words
from gateway.web.access import Member, Posted
from gateway.web.blocks import Block, Field, Link, Links, Table
from gateway.web.forms import Form, Invalid
from gateway.web.pages import Page, asked, href, render
from gateway.web.portal import bid_form, review, sending
from gateway.web.portal.bid_form import BidForm
from gateway.web.portal.sheet import Sheet
from gateway.web.site import Here

router = APIRouter(prefix="/portal/default-bids")
# The grid shows the first delivery in these years. As a day, it has 24 hours.
_MODEL_YEARS = Interval(at(date(2030, 1, 1)), at(date(2032, 1, 1)))
_LEAD = "A default bid enters each auction of its kind when bidding opens, unless you bid there."
_VALIDITY = (Field("from", "First day of delivery", "date"), Field("until", "Last day", "date"))


def _title(name: DefaultName) -> str:
    return f"{words.direction(Direction.parse(name.direction))}, {name.horizon} auctions"


def _possible(step: Step) -> dict[str, tuple[DefaultName, Rulebook]]:
    """The default bids that the rulebooks take, by their names."""
    found = {}
    for rules in (each for each in step.rules_ahead() if each.bidding.default_bids):
        for direction in rules.directions:
            for horizon in rules.bidding.horizons:
                name = DefaultName(str(direction), horizon)
                if DefaultName.parse(str(name)) == name:
                    found[str(name)] = name, rules
    return found


@router.get("")
def listed(request: Request, site: Here, visitor: Member) -> Response:
    with site.reading() as step:
        possible, standing = _possible(step), standing_orders.default_bids(step.db, visitor.eic)
    records = []
    for each in standing:
        name = DefaultName.parse(each.name)
        address = href("/portal/default-bids", each.name, document=each.document)
        records.append(
            {
                "For": Link(_title(name) if name else each.name, address, each.name),
                "Deliveries": words.span(each.validity),
                "Bid": each.series,
                "MW": listing.spread(each.mw),
                "Price": listing.spread(each.prices),
            }
        )
    new = []
    for text, (name, rules) in possible.items():
        for minutes in rules.bidding.mtu_minutes if name.horizon is Horizon.DAILY else [60]:
            unit = "" if name.horizon.long_term else f", by the {UNIT_NAMES[minutes]}"
            new.append(
                Link(_title(name) + unit, href("/portal/default-bids", text, minutes=minutes))
            )
    empty = "You have none." if possible else "This office's rules take no default bids."
    blocks: list[Block] = [Table("In force", "default-bids", records, empty)]
    blocks += [Links("Add one", new)] if new else []
    return render(request, Page("Default bids", blocks, _LEAD))


@dataclass
class _Default:
    """One document of default bids. `model` is the product whose slots the grid shows."""

    step: Step
    eic: str
    name: DefaultName
    model: Product
    document: str
    own: list[DefaultBid]

    @classmethod
    def of(cls, step: Step, eic: str, text: str, wanted: str, minutes: str) -> "_Default":
        if text not in _possible(step):
            raise HTTPException(404, "The rules take no such default bid.")
        name, rules = _possible(step)[text]
        own = [e for e in standing_orders.default_bids(step.db, eic) if e.document == wanted]
        if any((each.name, each.mtu) != (text, own[0].mtu) for each in own):
            raise HTTPException(
                409, f"{wanted} has default bids of several kinds. Change it by file."
            )
        mtu = own[0].mtu if own else {"15": 15, "30": 30}.get(minutes, 60)
        period = name.first_delivery(_MODEL_YEARS)
        assert period is not None
        mtu = 60 if name.horizon.long_term else mtu
        model = Product(rules, Direction.parse(name.direction), period, mtu=mtu)
        taken, number = bidding.default_documents(step.db, eic), 1
        while f"WEB-{text}-{number}" in taken:
            number += 1
        return cls(step, eic, name, model, wanted or f"WEB-{text}-{number}", own)

    def filled(self) -> Form:
        """The form with the bids that stand, and their days."""
        bids = []
        for each in self.own:
            if not self.name.horizon.long_term:
                asks = list(zip(each.mw, each.prices, strict=True))
                shown = by_clock_time(each.first.slots(each.mtu), asks, self.model.slots)
                mw, prices = zip(*(ask or (0, ZERO) for ask in shown), strict=True)
                each = replace(each, mw=mw, prices=prices)
            bids.append(each)
        form = BidForm(self.model).filled(bids, "")
        form.values |= {"document": self.document, "from": str(day_of(self.step.at) + DAY)}
        for each in self.own:
            form.values |= {
                "from": str(day_of(each.start)),
                "until": str(day_of(each.end - MINUTE)),
            }
        return form

    def drafted(self, form: Form, revision: int) -> Document:
        """The form's bids with the points of the first delivery, as a default bid states them."""
        first_day, last_day = form.take("from", forms.day), form.take("until", forms.day)
        form.check()
        validity = Interval(at(first_day), at(last_day + DAY))
        first = self.name.first_delivery(validity) if first_day <= last_day else None
        if first is None:
            form.mark("until", f"these days hold no whole {self.name.horizon} delivery")
            raise Invalid
        if first.interval.hours < 24:
            form.mark("from", "this day has no hour from 02:00; begin a day earlier or later")
            raise Invalid
        model = self.model
        head = {"kind": "bid", "sender": self.eic, "auction": str(self.name)}
        head |= {"document": self.document, "revision": str(revision), "period": str(model.period)}
        head |= {"direction": self.name.direction, "price_unit": model.rules.bidding.price_per}
        head |= {} if model.mtu == 60 else {"resolution": f"PT{model.mtu}M"}
        draft = sending.from_grid(self.step, form, BidForm(model).typed(form, head), wide=False)
        series = []
        for each in draft.series:
            typed = [(int(p.quantity or 0), p.price or ZERO) for p in each.periods[0].points]
            if not self.name.horizon.long_term:
                repeated = by_clock_time(model.slots, typed, first.slots(model.mtu))
                typed = [ask or (0, ZERO) for ask in repeated]
            points = tuple(Point(n, whole(mw), price) for n, (mw, price) in enumerate(typed, 1))
            period = Period(first.interval, str(Resolution.of(first, model.mtu)), points)
            series.append(replace(each, periods=(period,)))
        return replace(draft, interval=validity, series=tuple(series))


def _page(request: Request, default: _Default, form: Form) -> Response:
    step, layout = default.step, BidForm(default.model)
    used = default.eic, Kind.BID, step.own_eic, default.document
    form.values.setdefault("revision", str(messages.next_revision(step.db, *used)))
    hidden = ["document", "revision", *(f"id{n}" for n in bid_form.numbers(form))]
    buttons = {"review-send": "Review default bid", "more": "More bids"}
    buttons |= {"review-withdraw": "Withdraw all"} if default.own else {}
    sheet = Sheet(
        "",
        href("/portal/default-bids", default.name, minutes=default.model.mtu),
        [Field(name, kind="hidden") for name in hidden],
        form,
        "",
        unit=layout.unit,
        rows=layout.rows(form, set()),
        groups=layout.groups(form, layout.asks(form), set(), set()),
        buttons=buttons,
        hints=[_LEAD, bidding.limits_in_words(step, default.eic)],
        above=_VALIDITY,
    )
    title = f"Default bid: {_title(default.name)}"
    return render(request, Page(title, [sheet], id=str(default.name)))


@router.get("/{name}")
def show(request: Request, site: Here, visitor: Member, name: str) -> Response:
    query = asked(request)
    with site.reading() as step:
        default = _Default.of(step, visitor.eic, name, query["document"], query["minutes"])
        return _page(request, default, default.filled())


@router.post("/{name}")
def send(request: Request, site: Here, visitor: Member, form: Posted, name: str) -> Response:
    which = visitor.eic, name, form["document"], asked(request)["minutes"]
    with form.trying():
        with site.reading() as step:
            default, revision = _Default.of(step, *which), sending.revision_in(form)
            if form["do"] == "more":
                bid_form.add_spares(form)
            if form["do"] in ("more", "edit"):
                return _page(request, default, form)
            if review.intent(form) == "withdraw":
                area = default.model.rules.areas_of(default.model.direction)[0]
                span = default.model.period.interval
                document = bid_form.withdrawal(visitor.eic, default.document, revision, span, area)
            else:
                document = default.drafted(form, revision)
        mark = partial(BidForm(default.model).cells_of, form)
        return review.submit(request, site, visitor, form, document, mark)
    with site.reading() as step:
        return _page(request, _Default.of(step, *which), form)
