"""Taking a debtor's MW, offering them again, and charging it for a lower price."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import dropwhile

from gateway.documents.messages import Reason
from gateway.market import money
from gateway.market.findings import Code
from gateway.market.product import Product
from gateway.market.profile import ZERO, Profile, align, plain
from gateway.market.rulebook import Gate
from gateway.market.rulebook.payment import Default
from gateway.market.time import DeliveryPeriod, Horizon, Interval, at, day_of
from gateway.office import credits, gates
from gateway.office import rights as documents
from gateway.office.auctions import offers
from gateway.office.schedules import updates
from gateway.office.secondary import proceeds, transfers
from gateway.office.settlement import charges, corrections
from gateway.office.step import Step
from gateway.store import rights
from gateway.store.auctions import AUCTIONS, Auction, Stage
from gateway.store.forfeits import FORFEITS, REOFFERS, Forfeit, Reoffer
from gateway.store.invoices import CHARGES, Charge
from gateway.store.ledger import BOOKINGS
from gateway.store.rights import AUCTIONED, CURTAILED, FORFEITED, LAPSED, RIGHTS, Right

_KIND = "forfeiture"


def _month(charge: Charge) -> Interval:
    return DeliveryPeriod(Horizon.MONTHLY, charge.month).interval


def _still_open(step: Step, right: Right) -> Interval | None:
    """The days whose nomination gate is yet to come."""
    days = (day for day in right.interval.days() if day >= day_of(step.at))
    border, gate = right.direction.border, Gate.of(right.horizon)
    first = next(dropwhile(lambda day: gates.closed(step, border, day, gate), days), None)
    return Interval(at(first), right.end) if first else None


def _release(step: Step, right: Right, default: Default) -> Profile:
    """Take off the price of the MW that nobody has used or will. Returns the months concerned.

    Where the debtor is liable for a lower price, what is invoiced waits for the next auction.
    """
    lines = CHARGES.all(step.db, cai=right.cai, kind=charges.CAPACITY)
    auction, reductions, months = step.auction(right.auction), [], []
    for line, left in corrections.standing(step, lines):
        if default.owes == "difference" and corrections.is_invoiced(step, line):
            continue
        month = _month(line)
        moves = rights.movements(step.db, right.cai, month)
        own = [move for move in moves if move.source == right.buyer]
        unused = Profile.total(
            rights.balance(own, to, month) for to in (FORFEITED, LAPSED, CURTAILED)
        )
        if unused:
            used = -rights.balance(moves, AUCTIONED, month) - unused
            kept = money.to_cents(step.product_of(auction).value(used, auction.prices))
            reductions.append((line, max(left - kept, ZERO)))
            months.append(month)
    corrections.reduce(step, reductions, _KIND, "Forfeited")
    cuts = BOOKINGS.all(step.db, party=right.buyer, cai=right.cai, kind="curtailment")
    for month in months:
        credits.take_back(step, [cut for cut in cuts if cut.day in month.days()], "Forfeited")
    return Profile.over(months, [1] * len(months))


def take(step: Step, right: Right, default: Default, why: str) -> bool:
    """at-si-2010 3.5: the buyer loses what it still holds. Returns whether that was anything."""
    span, party = _still_open(step, right), right.buyer
    lost = rights.held(step.db, right.cai, party, span) if span else Profile()
    rights.move(step.db, step.seq, right.cai, party, FORFEITED, lost, why)
    charged = lost if default.owes == "price" else lost - lost.where(_release(step, right, default))
    if not (lost and span):
        return False
    transfers.fail_all(step, right.cai, party)
    forfeit = Forfeit(
        id=FORFEITS.next(step.db),
        cai=right.cai,
        party=party,
        direction=right.direction,
        start=span.start,
        end=span.end,
        mw=lost,
        charged=charged,
        to_monthly=default.reoffered == "monthly" and right.horizon.long_term,
        liable=default.owes == "difference",
        article=default.article,
    )
    FORFEITS.add(step.db, forfeit)
    article = step.rules_of(step.auction(right.auction)).cite(default.article)
    documents.announce(
        step, right, party, span, (Reason(Code.RIGHT_STATUS, f"Forfeited: {why} ({article})."),)
    )
    updates.after_rights(step, [(right.cai, party, span)])
    offers.refresh_days(step, right.direction.border, span)
    return True


def _left(step: Step, forfeit: Forfeit, span: Interval) -> Profile:
    """What no monthly auction has taken."""
    taken = (
        each.mw
        for each in REOFFERS.all(step.db, forfeit=forfeit.id)
        if AUCTIONS.first(step.db, AUCTIONS.c.stage != Stage.CANCELLED, id=each.auction)
    )
    return (forfeit.mw - Profile.total(taken)).within(span)


def offer_in(step: Step, auction: Auction) -> Profile:
    """The MW that a monthly auction adds as it opens: those lost for its whole month."""
    if auction.period.horizon is not Horizon.MONTHLY:
        return Profile()
    for earlier in REOFFERS.all(step.db, auction=auction.id):
        REOFFERS.remove(step.db, earlier)
    product, span, added = step.product_of(auction), auction.period.interval, []
    for forfeit in FORFEITS.during(step.db, span, direction=auction.direction, to_monthly=True):
        first = step.auction(RIGHTS.one(step.db, cai=forfeit.cai).auction)
        left, usual = (
            _left(step, forfeit, span),
            product.hours - product.hours.where(Profile.during(first.maintenance)),
        )
        flat = min((mw for _, (mw, counts) in align([left, usual]) if counts), default=ZERO)
        if first.product == auction.product and flat:
            mw = product.profile([int(flat)]).capped(left)
            added.append(REOFFERS.add(step.db, Reoffer(forfeit.id, auction.id, mw)).mw)
    return Profile.total(added)


def _sold_again(
    step: Step, auction: Auction, product: Product
) -> Iterator[tuple[Forfeit, Profile]]:
    for each in REOFFERS.all(step.db, auction=auction.id):
        yield FORFEITS.one(step.db, id=each.forfeit), each.mw
    day, span = auction.period.first_day, auction.period.interval
    daily = proceeds.daily_auction(step, auction.direction, day)
    if daily and daily.id == auction.id:
        room = product.profile(auction.offered)
        for forfeit in FORFEITS.during(step.db, span, direction=auction.direction):
            mw = _left(step, forfeit, span).capped(room)
            room -= mw
            yield forfeit, mw


def after_clearing(step: Step, auction: Auction) -> None:
    """at-si-2010 3.5: for MW offered again, the debtor bears only what the price has fallen."""
    product = step.product_of(auction)
    for forfeit, mw in _sold_again(step, auction, product):
        if not (forfeit.liable and mw):
            continue
        right = RIGHTS.one(step.db, cai=forfeit.cai)
        first = step.auction(right.auction)
        rate = step.product_of(first).rates(first.prices)[0]
        draft = charges.draft(
            step, right, forfeit.party, _KIND, forfeit.article, auction.period.first_day
        )
        draft = replace(draft, auction=auction.id)
        charged, about = mw.capped(forfeit.charged), f"of {right.cai} offered again in {auction.id}"
        price = money.to_cents(Fraction(charged.mwh) * rate)
        text = f"The price of {plain(charged.mwh)} MWh {about}"
        charges.arise(step, replace(draft, net=-price, mwh=-charged.mwh, text=text))
        fallen = money.to_cents(
            Fraction(mw.mwh) * rate - product.value(mw, auction.prices, at_most=rate)
        )
        text = f"The fall in price of {plain(mw.mwh)} MWh {about}"
        charges.arise(
            step, replace(draft, kind=charges.REAUCTION, net=fallen, text=text, vat_percent=ZERO)
        )
