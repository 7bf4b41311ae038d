"""Any document as one table. That of a bid or a schedule can be read back as a sheet."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict

from gateway.documents import codes
from gateway.documents.curves import Resolution
from gateway.documents.dialects import attributes_of, in_full
from gateway.documents.messages import Document, Kind, Reason, Series
from gateway.documents.sheets.export import Exact
from gateway.market.time import MARKET, DeliveryPeriod, day_of, is_midnight

Record = dict[str, object]
_OF_SERIES = (
    *("version", "business", "out_area", "in_area", "out_party", "in_party", "holder"),
    *("transferee", "cai", "contract", "auction", "price_unit", "bid_series", "bidders", "winners"),
    *("aggregation", "linked"),
)


def table(document: Document) -> tuple[list[str], list[list[object]]]:
    """The columns that have any value, and a row for each point, reason or line."""
    head: Record = {
        "kind": document.kind.value,
        "document": document.id,
        "revision": document.revision,
        "sender": document.sender,
        "receiver": document.receiver,
        "subject": document.subject,
        "period": _period(document),
    }
    if document.kind in (Kind.BID, Kind.SCHEDULE):
        head |= {
            n: getattr(document, n) for n in ("type", "process", "sender_role", "receiver_role")
        }
    records = [head | record for record in list(_records(document)) or [{}]]
    names = dict.fromkeys(name for record in records for name in record)
    columns = [name for name in names if any(r.get(name) not in (None, "") for r in records)]
    return columns, [[record.get(name) for name in columns] for record in records]


def _period(document: Document) -> str | None:
    """A bid's period is written as `--period` takes it, so that its sheet can be read back."""
    span = document.interval
    if span is None:
        return None
    if document.kind is Kind.BID:
        with suppress(ValueError):
            if is_midnight(span.start) and is_midnight(span.end):
                days = span.days()
                return str(DeliveryPeriod.of_days(days[0], days[-1]))
            return str(DeliveryPeriod.of_hours(span))
    first = str(day_of(span.start))
    fitting = (first[:n] for n in (10, 7, 4) if DeliveryPeriod.parse(first[:n]).interval == span)
    return next(fitting, str(span))


def _said(reasons: Sequence[Reason]) -> str:
    return " | ".join(f"{reason.code} {reason.text or ''}".strip() for reason in reasons)


def _records(document: Document) -> Iterator[Record]:
    for series in (*document.series, *document.imposed, *(a.series for a in document.anomalies)):
        yield from _of_series(series)
    for attribute in attributes_of(document) if document.kind is Kind.STATUS_REQUEST else ():
        yield {"attribute": attribute.name, "value": attribute.value}
    if bill := document.bill:
        totals = {"net": bill.net, "vat": bill.vat, "gross": bill.gross, "due": bill.due}
        for line in bill.lines:
            yield asdict(line) | {"kind": "invoice", "line": line.kind, "mwh": Exact.of(line.mwh)}
        yield {"line": "total", "description": bill.description, **totals}
    if notice := document.notice:
        yield {"topic": notice.topic, "about": notice.subject, "text": notice.text}
    for reason in document.reasons:
        yield {"answers": document.answered_id, "reasons": _said([reason])}


def _of_series(series: Series) -> Iterator[Record]:
    head: Record = {"series": series.id} | {name: getattr(series, name) for name in _OF_SERIES}
    if series.divisible:
        head["all_or_nothing"] = "no" if series.divisible == codes.INDICATOR["yes"] else "yes"
        head["block"] = "yes" if series.block == codes.INDICATOR["yes"] else "no"
    if not series.periods:
        yield head | {"reasons": _said(series.reasons)}
    for period in series.periods:
        step = Resolution.parse(period.resolution)
        assert step and period.interval, "a faulty document is not converted"
        sparse = series.curve == codes.CURVE["changes_only"]
        for point in sorted((in_full(period) if sparse else period).points, key=lambda p: p[:1]):
            steps = (point.position or 1) - 1
            start, end = (step.edge(period.interval.start, steps + n) for n in (0, 1))
            yield head | {
                "resolution": str(step),
                "start": start.astimezone(MARKET).isoformat(" ", "minutes"),
                "end": end.astimezone(MARKET).isoformat(" ", "minutes"),
                "mw": Exact.of(point.quantity),
                "price": Exact.of(point.price),
                "bid_mw": Exact.of(point.bid_quantity),
                "bid_price": Exact.of(point.bid_price),
                "reasons": _said([*series.reasons, *point.reasons]),
            }
