from collections import namedtuple
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gateway.market.clearing import Book
from gateway.market.clearing import clear as clear_book
from gateway.market.rulebook import Clearing, GroupCap

CAP = GroupCap(
    article="5.6", offer_above_mw=30, percent_with_two_bidders=60, percent_with_more_bidders=40
)
TIES = ["earliest-first", "pro-rata", "equal-shares", "refuse"]
TABLE = "a 10 200, b 20 50, c 50 25, b 20 22, a 50 22, d 30 20, e 25 20, a 30 10, a 110 1"


Bid = namedtuple("Bid", "bidder group mw price")


def clear(bids, offered, policy, long_term):
    bidders, groups, mw, prices = ([bid[n] for bid in bids] for n in range(4))
    book = Book(bidders, groups, [False] * len(bids), mw, prices)
    return clear_book(book, offered, policy, long_term=long_term)


def rules(ties="earliest-first", exact="zero", cap=None):
    return Clearing(article="", ties=ties, price_when_demand_equals_offer=exact, group_cap=cap)


def outcome(text, offered, policy, long_term=True):
    rows = (row.split() for row in text.split(", "))
    bids = [Bid(name, name[0], int(mw), Decimal(price)) for name, mw, price in rows]
    result = clear(bids, offered, policy, long_term=long_term)
    return list(result.awarded), result.price


@pytest.mark.parametrize(
    ("policy", "at_the_margin", "price"),
    [
        (rules("refuse"), [0, 0], 22),
        (rules("earliest-first"), [30, 20], 20),
        (rules("earliest-first", cap=CAP), [30, 20], 20),
        (rules("pro-rata"), [27, 22], 20),
        (rules("equal-shares"), [25, 25], 20),
    ],
)
def test_the_worked_table(policy, at_the_margin, price):
    assert outcome(TABLE, 200, policy) == ([10, 20, 50, 20, 50, *at_the_margin, 0, 0], price)


@pytest.mark.parametrize(("exact", "price"), [("zero", 0), ("lowest-bid", 3)])
def test_demand_that_equals_the_offer(exact, price):
    assert outcome("a 40 5, b 35 4, c 25 3", 100, rules(exact=exact)) == ([40, 35, 25], price)


@pytest.mark.parametrize(
    ("bids", "offered", "awarded", "price"),
    [
        ("a 70 5, b 50 4", 100, [60, 40], 4),
        ("a 70 5, b 20 4, c 20 3", 100, [40, 20, 20], 0),
        ("a 150 5", 100, [100], 5),  # a lone bidder has no cap
        ("a 30 5, b 10 4", 30, [30, 0], 5),  # nor has an offer of 30 MW
        ("a 31 5, b 20 4", 31, [18, 13], 4),  # 60 % of 31, rounded down
        ("a 70 5, b 30 4", 100, [70, 30], 0),  # no congestion
        ("a1 30 5, a2 30 6, b 40 4, c 40 3", 100, [10, 30, 40, 20], 3),  # related companies
        ("a 30 5, a 30 5, b 40 4, c 40 3", 100, [30, 10, 40, 20], 3),  # the later bid is cut
    ],
)
def test_group_cap(bids, offered, awarded, price):
    assert outcome(bids, offered, rules(cap=CAP)) == (awarded, price)


def test_group_cap_spares_daily_auctions():
    assert outcome("a 70 5, b 50 4", 100, rules(cap=CAP), long_term=False) == ([70, 30], 4)


def test_a_bid_that_fills_the_offer_exactly_sets_the_price():
    assert outcome("a 60 5, b 40 4, c 10 3", 100, rules()) == ([60, 40, 0], 4)


def test_marginal_bids_that_rounding_leaves_nothing_still_set_the_price():
    assert outcome("a 9 5, b 5 4, c 5 4, d 1 3", 10, rules("pro-rata")) == ([9, 0, 0, 0], 4)


def test_equal_shares_hand_on_what_a_small_bidder_does_not_need():
    assert outcome("a 2 4, b 30 4, b 30 4, c 30 4", 51, rules("equal-shares")) == (
        [2, 24, 0, 24],
        4,
    )


any_bid = st.builds(
    lambda name, mw, cents: Bid(name, name[0], mw, Decimal(cents) / 4),
    st.sampled_from(["a1", "a2", "b", "c", "d"]),
    st.integers(1, 80),
    st.integers(0, 12),
)
any_bids = st.lists(any_bid, max_size=12)
any_rules = st.builds(
    rules,
    st.sampled_from(TIES),
    st.sampled_from(["zero", "lowest-bid"]),
    st.sampled_from([None, CAP]),
)


@given(any_bids, st.integers(0, 250), any_rules)
def test_never_more_than_offered_or_asked_and_never_above_the_bid(bids, offered, policy):
    result = clear(bids, offered, policy, long_term=True)
    assert sum(result.awarded) <= offered
    for bid, awarded in zip(bids, result.awarded, strict=True):
        assert 0 <= awarded <= bid.mw
        assert not awarded or result.price <= bid.price


@given(any_bids, st.integers(0, 250))
def test_at_ch_equals_handing_out_one_mw_at_a_time(bids, offered):
    queue = [(-bid.price, n) for n, bid in enumerate(bids) for _ in range(bid.mw)]
    queue.sort()
    bidders = len({bid.bidder for bid in bids})
    if offered > 30 and len(queue) > offered and bidders > 1:
        cap = offered * (60 if bidders == 2 else 40) // 100
        for group in {bid.group for bid in bids}:
            for unit in [unit for unit in queue if bids[unit[1]].group == group][cap:]:
                queue.remove(unit)
    served = [n for _, n in queue[:offered]]

    result = clear(bids, offered, rules(cap=CAP), long_term=True)
    assert list(result.awarded) == [served.count(n) for n in range(len(bids))]
    assert result.price == (bids[served[-1]].price if served and len(queue) > offered else 0)
