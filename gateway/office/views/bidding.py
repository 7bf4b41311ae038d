"""What a bidder wants beside its bids: their cost, its cover and limits, prices, what is left."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from sqlalchemy import Connection

from gateway.market import cover as costs
from gateway.market.bids import AuctionBid, Form, at_or_above
from gateway.market.money import euro, to_cents
from gateway.market.offer import first_come
from gateway.market.product import Product
from gateway.market.profile import ZERO
from gateway.market.time import DAY, Horizon
from gateway.office.auctions import bid_checks, cover, intraday, own_limits
from gateway.office.common.step import Step
from gateway.office.views import auction_lists
from gateway.office.views.lookup import Record, known_party, present
from gateway.office.views.published import Public
from gateway.store import standing_orders
from gateway.store.auctions import BIDS, Auction, PlacedBid
from gateway.store.parties import PARTIES

# A bid's MW and its price in each slot
Ask = tuple[Sequence[int], Sequence[Decimal]]
_RECENT = 3


def most_cost(product: Product, asks: Sequence[Ask]) -> Decimal:
    """The most that these bids can cost, before VAT: one of them sets the price in each slot."""
    bids = []
    for mw, prices in asks:
        servable = at_or_above(product.reserve_price, tuple(mw), tuple(prices))
        bids.append(AuctionBid("", "", servable, tuple(prices)))
    return to_cents(Fraction(costs.most_owed(bids, product.units)))


def free_cover(step: Step, eic: str, product: Product) -> Decimal | None:
    """The cover that the party has left for this product. None if bids for it are not checked."""
    rule = product.cover
    if rule is None or not rule.check:
        return None
    party = PARTIES.one(step.db, eic=eic)
    free = cover.limit(step, party, product, rule)
    if rule.check == "each-bid":
        free -= cover.in_bids(step, party).get(product.rules.collector(product.direction).tso, ZERO)
    return max(free, ZERO)


def recent_results(step: Step, auction: Auction) -> list[Public]:
    """The last few results of the same direction, horizon and product, the latest first."""
    period = auction.period
    days = 30 if period.horizon in (Horizon.DAILY, Horizon.INTRADAY) else 1500
    first: date = period.first_day - DAY * days
    found = auction_lists.price_history(
        step, auction.direction, period.horizon, first, period.first_day, 4 * _RECENT
    )
    return [each for each in found if each.auction.product == auction.product][:_RECENT]


def left(step: Step, auction: Auction) -> tuple[int, ...]:
    """The MW in each slot of a first-come auction that a request can still get."""
    closed = closed_slots(step, auction)
    return tuple(
        0 if n in closed else mw for n, mw in enumerate(intraday.still_left(step, auction))
    )


def closed_slots(step: Step, auction: Auction) -> set[int]:
    """The slots of a first-come auction that take no more requests, counted from 0."""
    product = step.product_of(auction)
    gates = (bid_checks.request_gate(product, slot) for slot in product.slots)
    return {n for n, gate in enumerate(gates) if step.at >= gate}


def would_get(
    step: Step, auction: Auction, requests: Sequence[tuple[Sequence[int], Form]]
) -> list[tuple[int, ...]]:
    """What these new requests would be given now, in their order."""
    free, given = left(step, auction), []
    for mw, form in requests:
        given.append(first_come(tuple(mw), free, whole=form != Form.DIVISIBLE))
        free = tuple(before - taken for before, taken in zip(free, given[-1], strict=True))
    return given


def in_document(db: Connection, eic: str, document: str) -> list[PlacedBid]:
    """The bids that stand under one of a party's document ids."""
    return BIDS.all(db, party=eic, document=document)


def limits(db: Connection, eic: str) -> Record:
    """The limits that a party has set on its own bids. The prices are in EUR/MWh."""
    found = own_limits.of(present(db), known_party(db, eic).eic)
    return {
        "highest_mw": found.highest_mw,
        "warn_price": None if found.warn_price is None else euro(found.warn_price),
        "refuse_price": None if found.refuse_price is None else euro(found.refuse_price),
    }


def limits_in_words(step: Step, eic: str) -> str:
    """The same limits in sentences."""
    return own_limits.words(own_limits.of(step, eic))


def default_documents(db: Connection, eic: str) -> set[str]:
    """The ids under which the party's default bids stand."""
    return standing_orders.default_documents(db, eic)
