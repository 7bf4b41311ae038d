"""Building and reading documents without an office."""

import re
import subprocess
import sys
from datetime import UTC, date, datetime
from decimal import Decimal

import pandas
import pytest

import gateway.client
from gateway.client import Bid, InvalidInput, Nomination, Trade, Writer, auction_named, read
from gateway.documents.mapping import DIALECTS
from tests.support import oracle
from tests.support.files import OFFICE, A, B
from tests.support.manual import DOCS

DAILY, MONTHLY = "AT-CH-D-DAILYPRODU-270310-01", "AT-CH-M-BASE-------270301-01"
WRITER = Writer(A, OFFICE)


def day_of(day, freq="h", value=10, tz="Europe/Berlin"):
    start = pandas.Timestamp(day)
    times = pandas.date_range(start, start + pandas.Timedelta(days=1), freq=freq, tz=tz)[:-1]
    return pandas.Series(value, times)


def schedule(mw, day="2027-03-10", writer=WRITER, **more):
    return writer.schedule(day, [Nomination("CAI-1", mw, "AT-CH")], **more)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_each_document_is_valid_and_says_the_same_in_each_dialect(dialect):
    writer = Writer(A, OFFICE, dialect)
    bids = writer.bids(MONTHLY, [Bid(30, 4.1), Bid(20, "2.75", all_or_nothing=True)])
    plan = schedule([0] * 8 + [5] * 16, writer=writer)
    trade = Trade("CAI-1", 5, "2027-03-27/2027-03-28", "AT-CH", "monthly")
    notice, resale = writer.transfer(trade, to=B), writer.resale(trade)
    answer = Writer(B, OFFICE, dialect).answer(notice, confirm=True)
    for document in (bids, plan, notice, resale, answer):
        oracle.assert_valid(document.xml)
    assert [(p.mw, p.price) for s in bids.series for p in s.points] == [
        (30, Decimal("4.10")),
        (20, Decimal("2.75")),
    ]
    assert plan.series[0].mwh == 5 * 16
    assert {each.series[0].mwh for each in (notice, resale, answer)} == {5 * (24 + 23)}
    assert answer.series[0].id == notice.series[0].id


@pytest.mark.parametrize(("day", "hours"), [("2027-03-28", 23), ("2027-10-31", 25)])
def test_a_day_with_a_clock_change_has_its_own_hours(day, hours):
    quarters = day_of(day, "15min")
    for mw in (10, [10] * hours, quarters, quarters.tz_convert("UTC"), quarters[::-1]):
        assert schedule(mw, day).series[0].mwh == 10 * hours
    with pytest.raises(InvalidInput, match=f"has 24 values.* room for {hours} of 60 minutes"):
        schedule([10] * 24, day)


HOURS = day_of("2027-03-10", value=10.0)
AT_NINE = "2027-03-10 09:00 CET to 2027-03-10 10:00 CET"


@pytest.mark.parametrize(
    ("mw", "said"),
    [
        (HOURS.drop(HOURS.index[9]), f"no value for {AT_NINE}"),
        (HOURS.mask(HOURS.index.hour == 9), f"{AT_NINE} is nan"),
        (HOURS.mask(HOURS.index.hour == 9, -1), f"-1 MW from {AT_NINE}"),
        (day_of("2027-03-10", "15min").iloc[:-1], "no value for 2027-03-10 23:45 CET"),
        (HOURS.tz_localize(None), "no time zone for the interval from 2027-03-10 00:00"),
        (day_of("2027-03-11"), "a value for 2027-03-11 00:00 CET to 2027-03-11 01:00 CET"),
        (day_of("2027-03-10", tz="UTC"), "a value for 2027-03-11 00:00 CET"),
        (pandas.concat([HOURS, HOURS[9:10]]), "two values for the interval from 2027-03-10 09:00"),
        (HOURS.shift(freq="5min"), "a value at 2027-03-10 00:05 CET, where no interval"),
        (HOURS.reset_index(drop=True), "the index 0, which is no time"),
        (HOURS[:0], "no values"),
        (True, "is True, which is not a number"),
    ],
)
def test_values_that_do_not_fit_the_day_are_refused_with_their_interval(mw, said):
    with pytest.raises(InvalidInput, match=re.escape(said)):
        schedule(mw)


def test_a_bid_follows_the_unit_of_its_auction():
    prices = day_of("2027-03-10", value=0.1 + 0.2)
    (series,) = WRITER.bids(auction_named(DAILY, minutes=15), [Bid(4, prices)]).series
    assert [(point.mw, point.price) for point in series.points] == [(4, Decimal("0.30"))] * 96
    with pytest.raises(InvalidInput, match="every 15 minutes, but the auction's unit is 60"):
        WRITER.bids(DAILY, [Bid([4] * 96, 1)])
    with pytest.raises(InvalidInput, match=f"Bid B2, {AT_NINE}: The price 1.005 has 3 decimals"):
        WRITER.bids(DAILY, [Bid(1, 1), Bid(4, HOURS.mask(HOURS.index.hour == 9, 1.005))])
    with pytest.raises(InvalidInput, match="needs one MW value and one price"):
        WRITER.bids(MONTHLY, [Bid([4, 5], 1)])
    with pytest.raises(InvalidInput, match="does not tell its direction and period"):
        WRITER.bids("OUR-AUCTION", [])


@pytest.mark.parametrize("dialect", ["cim", "ess-2.3"])
def test_only_a_changed_series_takes_the_new_revision(dialect):
    writer, day = Writer(A, OFFICE, dialect), date(2027, 3, 10)

    def revise(previous, **mw):
        nominations = [Nomination(cai, value, "AT-CH") for cai, value in mw.items()]
        document = writer.schedule(day, nominations, previous=previous)
        return document, [(s.id, s.cai, s.version, s.points[0].mw) for s in document.series]

    first, _ = revise(None, X=1, Y=2)
    second, series = revise(first, Z=5, Y=3)
    assert (second.revision, series) == (
        2,
        [("S1", "X", 1, 1), ("S2", "Y", 2, 3), ("S3", "Z", 2, 5)],
    )
    again, same = revise(second, Y=3)
    assert (again.revision, same) == (2, series)
    with pytest.raises(InvalidInput, match="for another receiver or time"):
        schedule(1, "2027-03-11", previous=second)


def test_a_german_schedule_must_name_its_area():
    with pytest.raises(InvalidInput, match="DE has the areas 10YDE-RWENET---I and 10YDE-ENBW"):
        WRITER.schedule("2027-03-10", [Nomination("CAI-1", 1, "FR-DE")])


def test_the_same_trade_has_the_same_id_and_another_has_not():
    def id_of(mw, period=None, to=B):
        return WRITER.transfer(Trade("CAI-1", mw, period, "AT-CH", "yearly"), to=to).id

    assert id_of(10, "2027-03-10") == id_of(HOURS)
    assert len({id_of(HOURS), id_of(HOURS + 1), id_of(HOURS[1:]), id_of(HOURS, to=OFFICE)}) == 4


def test_a_series_becomes_a_data_frame_in_market_time():
    frame = read(schedule(HOURS).xml).series[0].to_pandas()
    assert list(frame.index) == list(HOURS.index) and set(frame["mw"]) == {10}
    assert frame["end"].iloc[-1] == datetime(2027, 3, 10, 23, tzinfo=UTC)
    with pytest.raises(InvalidInput, match="The document"):
        read(b"<Nonsense/>")


def test_building_and_reading_import_neither_the_server_nor_pandas():
    script = (
        "import sys; from gateway.client import *\n"
        f"read(Writer('{A}', '{OFFICE}').bids('{MONTHLY}', [Bid(1, 1)]).xml); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    server = ("engine", "office", "store", "service", "web", "channels", "cli")
    assert "gateway.client.writer" in loaded
    assert not {f"gateway.{name}" for name in server} & set(loaded)
    assert not {"pandas", "sqlalchemy", "fastapi"} & set(loaded)


def test_the_reference_has_each_public_name():
    page = (DOCS / "participant/reference/python.md").read_text()
    methods = [name for name in vars(gateway.client.Client) if not name.startswith("_")]
    names = [*gateway.client.__all__, *methods]
    assert [name for name in names if not re.search(rf"`{name}\b", page)] == []
