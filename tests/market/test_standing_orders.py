"""The pure rules of default bids and default nominations."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from gateway.market.profile import Profile
from gateway.market.standing_orders import DefaultName, by_clock_time, default_share
from gateway.market.time import DeliveryPeriod, Interval
from tests.support.cable import between

USUAL, SHORT, LONG = "2027-03-10", "2027-03-28", "2027-10-31"


def repeated(first, first_mtu, mw, day, mtu):
    asks = [(each, Decimal(1)) for each in mw]
    slots = DeliveryPeriod.parse(first).slots(first_mtu), DeliveryPeriod.parse(day).slots(mtu)
    return [ask and ask[0] for ask in by_clock_time(slots[0], asks, slots[1])]


@pytest.mark.parametrize(
    ("first", "count", "day", "expected"),
    [
        (USUAL, 24, "2027-07-01", [*range(1, 25)]),
        (USUAL, 24, SHORT, [1, 2, *range(4, 25)]),
        (USUAL, 24, LONG, [1, 2, 3, 3, *range(4, 25)]),
        (SHORT, 23, "2027-03-29", [1, 2, 0, *range(3, 24)]),
        (LONG, 25, "2027-11-01", [1, 2, 3, *range(5, 26)]),
        (LONG, 25, LONG, [*range(1, 26)]),
    ],
)
def test_a_days_points_repeat_by_local_clock_time(first, count, day, expected):
    hours = range(1, count + 1)
    assert repeated(first, 60, hours, day, 60) == expected
    assert repeated(first, 60, hours, day, 15) == [mw for mw in expected for _ in range(4)]


def test_quarter_hours_make_an_hour_only_where_they_agree():
    assert repeated(USUAL, 15, [5] * 4 + [5, 5, 6, 6] + [7] * 88, USUAL, 60) == [5, None] + [7] * 22


@pytest.mark.parametrize(
    ("letter", "first", "last"),
    [
        ("Y", "2028", "2028"),
        ("Q", "2027-Q2", "2028-Q4"),
        ("M", "2027-04", "2029-01"),
        ("W", "2027-W11", "2029-W06"),
        ("D", "2027-03-11", "2029-02-13"),
    ],
)
def test_only_whole_deliveries_lie_in_the_validity(letter, first, last):
    name = DefaultName.parse(f"NL-GB-{letter}-DEFAULT")
    validity = Interval(*between("2027-03-10T12:00", "2029-02-14T12:00"))
    assert (str(name.first_delivery(validity)), str(name.last_delivery(validity))) == (first, last)


@pytest.mark.parametrize(
    ("minutes", "places", "amount", "expected"),
    [
        (60, 0, {"percent": Decimal(50)}, ["12", "12", "4", "4"]),
        (15, 3, {"percent": Decimal("33.33")}, ["8.332", "8.332", "8.332", "2.999"]),
        (15, 0, {"mw": Decimal(20)}, ["20", "20", "20", "9"]),
    ],
)
def test_a_default_nomination_rounds_down_and_keeps_within_each_unit(
    minutes, places, amount, expected
):
    """The right is 25 MW, and 9 MW from 01:30."""
    day = Interval.of_day(date(2027, 3, 10))
    cut = day.start + timedelta(minutes=90)
    right = Profile.over([Interval(day.start, cut), Interval(cut, day.end)], [25, 9])
    share = default_share(right, day, timedelta(minutes=minutes), places, **amount)
    half_hours = [day.start + timedelta(minutes=30 * n) for n in range(4)]
    assert share.sample(half_hours) == list(map(Decimal, expected))
