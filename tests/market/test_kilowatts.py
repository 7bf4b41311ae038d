"""Cuts in steps of 0.001 MW against a naive reference, and the keys that allow them."""

import random
from decimal import Decimal
from fractions import Fraction

import pytest

from gateway.config import rulebooks
from gateway.errors import Refusal
from gateway.market import curtailment, nomination, offer
from gateway.market.curtailment import Exposure
from gateway.market.profile import Profile, Run
from gateway.market.time import QUARTER, Horizon, Interval
from tests.support.files import DAY, span
from tests.support.rulebooks import rules_of

KW = Decimal("0.001")
START = span(DAY)[0]
QUARTERS = [Interval(START + QUARTER * n, START + QUARTER * (n + 1)) for n in range(8)]


def profile(kilowatts):
    return Profile.over(QUARTERS, [kw * KW for kw in kilowatts])


def kilowatts(mw):
    return [value / KW for value in mw.sample(each.start for each in QUARTERS)]


def runs(values):
    return [Run(q.start, q.end, kw * KW) for q, kw in zip(QUARTERS, values, strict=True)]


def naive_cut(holdings, room):
    """The kW that each holding keeps in one quarter hour. Each is (intraday, confirmed, kW)."""
    kept = {}
    for of_intraday in (False, True):  # intraday rights get what the others leave
        group = [n for n, (intraday, _, _) in enumerate(holdings) if intraday == of_intraday]
        total = sum(holdings[n][2] for n in group)
        for n in group:
            _, confirmed, kw = holdings[n]
            if total > room:
                kw = int(Fraction(kw * room, total))
                kw = kw if confirmed else kw - kw % 1000
            kept[n] = kw
        room = max(room - total, 0)
    return [kept[n] for n in range(len(holdings))]


@pytest.mark.parametrize("seed", range(40))
def test_a_curtailment_keeps_what_a_naive_count_of_kilowatts_keeps(seed):
    dice, rules = random.Random(seed), rules_of("at-ch-2026")
    holdings = []
    for _ in range(dice.randint(1, 5)):
        horizon = dice.choice([Horizon.INTRADAY, Horizon.DAILY, Horizon.YEARLY])
        gate = dice.choice([0, 3, 8])  # the quarter hours before it are confirmed
        kw = [dice.randint(0, 30_000) if n < gate else dice.randint(0, 30) * 1000 for n in range(8)]
        holdings.append((horizon, gate, kw))
    limit = [dice.randint(0, 60) * 1000 for _ in QUARTERS]
    back = [dice.randint(0, 5000) for _ in QUARTERS]
    exposures = [
        Exposure(horizon, profile(kw), confirmed=Profile.over(QUARTERS[:gate], [1] * gate))
        for horizon, gate, kw in holdings
    ]

    unit = rules.nomination.cut_unit
    cuts = curtailment.cuts(exposures, runs(limit), profile(back), rules.curtailment, unit)

    kept = [kilowatts(each.mw - cut) for each, cut in zip(exposures, cuts, strict=True)]
    for n in range(8):
        now = [(horizon is Horizon.INTRADAY, n < gate, kw[n]) for horizon, gate, kw in holdings]
        assert [each[n] for each in kept] == naive_cut(now, limit[n] + back[n])


def test_a_holders_schedules_are_rounded_together_to_the_kilowatt():
    terms = rules_of("at-si-2010").curtailment
    closed = Profile.over(QUARTERS, [1] * 8)
    exposures = [
        Exposure(Horizon.MONTHLY, profile([kw] * 8), holder=holder, confirmed=closed)
        for holder, kw in (("A", 10_000), ("A", 10_000), ("B", 10_000))
    ]
    cuts = curtailment.cuts(exposures, runs([20_000] * 8), Profile(), terms, KW)
    # A keeps 13.333 MW of its 20, and B 6.666 of its 10.
    assert [10_000 - kilowatts(cut)[0] for cut in cuts] == [6667, 6666, 6666]


@pytest.mark.parametrize("seed", range(20))
def test_areas_share_a_limit_to_the_kilowatt_and_lose_none_of_it(seed):
    dice = random.Random(seed)
    parts = [[dice.randint(0, 9000) for _ in QUARTERS] for _ in range(3)]
    limit = [dice.randint(0, 20_000) for _ in QUARTERS]
    shares = nomination.pro_rata([profile(each) for each in parts], profile(limit), KW)
    for n in range(8):
        sent, kept = [each[n] for each in parts], [kilowatts(each)[n] for each in shares]
        assert sum(kept) == min(sum(sent), limit[n])
        for asked, got in zip(sent, kept, strict=True):
            exact = Fraction(asked * int(sum(kept)), sum(sent))
            assert got == int(got) <= asked and exact - 1 < int(got) < exact + 3


@pytest.mark.parametrize("seed", range(20))
def test_an_hour_offers_the_most_whole_mw_that_fit_into_each_of_its_quarters(seed):
    dice = random.Random(seed)
    ntc = [dice.randint(10, 20) * 1000 for _ in QUARTERS]
    used = [dice.randint(-5000, 15_000) for _ in QUARTERS]
    hours = [Interval(QUARTERS[n].start, QUARTERS[n + 3].end) for n in (0, 4)]
    expected = []
    for first in (0, 4):
        mw = 0
        while all(used[n] + (mw + 1) * 1000 <= ntc[n] for n in range(first, first + 4)):
            mw += 1
        expected.append(mw)
    assert offer.room(runs(ntc), profile(used), hours) == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mw_decimals = 3", "mw_decimals = 1", "cut_decimals must not be more than mw_decimals"),
        ('until = "08:20"', 'until = "08:00"', "long_term_until must lie between the two gates"),
        ('until = "15:30"', 'until = "14:00"', "daily_until must be later than daily_gate"),
        ('opens = "09:00"', 'opens = "08:10"', "daily auctions must not take bids before"),
        ('opens = "22:00"', 'opens = "15:00"', "intraday capacity must not open before"),
        ('"lower"', '"lower"\noverrun = "zero-at-gate"', "correction_cycle contradicts overrun"),
        ('"lower"', '"leading-side"\nleading_zone = "AT"', "correction_cycle contradicts matching"),
    ],
)
def test_keys_that_contradict_the_cycle_or_the_step_are_refused(old, new, message):
    text = rulebooks.locate("at-ch-2026").read_text()
    assert text.count(old) == 1
    with pytest.raises(Refusal, match=message):
        rulebooks.from_text(text.replace(old, new))
