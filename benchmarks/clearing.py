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


def _bids(bidders: int, slots: int, *, blocks: bool) -> list[AuctionBid]:
    """Ten bids for each bidder, with a price of its own in each slot. One in five is a block."""
    rng, bids = random.Random(2027), []
    for number in range(bidders * 10):
        mw = [rng.randint(1, 50) for _ in range(slots)]
        prices = [Decimal(rng.randint(1, 2000)).scaleb(-2) for _ in range(slots)]
        form = Form.BLOCK if blocks and number % 5 == 0 else Form.DIVISIBLE
        if form is Form.BLOCK:
            first, last = sorted(rng.sample(range(slots + 1), 2))
            mw = [mw[0] * (first <= slot < last) for slot in range(slots)]
            prices = prices[:1] * slots
        name = str(number // 10)
        bids.append(AuctionBid(name, name, tuple(mw), tuple(prices), form))
    return bids


def run() -> Iterator[Figure]:
    for name, blocks, mtu, target in (
        ("at-si-2010", False, 60, 20),
        ("at-si-2010", True, 60, 20),
        ("fr-de", False, 60, 20),
        ("at-ch-har", False, 60, 20),
        ("cz-sk-2005", False, 60, 20),
        ("cable-example", False, 15, 40),
    ):
        rules, _ = rulebooks.load(rulebooks.locate(name))
        reserve = Decimal(1 if rules.bidding.reserve_prices else 0)
        day = DeliveryPeriod.parse("2027-03-10")
        product = Product(rules, rules.directions[0], day, mtu=mtu, reserve_price=reserve)
        slots = len(product.slots)
        # Under a credit limit, every other bidder loses some of its bids at the gate.
        limits = {str(n): Fraction(30_000 if n % 2 else 10**6) for n in range(300)}
        credit = limits if product.cover else None
        sizes = [  # about half the demand is served
            partial(
                auction.clear,
                _bids(bidders, slots, blocks=blocks),
                product,
                [bidders * 120] * slots,
                credit,
            )
            for bidders in (30, 300)
        ]
        rounds = [[seconds(size) for size in sizes] for _ in range(_ROUNDS)]
        ordinary, tenfold = (median(times) for times in zip(*rounds, strict=True))
        what = f"{name}{' with blocks' if blocks else ''}"
        yield Figure(
            f"clearing 300 bids x {slots} {product.unit_name}s, {what}",
            ordinary * 1000,
            "ms",
            target,
        )
        yield Figure("  ten times the bids", tenfold / ordinary, "times", 15)
