"""What holders get for rights that they resold or did not nominate."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from fractions import Fraction

from gateway.market import money
from gateway.market.profile import Profile, plain
from gateway.market.rulebook import Direction, Gate
from gateway.market.rulebook.usage import Resale as ResaleTerms
from gateway.market.time import DeliveryPeriod, Horizon, Interval
from gateway.market.unnominated import reoffered
from gateway.office.accounts import credits
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.rights import usable
from gateway.office.rights.usable import Use
from gateway.office.schedules import gates
from gateway.store import rights
from gateway.store.auctions import AUCTIONS, PENDING, Auction, Stage
from gateway.store.deadlines import Deadline
from gateway.store.ledger import BOOKINGS
from gateway.store.rights import LAPSED, RIGHTS, Right
from gateway.store.trades import RESALES, Resale, State


def after_clearing(step: Step, auction: Auction) -> None:
    """Pay for the MW that holders gave back to an auction which has just cleared."""
    for resale in RESALES.all(step.db, auction=auction.id, state=State.PENDING):
        _pay_resale(step, resale, auction)
    if auction.period.horizon is Horizon.DAILY:
        settle_day(step, auction.direction, auction.period.first_day)


def at_deadline(step: Step, deadline: Deadline) -> None:
    """The time of the daily auction has come, whether there is one or not."""
    for direction in step.rulebooks[deadline.border].directions:
        settle_day(step, direction, date.fromisoformat(deadline.subject))


def reopen_day(step: Step, auction: Auction) -> None:
    """A daily auction's result is undone, and with it what that paid for resales."""
    day, direction = auction.period.first_day, auction.direction
    if daily_auction(step, direction, day) in (None, auction):
        for resale in RESALES.all(step.db, day=day, direction=direction, state=State.DONE):
            RESALES.change(step.db, resale, state=State.PENDING)


def daily_auction(step: Step, direction: Direction, day: date) -> Auction | None:
    """The first hourly auction of that day that is not cancelled."""
    return AUCTIONS.first(
        step.db,
        AUCTIONS.c.stage != Stage.CANCELLED,
        period=DeliveryPeriod(Horizon.DAILY, day),
        direction=direction,
        product="base",
        order=(AUCTIONS.c.closes, AUCTIONS.c.number),
    )


def settle_day(step: Step, direction: Direction, day: date, *, last_call: bool = False) -> None:
    """Pay for a day by its daily auction. At the `last_call` no auction can come any more."""
    auction = daily_auction(step, direction, day)
    if auction and auction.stage in PENDING:
        return
    for resale in RESALES.all(step.db, day=day, direction=direction, state=State.PENDING):
        if auction:
            _pay_resale(step, resale, auction)
        elif last_call:
            RESALES.change(step.db, resale, state=State.LOST)
            text = (
                f"No daily auction sold {direction} for {day}, so your "
                f"resale of {resale.cai} earns nothing."
            )
            notify(step, resale.holder, "resale", f"{direction} {day}", text)
    if gates.closed(step, direction.border, day, Gate.LONG_TERM):
        lapsed = _unnominated(step, direction, Interval.of_day(day))
        of_all = Profile.total(lapsed.values())
        for (right, holder), mw in lapsed.items():
            _pay_unnominated(step, right, holder, mw, of_all, day, auction)


def after_payment(step: Step, right: Right) -> None:
    """A month has been paid, or is unpaid again. Correct what its buyer's resales have earned."""
    earned: dict[str, Decimal] = defaultdict(Decimal)
    for resale in RESALES.all(step.db, cai=right.cai, holder=right.buyer, state=State.DONE):
        auction = _sold_in(step, resale)
        if auction and auction.prices:
            earned[auction.id] += _earnings(step, resale, auction)
    for name, amount in earned.items():
        booked = BOOKINGS.all(
            step.db, kind="resale", cai=right.cai, party=right.buyer, auction=name
        )
        surplus = credits.total(booked) - amount
        if booked and surplus:
            why = "is not paid, so it earns at most its price" if surplus > 0 else "is now paid"
            text = f"What was resold of {right.cai} in {name} {why}"
            credits.reduce(step, booked[-1], surplus, text, booked[-1].article)
            notify(step, right.buyer, "resale", name, f"{text}: {money.euro(amount)} EUR in all.")


def _sold_in(step: Step, resale: Resale) -> Auction | None:
    if resale.day:
        return daily_auction(step, resale.direction, resale.day)
    return AUCTIONS.first(step.db, id=resale.auction)


def _terms(step: Step, right: Right) -> ResaleTerms | None:
    rules = step.rules_of(step.auction(right.auction))
    in_force = (each.resale for each in step.versions[right.direction.border])
    return rules.resale or next(filter(None, in_force), None)


def _paid_mw(step: Step, resale: Resale, auction: Auction) -> Profile:
    """at-ch-2011 10.2: where buyers pay for the hours of maintenance, the reseller gets that."""
    product = step.product_of(auction)
    if resale.auction is None or product.rules.maintenance.billed != "all-hours":
        return resale.mw
    first = step.auction(RIGHTS.one(step.db, cai=resale.cai).auction)
    shortfall = product.profile([int(resale.mw.peak)]) - resale.mw
    shortfall -= shortfall.where(Profile.during(auction.reductions))  # no buyer is billed there
    return resale.mw + shortfall.where(Profile.during(first.maintenance))


def _earnings(step: Step, resale: Resale, auction: Auction) -> Decimal:
    """What a resale earns at the auction's price: 10 MW for 24 hours at 3.00 earn 720 EUR.

    MW that the holder has not paid for earn at most their first price, so that it gains nothing.
    """
    right = RIGHTS.one(step.db, cai=resale.cai)
    product = step.product_of(auction)
    first = step.auction(right.auction)
    first_rate = step.product_of(first).rates(first.prices)[0]
    terms = _terms(step, right)
    mw = _paid_mw(step, resale, auction)
    uncapped = Profile() if terms and terms.at_most_first_price else mw
    for obstacle in usable.obstacles(step, right, resale.holder, right.interval, Use.TRADE):
        if obstacle.is_payment:
            uncapped -= uncapped.where(obstacle.when)
    capped = product.value(mw - uncapped, auction.prices, at_most=first_rate)
    return money.to_cents(product.value(uncapped, auction.prices) + capped)


def _pay_resale(step: Step, resale: Resale, auction: Auction) -> None:
    right = RIGHTS.one(step.db, cai=resale.cai)
    terms = _terms(step, right)
    amount = _earnings(step, resale, auction)
    RESALES.change(step.db, resale, state=State.DONE)
    mwh = _paid_mw(step, resale, auction).mwh
    text = f"{plain(mwh)} MWh of {resale.cai} resold in {auction.id}"
    credits.grant(
        step,
        "resale",
        amount,
        right,
        resale.holder,
        text,
        terms.article if terms else "",
        day=auction.period.first_day,
        auction=auction.id,
    )
    notify(step, resale.holder, "resale", auction.id, f"{text} earn {money.euro(amount)} EUR.")


def _unnominated(
    step: Step, direction: Direction, span: Interval
) -> dict[tuple[Right, str], Profile]:
    """The MW that lapsed at the long-term gate and are paid out, by right and holder."""
    lapsed: dict[tuple[Right, str], Profile] = defaultdict(Profile)
    for right in rights.in_force(step.db, direction, span):
        rules = step.rules_of(step.auction(right.auction))
        if right.horizon.long_term and rules.nomination.unnominated == "paid-out":
            moves = [m for m in rights.movements(step.db, right.cai, span) if m.target == LAPSED]
            for holder, mw in rights.balances(moves, span).items():
                if holder != LAPSED:
                    lapsed[right, holder] -= mw
    return lapsed


def _pay_unnominated(
    step: Step,
    right: Right,
    holder: str,
    mw: Profile,
    of_all: Profile,
    day: date,
    daily: Auction | None,
) -> None:
    """at-ch-har annex 3.3: the daily price for the MW that were offered again, else the first.

    `of_all` are the unnominated MW of all holders, who share the daily offer in proportion.
    """
    first = step.auction(right.auction)
    left = Fraction(mw.mwh)
    lines: list[tuple[Auction, Fraction, Decimal]] = []
    if daily:
        product = step.product_of(daily)
        offered = product.profile(daily.offered)
        share = reoffered(mw, of_all, offered, product.slots, product.rates(daily.prices))
        lines.append((daily, share.mwh, money.to_cents(share.value)))
        left -= share.mwh
    first_rate = step.product_of(first).rates(first.prices)[0]
    lines.append((first, left, money.to_cents(left * first_rate)))
    lines = [(auction, mwh, amount) for auction, mwh, amount in lines if amount]
    booked = BOOKINGS.all(step.db, kind="unnominated", cai=right.cai, party=holder, day=day)
    if credits.by_auction(booked) == {auction.id: amount for auction, _, amount in lines}:
        return
    credits.take_back(step, booked)
    rules = step.rules_of(first)
    for auction, mwh, amount in lines:
        rounded = round(Decimal(mwh.numerator) / mwh.denominator, 3)
        text = (
            f"{plain(rounded)} MWh of {right.cai} not nominated for "
            f"{day}, at the price of {auction.id}"
        )
        credits.grant(
            step,
            "unnominated",
            amount,
            right,
            holder,
            text,
            rules.nomination.article,
            day=day,
            auction=auction.id,
            capped=auction is first,
        )
