"""Cutting and adapting the MW of several areas."""

import random
from datetime import date

import pytest

from gateway.market.nomination import pro_rata, spread
from gateway.market.profile import Profile
from gateway.market.time import HOUR, Interval

HOURS = list(Interval.of_day(date(2027, 3, 10)).split(HOUR))


def flat(mw):
    return Profile.over(HOURS, [mw] * 24)


@pytest.mark.parametrize(
    ("parts", "limit", "kept"),
    [((30, 30), 30, (15, 15)), ((30, 30), 31, (16, 15)), ((0, 7), 3, (0, 3)), ((5, 6), 20, (5, 6))],
)
def test_parts_are_cut_in_proportion(parts, limit, kept):
    assert pro_rata([*map(flat, parts)], flat(limit)) == [*map(flat, kept)]


@pytest.mark.parametrize(
    ("sent", "total", "adapted"),
    [
        ((60, 40), 50, (30, 20)),
        ((20, 20), 50, (30, 20)),
        ((60, -30), 50, (60, -10)),
        ((-30, -30), -40, (-20, -20)),
        ((90, -10), 50, (60, -10)),
    ],
)
def test_programmes_are_adapted_to_their_total(sent, total, adapted):
    assert spread([*map(flat, sent)], flat(total)) == [*map(flat, adapted)]


def test_a_cut_loses_no_mw_to_rounding_and_raises_no_part():
    chance = random.Random(1)
    for _ in range(20):
        *parts, limit = (Profile.over(HOURS, chance.choices(range(40), k=24)) for _ in range(4))
        kept = pro_rata(parts, limit)
        assert Profile.total(kept) == Profile.total(parts).capped(limit)
        assert all(mw.capped(part) == mw for mw, part in zip(kept, parts, strict=True))
