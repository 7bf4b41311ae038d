"""Clearing a daily auction: from the bids in memory to each bid's award and the prices."""

import random
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import partial
from statistics import median

from benchmarks.figure import Figure, seconds
from gateway.config import rulebooks
from gateway.market import auction
from gateway.market.bids import AuctionBid, Form
from gateway.market.product import Product
from gateway.market.time import DeliveryPeriod

_ROUNDS = 15


def _bids(bidders: int, *, blocks: bool) -> list[AuctionBid]:
    """Ten bids for each bidder, with a price of its own in each hour. One in five is a block."""
    rng, bids = random.Random(2027), []
    for number in range(bidders * 10):
        mw = [rng.randint(1, 50) for _ in range(24)]
        prices = [Decimal(rng.randint(1, 2000)).scaleb(-2) for _ in range(24)]
        form = Form.BLOCK if blocks and number % 5 == 0 else Form.DIVISIBLE
        if form is Form.BLOCK:
            first, last = sorted(rng.sample(range(25), 2))
            mw, prices = [mw[0] * (first <= hour < last) for hour in range(24)], prices[:1] * 24
        name = str(number // 10)
        bids.append(AuctionBid(name, name, tuple(mw), tuple(prices), form))
    return bids


def run() -> Iterator[Figure]:
    for name, blocks in (
        ("at-si-2010", False),
        ("at-si-2010", True),
        ("fr-de", False),
        ("at-ch-har", False),
        ("cz-sk-2005", False),
    ):
        rules, _ = rulebooks.load(rulebooks.locate(name))
        product = Product(rules, rules.directions[0], DeliveryPeriod.parse("2027-03-10"))
        # Under a credit limit, every other bidder loses some of its bids at the gate.
        limits = {str(n): Fraction(30_000 if n % 2 else 10**6) for n in range(300)}
        credit = limits if product.cover else None
        sizes = [  # about half the demand is served
            partial(
                auction.clear, _bids(bidders, blocks=blocks), product, [bidders * 120] * 24, credit
            )
            for bidders in (30, 300)
        ]
        rounds = [[seconds(size) for size in sizes] for _ in range(_ROUNDS)]
        ordinary, tenfold = (median(times) for times in zip(*rounds, strict=True))
        what = f"{name}{' with blocks' if blocks else ''}"
        yield Figure(f"clearing 300 bids x 24 hours, {what}", ordinary * 1000, "ms", 20)
        yield Figure("  ten times the bids", tenfold / ordinary, "times", 15)
