"""A document's series as tables: what each one is, and its values over time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from gateway.documents import codes, curves
from gateway.documents.messages import Document, Kind, Point, Series
from gateway.documents.sheets.export import Exact
from gateway.market.profile import plain
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.web import words
from gateway.web.blocks import Block, Named, Table
from gateway.web.documents import reading
from gateway.web.listing import Record
from gateway.web.pages import PAGE_ROWS

_COLUMNS_IN_TABLE = 12
_MOST_ROWS = 600


@dataclass(frozen=True)
class _Column:
    """One kind of value of one series. Its `cells` are in time order."""

    name: str
    cells: list[tuple[Interval, str]]


def tables(step: Step, document: Document, window: range) -> list[Block]:
    """The series in this window of the document, and their values unless each has just one."""
    everything = reading.all_series(document)
    shown = everything[window.start : window.stop]
    imposed = {id(each) for each in document.imposed}
    records = [_row(step, document, each, imposed=id(each) in imposed) for each in shown]
    title = "Bids" if document.kind in (Kind.BID, Kind.ALLOCATION) else "Series"
    paged = window if len(everything) > PAGE_ROWS else None
    found: list[Block] = [Table(title, "", _without_empty(records), "There are none.", paged)]
    columns = [_columns(document, each) for each in shown[:PAGE_ROWS]]
    if _vary([column for own in columns for column in own], document.interval):
        batch: list[_Column] = []
        for own in columns:
            if len(batch) + len(own) > _COLUMNS_IN_TABLE:
                found.append(_values(batch))
                batch = []
            batch += own
        found.append(_values(batch))
    return found


def _without_empty(records: list[Record]) -> list[Record]:
    """Each kind of document uses a few of the columns."""
    used = {name for record in records for name, value in record.items() if value not in (None, "")}
    return [{name: value for name, value in each.items() if name in used} for each in records]


def _party(step: Step, eic: str | None) -> Named | None:
    if not eic:
        return None
    name = words.party(step, eic)
    return Named(name, "" if name == eic else eic)


def _row(step: Step, document: Document, series: Series, *, imposed: bool) -> Record:
    curve = curves.expand(series)
    points = [point for period in series.periods for point in period.points]
    is_result = document.kind is Kind.ALLOCATION
    unit, price_unit = reading.unit(series), reading.price_unit(series)
    prices = [p.price for p in points if p.price is not None]
    bid_prices = [p.bid_price for p in points if p.bid_price is not None]
    energy = document.kind in (Kind.SCHEDULE, Kind.CONFIRMATION, Kind.ANOMALY, Kind.RIGHTS)
    mixed = len({each.business for each in document.series[:PAGE_ROWS]}) > 1
    return {
        "Series": f"{series.id}, imposed by the office" if imposed else series.id,
        "States": reading.meaning(codes.BUSINESS, series.business) if mixed else "",
        "Direction": reading.direction(step, series),
        "Right (CAI)": series.cai,
        "Auction": "" if is_result or document.kind is Kind.PUBLICATION else series.auction,
        "Out party": _party(step, series.out_party),
        "In party": _party(step, series.in_party),
        "Holder": _party(step, series.holder),
        "Goes to": _party(step, series.transferee),
        f"Bid {unit}": reading.extent(
            [p.bid_quantity for p in points if p.bid_quantity is not None]
        ),
        f"Bid {price_unit}": reading.extent(bid_prices, as_price=True),
        "Won MW" if is_result else "MW": _quantities(points, unit),
        "Price": f"{reading.extent(prices, as_price=True)} {price_unit}" if prices else "",
        "MWh": Exact(round(curve.mwh, 6)) if energy and curve.spans else None,
        "Form": _form(series),
        "Bidders": series.bidders,
        "Winners": series.winners,
        "Remarks": _remarks(step, document, series, curve),
    }


def _quantities(points: Sequence[Point], unit: str) -> str:
    said = reading.extent([point.quantity for point in points if point.quantity is not None])
    return said if unit == "MW" or not said else f"{said} {unit}"


def _form(series: Series) -> str:
    """How a bid differs from the usual one, which may be served in part and slot by slot."""
    forms = (
        "all or nothing" if series.divisible == codes.INDICATOR["no"] else "",
        "block" if series.block == codes.INDICATOR["yes"] else "",
        f"linked in {series.linked}" if series.linked else "",
    )
    return ", ".join(filter(None, forms))


def _remarks(step: Step, document: Document, series: Series, curve: curves.Curve) -> str:
    """The series' own reasons, those of its points, and why any of its points have no time."""
    reasons = [each for each in series.reasons if each not in document.reasons]
    said = [f"{each.text} ({each.code})" if each.text else each.code for each in reasons]
    for period in series.periods:
        for point in period.points:
            said += [f"Position {point.position}: {r.text or r.code}" for r in point.reasons]
    said += [fault.text for fault in curve.faults]
    return words.sentence(step, " ".join(said[:30]))


def _columns(document: Document, series: Series) -> list[_Column]:
    if document.kind is not Kind.ALLOCATION:
        return _mw_and_price(series, reading.unit(series), reading.price_unit(series))
    periods = tuple(
        replace(
            period,
            points=[Point(p.position, p.bid_quantity, p.bid_price) for p in period.points],
        )
        for period in series.periods
    )
    as_bid = _mw_and_price(replace(series, periods=periods), "bid MW", "bid price")
    return [*as_bid, *_mw_and_price(series, "won MW", "price")]


def _mw_and_price(series: Series, unit: str, price_unit: str) -> list[_Column]:
    blocks = curves.expand(series).blocks
    mw = [(block.interval, plain(block.mw)) for block in blocks]
    prices = [(b.interval, reading.price(b.price)) for b in blocks if isinstance(b.price, Decimal)]
    both = (_Column(f"{series.id}: {unit}", mw), _Column(f"{series.id}: {price_unit}", prices))
    return [column for column in both if column.cells]


def _vary(columns: list[_Column], whole: Interval | None) -> bool:
    """Whether any column says more than one value for the document's whole time."""
    for column in columns:
        spans = [span for span, _ in column.cells]
        gapless = all(before.end == after.start for before, after in pairwise(spans))
        if not gapless or Interval(spans[0].start, spans[-1].end) != whole:
            return True
        if len({text for _, text in column.cells}) > 1:
            return True
    return False


def _rows(columns: list[_Column]) -> list[tuple[Interval, list[str]]]:
    """The values from one change to the next. Times in which nothing changes are one row."""
    spans = [span for column in columns for span, _ in column.cells]
    edges = sorted({edge for span in spans for edge in (span.start, span.end)})
    place = {edge: n for n, edge in enumerate(edges)}
    grid = [[""] * len(columns) for _ in edges[1:]]
    for across, column in enumerate(columns):
        for span, text in column.cells:
            for down in range(place[span.start], place[span.end]):
                grid[down][across] = text
    rows: list[tuple[Interval, list[str]]] = []
    for (start, end), values in zip(pairwise(edges), grid, strict=True):
        if rows and rows[-1][1] == values:
            start = rows.pop()[0].start
        rows.append((Interval(start, end), values))
    return [(span, values) for span, values in rows if any(values)]


def _values(columns: list[_Column]) -> Table:
    rows = _rows(columns)
    one_day = bool(rows) and len(Interval(rows[0][0].start, rows[-1][0].end).days()) == 1
    names: list[str] = []
    for column in columns:  # a faulty document may use one id twice
        names.append(f"{column.name} ({len(names) + 1})" if column.name in names else column.name)
    records = [
        {"Time": words.hours(span) if one_day else words.span(span)}
        | dict(zip(names, values, strict=True))
        for span, values in rows[:_MOST_ROWS]
    ]
    title = f"Values on {words.day(rows[0][0].main_day)}" if one_day else "Values"
    note = f"These are the first {_MOST_ROWS} of {len(rows)} rows. The XML has all."
    return Table(title, "", records, "None.", note=note if len(rows) > _MOST_ROWS else "")
