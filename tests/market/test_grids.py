"""A profile on a grid computes with columns, and must come to what plain numbers do."""

import random
from datetime import date
from decimal import Decimal

from gateway.market.nomination import fit
from gateway.market.profile import OnGrid, Profile
from gateway.market.time import HOUR, QUARTER, Interval, starts

DAY = Interval.of_day(date(2027, 3, 1))
SIX_HOURS = Interval(DAY.start, DAY.start + 6 * HOUR)
QUARTERS = starts(SIX_HOURS, QUARTER)


def any_profile(draw, lowest, highest):
    """One of quarter hours or hours, as a grid or as runs, within the six hours."""
    step, start = draw.choice([QUARTER, QUARTER, HOUR]), DAY.start + draw.choice([0, 0, 1]) * HOUR
    slots = Interval(start, start + 4 * HOUR).split(step)
    values = [Decimal(draw.randint(lowest, highest)) for _ in slots]
    if draw.random() < 0.3:
        return Profile.over(slots, values)
    return OnGrid((*(slot.start for slot in slots), slots[-1].end), values)


def test_sums_differences_and_caps_hold_in_each_quarter_hour():
    draw = random.Random(1)
    for _ in range(500):
        one, other = (any_profile(draw, draw.choice([-1, 0, 3]), 3) for _ in range(2))
        pairs = list(zip(one.sample(QUARTERS), other.sample(QUARTERS), strict=True))
        assert (one + other).sample(QUARTERS) == [a + b for a, b in pairs]
        assert (one - other).sample(QUARTERS) == [a - b for a, b in pairs]
        assert one.capped(other).sample(QUARTERS) == [min(a, b) for a, b in pairs]
        assert one.is_ever_negative == any(a < 0 for a, _ in pairs)


def test_fitting_serves_the_earlier_series_first_in_each_quarter_hour():
    draw = random.Random(2)
    for _ in range(300):
        series = [any_profile(draw, draw.choice([-3, 0, 0, 0]), 3) for _ in range(3)]
        right = draw.choice([any_profile(draw, 4, 12), Profile.over([DAY], [draw.randint(4, 12)])])
        left = right.sample(QUARTERS)
        for sent, fitted in zip(series, fit(series, right), strict=True):
            expected = list(map(min, sent.sample(QUARTERS), left))
            assert fitted.sample(QUARTERS) == expected
            left = [room - mw for room, mw in zip(left, expected, strict=True)]
