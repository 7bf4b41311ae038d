"""The daily and intraday auctions that an NTC calls for."""

from collections.abc import Iterable
from datetime import date, datetime

from gateway.market.product import Product
from gateway.market.rulebook import Direction, Gate, Rulebook, rule_for
from gateway.market.time import DAY, HOUR, MINUTE, DeliveryPeriod, Horizon, at
from gateway.office.auctions import offers, planning
from gateway.office.auctions.deadlines import AuctionEvent
from gateway.office.common.step import Step
from gateway.office.schedules import gates
from gateway.store import deadlines
from gateway.store.auctions import AUCTIONS, Auction, Stage


def plan(step: Step, rules: Rulebook, direction: Direction, days: Iterable[date]) -> None:
    """Plan the auctions of days that have a new NTC, and update the offers that are not fixed."""
    for day in days:
        gates.schedule(step, rules, [day])
        for horizon in (Horizon.DAILY, Horizon.INTRADAY):
            product = Product(rules, direction, DeliveryPeriod(horizon, day))
            existing = AUCTIONS.all(
                step.db, period=product.period, direction=direction, product="base"
            )
            if not existing:
                _add(step, product)
            for auction in existing:
                follows_ntc = auction.automatic and auction.stage == Stage.OPEN
                if follows_ntc and not is_fixed(step, auction):
                    offers.refresh(step, auction)


def is_fixed(step: Step, auction: Auction) -> bool:
    """Whether a new NTC no longer changes an automatic auction's offer.

    The long-term gate fixes a daily offer. But an auction that a late NTC has opened after that
    gate still takes the other TSO's lower value.
    """
    gate = step.rules_of(auction).nomination.closes(Gate.LONG_TERM, auction.period.first_day)
    opened_late = auction.opens > gate and auction.note is None
    return not (auction.indicative or opened_late or auction.period.horizon is Horizon.INTRADAY)


def _times(product: Product) -> tuple[datetime, datetime] | None:
    """From when and until when bids are taken, if the rulebook has such an auction."""
    rules, day = product.rules, product.period.first_day
    if product.horizon is Horizon.INTRADAY:
        if rules.intraday is None:
            return None
        last_hour = product.period.interval.end - HOUR
        closes = last_hour - MINUTE * rules.intraday.request_minutes
        return rules.nomination.closes(Gate.DAILY, day), closes
    daily = rule_for(rules.daily, product.direction, Horizon.DAILY)
    if daily is None:
        return None
    opens = rules.nomination.long_term_gate if daily.opens is None else daily.opens
    return at(day - DAY, opens), at(day - DAY, daily.closes)


def _add(step: Step, product: Product) -> None:
    times = _times(product)
    if times is None:
        return
    opens, closes = times
    if closes <= step.at:
        return
    border, day = product.direction.border, product.period.first_day
    auction = Auction(
        id=planning.free_id(step, product),
        number=0,
        rulebook=step.rulebook_digest(border),
        direction=product.direction,
        period=product.period,
        product=product.name,
        offered=(),
        opens=max(opens, step.at),
        closes=closes,
        automatic=True,
    )
    planning.add(step, auction)
    daily = rule_for(product.rules.daily, product.direction, product.horizon)
    if daily and daily.indicative_offer is not None and product.horizon is Horizon.DAILY:
        due = max(at(day - 2 * DAY, daily.indicative_offer), step.at)
        if due < auction.opens:
            deadlines.put(step.db, due, border, AuctionEvent.INDICATIVE_OFFER, auction.id)


def replan(step: Step, rules: Rulebook) -> None:
    """Give the auctions that nobody has been told of the times of a changed rulebook."""
    on_border = AUCTIONS.c.direction.in_(rules.directions)
    for auction in AUCTIONS.all(
        step.db, on_border, stage=Stage.PLANNED, automatic=True, revision=0
    ):
        product = Product(rules, auction.direction, auction.period)
        times = _times(product)
        changed = auction.rulebook != step.rulebook_digest(rules.border)
        if changed and auction.note is None and (times is None or times[1] > step.at):
            planning.forget(step, auction)
            _add(step, product)
