"""Any document of the office, in any dialect, as plain values."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import Any

from gateway.api_values import Invoice, Point
from gateway.client.errors import InvalidInput
from gateway.documents import conversion, curves, messages
from gateway.errors import Refusal
from gateway.market.time import MARKET, MINUTE


@dataclass(frozen=True)
class Reason:
    """A reason code, such as A01 for "accepted", with its text."""

    code: str
    text: str


@dataclass(frozen=True, kw_only=True)
class Series:
    """One time series of a document. In a result, `bid` is the id of the bid that it answers."""

    id: str
    version: int | None
    business: str | None
    cai: str | None
    auction: str | None
    bid: str | None
    out_area: str | None
    in_area: str | None
    holder: str | None
    beneficiary: str | None
    opens: datetime | None
    closes: datetime | None
    points: tuple[Point, ...]
    reasons: tuple[Reason, ...]

    @property
    def mwh(self) -> Decimal:
        """The MW of each point times its hours."""
        minutes = (point.mw * ((point.end - point.start) // MINUTE) for point in self.points)
        return sum(minutes, Decimal(0)) / 60

    def to_pandas(self) -> Any:
        """A DataFrame with the columns end, mw and price, indexed by each start in CET/CEST."""
        import pandas

        rows = [(p.end.astimezone(MARKET), p.mw, p.price) for p in self.points]
        starts = pandas.DatetimeIndex([p.start for p in self.points], tz="UTC", name="start")
        return pandas.DataFrame(rows, starts.tz_convert(MARKET), ["end", "mw", "price"])


@dataclass(frozen=True, kw_only=True)
class Document:
    """A document's values, and its bytes as `xml`.

    `answers` is the id of the document that it answers. `text` is that of a notice. A document
    that was fetched from an office has its `number` there and its file's `name`.
    """

    kind: str
    id: str
    revision: int | None
    type: str | None
    sender: str
    receiver: str
    start: datetime | None
    end: datetime | None
    answers: str | None
    series: tuple[Series, ...]
    reasons: tuple[Reason, ...]
    text: str | None
    invoice: Invoice | None
    xml: bytes = field(repr=False)
    number: int | None = None
    name: str | None = None


def read(source: bytes | str | PathLike[str]) -> Document:
    """Read a document from its bytes, or from the path of its file."""
    name = "The document" if isinstance(source, bytes) else str(source)
    content = source if isinstance(source, bytes) else Path(source).read_bytes()
    found = message_in(content, name)
    all_series = [*found.series, *found.imposed, *(each.series for each in found.anomalies)]
    return Document(
        kind=found.kind.value,
        id=found.id,
        revision=found.revision,
        type=found.type,
        sender=found.sender,
        receiver=found.receiver,
        start=found.interval.start if found.interval else None,
        end=found.interval.end if found.interval else None,
        answers=found.answered_id,
        series=tuple(_series(each) for each in all_series),
        reasons=tuple(Reason(each.code, each.text or "") for each in found.reasons),
        text=found.notice.text if found.notice else None,
        invoice=_invoice(found.id, found.bill) if found.bill else None,
        xml=content,
    )


def message_in(content: bytes, name: str = "The document") -> messages.Document:
    """The typed message in a file that must be valid."""
    try:
        return conversion.sound(name, content)[0]
    except Refusal as refusal:
        raise InvalidInput(str(refusal)) from None


def _series(series: messages.Series) -> Series:
    reasons = list(series.reasons)
    for period in series.periods:
        for point in period.points:
            reasons += point.reasons
    blocks = curves.expand(series).blocks
    return Series(
        id=series.id,
        version=series.version,
        business=series.business,
        cai=series.cai,
        auction=series.auction,
        bid=series.bid_series,
        out_area=series.out_area,
        in_area=series.in_area,
        holder=series.holder,
        beneficiary=series.transferee,
        opens=series.bidding.start if series.bidding else None,
        closes=series.bidding.end if series.bidding else None,
        points=tuple(Point(b.interval.start, b.interval.end, b.mw, b.price) for b in blocks),
        reasons=tuple(Reason(each.code, each.text or "") for each in dict.fromkeys(reasons)),
    )


def _invoice(name: str, bill: messages.Bill) -> Invoice:
    assert bill.issued is not None, "the schema requires it"
    return Invoice(
        id=name,
        number=name,
        kind=bill.kind or "invoice",
        issued=bill.issued,
        due=bill.due,
        net=bill.net or Decimal(0),
        vat=bill.vat or Decimal(0),
        gross=bill.gross or Decimal(0),
        open=bill.open,
    )
