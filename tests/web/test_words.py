"""Titles and times as people read them."""

from datetime import date

import pytest

from gateway.market.rulebook import Direction
from gateway.market.time import HOUR, DeliveryPeriod, Horizon, Interval, parse_instant
from gateway.web import words

TODAY = date(2027, 4, 15)


@pytest.mark.parametrize(
    ("period", "said"),
    [
        ("2027-04-16", "Friday 16 April"),
        ("2028-01-01", "Saturday 1 January 2028"),
        ("2027-04", "April 2027"),
        ("2027", "year 2027"),
        ("2028/2030", "years 2028 to 2030"),
        ("2027-Q4", "4th quarter of 2027"),
        ("2027-04/2027-09", "summer 2027"),
        ("2027-10/2028-03", "winter 2027/28"),
        ("2027-W10", "week 10, 8 to 14 March 2027"),
        ("2027-07-31/2027-08-01", "weekend of 31 July to 1 August 2027"),
        ("2027-12-30/2028-01-04", "30 December 2027 to 4 January 2028"),
        ("2027-04-16T12:00/2027-04-17T00:00", "Friday 16 April, intraday 12:00-24:00"),
    ],
)
def test_every_product_has_a_title(period, said):
    title = words.title(Direction("AT", "SI"), DeliveryPeriod.parse(period), TODAY)
    assert title == f"Austria → Slovenia, {said}"


def test_first_come_capacity_is_told_from_the_daily_auction():
    period = DeliveryPeriod(Horizon.INTRADAY, date(2027, 4, 16))
    assert words.title(Direction("XA", "CH"), period) == (
        "XA → Switzerland, Friday 16 April 2027, intraday"
    )


def test_each_hour_of_the_long_day_has_a_name_of_its_own():
    names = [words.hours(hour) for hour in Interval.of_day(date(2027, 10, 31)).split(HOUR)]
    assert names[1:4] == ["01:00-02:00 CEST", "02:00 CEST-02:00 CET", "02:00 CET-03:00"]
    assert names[-1] == "23:00-24:00"


def test_a_sentence_gets_market_times_and_keeps_what_is_no_time():
    text = "Closed 2027-04-15T17:00Z, not 2027-10-31 02:30 CET or 2027-13-01T00:00Z."
    assert words.sentence(None, text) == (
        "Closed Thu 15 Apr 2027, 19:00 CEST, not Sun 31 Oct 2027, 02:30 CET or 2027-13-01T00:00Z."
    )


def test_times_are_market_time():
    gate = parse_instant("2027-04-15T17:00Z")
    assert words.time(gate) == "Thu 15 Apr 2027, 19:00 CEST"
    assert words.soon(gate, parse_instant("2027-04-14T21:59Z")) == "tomorrow at 19:00"
    assert words.soon(gate, parse_instant("2027-04-14T22:00Z")) == "today at 19:00"
    assert words.soon(gate, parse_instant("2027-04-01T12:00Z")) == "on Thursday 15 April at 19:00"
