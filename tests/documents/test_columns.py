"""Points that are kept as columns are written like any others."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from gateway.demo import partners
from gateway.documents import mapping
from gateway.documents.messages import Column, Kind, Point
from gateway.documents.read import read
from gateway.documents.write import write
from gateway.market.time import at

PARTY, OFFICE = "11XBENCH-000000A", "10XTIELINE-----S"


@pytest.mark.parametrize("version", mapping.versions(Kind.ALLOCATION))
def test_a_result_s_four_columns_keep_their_places(version):
    mw, prices, bid_mw, bid_prices = (
        [Decimal(text) for text in row.split()] for row in ("5 0", "4.1 7", "8 3", "9.99 0.5")
    )
    bids = partners.bids("A", 1, "2027-03", ("10YAT-APG------L", "10YSI-ELES-----O"), [(1, "1")])
    (series,) = bids.series
    period = replace(series.periods[0], points=Column(mw, prices, bid_mw, bid_prices))
    series = replace(series, periods=(period,), cai="C", contract="A03")
    series = replace(series, bid_document="B", bid_revision=1, bid_series="B1")
    result = replace(bids, kind=Kind.ALLOCATION, version=version, type="A25", series=(series,))
    result = replace(result, sender=OFFICE, receiver=PARTY, receiver_role="A29", subject=PARTY)

    content = write(replace(result, created=at(date(2027, 2, 1))))

    assert list(read(content).document.series[0].periods[0].points) == [
        Point(1, Decimal(5), Decimal("4.10"), Decimal(8), Decimal("9.99")),
        Point(2, Decimal(0), Decimal("7.00"), Decimal(3), Decimal("0.50")),
    ]
