"""What a document changes, in figures and tables. A review and its receipt both show it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import Any

from gateway.documents import codes
from gateway.documents.curves import expand
from gateway.documents.messages import Document, Kind, Series
from gateway.documents.sheets.export import Exact
from gateway.market.bids import Form as Shape
from gateway.market.money import euro
from gateway.market.profile import ZERO, Profile, align, plain
from gateway.market.time import Interval, day_of
from gateway.office.common.step import Step
from gateway.office.views import auctions, bidding, revisions
from gateway.web import listing, words
from gateway.web.blocks import Badge, Block, Figures, Table
from gateway.web.listing import Record

_MOST_ROWS = 1000


@dataclass(frozen=True)
class Line:
    """One series: its MW and prices over time. `about` says what they are for."""

    about: str = ""
    mw: Profile = field(default_factory=Profile)
    prices: Profile | None = None
    shape: Shape = Shape.DIVISIBLE
    auction: str | None = None


@dataclass
class Changes:
    """A document's series beside those of the revision that it replaces, by their ids."""

    step: Step
    document: Document
    before: dict[str, Line]
    after: dict[str, Line]

    @classmethod
    def of(cls, step: Step, eic: str, document: Document) -> "Changes":
        """Hold a party's document against its last accepted revision."""
        earlier = revisions.before(step.db, eic, document)
        before = _lines(step, earlier.in_effect) if earlier else {}
        if earlier is None and document.kind is Kind.BID:
            before = _on_paper(step, eic, document)
        return cls(step, document, before, _lines(step, document))

    @property
    def subject(self) -> str:
        """What the document is, such as "bids" or "withdrawal of your resale"."""
        document = self.document
        if document.kind is Kind.SCHEDULE:
            return "schedule"
        if document.type == codes.DOCUMENT["transfer_confirmation"]:
            declines = document.status and document.status.value == codes.STATUS["rejected"]
            return "refusal of a transfer" if declines else "confirmation of a transfer"
        if document.type == codes.DOCUMENT["transfer_notice"]:
            return "transfer"
        what = "bids" if document.kind is Kind.BID else "resale"
        return what if document.series else f"withdrawal of your {what}"

    @property
    def lead(self) -> str:
        """What it is for, in words."""
        document = self.document
        if document.kind is Kind.SCHEDULE and document.interval:
            day = words.day(document.interval.main_day)
            return f"For {day}, addressed to {words.party(self.step, document.receiver)}."
        return "; ".join(dict.fromkeys(each.about for each in (self.after or self.before).values()))

    def blocks(self) -> list[Block]:
        """The totals, a row for each series, and a row for each time that changes."""
        blocks: list[Block] = [Figures("", self._figures())]
        blocks.append(Table("What changes", "", list(self._by_series()), "Nothing."))
        times = list(self._by_time())
        if times:
            rest = len(times) - _MOST_ROWS
            note = f"{rest} more changes are not listed." if rest > 0 else ""
            blocks.append(Table("Each change", "", times[:_MOST_ROWS], "", note=note))
        return blocks

    def _pairs(self) -> Iterator[tuple[str, Line, Line]]:
        for name in self.after | self.before:
            yield name, self.before.get(name, Line()), self.after.get(name, Line())

    def _figures(self) -> dict[str, tuple[Any, str]]:
        now, was = (sum((e.mw.mwh for e in s.values()), ZERO) for s in (self.after, self.before))
        figures: dict[str, tuple[Any, str]] = {
            "In all": (Exact(now), f"MWh, before {plain(was)}" if self.before else "MWh"),
            "Largest": (Exact(max((e.mw.peak for e in self.after.values()), default=ZERO)), "MW"),
        }
        prices = [each.prices.peak for each in self.after.values() if each.prices is not None]
        if prices:
            per_mw = any(e.price_unit == codes.UNIT["MW"] for e in self.document.series)
            figures["Highest price"] = (Decimal(max(prices)), "EUR/MW" if per_mw else "EUR/MWh")
            if (cost := self._most_cost()) is not None:
                figures["Costs at most"] = (cost, "EUR before VAT")
        return figures

    def _most_cost(self) -> Decimal | None:
        """None for a default bid, whose auctions do not exist yet."""
        total = ZERO
        for name in {each.auction for each in self.after.values()}:
            auction = auctions.named(self.step.db, name or "")
            if auction is None:
                return None
            product = self.step.product_of(auction)
            starts = [slot.start for slot in product.slots]
            asks = [
                ([int(mw) for mw in each.mw.sample(starts)], each.prices.sample(starts))
                for each in self.after.values()
                if each.auction == name and each.prices is not None
            ]
            total += bidding.most_cost(product, asks)
        return total

    def _by_series(self) -> Iterator[Record]:
        abouts = {each.about for each in (*self.before.values(), *self.after.values())}
        in_lead = len(abouts) == 1 and self.document.kind is not Kind.SCHEDULE
        for name, old, new in self._pairs():
            state = "unchanged" if old == new else "changed"
            if bool(old.mw) != bool(new.mw):
                state = "new" if new.mw else "withdrawn"
            shown = new if new.mw else old
            yield {
                "Bid" if self.document.kind is Kind.BID else "Series": name,
                **({} if in_lead else {"For": new.about or old.about}),
                "Time": self._when(shown.mw.span) if shown.mw else "",
                "Change": Badge(state),
                "Before": _summary(old),
                "After": _summary(new),
                "MWh": Exact(new.mw.mwh),
            }

    def _by_time(self) -> Iterator[Record]:
        """A series that is the same at all its times has said everything in its summary."""
        when = cache(self._when)
        for name, old, new in self._pairs():
            profiles = [old.mw, old.prices or Profile(), new.mw, new.prices or Profile()]
            stretches = list(align(profiles))
            for stretch, (old_mw, old_price, mw, price) in stretches if stretches[1:] else []:
                if (old_mw, old_price) != (mw, price):
                    yield {
                        "Bid" if self.document.kind is Kind.BID else "Series": name,
                        "Time": when(stretch),
                        "Before": _values([old_mw], None if old.prices is None else [old_price]),
                        "After": _values([mw], None if new.prices is None else [price]),
                    }

    def _when(self, stretch: Interval) -> str:
        whole = self.document.interval
        if self.document.kind is not Kind.RIGHTS and whole and whole.hours <= 25:
            return words.hours(stretch)
        return words.span(stretch, day_of(self.step.at))


def _range(texts: Sequence[str]) -> str:
    return " to ".join(dict.fromkeys(texts))


def _values(mw: Sequence[Decimal], prices: Sequence[Decimal] | None) -> str:
    """Such as "10 MW at 2.50", or "5 to 10 MW at 1.00 to 2.50"."""
    if not any(mw):
        return "\u2014"
    text = f"{_range([plain(min(mw)), plain(max(mw))])} MW"
    return f"{text} at {_range([euro(min(prices)), euro(max(prices))])}" if prices else text


def _summary(line: Line) -> str:
    stretches = [values for _, values in align([line.mw, line.prices or Profile()]) if values[0]]
    prices = None if line.prices is None else [price for _, price in stretches]
    text = _values([mw for mw, _ in stretches], prices)
    return text if line.shape is Shape.DIVISIBLE or not line.mw else f"{text}, {line.shape}"


def _lines(step: Step, document: Document) -> dict[str, Line]:
    lines = {}
    for series in document.series:
        curve, prices, shape = expand(series), None, Shape.DIVISIBLE
        if document.kind is Kind.BID and series.business != codes.BUSINESS["request"]:
            asked = (each for each in curve.blocks if each.mw)
            prices = Profile.of((e.interval.start, e.interval.end, e.price or ZERO) for e in asked)
        if series.block == codes.INDICATOR["yes"]:
            shape = Shape.BLOCK
        elif series.divisible == codes.INDICATOR["no"]:
            shape = Shape.ALL_OR_NOTHING
        about, mw = _about(step, document, series), curve.profile
        auction = (
            auctions.named(step.db, series.auction or "") if document.kind is Kind.BID else None
        )
        if auction:  # a peak bid has one point for all hours, but delivers only in some
            mw = mw.where(step.product_of(auction).hours)
            prices = prices and prices.where(step.product_of(auction).hours)
        lines[series.id] = Line(about, mw, prices, shape, series.auction)
    return lines


def _on_paper(step: Step, eic: str, document: Document) -> dict[str, Line]:
    """Bids that stand under this id although no file brought them."""
    lines = {}
    for bid in bidding.in_document(step.db, eic, document.id):
        if bid.entered_by:
            auction = listing.auction_named(step, bid.auction)
            product = step.product_of(auction)
            prices = Profile.over(product.slots, bid.prices).where(product.hours)
            about, shape = _auction(step, bid.auction), Shape(bid.form)
            lines[bid.series] = Line(about, product.profile(bid.mw), prices, shape, bid.auction)
    return lines


def _auction(step: Step, name: str) -> str:
    auction = auctions.named(step.db, name)
    return f"{words.auction(auction, day_of(step.at))} ({name})" if auction else name


def _about(step: Step, document: Document, series: Series) -> str:
    if document.kind is Kind.BID:
        return _auction(step, series.auction or "")
    flow = f"{words.area(step, series.out_area)} → {words.area(step, series.in_area)}"
    right = f"{flow}, {series.cai or 'netted'}"
    if document.kind is Kind.SCHEDULE:
        return right
    if document.type == codes.DOCUMENT["transfer_notice"]:
        return f"{right}, to {words.party(step, series.transferee)}"
    if document.type == codes.DOCUMENT["transfer_confirmation"]:
        return f"{right}, from {words.party(step, series.holder)}"
    into = _auction(step, series.auction) if series.auction else "the daily auctions"
    return f"{right}, into {into}"
