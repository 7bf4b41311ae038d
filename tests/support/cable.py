"""Auctions of `cable-example`, with periods and resolutions that the test spells out."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from tests.support import files

GB_TSO, NL_TSO = files.TSOS["GB"], files.TSOS["NL"]


def between(start, end):
    """The UTC instants of two readings of the market's clock. A day stands for its midnight."""
    zone = ZoneInfo("Europe/Amsterdam")
    return tuple(
        datetime.fromisoformat(t).replace(tzinfo=zone).astimezone(UTC) for t in (start, end)
    )


@dataclass
class Sale:
    """One auction. `span` is its period in UTC, and `resolution` that of its bids."""

    office: object
    name: str
    period: str
    span: tuple
    resolution: str
    direction: str = "GB-NL"

    def create(self, offered, opens, closes, *more, now=None):
        terms = self.name, self.period, offered, opens, closes, self.direction
        self.office.create(*terms, now or opens, *more)
        return self

    def document(self, party, *lots, resolution=None, **header):
        """A bid document. Each lot is its MW and its price: one value, or a list by position."""
        resolution = resolution or self.resolution
        count = 1
        if resolution.startswith("PT"):
            count = (self.span[1] - self.span[0]) // timedelta(minutes=int(resolution[2:-1]))
        series = []
        for n, (mw, price) in enumerate(lots, 1):
            points = mw if isinstance(mw, list) else [mw] * count
            where = self.name, self.span, self.direction, resolution
            series.append(files.lot(f"B{n}", points, price, *where))
        return files.bid(party, *series, **{"name": self.name, "period": self.span} | header)

    def bid(self, party, *lots, now=None, **options):
        self.office.last = self.office.send(party, self.document(party, *lots, **options), now)
        return self.office.last.codes

    def cai(self, party):
        return self.office.cai(party, self.name)
