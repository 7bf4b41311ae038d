"""Time, working days, profiles, money and cuts."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gateway.config import rulebooks
from gateway.market.curtailment import Exposure, cuts
from gateway.market.money import to_cents
from gateway.market.profile import Profile, Run
from gateway.market.time import DAY, HOUR, DeliveryPeriod, Horizon, Interval
from gateway.market.workdays import add_working_days, is_working_day

RULES, _ = rulebooks.load(rulebooks.locate("at-ch-2011"))
HOURS = Interval.of_day(date(2027, 3, 10)).split(HOUR)[:6]
values = st.lists(st.integers(0, 60), min_size=6, max_size=6)


def sampled(profile):
    return profile.sample(hour.start for hour in HOURS)


@pytest.mark.parametrize(
    ("period", "hours"),
    [
        ("2027-03-10", 24),
        ("2027-03-28", 23),
        ("2027-10-31", 25),
        ("2027-03", 743),
        ("2027-10", 745),
        ("2027-12", 744),
        ("2027", 8760),
        ("2028", 8784),
    ],
)
def test_hours_of_a_period(period, hours):
    assert DeliveryPeriod.parse(period).interval.hours == hours


def test_the_weekday_holidays_of_annex_4():
    year = [date(2011, 1, 1) + DAY * n for n in range(365)]
    free = [f"{d:%m-%d}" for d in year if d.weekday() < 5 and not is_working_day(RULES.calendar, d)]
    assert " ".join(free) == "01-06 04-25 06-02 06-13 06-23 08-15 10-26 11-01 12-08 12-26"


def test_christmas_eve_and_new_years_eve_are_no_working_days():
    # 23, 28, 29 and 30 December, then Monday 4 January
    assert add_working_days(RULES.calendar, date(2026, 12, 22), 5) == date(2027, 1, 4)


@pytest.mark.parametrize(
    ("exact", "rounded"),
    [("0.125", "0.13"), ("0.1249", "0.12"), ("-0.125", "-0.13"), ("7", "7.00")],
)
def test_rounding_is_half_up(exact, rounded):
    assert str(to_cents(Fraction(exact))) == rounded


@given(values, values)
def test_profile_arithmetic_equals_arithmetic_by_the_hour(left, right):
    a, b = Profile.over(HOURS, left), Profile.over(HOURS, right)
    pairs = list(zip(left, right, strict=True))
    assert a + b == Profile.over(HOURS, [x + y for x, y in pairs])
    assert sampled(a - b) == [x - y for x, y in pairs]
    assert sampled(a.capped(b)) == [min(pair) for pair in pairs]
    assert a.mwh == sum(left)


def cut(holdings, limit, counterflow=(0,) * 6):
    exposures = [Exposure(horizon, Profile.over(HOURS, mw)) for horizon, mw in holdings]
    runs = [Run(h.start, h.end, Decimal(mw)) for h, mw in zip(HOURS, limit, strict=True)]
    lost = cuts(exposures, runs, Profile.over(HOURS, counterflow), RULES.curtailment)
    return [sampled(exposure.mw - mw) for exposure, mw in zip(exposures, lost, strict=True)]


def test_the_worked_curtailment():
    held = [
        (Horizon.YEARLY, 100),
        (Horizon.MONTHLY, 30),
        (Horizon.MONTHLY, 20),
        (Horizon.DAILY, 10),
    ]
    kept = cut([(horizon, [mw] * 6) for horizon, mw in held], [133] * 6)
    assert [mw[0] for mw in kept] == [100, 19, 13, 0]


@given(st.lists(st.tuples(st.sampled_from(Horizon), values), max_size=5), values, values)
def test_a_cut_meets_the_limit_and_takes_no_more_than_rounding_needs(holdings, limit, counterflow):
    kept = cut(holdings, limit, counterflow)
    for hour in range(6):
        before, after = sum(mw[hour] for _, mw in holdings), sum(mw[hour] for mw in kept)
        room = min(before, limit[hour] + counterflow[hour])
        assert room - len(holdings) <= after <= room
        assert after == before or before > room
        pairs = [(h, mw[hour], left[hour]) for (h, mw), left in zip(holdings, kept, strict=True)]
        assert all(0 <= left <= held for _, held, left in pairs)
        if any(left < held for horizon, held, left in pairs if horizon is Horizon.YEARLY):
            assert not any(left for horizon, _, left in pairs if horizon is not Horizon.YEARLY)
