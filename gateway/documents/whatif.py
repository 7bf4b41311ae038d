"""Clearing the rows of a bid sheet as the office would clear the same bids."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from gateway.documents.sheets.clearing import Row
from gateway.market import auction
from gateway.market.auction import Result
from gateway.market.bids import AuctionBid, Form, check_values, faults_alone, faults_together
from gateway.market.product import Product
from gateway.market.profile import ZERO


@dataclass(frozen=True)
class WhatIf:
    """`rows` goes with the result's awards; `rejected` has the reason for each other line."""

    result: Result
    rows: list[list[Row]]
    rejected: dict[int, str]


def clear(rows: Sequence[Row], product: Product, offered: Sequence[int]) -> WhatIf:
    by_bid: dict[object, list[Row]] = defaultdict(list)
    for row in rows:
        by_bid[(row.participant, row.block) if row.block else row.line].append(row)
    groups = {row.participant: f"group {row.group}" for row in rows if row.group}

    rejected: dict[int, str] = {}
    valid: dict[str, list[tuple[AuctionBid, list[Row]]]] = defaultdict(list)
    invalid: dict[str, list[tuple[int, ...]]] = defaultdict(list)
    for own in by_bid.values():
        name, hourly = own[0].participant, not product.horizon.long_term
        faults = [f.text for row in own for f in check_values(row.mw, row.price, hourly=hourly)]
        if len({row.hour for row in own}) < len(own):
            faults.append(f"The block {own[0].block} has an hour twice.")
        if not faults:
            bid = _bid(own, groups.get(name, name), product)
            faults = list(faults_alone(bid, product, offered))
            if not faults:
                valid[name].append((bid, own))
        if faults:
            named = {row.hour - 1 for row in own if row.mw or not hourly}
            invalid[name].append(tuple(slot in named for slot in range(len(offered))))
            rejected |= {row.line: " ".join(dict.fromkeys(faults)) for row in own}

    standing = []
    for name, bids in valid.items():
        if faults := list(
            faults_together([bid for bid, _ in bids], invalid[name], product, offered)
        ):
            rejected |= {row.line: " ".join(faults) for _, own in bids for row in own}
        else:
            standing += bids
    standing.sort(key=lambda pair: pair[1][0].line)
    result = auction.clear([bid for bid, _ in standing], product, offered)
    return WhatIf(result, [own for _, own in standing], rejected)


def _bid(rows: Sequence[Row], group: str, product: Product) -> AuctionBid:
    mw, prices = [0] * len(product.slots), [ZERO] * len(product.slots)
    for row in rows:
        mw[row.hour - 1], prices[row.hour - 1] = int(row.mw), row.price
    form = Form.ALL_OR_NOTHING if rows[0].all_or_nothing else Form.DIVISIBLE
    return AuctionBid(
        rows[0].participant,
        group,
        product.in_own_hours(mw),
        tuple(prices),
        Form.BLOCK if rows[0].block else form,
    )
