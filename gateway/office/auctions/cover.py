"""Holding a party's bids against its guarantee and deposit."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from sqlalchemy import select

from gateway.market import collateral, cover, money
from gateway.market.bids import AuctionBid, at_or_above
from gateway.market.money import euro
from gateway.market.product import Product
from gateway.market.profile import ZERO
from gateway.market.rulebook.auctions import Cover
from gateway.market.time import DAY, at, day_of
from gateway.office.accounts import books, positions
from gateway.office.common.step import Step
from gateway.store.auctions import AUCTIONS, BIDS, Auction, PlacedBid, Stage
from gateway.store.parties import PARTIES, Party

_IN_OPEN_AUCTION = BIDS.c.auction.in_(select(AUCTIONS.c.id).filter_by(stage=Stage.OPEN))
_HALF_A_CENT = Fraction(1, 200)


def _book(product: Product) -> str:
    """The TSO that invoices this product, and so holds the collateral for it."""
    return product.rules.collector(product.direction).tso


def _servable(bid: PlacedBid, product: Product) -> AuctionBid:
    """A bid without its MW below the reserve price, which cost nothing and so need no cover."""
    return replace(bid.terms(), mw=at_or_above(product.reserve_price, bid.mw, bid.prices))


def below_minimum(step: Step, party: Party, product: Product) -> str | None:
    """Why the party's guarantee is too small to bid at all, if so (at-si-2010 4.2 b).

    Where each bid is checked, a deposit may take the guarantee's place.
    """
    rule = product.cover
    book = _book(product)
    if rule is None or rule.check == "each-bid" or positions.is_vouched_for(step, party, book):
        return None
    until = collateral.guarantee_needed_until(rule, product.period)
    guarantee = positions.guarantee(step, party, book, valid_until=until)
    if guarantee >= rule.minimum_guarantee:
        return None
    return (
        f"This auction needs a guarantee of {euro(rule.minimum_guarantee)} EUR, and {party.eic} "
        f"has {euro(guarantee)} ({product.rules.cite(rule.article)})."
    )


def _gross(step: Step, party: Party, product: Product, rule: Cover) -> Fraction:
    """What one euro of a bid needs in cover: 1.22 at 22 % VAT."""
    zone = product.rules.collector(product.direction).zone
    return 1 + Fraction(books.vat_percent(step, party.eic, zone) if rule.with_vat else 0) / 100


def unused(
    step: Step,
    party: Party,
    book: str,
    minimum: Decimal = ZERO,
    as_of: datetime | None = None,
    valid_until: date | None = None,
) -> Decimal:
    """The collateral, less what the party owes that TSO from auctions that need cover."""
    guarantee = positions.guarantee(step, party, book, minimum, valid_until)
    deposit = positions.deposit(step, party.eic, book, as_of)
    return guarantee + deposit - positions.covered_debts(step, party.eic, book)


def limit(step: Step, party: Party, product: Product, rule: Cover) -> Decimal:
    """The collateral that a party's bids for this product may use."""
    as_of = None
    if rule.deposit_as_of is not None:
        as_of = at(min(day_of(step.at), product.period.first_day - DAY), rule.deposit_as_of)
    until = collateral.guarantee_needed_until(rule, product.period)
    return unused(step, party, _book(product), rule.minimum_guarantee, as_of, until)


def open_auctions_bid_in(step: Step, party: str, book: str) -> list[str]:
    """The open auctions in which the party's bids are held against its collateral with this TSO."""
    found = []
    for auction in AUCTIONS.all(step.db, stage=Stage.OPEN):
        product = step.product_of(auction)
        checks_bids = product.cover and product.cover.check and _book(product) == book
        if checks_bids and BIDS.first(step.db, auction=auction.id, party=party):
            found.append(auction.id)
    return found


def _most_to_secure(step: Step, party: Party, auction: str, bids: Sequence[PlacedBid]) -> Fraction:
    """The cover that the worst case of a party's bids in this auction needs."""
    product = step.product_of(step.auction(auction))
    own = [_servable(bid, product) for bid in bids if bid.auction == auction]
    rule = product.cover
    if rule is None or rule.check is None:
        return Fraction(0)
    if rule.check == "each-bid":
        value = sum((_face_value(bid, product) for bid in own), Fraction(0))
    else:
        value = Fraction(cover.most_owed(own, product.units)) * collateral.secured_share(product)
    return value * _gross(step, party, product, rule)


def _face_value(bid: AuctionBid, product: Product) -> Fraction:
    return Fraction(cover.face_value(bid, product.units)) * collateral.secured_share(product)


def _in_other_auctions(
    step: Step, party: Party, auction: Auction, bids: Sequence[PlacedBid]
) -> Fraction:
    """The cover that a party's bids in other auctions need of the same TSO's collateral."""
    book = _book(step.product_of(auction))
    needed = Fraction(0)
    for name in {bid.auction for bid in bids} - {auction.id}:
        if _book(step.product_of(step.auction(name))) == book:
            needed += _most_to_secure(step, party, name, bids)
    return needed


def credit_limits(step: Step, auction: Auction, bidders: set[str]) -> dict[str, Fraction] | None:
    """The most that each bidder may owe before VAT, where that is checked at the gate."""
    product = step.product_of(auction)
    rule = product.cover
    if rule is None or rule.check != "at-gate":
        return None
    share = collateral.secured_share(product)
    elsewhere = defaultdict(list)
    if rule.counts_other_auctions:
        for bid in BIDS.all(step.db, _IN_OPEN_AUCTION, BIDS.c.auction != auction.id):
            elsewhere[bid.party].append(bid)
    limits = {}
    for eic in sorted(bidders):
        party = PARTIES.one(step.db, eic=eic)
        free = Fraction(limit(step, party, product, rule))
        free -= _in_other_auctions(step, party, auction, elsewhere[eic])
        limits[eic] = free / _gross(step, party, product, rule) / share
    return limits


def warning(
    step: Step, party: Party, auction: Auction, new: Sequence[PlacedBid], gone: Sequence[PlacedBid]
) -> str | None:
    """A warning if some of a party's bids in one auction would fall away, were the gate now.

    `new` are the valid bids of a document that is not yet stored, and `gone` those it replaces.
    """
    product = step.product_of(auction)
    rule = product.cover
    if rule is None or rule.check != "at-gate":
        return None
    bids = list(new)
    replaced = {(bid.auction, bid.document) for bid in gone}
    for bid in BIDS.all(step.db, _IN_OPEN_AUCTION, party=party.eic):
        if (bid.auction, bid.document) not in replaced:
            bids.append(bid)
    owed = _most_to_secure(step, party, auction.id, bids)
    free = limit(step, party, product, rule)
    elsewhere = _in_other_auctions(step, party, auction, bids) if rule.counts_other_auctions else 0
    if owed + elsewhere <= free or not owed:
        return None
    cost = f"{euro(money.to_cents(owed))} EUR"
    if collateral.secured_share(product) < 1:
        cost += " in the instalments that need cover"
    # No amount is given for the other bids, as they may stay sealed longer than this answer.
    less = ", less what your bids in other open auctions could cost" if elsewhere else ""
    return (
        f"Warning: your bids in {auction.id} could cost {cost}, and your credit limit is "
        f"{euro(free)}{less}. {_short_guarantee(step, party, product, rule)}Unless you raise it, "
        f"the lowest-priced bids fall away at the gate ({product.rules.cite(rule.article)})."
    )


def _short_guarantee(step: Step, party: Party, product: Product, rule: Cover) -> str:
    """A sentence on a guarantee that ends too early to count for this product, if there is one."""
    expires = positions.lodged(step, party.eic, _book(product)).expires
    needed = collateral.guarantee_needed_until(rule, product.period)
    if expires and needed and expires < needed:
        return f"Your guarantee ends on {expires}, and counts only if it runs until {needed}. "
    return ""


def _at_face_value(step: Step, party: str, but: Sequence[PlacedBid] = ()) -> dict[str, Fraction]:
    """The value of a party's bids in open auctions, by collecting TSO.

    The bids in `but` are left out where a new document can still replace them.
    """
    spent: dict[str, Fraction] = defaultdict(Fraction)
    replaced = {(bid.auction, bid.document) for bid in but}
    for bid in BIDS.all(step.db, _IN_OPEN_AUCTION, party=party):
        auction = AUCTIONS.one(step.db, id=bid.auction)
        if (bid.auction, bid.document) not in replaced or step.at >= auction.closes:
            product = step.product_of(auction)
            spent[_book(product)] += _face_value(_servable(bid, product), product)
    return spent


def in_bids(step: Step, party: Party) -> dict[str, Decimal]:
    """What its open bids bind, with each TSO that checks every bid. Only the party may see it."""
    spent = _at_face_value(step, party.eic)
    bound = {}
    for rules in step.rulebooks.values():
        for direction in rules.directions:
            collector = rules.collector(direction)
            for rule in rules.cover:
                if rule.check == "each-bid" and rule.direction in (None, str(direction)):
                    vat = books.vat_percent(step, party.eic, collector.zone) if rule.with_vat else 0
                    gross = spent[collector.tso] * (1 + Fraction(vat) / 100)
                    bound[collector.tso] = money.to_cents(gross)
    return bound


def uncovered(
    step: Step,
    party: Party,
    replaced: Sequence[PlacedBid],
    bids: Sequence[tuple[PlacedBid, Product]],
) -> Iterator[tuple[PlacedBid, str]]:
    """The bids of a new document that lack cover, each with the reason (at-si-2010 11.2 b)."""
    if any(_checks_each_bid(product) for _, product in bids):
        yield from _in_turn(step, party, bids, _at_face_value(step, party.eic, but=replaced))


def no_longer_covered(step: Step, party: Party, auction: Auction) -> dict[tuple[str, str], str]:
    """The party's bids in an auction that have lost their cover, by document and series.

    Its bids in all open auctions claim the collateral in the order in which they came.
    """
    if not _checks_each_bid(step.product_of(auction)):
        return {}
    standing = []
    for other in AUCTIONS.all(step.db, stage=Stage.OPEN):
        own = BIDS.all(step.db, auction=other.id, party=party.eic)
        standing += [(bid, step.product_of(other)) for bid in own]
    standing.sort(key=lambda pair: pair[0].timestamp)
    # A result that has become a debt meanwhile may have been rounded up.
    lacking = _in_turn(step, party, standing, defaultdict(Fraction), leeway=_HALF_A_CENT)
    return {(bid.document, bid.series): why for bid, why in lacking if bid.auction == auction.id}


def _checks_each_bid(product: Product) -> bool:
    return product.cover is not None and product.cover.check == "each-bid"


def _in_turn(
    step: Step,
    party: Party,
    bids: Sequence[tuple[PlacedBid, Product]],
    spent: dict[str, Fraction],
    leeway: Fraction = Fraction(0),
) -> Iterator[tuple[PlacedBid, str]]:
    """The bids that exceed what `spent` and the bids before them leave free.

    With 1,000 EUR free, bids worth 600, 500 and 300 EUR are covered, uncovered and covered.
    """
    limits: dict[str, tuple[Fraction, Fraction]] = {}
    for bid, product in bids:
        book = _book(product)
        rule = product.cover
        value = _face_value(_servable(bid, product), product)
        if rule and rule.check == "each-bid":
            if bid.auction not in limits:
                most = Fraction(limit(step, party, product, rule))
                limits[bid.auction] = most, _gross(step, party, product, rule)
            most, gross = limits[bid.auction]
            free = max(most - spent[book] * gross, Fraction(0))
            if value * gross > free + leeway:
                needed = euro(money.to_cents(value * gross))
                left = euro(money.to_cents(free))
                article = product.rules.cite(rule.article)
                yield bid, f"The bid needs {needed} EUR of cover, and {left} are free ({article})."
                continue
        spent[book] += value
