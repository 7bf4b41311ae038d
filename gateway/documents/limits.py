"""How large a document may be. Each limit lies far above real use."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice

from gateway.documents.curves import Resolution
from gateway.documents.values import KINDS
from gateway.market.findings import Code, Finding
from gateway.market.time import Interval

DEPTH = 256  # libxml2's own
SERIES = 10_000
POINTS = 1_000_000
# Tags and attributes. A tree takes about 150 bytes for each.
MARKUP = 2_000_000
_SERIES_END = re.compile(r"TimeSeries(?:Anomaly|Confirmation)?\s{0,99}>")
_RESOLUTION = re.compile(r"esolution(?:>| v=.)(P\w{1,30})")
_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\dZ")
_SMALL = 200_000


def _beyond(what: str, limit: int) -> Finding:
    text = f"The document has more than {limit:,} {what}, which is the limit. Send smaller ones."
    return Finding(Code.UNREADABLE, text)


def of_text(text: str) -> Finding | None:
    """What can be counted before a large file is parsed, so that its refusal costs no tree."""
    if len(text) < _SMALL:
        return None
    if text.count("<") + text.count("=") > MARKUP:
        return _beyond("tags and attributes", MARKUP)
    series = sum(1 for _ in islice(_SERIES_END.finditer(text), 2 * SERIES + 2)) // 2
    series += text.count("TimeSeries/>") + text.count("TimeSeries />")
    return of_content(series, _periods_in(text))


def _periods_in(text: str) -> Iterator[tuple[Interval | None, str]]:
    """Those that are laid out as usual. Any other is counted after parsing."""
    for found in islice(_RESOLUTION.finditer(text), SERIES):
        times = _TIME.findall(text, max(found.start() - 300, 0), found.start())
        with suppress(ValueError, IndexError):
            yield KINDS["span"].read(f"{times[-2]}/{times[-1]}"), found[1]


@lru_cache(maxsize=64)
def _points(interval: Interval | None, resolution: str) -> int:
    step = Resolution.parse(resolution)
    return (step.count(interval) or 0) if interval and step and interval.start < interval.end else 0


def of_content(series: int, periods: Iterable[tuple[Interval | None, str]]) -> Finding | None:
    """Points count as they are once each curve is expanded, whatever the file leaves out."""
    if series > SERIES:
        return _beyond("series", SERIES)
    points = 0
    for interval, resolution in periods:
        points += _points(interval, resolution)
        if points > POINTS:
            return _beyond("points once its curves are expanded", POINTS)
    return None
