"""Reading a stored file for a page, with a bound on the work."""

from decimal import Decimal

from gateway.documents import codes
from gateway.documents.messages import Document, Series
from gateway.documents.read import read
from gateway.market.profile import decimals, plain
from gateway.office.common.step import Step
from gateway.web import words

MOST_BYTES = 5_000_000


def readable(content: bytes) -> Document | None:
    """What a file says, or what can be salvaged of it. None if it is no document, or too large."""
    return read(content).document if len(content) <= MOST_BYTES else None


def all_series(document: Document) -> list[Series]:
    """The series that a document states, imposes or objects to."""
    return [*document.series, *document.imposed, *(each.series for each in document.anomalies)]


def meaning(table: dict[str, str], code: str | None) -> str:
    """The name of a code in `mappings/codes.toml`. An unknown code stays as it is."""
    names = (name.replace("_", " ") for name, known in table.items() if known == code)
    return next(names, code or "")


def status(document: Document) -> str:
    """Such as "final" or "withdrawn", if the document states one."""
    return meaning(codes.STATUS, document.status.value) if document.status else ""


def direction(step: Step, series: Series) -> str:
    """Where a series flows. An area that this office does not serve shows by its EIC."""
    if not (series.out_area or series.in_area):
        return ""
    return f"{words.area(step, series.out_area) or '?'} → {words.area(step, series.in_area) or '?'}"


def price(amount: Decimal) -> str:
    """A price with its cents. One with more decimals is faulty, and must not look rounded."""
    return f"{amount:.2f}" if decimals(amount) <= 2 else plain(amount)


def price_unit(series: Series) -> str:
    return f"{series.currency or 'EUR'}/{meaning(codes.UNIT, series.price_unit) or 'MWh'}"


def unit(series: Series) -> str:
    """The unit of a series' quantities. Another than MW is a fault, and shows as it was sent."""
    return meaning(codes.UNIT, series.unit) or "MW"


def extent(values: list[Decimal], *, as_price: bool = False) -> str:
    """One value, or the lowest and the highest: "40" or "0 to 40"."""
    ends = dict.fromkeys((min(values), max(values))) if values else {}
    return " to ".join(price(each) if as_price else plain(each) for each in ends)
