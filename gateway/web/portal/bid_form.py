"""The form of a party's bids for one product: its fields, and the document that they make."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import count, islice
from typing import Protocol

from gateway.documents import codes
from gateway.documents.messages import Document, Kind
from gateway.documents.sheets import cells
from gateway.documents.sheets.export import Exact
from gateway.market.bids import Form as Shape
from gateway.market.findings import Code, Finding
from gateway.market.money import euro
from gateway.market.product import Product
from gateway.market.profile import ZERO
from gateway.market.time import Interval
from gateway.office.views.bidding import Ask
from gateway.web import listing
from gateway.web.blocks import Field, choices
from gateway.web.forms import Form
from gateway.web.portal import sending
from gateway.web.portal.sheet import Column, Group, Row, row_time

_SPARE, _MOST, _MOST_IN_PLACE = 4, 300, 30


class Bid(Protocol):
    """A bid that stands, in an auction or as a default."""

    @property
    def series(self) -> str: ...
    @property
    def mw(self) -> Sequence[int]: ...
    @property
    def prices(self) -> Sequence[Decimal]: ...
    @property
    def form(self) -> str: ...


def numbers(form: Form) -> list[int]:
    """The places of the form's bids, from 1."""
    return [n for n in range(1, _MOST + 1) if form[f"id{n}"]]


def add_spares(form: Form) -> None:
    """Make room for a few more bids."""
    places = numbers(form)
    used, start = {form[f"id{n}"] for n in places}, max(places, default=0) + 1
    fresh = (name for name in map(str, count(1)) if name not in used)
    form.values |= {f"id{n}": next(fresh) for n in range(start, min(start + _SPARE, _MOST + 1))}


def in_their_places(used: Sequence[str], least: int) -> list[str]:
    """The names of the grid's bids, with a spare one at least.

    Bid 3 is always the third of the numbered bids, whichever was sent last or is withdrawn.
    """
    numbered = list(map(str, range(1, _MOST_IN_PLACE + 1)))
    named = sorted((name for name in used if name not in numbered), key=lambda n: (len(n), n))
    highest = max((int(name) for name in used if name in numbered), default=0)
    fresh = (name for name in map(str, count(1)) if name not in named)
    wanted = max(least, len(used) + 1, len(named) + highest)
    return [*named, *islice(fresh, max(min(wanted, _MOST) - len(named), 0))]


def withdrawal(eic: str, document: str, revision: int, span: Interval, domain: str) -> Document:
    """A revision without bids, which withdraws those that stand under its id."""
    return Document(
        kind=Kind.BID,
        id=document,
        revision=revision,
        type=codes.DOCUMENT["bid"],
        sender_role=codes.ROLE["trader"],
        receiver_role=codes.ROLE["office"],
        subject=eic,
        subject_role=codes.ROLE["trader"],
        interval=span,
        domain=domain,
    )


@dataclass
class BidForm:
    """A daily or intraday bid is a column of MW and one of prices. A long-term bid is one row."""

    product: Product

    @property
    def by_time(self) -> bool:
        return not self.product.horizon.long_term

    @property
    def units(self) -> dict[str, str]:
        """The fields of a bid, each with its unit. An intraday request has no price."""
        price = (
            {} if self.product.period.first_come else {"price": listing.price_unit(self.product)}
        )
        return {"mw": "MW"} | price

    @property
    def unit(self) -> str:
        """What a row is."""
        return self.product.unit_name.capitalize() if self.by_time else "Bid"

    def cell(self, field: str, bid: int, slot: int) -> str:
        return f"{field}{bid}.{slot}" if self.by_time else f"{field}.{bid}"

    def filled(self, bids: Sequence[Bid], size: str) -> Form:
        """The form with these bids, and with room for `size` of them if that is a number."""
        spare = _SPARE if self.by_time else 2 * _SPARE
        least = int(size) if size.isdecimal() and len(size) < 4 else spare
        form, by_name = Form(), {bid.series: bid for bid in bids}
        for n, name in enumerate(in_their_places(list(by_name), least), 1):
            form.values[f"id{n}"] = name
            if bid := by_name.get(name):
                form.values[f"shape{n}"] = bid.form
                for slot, (mw, price) in enumerate(zip(bid.mw, bid.prices, strict=True), 1):
                    if mw:
                        form.values[self.cell("mw", n, slot)] = str(mw)
                        form.values[self.cell("price", n, slot)] = euro(price)
        return form

    def typed(self, form: Form, head: Mapping[str, str]) -> Iterator[sending.Typed]:
        """The form's values, for `sending.from_grid`."""
        fields = list(self.units)
        for n in numbers(form):
            shape = form[f"shape{n}"]
            said = dict(head) | {
                "series": form[f"id{n}"],
                "business": codes.BUSINESS["bid" if "price" in fields else "request"],
                "block": "yes" if shape == Shape.BLOCK else "no",
                "all_or_nothing": "yes" if shape in (Shape.BLOCK, Shape.ALL_OR_NOTHING) else "no",
            }
            for slot in range(1, len(self.product.slots) + 1):
                names = {field: self.cell(field, n, slot) for field in fields}
                yield slot, said | {"position": str(slot)}, names

    def cells_of(self, form: Form, finding: Finding) -> Iterator[str]:
        """The filled cells of the bid that a finding concerns."""
        for n in numbers(form):
            if form[f"id{n}"] == finding.series and finding.code is not Code.GATE:
                for slot in range(1, len(self.product.slots) + 1):
                    names = (self.cell(field, n, slot) for field in self.units)
                    yield from (name for name in names if form[name])

    def asks(self, form: Form) -> list[Ask]:
        """Each bid's MW and prices as typed. What is no number counts as 0."""
        slots = range(1, len(self.product.slots) + 1)
        found: list[Ask] = []
        for n in numbers(form):
            mw = [int(_number(form[self.cell("mw", n, slot)])) for slot in slots]
            found.append((mw, [_number(form[self.cell("price", n, slot)]) for slot in slots]))
        return found

    def rows(self, form: Form, closed: set[int]) -> list[Row]:
        """The grid's rows. `closed` are the slots that take nothing, counted from 0."""
        product = self.product
        worth = list(zip(product.hours_by_slot, product.units, strict=True))
        if not self.by_time:
            return [Row(form[f"id{n}"], "", *worth[0]) for n in numbers(form)]
        return [
            Row(str(n + 1), row_time(slot), *worth[n], closed=n in closed)
            for n, slot in enumerate(product.slots)
        ]

    def groups(
        self, form: Form, asks: Sequence[Ask], closed: set[int], served: set[str]
    ) -> list[Group]:
        """The columns to type in. The requests that are named in `served` cannot change."""
        kinds = self._kinds(form)
        if not self.by_time:
            columns = [Column(unit, field, field) for field, unit in self.units.items()]
            columns[0].total = sum(mw[0] for mw, _ in asks) or ""
            choice = dict(enumerate(kinds.values(), 1))
            return [Group("", columns + ([Column("Kind", choice=choice)] if kinds else []))]
        groups, every = [], range(1, len(self.product.slots) + 1)
        for n, (mw, _) in zip(numbers(form), asks, strict=True):
            name = form[f"id{n}"]
            locked = every if name in served else {slot + 1 for slot in closed}
            columns = [Column(u, f, f"{f}{n}", locked=locked) for f, u in self.units.items()]
            columns[0].total = Exact(self.product.profile(mw).mwh) or ""
            for price in columns[1:]:
                price.short = "EUR"
            groups.append(Group(f"Bid {name}", columns, name, kinds.get(n)))
        return groups

    def _kinds(self, form: Form) -> dict[int, Field]:
        shapes = [Shape.DIVISIBLE]
        shapes += [Shape.ALL_OR_NOTHING] * any(terms.all_or_nothing for terms in self.product.terms)
        shapes += [Shape.BLOCK] * any(terms.blocks for terms in self.product.terms)
        places = numbers(form) if len(shapes) > 1 else []
        return {n: Field(f"shape{n}", f"Kind of bid {n}", options=choices(shapes)) for n in places}


def _number(text: str) -> Decimal:
    try:
        return max(cells.money("", text), ZERO) if text else ZERO
    except ValueError:
        return ZERO
