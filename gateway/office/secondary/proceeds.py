"""What holders get for rights that they resold or did not nominate."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from gateway.market import money
from gateway.market.profile import Profile, plain
from gateway.market.rulebook import Direction, Gate
from gateway.market.time import DeliveryPeriod, Horizon, Interval
from gateway.office.accounts import credits
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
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
        for (right, holder), mw in _unnominated(step, direction, Interval.of_day(day)).items():
            _pay_unnominated(step, right, holder, mw, day, auction)


def _pay_resale(step: Step, resale: Resale, auction: Auction) -> None:
    """Credit a resale at the auction's price: 10 MW for 24 hours at 3.00 earn 720 EUR."""
    right = RIGHTS.one(step.db, cai=resale.cai)
    product = step.product_of(auction)
    first = step.auction(right.auction)
    terms = step.rules_of(first).resale or step.rulebooks[resale.direction.border].resale
    cap = None
    if terms and terms.at_most_first_price:
        cap = step.product_of(first).rates(first.prices)[0]
    amount = money.to_cents(product.value(resale.mw, auction.prices, at_most=cap))
    RESALES.change(step.db, resale, state=State.DONE)
    text = f"{plain(resale.mw.mwh)} MWh of {resale.cai} resold in {auction.id}"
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
    step: Step, right: Right, holder: str, mw: Profile, day: date, daily: Auction | None
) -> None:
    """at-ch-har annex 3.3: the daily price in the hours that were offered, else the first price."""
    first = step.auction(right.auction)
    offered = mw.where(step.product_of(daily).profile(daily.offered)) if daily else Profile()
    lines: list[tuple[Auction, Profile, Decimal]] = []
    for auction, part in ((daily, offered), (first, mw - offered)):
        if auction is None:
            continue
        amount = money.to_cents(step.product_of(auction).value(part, auction.prices))
        if amount:
            lines.append((auction, part, amount))
    booked = BOOKINGS.all(step.db, kind="unnominated", cai=right.cai, party=holder, day=day)
    if credits.by_auction(booked) == {auction.id: amount for auction, _, amount in lines}:
        return
    credits.take_back(step, booked)
    rules = step.rules_of(first)
    for auction, part, amount in lines:
        text = (
            f"{plain(part.mwh)} MWh of {right.cai} not nominated for "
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
