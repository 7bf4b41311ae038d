"""Each clearing policy against a naive reference that follows the rules word by word."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gateway.config import rulebooks
from gateway.market import auction
from gateway.market.bids import AuctionBid, Form
from gateway.market.explanation import Why, explain
from gateway.market.product import Product, shrink
from gateway.market.profile import Profile, Run
from gateway.market.rulebook import Direction
from gateway.market.time import DeliveryPeriod
from tests.support.articles import under
from tests.support.files import WAYS
from tests.support.rulebooks import rules_of

HOURS = 4


def product(name, direction, period="2027-03-10", shape="base"):
    return Product(rules_of(name), Direction.parse(direction), DeliveryPeriod.parse(period), shape)


def without_limits(lot):
    """Limits on bids would cut a bid above the offer before the policy under test sees it."""
    bidding = lot.rules.bidding.model_copy(update={"terms": ()})
    return replace(lot, rules=lot.rules.model_copy(update={"bidding": bidding}))


def cleared(lot, bids, offers, credit=None):
    """`bids` are (bidder, MW by hour, price, form) for the first hours of a day."""
    rest = (0,) * (24 - len(offers))
    placed = [
        AuctionBid(name, name, (*mw, *rest), (Decimal(price),) * 24, form)
        for name, mw, price, form in bids
    ]
    result = auction.clear(placed, lot, (*offers, *rest), credit)
    for line in explain(lot, result):
        assert (line.why is Why.SERVED) == (line.awarded == line.mw)
    awards = [list(award.awarded[: len(offers)]) for award in result.awards]
    return awards, list(result.prices[: len(offers)])


def one_hour(lot, bids, offer, credit=None):
    rows = [(name, [mw], price, Form.DIVISIBLE) for name, mw, price in bids]
    awards, (price,) = cleared(lot, rows, [offer], credit)
    return [mw for (mw,) in awards], price


names = st.sampled_from("abcd")
simple_bids = st.lists(st.tuples(names, st.integers(1, 40), st.integers(0, 4)), max_size=9)
offers = st.integers(0, 120)


def margin(bids, offer):
    """The highest price at which demand exceeds the offer, and the MW left for that price."""
    for price in sorted({price for *_, price in bids}, reverse=True):
        above = sum(mw for _, mw, own in bids if own > price)
        if above + sum(mw for _, mw, own in bids if own == price) > offer:
            return price, offer - above
    return None, None


def reference(bids, offer, share, *, price_if_equal=False):
    """`share` splits what is left among the marginal bids, or refuses them with None."""
    level, left = margin(bids, offer)
    if level is None:
        exact = price_if_equal and bids and sum(mw for _, mw, _ in bids) == offer
        return [mw for _, mw, _ in bids], min(price for *_, price in bids) if exact else 0
    tied = [n for n, bid in enumerate(bids) if bid[2] == level]
    shares = share([bids[n] for n in tied], left) if left else None
    awards = [mw if price > level else 0 for _, mw, price in bids]
    if shares is None:
        return awards, min((price for *_, price in bids if price > level), default=0)
    for n, mw in zip(tied, shares, strict=True):
        awards[n] = mw
    return awards, level


def one_mw_to_the_earliest(tied, left):
    shares = [0] * len(tied)
    for _ in range(left):
        shares[next(n for n, bid in enumerate(tied) if shares[n] < bid[1])] += 1
    return shares


def in_proportion(tied, left):
    return [int(Fraction(mw, sum(bid[1] for bid in tied)) * left) for _, mw, _ in tied]


def one_mw_to_each_in_rounds(tied, left):
    shares = [0] * len(tied)
    while True:
        next_bid = {}
        for n, (name, mw, _) in enumerate(tied):
            if shares[n] < mw:
                next_bid.setdefault(name, n)
        if len(next_bid) > left:
            return shares
        for n in next_bid.values():
            shares[n] += 1
        left -= len(next_bid)


@given(simple_bids, offers)
@pytest.mark.parametrize(
    ("name", "direction", "share"),
    [
        under("at-si-2010", "AT-SI", one_mw_to_the_earliest, shows=["annex 1"]),
        under("fr-de", "DE-FR", in_proportion, shows=["4.01"]),
        under("cz-sk-2005", "SK-CZ", lambda *_: None, shows=["4"]),
        under("at-ch-har", "AT-CH", one_mw_to_each_in_rounds, shows=["main text: clearing"]),
    ],
)
def test_each_tie_rule(name, direction, share, bids, offer):
    expected = reference(bids, offer, share, price_if_equal=name == "fr-de")
    assert one_hour(without_limits(product(name, direction)), bids, offer) == expected


@pytest.mark.article("fr-de", "4.01")
@given(simple_bids)
def test_only_fr_de_charges_when_demand_equals_the_offer(bids):
    offer, lowest = sum(mw for _, mw, _ in bids), min((price for *_, price in bids), default=0)
    for name, direction in WAYS.items():
        _, price = one_hour(product(name, direction), bids, offer)
        assert price == (lowest if name == "fr-de" else 0)


def serve_in_turn(bids, offers):
    """Hour by hour down the merit order. What is indivisible and does not fit is passed over."""
    awards, prices = [[0] * len(offers) for _ in bids], []
    for hour, left in enumerate(offers):
        price = 0
        for n in sorted(range(len(bids)), key=lambda n: (-bids[n][2], n)):
            mw = bids[n][1][hour]
            got = min(mw, left) if bids[n][3] is Form.DIVISIBLE or mw <= left else 0
            awards[n][hour], left, price = got, left - got, bids[n][2] if got else price
        prices.append(price if sum(bid[1][hour] for bid in bids) > offers[hour] else 0)
    return awards, prices


def drop_blocks_one_by_one(bids, offers):
    bids = list(bids)
    while True:
        awards, prices = serve_in_turn(bids, offers)
        failed = [n for n, bid in enumerate(bids) if bid[3] is Form.BLOCK and awards[n] != bid[1]]
        if not failed:
            return awards, prices
        last = max(failed, key=lambda n: (-bids[n][2], n))
        bids[last] = (bids[last][0], [0] * len(offers), *bids[last][2:])


@st.composite
def hourly_bid(draw, forms):
    form = draw(st.sampled_from(forms))
    mw = draw(st.lists(st.integers(0, 30), min_size=HOURS, max_size=HOURS))
    if form is Form.BLOCK:
        first, last = sorted(draw(st.tuples(*[st.integers(0, HOURS - 1)] * 2)))
        mw = [max(mw[0], 1) if first <= hour <= last else 0 for hour in range(HOURS)]
    return draw(names), mw, draw(st.integers(1, 5)), form


@given(st.data(), st.lists(st.integers(0, 60), min_size=HOURS, max_size=HOURS))
@pytest.mark.parametrize(
    "forms", [[Form.DIVISIBLE, Form.ALL_OR_NOTHING], [Form.DIVISIBLE, Form.BLOCK], list(Form)]
)
def test_all_or_nothing_and_blocks(forms, data, offers):
    bids = data.draw(st.lists(hourly_bid(forms), max_size=10))
    text = rulebooks.shipped()["at-si-2010"].read_text()
    both = rulebooks.from_text(
        text.replace("blocks = true", "blocks = true\nall_or_nothing = true")
    )
    lot = Product(both, Direction("AT", "SI"), DeliveryPeriod.parse("2027-03-10"))
    awards, prices = cleared(lot, bids, offers)
    assert (awards, prices) == drop_blocks_one_by_one(bids, offers)
    for (_, mw, price, form), won in zip(bids, awards, strict=True):
        assert all(paid <= price for paid, got in zip(prices, won, strict=True) if got)
        assert form is not Form.BLOCK or won in (mw, [0] * HOURS)


@pytest.mark.article("at-ch-har", "main text: credit limit")
@given(simple_bids, offers, st.integers(0, 250))
def test_the_credit_limit(bids, offer, limit):
    def worst(own):
        return max((p * sum(mw for _, mw, q in own if q >= p) for *_, p in own), default=0)

    kept = dict(enumerate(bids))
    for name in "abcd":
        while worst([bid for bid in kept.values() if bid[0] == name]) > limit:
            del kept[min((n for n in kept if kept[n][0] == name), key=lambda n: (kept[n][2], -n))]
    awards, price = reference(list(kept.values()), offer, one_mw_to_each_in_rounds)
    expected = [dict(zip(kept, awards, strict=True)).get(n, 0) for n in range(len(bids))]

    credit = dict.fromkeys("abcd", Fraction(limit))
    lot = without_limits(product("at-ch-har", "AT-CH"))
    assert one_hour(lot, bids, offer, credit) == (expected, price)
    for name in "abcd":
        assert (
            price * sum(mw for bid, mw in zip(bids, expected, strict=True) if bid[0] == name)
            <= limit
        )


@given(st.lists(st.integers(1, 90), min_size=1, max_size=5), st.integers(0, 200))
def test_maintenance_shrinks_each_award_in_proportion(awards, atc):
    hours = DeliveryPeriod.parse("2027-03-10").slots()[:3]
    profiles = [Profile.over(hours, [mw] * 3) for mw in awards]
    kept = shrink(profiles, [Run(hours[1].start, hours[1].end, Decimal(atc))])
    for mw, profile in zip(awards, kept, strict=True):
        reduced = min(mw, int(mw * Fraction(atc, sum(awards))))
        assert profile.sample(hour.start for hour in hours) == [mw, reduced, mw]


@pytest.mark.article("at-si-2010", "1")
@pytest.mark.parametrize(
    ("period", "shape", "hours"),
    [
        ("2027-03", "peak", 22 * 12),  # 23 weekdays, less Easter Monday
        ("2027-02", "peak", 20 * 12),  # Slovenia's 8 February does not count
        ("2010", "peak", (261 - 9) * 12),  # annex 3a has nine holidays on weekdays
        ("2027-03-10", "off-peak", 12),
        ("2027-03-28", "off-peak", 23),
        ("2027-10-31", "base", 25),
    ],
)
def test_a_products_hours(period, shape, hours):
    assert product("at-si-2010", "AT-SI", period, shape).hours.mwh == hours
