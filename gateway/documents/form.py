"""The checks that need no office. `gateway check` and the office itself run the same ones."""

import re
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby, repeat

from gateway.documents.codes import BUSINESS, DOCUMENT, UNIT
from gateway.documents.curves import Curve, Resolution, expand
from gateway.documents.messages import Document, Kind, Series
from gateway.documents.read import Reading
from gateway.market import bids, eic
from gateway.market.findings import Code, Finding
from gateway.market.money import MAX_PRICE
from gateway.market.profile import ZERO, decimals, plain
from gateway.market.standing_orders import DefaultName, is_meant_as_default
from gateway.market.time import Horizon, Interval, is_midnight, show

Fault = tuple[Code, str, int | None]

_CENT = Decimal("0.01")
_OF_CODES = (Code.SENDER, Code.RECEIVER, Code.AREA, Code.PARTY, Code.CURRENCY)
_TYPES = {
    Kind.BID: [DOCUMENT["bid"]],
    Kind.CAPACITY: [DOCUMENT["capacity"], DOCUMENT["agreed_capacity"]],
    Kind.STATUS_REQUEST: [DOCUMENT["status_request"]],
}


@dataclass(frozen=True)
class Examined:
    """A series with its curve, and every fault of form that it has."""

    series: Series
    curve: Curve
    faults: list[Finding]

    def finding(self, code: Code, text: str) -> Finding:
        return Finding(code, text, self.series.line, self.series.id)


def examine(document: Document) -> tuple[list[Finding], list[Examined]]:
    """The faults of the header, and each series."""
    header = [
        Finding(code, text, line)
        for check in (_identity, _header_codes, _interval)
        for code, text, line in check(document)
    ]
    all_series = [*document.series, *document.imposed, *(a.series for a in document.anomalies)]
    uses = Counter(series.id for series in document.series)
    examined = []
    for series in all_series:
        curve = expand(series)
        faults = [
            fault
            for check in (*_FOR_ALL, *_BY_KIND.get(document.kind, ()))
            for fault in check(document, series, curve)
        ]
        if uses[series.id] > 1 or not series.id:
            faults.append((Code.SERIES_ID, "Each series needs an mRID of its own.", series.line))
        findings = [Finding(code, text, line, series.id) for code, text, line in faults]
        examined.append(Examined(series, curve, [*curve.faults, *_first_of_each(findings)]))
    return header, examined


def all_faults(reading: Reading) -> tuple[list[Finding], list[Examined]]:
    """Those of the schema, and those of form that are not merely their echoes."""
    if reading.document is None:
        return reading.faults, []
    header, examined = examine(reading.document)
    if not reading.whole:
        return reading.faults, examined
    broken = [fault.line or 0 for fault in reading.faults]
    starts = [each.series.line or 0 for each in examined]
    parts = zip([header, *(each.faults for each in examined)], [0, *starts], strict=True)
    further = []
    for (own, start), end in zip(parts, [*starts, sys.maxsize], strict=True):
        sound = all(broken) and not any(start <= line < max(end, start + 1) for line in broken)
        further += [f for f in own if sound or (f.code in _OF_CODES and f.line not in broken)]
    return [*reading.faults, *further], examined


def _first_of_each(findings: list[Finding]) -> Iterator[Finding]:
    """A fault that repeats from point to point is reported once."""
    for _, same in groupby(findings, lambda finding: finding.text):
        first, *others = same
        yield replace(first, text=f"{first.text} ({len(others)} more alike)") if others else first


def _identity(document: Document) -> Iterator[Fault]:
    if not document.id:
        yield (
            Code.REVISION,
            "The document's mRID is empty. Give it an id.",
            document.lines.get("id"),
        )
    allowed = _TYPES.get(document.kind)
    if allowed and document.type not in allowed:
        text = f"The type is {document.type}, but a {document.kind} document has {allowed[0]}."
        yield Code.LOCAL_RULE, text, document.lines.get("type")


def _header_codes(document: Document) -> Iterator[Fault]:
    for name, code in (
        ("sender", Code.SENDER),
        ("subject", Code.SENDER),
        ("receiver", Code.RECEIVER),
        ("domain", Code.AREA),
    ):
        if name in document.lines and (problem := eic.fault(getattr(document, name) or "")):
            yield code, f"The {name} {problem}.", document.lines[name]


def _interval(document: Document) -> Iterator[Fault]:
    if "interval" not in document.lines:
        return
    interval, line = document.interval, document.lines["interval"]
    if interval is None or interval.start >= interval.end:
        yield Code.INTERVAL, "The document needs a start and a later end, from 1990 to 2199.", line
    elif document.kind is Kind.SCHEDULE and document.type == DOCUMENT["schedule"]:
        day = interval.main_day
        if interval != (whole := Interval.of_day(day)):
            text = (
                f"A schedule covers one delivery day, not {interval}. "
                f"{day} is {whole} and has {whole.hours} hours."
            )
            yield Code.INTERVAL, text, line


def _series_codes(_document: Document, series: Series, _curve: Curve) -> Iterator[Fault]:
    for name in ("out_area", "in_area", "out_party", "in_party", "holder", "transferee"):
        if (value := getattr(series, name)) and (problem := eic.fault(value)):
            code = Code.AREA if name.endswith("area") else Code.PARTY
            yield code, f"The {name.replace('_', ' ')} {problem}.", series.line


def _within_document(document: Document, series: Series, _curve: Curve) -> Iterator[Fault]:
    for period in series.periods:
        if (
            document.interval
            and period.interval
            and not document.interval.contains(period.interval)
        ):
            text = (
                f"The period {period.interval} must lie within the document's {document.interval}."
            )
            yield Code.INTERVAL, text, period.line


def _megawatts(_document: Document, series: Series, _curve: Curve) -> Iterator[Fault]:
    if series.unit != UNIT["MW"]:
        yield Code.LOCAL_RULE, f"Quantities are in {UNIT['MW']}, not {series.unit}.", series.line


def _unsigned(_document: Document, _series: Series, curve: Curve) -> Iterator[Fault]:
    for block in curve.blocks if min(curve.values, default=0) < 0 else ():
        if block.mw < 0:
            text = f"{plain(block.mw)} MW is negative; the areas alone give the direction."
            yield Code.SIGN, text, block.line


def _plainly_fine(curve: Curve, *, hourly: bool) -> bool:
    """A quick look for the usual case. `bids.check_values` has the rules and the words."""
    prices = set(curve.prices)
    known = [price for price in prices if price is not None]
    return (
        len(known) == len(prices) > 0
        and 0 <= min(known) <= max(known) <= MAX_PRICE
        and not any(map(Decimal.__mod__, known, repeat(_CENT)))
        and min(curve.values) >= (0 if hourly else 1)
        and not any(map(decimals, curve.values))
    )


def _bid(_document: Document, series: Series, curve: Curve) -> Iterator[Fault]:
    priceless = series.business == BUSINESS["request"]
    if series.business != BUSINESS["bid"] and not priceless:
        text = f"A bid has business type {BUSINESS['bid']}, not {series.business}."
        yield Code.BUSINESS_TYPE, text, series.line
    if series.currency not in (None, "EUR"):
        yield Code.CURRENCY, f"Prices are in EUR, not {series.currency}.", series.line
    steps = [Resolution.parse(period.resolution) for period in series.periods]
    hourly = all(step and step.minutes for step in steps)
    free = priceless and hourly  # an intraday request
    for _, mw, price, line in () if _plainly_fine(curve, hourly=hourly) else curve.blocks:
        for finding in bids.check_values(mw, ZERO if free else price, hourly=hourly):
            yield finding.code, finding.text, line
    if curve.spans and not curve.faults:
        start, end = curve.spans[0].start, curve.spans[-1].end
        whole_days = is_midnight(start) and is_midnight(end)
        if not (whole_days or (hourly and _may_be_intraday(series, Interval(start, end)))):
            text = f"A bid runs from midnight to midnight, not from {show(start)} to {show(end)}."
            yield Code.INTERVAL, text, series.line


def _default_bid(document: Document, series: Series, curve: Curve) -> Iterator[Fault]:
    """A default bid has a name of the right form, and the points of its first delivery."""
    if not is_meant_as_default(series.auction) or document.interval is None:
        return
    name = DefaultName.parse(series.auction)
    first = name.first_delivery(document.interval) if name else None
    if name is None:
        text = (
            "A default bid names a direction and Y, Q, M, W or D, as in NL-GB-D-DEFAULT. "
            f"{series.auction} does not."
        )
        yield Code.LOCAL_RULE, text, series.line
    elif first is None:
        text = f"The document's {document.interval} holds no whole {name.horizon} delivery."
        yield Code.INTERVAL, text, series.line
    elif not curve.faults and not curve.covers(first.interval):
        text = f"A default bid has the points of its first delivery, {first}: {first.interval}."
        yield Code.INTERVAL, text, series.line


def _may_be_intraday(series: Series, span: Interval) -> bool:
    """Whether a bid for a part of a day can be meant so, and is no daily bid with a wrong edge."""
    letter = re.match(r"[A-Z]{2}-[A-Z]{2}-([YMDI])-", series.auction or "")
    meant = letter[1] == Horizon.INTRADAY.letter if letter else span.hours != 24
    return meant and Interval.of_day(span.main_day).contains(span)


def _schedule(document: Document, series: Series, curve: Curve) -> Iterator[Fault]:
    if (series.version or 0) > (document.revision or 0):
        text = f"Its version {series.version} is above the document's revision {document.revision}."
        yield Code.SERIES_VERSION, text, series.line
    if document.interval and not curve.faults and not curve.covers(document.interval):
        text = f"Its periods must cover {document.interval}, all {document.interval.hours} hours."
        yield Code.INTERVAL, text, series.line


_Check = Callable[[Document, Series, Curve], Iterator[Fault]]
_FOR_ALL: tuple[_Check, ...] = (_series_codes, _within_document)
_BY_KIND: dict[Kind, tuple[_Check, ...]] = {
    Kind.BID: (_megawatts, _bid, _default_bid),
    Kind.CAPACITY: (_megawatts, _unsigned),
    Kind.RIGHTS: (_megawatts, _unsigned),
    Kind.SCHEDULE: (_megawatts, _unsigned, _schedule),
}
