"""What differs between dialects beyond names, and what a document means in any of them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from hashlib import sha256
from math import gcd

from gateway.documents.codes import CURVE, UNIT
from gateway.documents.curves import Resolution, expand
from gateway.documents.mapping import Format, Group, Value, format_of
from gateway.documents.messages import Attribute, Document, Kind, Period, Point, Series
from gateway.market.findings import Finding
from gateway.market.time import MINUTE, Interval

_ASKED_TIME = "schedule_Time_Period.timeInterval"
_SPAN = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\dZ/\d{4}-\d\d-\d\dT\d\d:\d\dZ")
# CIM's names in the office's texts, and the field that each stands for
_CIM_NAMES = {
    "marketAgreement.mRID": "cai",
    "auction.mRID": "auction",
    "out_Domain": "out_area",
    "in_Domain": "in_area",
}


def _series_type(form: Format) -> Group | None:
    held = form.body.by_field.get("series") or form.body.by_field.get("anomalies")
    group = held.type if held else None
    if isinstance(group, Group) and (inner := group.by_field.get("series")):
        group = inner.type
    return group if isinstance(group, Group) else None


def in_words_of(form: Format | None, finding: Finding) -> Finding:
    """With the element names that the sender's own dialect has."""
    if form is None or not form.legacy:
        return finding
    text, series = finding.text, _series_type(form)
    for name, field in _CIM_NAMES.items():
        if series and field in series.by_field:
            text = text.replace(name, series.by_field[field].name)
    text = text.replace(_ASKED_TIME, "RequestedTimeInterval")
    return replace(finding, text=text.replace(" mRID", " identification"))


def domain_of(document: Document) -> str:
    """ESS 2.3 names no domain, where CIM needs one."""
    series = [*document.series, *document.imposed, *(each.series for each in document.anomalies)]
    areas = (area for each in series for area in (each.out_area, each.in_area) if area)
    return document.domain or next(areas, document.receiver)


def attributes_of(request: Document) -> tuple[Attribute, ...]:
    """An ESS status request has an interval where CIM has an attribute."""
    asked = [Attribute(_ASKED_TIME, str(request.interval))] if request.interval else []
    return (*request.attributes, *asked)


def fitted(document: Document) -> Document:
    """The same content in a shape that the document's version can hold."""
    form = format_of(document.kind, document.version)
    if document.kind is Kind.STATUS_REQUEST:
        return _fitted_request(document, form)
    domain, group = form.body.by_field.get("domain"), _series_type(form)
    if domain and domain.required and not document.domain:
        document = replace(document, domain=domain_of(document))
    if group is None or "periods" not in group.by_field or not (form.legacy or _cramped(group)):
        return document
    return replace(
        document,
        series=tuple(_fitted(each, group) for each in document.series),
        imposed=tuple(_fitted(each, group) for each in document.imposed),
        anomalies=tuple(replace(a, series=_fitted(a.series, group)) for a in document.anomalies),
    )


def _cramped(series: Group) -> bool:
    return _id_length(series) < 60


def _id_length(series: Group) -> int:
    value = series.by_field["id"].type
    assert isinstance(value, Value)
    return value.length or 60


def _fitted_request(request: Document, form: Format) -> Document:
    if "interval" not in form.body.by_field:
        return replace(request, interval=None, attributes=attributes_of(request))
    spans = [each.value for each in attributes_of(request) if _SPAN.fullmatch(each.value)]
    element = form.body.by_field["interval"].type
    assert isinstance(element, Value)
    return replace(request, interval=element.kind.read(spans[0]) if spans else None, attributes=())


def shortened(name: str, length: int = 35) -> str:
    """An id for a version that holds fewer characters. Merely cut, two could become one."""
    if len(name) <= length:
        return name
    return f"{name[: length - 9]}~{sha256(name.encode()).hexdigest()[:8]}"


def _fitted(series: Series, group: Group) -> Series:
    fields, length = group.by_field, _id_length(group)
    if len(series.id) > length:  # one that fits stays the same object, and is written only once
        series = replace(series, id=shortened(series.id, length))
    if series.curve == CURVE["changes_only"] and "curve" not in fields:
        series = replace(series, curve=None, periods=tuple(map(in_full, series.periods)))
    if len(series.periods) > 1 and not fields["periods"].repeats:
        series = replace(series, periods=(_joined(series),))
    if series.reasons and "reasons" not in fields and series.periods:
        period, *later = series.periods  # ECAN's capacity has reasons on points alone
        first, *others = period.points
        points = first._replace(reasons=(*series.reasons, *first.reasons)), *others
        series = replace(series, reasons=(), periods=(replace(period, points=points), *later))
    return series


def in_full(period: Period) -> Period:
    step, given = Resolution.parse(period.resolution), {p.position: p for p in period.points}
    count = step.count(period.interval) if step and period.interval else None
    points: list[Point] = []
    for position in range(1, (count or 0) + 1):
        point = given.get(position) or points[-1]._replace(position=position, reasons=())
        points.append(point)
    return Period(period.interval, period.resolution, tuple(points))


def _joined(series: Series) -> Period:
    """One period at a resolution that holds them all. A ValueError says that they leave a gap."""
    curve = expand(series)
    span = Interval(curve.blocks[0].interval.start, curve.blocks[-1].interval.end)
    if not curve.covers(span):
        raise ValueError(f"series {series.id} has a gap, and can have one period only")
    lengths = [(block.interval.end - block.interval.start) // MINUTE for block in curve.blocks]
    minutes = gcd(60, *lengths)
    values = (b for b, n in zip(curve.blocks, lengths, strict=True) for _ in range(n // minutes))
    points = tuple(Point(n, block.mw, block.price) for n, block in enumerate(values, 1))
    return Period(span, str(Resolution(minutes=minutes)), points)


def meaning(document: Document) -> object:
    """Equal for two documents that have the same effect, whatever their dialects."""
    header = replace(
        document,
        domain=None,
        subject=document.subject or document.sender,
        subject_role=None,
        series=(),
    )
    return header, [tuple(_meaning(series)) for series in document.series]


def _meaning(series: Series) -> Iterator[object]:
    yield replace(
        series, unit=series.unit or UNIT["MW"], curve=None, category=None, periods=(), reasons=()
    )
    yield {*series.reasons, *(r for p in series.periods for pt in p.points for r in pt.reasons)}
    last = None
    for interval, mw, price, _ in expand(series).blocks:
        if last and last[1:] == (interval.start, mw, price):
            last = last[0], interval.end, mw, price
            continue
        yield last
        last = interval.start, interval.end, mw, price
    yield last
