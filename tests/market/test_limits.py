"""What a TSO's limit leaves of an offer, and what a fallen offer leaves of a bid."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gateway.market import auction, offer
from gateway.market.bids import AuctionBid
from gateway.market.explanation import explain
from gateway.market.product import Product
from gateway.market.profile import Profile, Run
from gateway.market.rulebook import Direction
from gateway.market.time import DeliveryPeriod
from tests.support.articles import under
from tests.support.rulebooks import rules_of

QUARTERS = [datetime(2027, 3, 10, tzinfo=UTC) + timedelta(minutes=15 * n) for n in range(13)]


def by_quarter(values):
    pairs = enumerate(values)
    return [Run(QUARTERS[n], QUARTERS[n + 1], Decimal(mw)) for n, mw in pairs if mw is not None]


def twelve(values):
    return st.lists(values, min_size=12, max_size=12)


@given(twelve(st.none() | st.sampled_from(["0", "4", "7.5", "20"])), twelve(st.integers(0, 5)))
def test_a_reduced_hour_has_the_whole_mw_of_its_lowest_quarter(limits, sold):
    offered = [6] * 4 + [0] * 4 + [6] * 4  # the second hour is outside the product
    found = offer.reductions(
        by_quarter(limits), Profile.of(by_quarter(sold)), Profile.of(by_quarter(offered))
    )
    for first in (0, 4, 8):
        hour = range(first, first + 4)
        left = [max(int(Decimal(limits[n]) - sold[n]), 0) for n in hour if limits[n] is not None]
        expected = [min(left)] if left and min(left) < offered[first] else []
        for n in hour:
            assert [mw for start, end, mw in found if start <= QUARTERS[n] < end] == expected


@pytest.mark.parametrize(
    ("name", "direction", "counted", "awarded"),
    [
        # 7 % of 100 MW for each bid
        under("fr-de", "DE-FR", [7, 7, 5], [7, 7, 5], shows=["3.04"]),
        # the offer for each bid; the marginal bid is refused, and so is all below it
        under("cz-sk-2005", "CZ-SK", [100, 70, 5], [0, 70, 0], shows=["3"]),
        # the offer for all bids together, from the highest price down
        ("at-ch-har", "AT-CH", [30, 70, 0], [30, 70, 0]),
        ("at-si-2010", "AT-SI", [120, 70, 5], [30, 70, 0]),
    ],
)
def test_bids_count_up_to_the_limit_of_the_offer_at_the_gate(name, direction, counted, awarded):
    product = Product(rules_of(name), Direction.parse(direction), DeliveryPeriod.parse("2027-03"))
    asked = [(120, 2), (70, 3), (5, 1)]
    bids = [AuctionBid("a", "a", (mw,), (Decimal(price),)) for mw, price in asked]
    result = auction.clear(bids, product, [100])
    assert [award.counted[0] for award in result.awards] == counted
    assert [award.awarded[0] for award in result.awards] == awarded
    limited = {line.bid for line in explain(product, result) if line.why == "bid-limit"}
    assert limited == {n for n, (mw, _) in enumerate(asked) if counted[n] < mw}
