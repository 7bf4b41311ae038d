"""The merit order of a cleared auction, and why each bid got what it got."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from itertools import groupby

from gateway.market.auction import Award, Cut, Result
from gateway.market.bids import Form
from gateway.market.money import euro
from gateway.market.product import Product


class Why(StrEnum):
    SERVED = "served"
    MARGINAL = "marginal"
    OUTBID = "outbid"
    PASSED_OVER = "passed-over"
    NOT_ADMITTED = "not-admitted"
    NO_COVER = "no-cover"
    BID_LIMIT = "bid-limit"
    RESERVE_PRICE = "reserve-price"
    GROUP_CAP = "group-cap"
    CREDIT_LIMIT = "credit-limit"
    BLOCK_FAILED = "block-failed"


@dataclass(frozen=True, slots=True)
class Line:
    """One bid in one slot. `bid` is its place in time order, and `total` the MW down to here."""

    slot: int
    rank: int
    bid: int
    mw: int
    price: Decimal
    total: int
    awarded: int
    why: Why
    text: str
    article: str


_AT_THE_MARGIN = {
    "earliest-first": "they go to the earliest bids",
    "pro-rata": "they are shared in proportion to the bids, rounded down",
    "equal-shares": "each participant gets an equal share, rounded down",
    "equal-shares-by-bid": "each bid gets an equal share, rounded down",
    "refuse": "bids that do not all fit are refused",
}


def explain(product: Product, result: Result) -> Iterator[Line]:
    """A line for each bid in each slot: slot by slot, and each slot in merit order."""
    for slot in range(len(result.offered)):
        yield from _Slot(product, result, slot).lines()


class _Slot:
    """A walk down one slot's merit order, which keeps track of the MW that are left."""

    def __init__(self, product: Product, result: Result, slot: int) -> None:
        self._product = product
        self._rules = product.rules
        self._slot = slot
        self._awards = result.awards
        self._offered = result.offered[slot]
        self._price = result.prices[slot]
        self._demand = sum(award.counted[slot] for award in result.awards)
        self._left = self._offered
        self._past_margin = False

    def lines(self, only: Container[int] | None = None) -> Iterator[Line]:
        """The lines of all bids, or `only` of those with these numbers."""
        slot, awards = self._slot, self._awards
        order = [n for n, award in enumerate(awards) if award.bid.mw[slot]]
        order.sort(key=lambda n: -awards[n].bid.prices[slot])
        rank = total = 0
        for price, members in groupby(order, lambda n: awards[n].bid.prices[slot]):
            tied = list(members)
            wanted = sum(awards[n].counted[slot] for n in tied)
            left = self._left
            for n in tied:
                award = awards[n]
                rank += 1
                total += award.counted[slot]
                mw, won = award.bid.mw[slot], award.awarded[slot]
                if only is None or n in only:
                    why, text, article = self._reason(award, wanted, left)
                    article = self._rules.cite(article)
                    yield Line(slot, rank, n, mw, price, total, won, why, text, article)
                self._left -= won
            self._past_margin |= wanted > left and self._rules.clearing.ties != "earliest-first"

    def _reason(self, award: Award, wanted: int, left: int) -> tuple[Why, str, str]:
        slot = self._slot
        counted, won = award.counted[slot], award.awarded[slot]
        if self._rules.intraday and self._product.period.first_come:
            if won == counted:
                return Why.SERVED, "Served in full, free of charge.", self._rules.intraday.article
            text = "Too little was left when the request came: first come, first served."
            return Why.OUTBID, text, self._rules.intraday.article
        reserve = self._product.reserve_price
        if award.bid.prices[slot] < reserve:
            text = f"It is below the reserve price of {euro(reserve)}."
            return Why.RESERVE_PRICE, text, self._rules.clearing.article
        if award.cut is None or counted == award.bid.mw[slot]:
            return self._in_merit_order(award, wanted, left)
        why, text, article = self._cut(award.cut, counted)
        if won < counted:
            _, then, other = self._in_merit_order(award, wanted, left)
            return why, f"{text} {then}", f"{article} and {other}"
        return why, text, article

    def _cut(self, cut: Cut, counted: int) -> tuple[Why, str, str]:
        cap, cover = self._rules.clearing.group_cap, self._product.cover
        if cut is Cut.NOT_ADMITTED:
            text = "It did not count: at the gate the bidder did not meet the terms of admission."
            return Why.NOT_ADMITTED, text, self._rules.parties.article
        if cut is Cut.NO_COVER and cover:
            text = "It did not count: at the gate the bidder's collateral was too low."
            return Why.NO_COVER, text, cover.article
        if cut is Cut.BID_LIMIT:
            text = f"The offer had fallen, and the limit on bids left it {counted} MW."
            return Why.BID_LIMIT, text, self._product.size_limits[0].article
        if cut is Cut.GROUP_CAP and cap:
            text = f"The cap for related companies left it {counted} MW."
            return Why.GROUP_CAP, text, cap.article
        if cut is Cut.CREDIT_LIMIT and cover:
            text = "It fell away at the gate, as the bidder could have owed more than its limit."
            return Why.CREDIT_LIMIT, text, cover.article
        article = next(terms.article for terms in self._product.terms if terms.blocks)
        return Why.BLOCK_FAILED, "The block did not fit in all its hours and was dropped.", article

    def _in_merit_order(self, award: Award, wanted: int, left: int) -> tuple[Why, str, str]:
        slot, clearing = self._slot, self._rules.clearing
        counted, won = award.counted[slot], award.awarded[slot]
        if won == counted:
            text = f"Served in full at the marginal price of {euro(self._price)}."
            if self._demand <= self._offered and not self._price:
                text = "Served in full at price 0: the bids did not exceed the offer."
            elif self._demand <= self._offered and self._price == self._product.reserve_price:
                text = (
                    f"Served in full at the reserve price of {euro(self._price)}: the bids that "
                    "reach it did not exceed the offer."
                )
            return Why.SERVED, text, clearing.article
        if self._past_margin and self._left:
            text = "It is below the marginal bids, and what those leave goes to no lower bid."
            return Why.OUTBID, text, clearing.article
        if self._past_margin or not left:
            text = (
                "The offer ran out at a higher price." if self._offered else "Nothing was offered."
            )
            return Why.OUTBID, text, clearing.article
        if award.bid.form is Form.ALL_OR_NOTHING and self._left:
            article = next(terms.article for terms in self._product.terms if terms.all_or_nothing)
            text = f"It is all-or-nothing, and was passed over with {self._left} MW left."
            return Why.PASSED_OVER, text, article
        text = f"{wanted} MW were bid at this price for the last {left} MW"
        return Why.MARGINAL, f"{text}; {_AT_THE_MARGIN[clearing.ties]}.", clearing.article


def reasons_for_unserved(product: Product, result: Result) -> dict[int, str]:
    """For each bid that was not served in full, by its number, the first reason why."""
    unserved = {n for n, award in enumerate(result.awards) if award.awarded != award.bid.mw}
    reasons: dict[int, str] = {}
    for slot in range(len(result.offered)):
        if not unserved:
            break
        hour = "" if product.horizon.long_term else f"{product.unit_name.capitalize()} {slot + 1}: "
        for line in _Slot(product, result, slot).lines(only=unserved):
            if line.why is not Why.SERVED:
                reasons[line.bid] = f"{hour}{line.text.removesuffix('.')} ({line.article})."
                unserved.remove(line.bid)
    return reasons
