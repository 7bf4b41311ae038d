"""Periods, market time units, reserve prices and shares by bid, against naive references."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.config import rulebooks
from gateway.errors import Refusal
from gateway.market import auction
from gateway.market.bids import AuctionBid, Form, faults_together
from gateway.market.explanation import Why, explain
from gateway.market.product import Product
from gateway.market.rulebook import Direction
from gateway.market.time import DeliveryPeriod
from tests.market.test_auction import (
    one_mw_to_each_in_rounds,
    one_mw_to_the_earliest,
    reference,
    simple_bids,
)

TEXT = rulebooks.shipped()["cable-example"].read_text()


def cable(period, *changes, **terms):
    """A product of the cable without its limit on bids. `changes` are pairs of old and new text."""
    text = TEXT.replace("max_total_percent = 100", "")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    rules = rulebooks.from_text(text)
    return Product(rules, Direction("GB", "NL"), DeliveryPeriod.parse(period), **terms)


@pytest.mark.parametrize(
    ("text", "horizon", "written", "hours"),
    [
        ("2027-q1", "quarterly", "2027-Q1", 2159),
        ("2027-04-01/2027-06-30", "quarterly", "2027-Q2", 2184),
        ("2027-02-01/2027-04-30", "custom", "2027-02-01/2027-04-30", 2135),
        ("2026-W53", "weekly", "2026-W53", 168),
        ("2024-12-30/2025-01-05", "weekly", "2025-W01", 168),
        ("2027-03-09/2027-03-15", "custom", "2027-03-09/2027-03-15", 168),
        ("2027-10-30/2027-10-31", "weekend", "2027-10-30/2027-10-31", 49),
        ("2027-10/2028-03", "seasonal", "2027-10-01/2028-03-31", 4392),
        ("2027-01-01/2027-12-31", "yearly", "2027", 8760),
        ("2027/2028", "multi-year", "2027-01-01/2028-12-31", 17544),
        ("2027-03-10/2027-03-10", "daily", "2027-03-10", 24),
        ("2027-10-31T00:00/2027-11-01T00:00", "intraday", "2027-10-31T00:00/2027-11-01T00:00", 25),
        (
            "2027-10-31T01:00Z/2027-10-31T04:00",
            "intraday",
            "2027-10-31T02:00+01:00/2027-10-31T04:00",
            2,
        ),
    ],
)
def test_a_period_has_its_horizon_and_one_spelling(text, horizon, written, hours):
    period = DeliveryPeriod.parse(text)
    assert (period.horizon, str(period), period.interval.hours) == (horizon, written, hours)
    assert DeliveryPeriod.parse(written) == period


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("2027-Q5", "not in the calendar"),
        ("2027-Q0", "not in the calendar"),
        ("2027-W53", "not in the calendar"),
        ("2027-04-04/2027-04-03", "before the first"),
        ("2027/2037", "longer than 10 years"),
        ("2027-04-03/", "is not a period"),
        ("2027-04-03/2027-04-03T18:00", "mixes a day and a time"),
        ("2027-04-03T18:00/2027-04-03T18:00", "end after it starts"),
        ("2027-04-03T18:10/2027-04-03T20:00", "on a quarter hour"),
        ("2027-04-03T18:00/2027-04-04T06:00", "within one day"),
        ("2027-10-31T02:00/2027-10-31T06:00", "clock change"),
    ],
)
def test_what_is_no_period(text, reason):
    with pytest.raises(ValueError, match=reason):
        DeliveryPeriod.parse(text)


@given(st.dates(date(2026, 1, 1), date(2030, 1, 1)), st.integers(0, 800))
def test_any_run_of_days_has_just_those_days(first, more):
    days = [first + timedelta(n) for n in range(more + 1)]
    period = DeliveryPeriod.parse(f"{days[0]}/{days[-1]}")
    assert period.interval.days() == days
    assert DeliveryPeriod.parse(str(period)) == period


def test_peak_hours_end_with_the_span():
    lot = cable("2027-03-10T18:00/2027-03-10T22:00", name="peak", mtu=30)
    assert (lot.offer([5]), lot.hours.mwh) == ((5,) * 4 + (0,) * 4, 2)


def one_mw_to_each_bid_in_rounds(tied, left):
    shares = [0] * len(tied)
    while len(hungry := [n for n, bid in enumerate(tied) if shares[n] < bid[1]]) <= left:
        for n in hungry:
            shares[n] += 1
        left -= len(hungry)
    return shares


@given(simple_bids, st.integers(0, 120), st.integers(0, 4))
@pytest.mark.parametrize(
    ("ties", "share"),
    [
        ("equal-shares-by-bid", one_mw_to_each_bid_in_rounds),
        ("equal-shares", one_mw_to_each_in_rounds),
        ("earliest-first", one_mw_to_the_earliest),
        ("refuse", lambda *_: None),
    ],
)
def test_reserve_prices_under_each_tie_rule(ties, share, bids, offer, reserve):
    reaching = [bid for bid in bids if bid[2] >= reserve]
    awards, price = reference(reaching, offer, share)
    expected = [awards.pop(0) if bid[2] >= reserve else 0 for bid in bids]

    lot = cable("2027-W10", ('"equal-shares"', f'"{ties}"'), reserve_price=Decimal(reserve))
    placed = [AuctionBid(name, name, (mw,), (Decimal(at),)) for name, mw, at in bids]
    result = auction.clear(placed, lot, [offer])
    assert [award.awarded[0] for award in result.awards] == expected
    assert result.prices == (max(price, reserve),)
    assert result.requested == (sum(mw for _, mw, _ in bids),)
    for line in explain(lot, result):
        assert (line.why is Why.RESERVE_PRICE) == (line.price < reserve)


def test_a_block_below_the_reserve_price_is_told_so():
    blocks = ("[[bidding.terms]]\n", '[[bidding.terms]]\nhorizons = ["daily"]\nblocks = true\n')
    ties = ('"equal-shares"', '"earliest-first"')
    lot = cable("2027-03-10", blocks, ties, reserve_price=Decimal(2))
    block = AuctionBid("a", "a", (5,) * 24, (Decimal(1),) * 24, Form.BLOCK)
    assert {line.why for line in explain(lot, auction.clear([block], lot, [9] * 24))} == {
        Why.RESERVE_PRICE
    }


two_hours = st.tuples(st.integers(0, 3), st.integers(0, 3))


@given(st.lists(st.tuples(two_hours, two_hours), max_size=4))
def test_prices_must_differ_where_both_bids_ask_for_mw(bids):
    differ = ("[[bidding.terms]]\n", "[[bidding.terms]]\nprices_differ = true\n")
    lot = cable("2027-03-10T10:00/2027-03-10T12:00", differ)
    clash = any(
        one[0][hour] and other[0][hour] and one[1][hour] == other[1][hour]
        for n, one in enumerate(bids)
        for other in bids[:n]
        for hour in (0, 1)
    )
    placed = [AuctionBid("a", "a", mw, tuple(map(Decimal, prices))) for mw, prices in bids]
    assert bool(list(faults_together(placed, [], lot, (9, 9)))) == clash


@settings(max_examples=25)
@given(
    st.sampled_from([("2027-03-28", 23), ("2027-03-10", 24), ("2027-10-31", 25)]),
    st.sampled_from([15, 30]),
    st.randoms(use_true_random=True),
)
def test_an_hourly_auction_and_its_finer_copy_give_the_same_mwh_and_euros(day, mtu, rng):
    (period, hours), reserve = day, Decimal(rng.randint(0, 300)) / 100
    offer = [rng.randint(0, 80) for _ in range(hours)]
    rows = []
    for name in "aabbc":
        prices = [Decimal(rng.randint(0, 8) * 67) / 100 for _ in range(hours)]
        rows.append((name, [rng.randint(0, 30) for _ in range(hours)], prices))

    def outcome(minutes):
        def spread(values):
            return tuple(value for value in values for _ in range(60 // minutes))

        lot = cable(period, mtu=minutes, reserve_price=reserve)
        bids = [AuctionBid(name, name, spread(mw), spread(prices)) for name, mw, prices in rows]
        result = auction.clear(bids, lot, spread(offer), dict.fromkeys("abc", Fraction(10**6)))
        won = [lot.profile(award.awarded) for award in result.awards]
        return [(mw.mwh, lot.value(mw, result.prices)) for mw in won], result

    hourly, result = outcome(60)
    assert outcome(mtu)[0] == hourly
    for (mwh, euros), award in zip(hourly, result.awards, strict=True):
        assert mwh == sum(award.awarded)
        assert euros == sum(mw * at for mw, at in zip(award.awarded, result.prices, strict=True))


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"weekend", "weekly", "monthly", "q', '"weekly", "monthly", "q', "must name weekend"),
        ('price_per = "MWh"', 'price_per = "MW"', "mtu_minutes below 60 need"),
        ("resolutions_minutes = [15, ", "resolutions_minutes = [", "mtu_minutes has 15"),
        ("mtu_minutes = [15, 30, 60]", "mtu_minutes = [15]", "daily.mtu must be one of"),
        ('allocation = "auctions"', "request_minutes = 60", "sessions need allocation"),
        ('opens = "21:30"', 'opens = "14:00"', "must not open before nomination.daily_gate"),
        ('closes = "04:00"', 'closes = "05:45"', "must close more than"),
    ],
)
def test_settings_that_contradict_each_other(old, new, reason):
    with pytest.raises(Refusal, match=reason):
        cable("2027", (old, new))


def test_a_reserve_price_is_whole_cents():
    with pytest.raises(ValueError, match="whole cents"):
        replace(cable("2027"), reserve_price=Decimal("1.005")).check()
