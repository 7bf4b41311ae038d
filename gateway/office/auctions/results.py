"""Clearing an auction at its gate: awards, rights, invoices and the publication."""

from collections import defaultdict
from decimal import Decimal
from itertools import takewhile

from sqlalchemy import Connection

from gateway.market import auction as clearing
from gateway.market import money
from gateway.market.auction import Award, Cut, Result
from gateway.market.explanation import Why, explain
from gateway.market.product import Product, shrink
from gateway.market.profile import Profile
from gateway.market.rulebook import Gate
from gateway.market.time import Horizon
from gateway.office import curtailment, gates, rights
from gateway.office.auctions import allocation, cover, exceptions, publication
from gateway.office.schedules import authorisations, updates
from gateway.office.secondary import proceeds
from gateway.office.settlement import default, forfeits, invoicing
from gateway.office.step import Step
from gateway.store import parties
from gateway.store.auctions import AUCTIONS, BIDS, TIME_ORDER, Auction, PlacedBid, Stage
from gateway.store.deadlines import Deadline


def _cleared(
    db: Connection,
    auction: Auction,
    product: Product,
    bids: list[PlacedBid],
    step: Step | None = None,
) -> Result:
    group = {eic: min(members) for eic, members in parties.groups(db).items()}
    credit = cover.credit_limits(step, product, {bid.party for bid in bids}) if step else None
    terms = [bid.terms(group[bid.party]) for bid in bids]
    return clearing.clear(terms, product, auction.offered, credit)


def stored(db: Connection, auction: Auction, product: Product) -> tuple[list[PlacedBid], Result]:
    """An auction's result as it was reached. Format 0001 did not keep what the group cap left."""
    bids = BIDS.all(db, auction=auction.id, order=TIME_ORDER)
    if bids and not bids[0].counted:
        again = _cleared(db, auction, product, bids).awards
        awards = [
            Award(a.bid, tuple(map(max, a.counted, bid.awarded)), bid.awarded, a.cut)
            for a, bid in zip(again, bids, strict=True)
        ]
    else:
        awards = [
            Award(b.terms(), b.counted, b.awarded, Cut(b.cut) if b.cut else None) for b in bids
        ]
    return bids, Result(
        auction.offered, auction.requested, auction.allocated, auction.prices, awards
    )


def holdings(
    auction: Auction, product: Product, bids: list[PlacedBid]
) -> dict[str, tuple[Profile, Profile]]:
    """What each bidder won, and what the announced maintenance leaves of it."""
    by_party: dict[str, list[tuple[int, ...]]] = defaultdict(list)
    for bid in sorted(bids, key=lambda bid: bid.party):
        by_party[bid.party].append(bid.awarded)
    won = [product.profile(map(sum, zip(*own, strict=True))) for own in by_party.values()]
    held = shrink(won, product.reduced_atc(auction.offered, auction.maintenance, auction.returned))
    return dict(zip(by_party, zip(won, held, strict=True), strict=True))


def clear(step: Step, deadline: Deadline) -> None:
    auction = AUCTIONS.one(step.db, id=deadline.subject)
    product = step.product_of(auction)
    if auction.stage == Stage.PLANNED:
        exceptions.call_off(step, auction, "No TSO sent the offered capacity.")
        return
    if product.horizon is Horizon.INTRADAY:
        none = (0,) * len(product.slots)
        totals = {"requested": none, "allocated": none, "prices": tuple(map(Decimal, none))}
        auction = AUCTIONS.change(
            step.db, auction, stage=Stage.CLEARED, **({} if auction.prices else totals)
        )
        publication.publish(step, auction)
        return

    bids = BIDS.all(step.db, auction=auction.id, order=TIME_ORDER)
    result = _cleared(step.db, auction, product, bids, step)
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
    _award(step, auction, product, bids, result)
    publication.publish(step, auction, bids)
    proceeds.after_clearing(step, auction)
    forfeits.after_clearing(step, auction)
    curtailment.enforce_limits(step, auction.direction, auction.period.interval)
    if product.horizon is Horizon.DAILY:
        authorisations.send(step, auction.direction, auction.period.first_day)
        updates.after_daily_auction(step, auction.direction.border, auction.period.first_day)


def _award(
    step: Step, auction: Auction, product: Product, bids: list[PlacedBid], result: Result
) -> None:
    rules, border = product.rules, auction.direction.border
    days = auction.period.interval.days()
    gates.schedule(step, step.rulebooks[border], days)
    missed = list(
        takewhile(lambda day: gates.closed(step, border, day, Gate.of(product.horizon)), days)
    )
    why: dict[int, str] = {}
    unexplained = {n for n, bid in enumerate(bids) if bid.awarded != bid.mw}
    for line in takewhile(lambda _: unexplained, explain(product, result)):
        if line.why is not Why.SERVED and line.bid in unexplained:
            unexplained.remove(line.bid)
            hour = "" if product.horizon.long_term else f"Hour {line.slot + 1}: "
            why[line.bid] = f"{hour}{line.text.removesuffix('.')} ({line.article})."

    for party, (won, held) in holdings(auction, product, bids).items():
        billed = won if rules.maintenance.billed == "all-hours" else held
        net = money.to_cents(product.value(billed, auction.prices))
        own = [n for n, bid in enumerate(bids) if bid.party == party]
        reasons = {place: why[n] for place, n in enumerate(own) if n in why}
        allocation.send(step, auction, [bids[n] for n in own], reasons, net)
        if won:
            right = rights.award(step, auction, party, held, missed)
            if net and (first := invoicing.charge_capacity(step, auction, right, billed, net)):
                default.ask_for_top_up(step, first)
            if not net or not product.horizon.long_term or rules.payment.usable == "at-once":
                rights.release(step, right)
