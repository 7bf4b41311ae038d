"""Computing an auction's result, and reading it back."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from sqlalchemy import Connection

from gateway.market import auction as clearing
from gateway.market import money
from gateway.market.auction import Award, Cut, Result
from gateway.market.bids import total_by_slot
from gateway.market.explanation import reasons_for_unserved
from gateway.market.product import Product, shrink
from gateway.market.profile import Profile
from gateway.office.auctions import cover, eligibility, offers, specification
from gateway.office.common.step import Step
from gateway.store import parties
from gateway.store.auctions import AUCTIONS, BIDS, TIME_ORDER, Auction, PlacedBid, Stage


@dataclass(frozen=True)
class Clearing:
    """An auction that has just cleared, with its bids in time order."""

    auction: Auction
    product: Product
    bids: list[PlacedBid]
    result: Result


@dataclass(frozen=True)
class BidderResult:
    """What one bidder has `won`, what it gets of that (`held`), and what it pays for.

    `reasons` explains, by their place in `bids`, those that were not served in full. `net` is the
    price of the `billed` MW before VAT.
    """

    party: str
    bids: list[PlacedBid]
    reasons: dict[int, str]
    won: Profile
    held: Profile
    billed: Profile
    net: Decimal


def _compute(
    db: Connection,
    auction: Auction,
    product: Product,
    bids: list[PlacedBid],
    credit: dict[str, Fraction] | None = None,
    struck_out: dict[int, Cut] | None = None,
) -> Result:
    group = {eic: min(members) for eic, members in parties.groups(db).items()}
    terms = [bid.terms(group[bid.party]) for bid in bids]
    return clearing.clear(terms, product, auction.offered, credit, struck_out)


def stored(db: Connection, auction: Auction, product: Product) -> tuple[list[PlacedBid], Result]:
    """An auction's bids in time order, and its result as it was reached."""
    bids = BIDS.all(db, auction=auction.id, order=TIME_ORDER)
    awards = []
    if bids and not bids[0].counted:  # format 0001 did not keep what the group cap left
        for again, bid in zip(_compute(db, auction, product, bids).awards, bids, strict=True):
            counted = tuple(map(max, again.counted, bid.awarded))
            awards.append(Award(again.bid, counted, bid.awarded, again.cut))
    else:
        for bid in bids:
            cut = Cut(bid.cut) if bid.cut else None
            awards.append(Award(bid.terms(), bid.counted, bid.awarded, cut))
    return bids, Result(
        auction.offered, auction.requested, auction.allocated, auction.prices, awards
    )


def holdings(
    auction: Auction, product: Product, bids: list[PlacedBid]
) -> dict[str, tuple[Profile, Profile]]:
    """What each bidder won, and what maintenance and the reduction periods leave of it."""
    by_party: dict[str, list[tuple[int, ...]]] = defaultdict(list)
    for bid in sorted(bids, key=lambda bid: bid.party):
        by_party[bid.party].append(bid.awarded)
    won = [product.profile(total_by_slot(own)) for own in by_party.values()]
    held = shrink(won, specification.reduced_periods(auction, product))
    return dict(zip(by_party, zip(won, held, strict=True), strict=True))


def clear(step: Step, auction: Auction) -> Clearing:
    """Clear the bids that stand, and store the prices and what each bid gets."""
    auction = offers.at_clearing(step, auction)
    product = step.product_of(auction)
    bids = BIDS.all(step.db, auction=auction.id, order=TIME_ORDER)
    credit = cover.credit_limits(step, auction, {bid.party for bid in bids})
    struck_out = eligibility.at_clearing(step, auction, bids)
    result = _compute(step.db, auction, product, bids, credit, struck_out)
    auction = AUCTIONS.change(
        step.db,
        auction,
        stage=Stage.CLEARED,
        indicative=False,
        requested=result.requested,
        allocated=result.allocated,
        prices=result.prices,
    )
    bids = [
        BIDS.change(step.db, bid, counted=award.counted, awarded=award.awarded, cut=award.cut)
        for bid, award in zip(bids, result.awards, strict=True)
    ]
    return Clearing(auction, product, bids, result)


def by_bidder(cleared: Clearing) -> list[BidderResult]:
    """Each bidder's own part of a result, in the order of their codes."""
    auction, product = cleared.auction, cleared.product
    reasons = reasons_for_unserved(product, cleared.result)
    found = []
    for party, (won, held) in holdings(auction, product, cleared.bids).items():
        billed = held
        if product.rules.maintenance.billed == "all-hours":
            billed = won - (won - held).where(Profile.during(auction.reductions))
        own = [number for number, bid in enumerate(cleared.bids) if bid.party == party]
        found.append(
            BidderResult(
                party=party,
                bids=[cleared.bids[number] for number in own],
                reasons={place: reasons[n] for place, n in enumerate(own) if n in reasons},
                won=won,
                held=held,
                billed=billed,
                net=money.to_cents(product.value(billed, auction.prices)),
            )
        )
    return found
