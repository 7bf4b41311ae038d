"""Drafting an auction, checking its times, and putting it into the timetable."""

import re
from dataclasses import replace

from gateway.errors import Refusal
from gateway.market.product import Product
from gateway.market.profile import Run
from gateway.market.rulebook import Direction, Gate
from gateway.market.standing_orders import is_meant_as_default
from gateway.market.time import DeliveryPeriod, Horizon, day_of, show
from gateway.office.auctions import specification
from gateway.office.auctions.commands import CreateAuction
from gateway.office.auctions.deadlines import AuctionEvent
from gateway.office.common.step import Step
from gateway.store import deadlines
from gateway.store.auctions import AUCTIONS, Auction


def add(step: Step, auction: Auction) -> Auction:
    """Give a new auction its number and its opening."""
    auction = AUCTIONS.add(step.db, replace(auction, number=AUCTIONS.next(step.db, "number")))
    schedule_opening(step, auction)
    return auction


def schedule_opening(step: Step, auction: Auction) -> None:
    """Let bidding open at its time, or at once if that has passed."""
    due = max(auction.opens, step.at)
    deadlines.put(step.db, due, auction.direction.border, AuctionEvent.AUCTION_OPENS, auction.id)


def schedule_closing(step: Step, auction: Auction) -> None:
    """Plan the clearing, and also the gate if the results are held until later."""
    border = auction.direction.border
    clears = specification.results_due(auction, step.rules_of(auction))
    if clears > auction.closes:
        deadlines.put(step.db, auction.closes, border, AuctionEvent.BIDDING_CLOSES, auction.id)
    else:
        deadlines.drop(step.db, border, auction.id, AuctionEvent.BIDDING_CLOSES)
    deadlines.put(step.db, clears, border, AuctionEvent.AUCTION_CLEARS, auction.id)


def unschedule(step: Step, auction: Auction) -> None:
    """Drop an auction's pending deadlines."""
    deadlines.drop(step.db, auction.direction.border, auction.id, *AuctionEvent)


def forget(step: Step, auction: Auction) -> None:
    """Remove an auction that nobody has been told of."""
    unschedule(step, auction)
    AUCTIONS.remove(step.db, auction)


def forget_automatic_twin(step: Step, auction: Auction) -> None:
    """Remove the auction of the same product that an NTC has planned, unless it is announced."""
    for planned in AUCTIONS.all(step.db, period=auction.period, direction=auction.direction):
        if planned.automatic and not planned.revision and planned.product == auction.product:
            forget(step, planned)


def free_id(step: Step, product: Product) -> str:
    """The first id in JAO's pattern that no auction of this product has."""
    names = (product.auction_id(number) for number in range(1, 1000))
    return next(name for name in names if AUCTIONS.first(step.db, id=name) is None)


def product_named(step: Step, direction_text: str, period: str, name: str) -> Product:
    """The product that an operator means by a direction, a period and a name."""
    direction = Direction.parse(direction_text)
    step.rules_for(direction)  # a direction that is not served is refused before a bad period
    delivery = DeliveryPeriod.parse(period)
    return Product(step.rules_for(direction, delivery.first_day), direction, delivery, name)


def drafted(step: Step, command: CreateAuction) -> Auction:
    """The auction that a command describes, checked but not yet stored."""
    product = product_named(step, command.direction, command.period, command.product)
    product = replace(product, mtu=command.mtu, reserve_price=command.reserve_price)
    # 35 characters is what the oldest document versions hold.
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,34}", command.id):
        raise Refusal(
            f"{command.id!r} cannot be an auction's id. Use up to 35 letters, digits and . _ -"
        )
    if is_meant_as_default(command.id):
        raise Refusal(f"{command.id} is what a default bid names, and cannot be an auction's id.")
    maintenance = tuple(sorted(Run(*each) for each in command.maintenance))
    try:
        product.check()
        offered = product.offer(command.offered) if command.offered else ()
        product.check_maintenance(maintenance, offered)
    except ValueError as error:
        raise Refusal(str(error)) from None
    return Auction(
        id=command.id,
        number=0,
        rulebook=step.rulebook_digest(product.direction.border, product.period.first_day),
        direction=product.direction,
        period=product.period,
        product=product.name,
        mtu=product.mtu,
        reserve_price=product.reserve_price,
        offered=offered,
        maintenance=maintenance,
        opens=command.opens,
        closes=command.closes,
        results_at=command.results,
        contest_until=command.contest_until,
    )


def check_times(step: Step, auction: Auction) -> None:
    """Refuse times that cannot work, and warn of those that the rulebook frowns on."""
    _check_order_of_times(step, auction)
    _check_time_to_nominate(step, auction)
    _warn_of_short_notice(step, auction)


def _check_order_of_times(step: Step, auction: Auction) -> None:
    closes = f"--closes {show(auction.closes)}"
    results = auction.results_at or auction.closes
    if auction.closes <= auction.opens:
        raise Refusal(f"{closes} must be later than --opens {show(auction.opens)}.")
    if auction.closes <= step.at:
        raise Refusal(f"{closes} has passed; it is {show(step.at)}.")
    if results < auction.closes:
        raise Refusal(f"--results {show(results)} must not be earlier than {closes}.")
    if auction.contest_until and auction.contest_until <= results:
        raise Refusal(f"--contest-until must be later than the results, at {show(results)}.")


def _check_time_to_nominate(step: Step, auction: Auction) -> None:
    rules = step.rules_of(auction)
    period = auction.period
    results = auction.results_at or auction.closes
    option = "--closes" if results == auction.closes else "--results"
    ends = f"{option} {show(results)}"
    if rules.intraday and period.horizon is Horizon.INTRADAY:
        gate = rules.intraday.gate(period.interval.start)
    else:
        gate = rules.nomination.closes(
            Gate.of(period.horizon), period.first_day, auction.direction, rules.zones
        )
    if results >= gate and not period.horizon.long_term:
        raise Refusal(f"{ends} leaves no time to nominate; that gate is at {show(gate)}.")
    if results > period.interval.start:
        raise Refusal(f"{ends} is after delivery starts, at {show(period.interval.start)}.")
    if results >= gate:
        step.alert(
            f"auction {auction.id}",
            f"{auction.id} closes after the nomination gate for {period.first_day}. "
            "Its winners will pay for that day and cannot use it.",
        )


def _warn_of_short_notice(step: Step, auction: Auction) -> None:
    rules = step.rules_of(auction)
    times = rules.timetable
    horizon = auction.period.horizon
    if times is None or not horizon.long_term or auction.revision:
        return
    whole_years = horizon in (Horizon.YEARLY, Horizon.MULTI_YEAR)
    due = times.yearly_notice_days if whole_years else times.monthly_notice_days
    given = (day_of(auction.closes) - day_of(max(auction.opens, step.at))).days
    if given < due:
        step.alert(
            f"notice {auction.id}",
            f"Warning: {auction.id} is published {given} days before its gate, and a notice of "
            f"{due} days is due ({rules.cite(times.article)}).",
        )
