"""What a refusal costs at each limit, and how time and memory grow below them."""

import gzip
import io
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from datetime import date
from functools import partial
from pathlib import Path

from benchmarks.figure import Figure, measured, seconds
from benchmarks.office import AREAS, OFFICE, made_up
from gateway.demo import partners
from gateway.documents.checking import check
from gateway.market.time import DAY, at

_DAY, _PARTY = date(2027, 3, 10), "11XEXAMPLE-A---Y"


def _schedule(series: int) -> bytes:
    document = partners.schedule(_DAY, 1, [(AREAS["AT-SI"], f"C{n}", n) for n in range(series)])
    return partners.addressed(document, _PARTY, OFFICE, at(_DAY))


def _zip(count: int, size: int) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(count):
            archive.writestr(f"{number}", b" " * size)
    return out.getvalue()


def _inside(filling: bytes) -> bytes:
    return _schedule(1).replace(b"<TimeSeries>", filling + b"<TimeSeries>")


def _expanding(series: int) -> bytes:
    return _schedule(series).replace(b"<end>2027", b"<end>2127")


_BEYOND: dict[str, Callable[[], bytes]] = {
    "a file of 200 MB": lambda: b" " * 200_000_000,
    "a gzip of 1 GB": lambda: gzip.compress(b" " * 100_000_000) * 10,
    "a zip of 50 x 19 MB": lambda: _zip(50, 19_000_000),
    "a zip of 100,000 files": lambda: _zip(100_000, 0),
    "a nesting of 500,000": lambda: _inside(b"<a>" * 500_000),
    "that nesting after 900,000 elements": lambda: _inside(b"<a>1</a>\n" * 900_000 + b"<a>" * 300),
    "4 million elements": lambda: _inside(b"<a/>" * 4_000_000),
    "700,000 series": lambda: _inside(b"<TimeSeries></TimeSeries>" * 700_000),
    "1.4 million empty series": lambda: _inside(b"<TimeSeries/>" * 1_400_000),
    "curves of 100 years in 5 kB": partial(_expanding, 2),
    "curves of 100 years in 19 MB": partial(_expanding, 6500),
}


def refusals() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "file"
        for what, make in _BEYOND.items():
            path.write_bytes(make())
            taken, megabytes, out = min(measured("check", str(path)) for _ in range(3))
            assert "limit" in out or "larger than" in out or "more than" in out, out
            yield Figure(f"refusing {what}", taken, "s", 1)
            yield Figure("  at its peak", megabytes, "MB", 200)


def growth() -> Iterator[Figure]:
    """The usual size is that of a large schedule: 50 series."""
    with tempfile.TemporaryDirectory() as folder:
        path, peaks, times = Path(folder) / "file", [], []
        for series in (1, 500, 5000):
            path.write_bytes(content := _schedule(series))
            peaks.append(measured("check", str(path), "--json")[1])
            times.append(min(seconds(partial(check, "file", content)) for _ in range(3)))
        usual = _schedule(50)
        base = min(seconds(partial(check, "file", usual)) for _ in range(5))
    yield Figure("checking a schedule of 50 series", base * 1000, "ms")
    yield Figure("  of 500", times[1] / base, "times", 15)
    yield Figure("  of 5,000, against 500", times[2] / times[1], "times", 15)
    yield Figure(
        "  its memory, against 500", (peaks[2] - peaks[0]) / (peaks[1] - peaks[0]), "times", 15
    )
    yield from _in_office()


def _in_office() -> Iterator[Figure]:
    with made_up(1) as office:
        (party,), times = office.parties, []
        (held,) = office.sell("2027-03", at(date(2027, 2, 8)), 1)[party]
        for day, series in enumerate((50, 50, 500)):
            document = partners.schedule(
                _DAY + DAY * day, 1, [(AREAS[held[0]], held[1], 0)] * series
            )
            office.drop(party, document)
            times.append(seconds(office.run))
    yield Figure("taking in a schedule of 500 series, against 50", times[2] / times[1], "times", 15)
