"""The daily and intraday auctions that an NTC calls for."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, time

from gateway.market.product import Product
from gateway.market.rulebook import Direction, Gate, Rulebook, rule_for
from gateway.market.time import DAY, MINUTE, DeliveryPeriod, Horizon, Interval, at
from gateway.office.auctions import offers, planning
from gateway.office.auctions.deadlines import AuctionEvent
from gateway.office.common.step import Step
from gateway.office.schedules import gates
from gateway.store import deadlines
from gateway.store.auctions import AUCTIONS, PENDING, Auction, Stage


def plan(step: Step, direction: Direction, days: Iterable[date]) -> None:
    """Plan the auctions of days that have a new NTC, and update the offers that are not fixed."""
    for day in days:
        rules = step.rules_for(direction, day)
        gates.schedule(step, direction.border, [day])
        for product, bidding in _timetable(rules, direction, day):
            existing = AUCTIONS.all(
                step.db, period=product.period, direction=direction, product="base"
            )
            if bidding and not existing:
                _add(step, product, bidding)
            for auction in existing:
                follows_ntc = auction.automatic and auction.stage == Stage.OPEN
                if follows_ntc and not is_fixed(step, auction):
                    offers.refresh(step, auction)


def is_fixed(step: Step, auction: Auction) -> bool:
    """Whether a new NTC no longer changes an automatic auction's offer.

    The long-term gate fixes a daily offer. But an auction that a late NTC has opened after that
    gate still takes the other TSO's lower value.
    """
    gate = step.rules_of(auction).nomination.final_at(Gate.LONG_TERM, auction.period.first_day)
    opened_late = auction.opens > gate and auction.note is None
    return not (auction.indicative or opened_late or auction.period.horizon is Horizon.INTRADAY)


def _timetable(
    rules: Rulebook, direction: Direction, day: date
) -> Iterator[tuple[Product, Interval | None]]:
    """The products of a delivery day, each with the time in which it takes bids.

    The time is None for a whole day that the rulebook does not sell by itself. An earlier rulebook
    may have opened such an auction.
    """
    whole_day = DeliveryPeriod(Horizon.DAILY, day)
    if daily := rule_for(rules.daily, direction, Horizon.DAILY):
        opens = _opening(rules, day, daily.opens, Gate.LONG_TERM)
        bidding = Interval(opens, at(day - DAY, daily.closes))
        yield Product(rules, direction, whole_day, mtu=daily.mtu), bidding
    else:
        yield Product(rules, direction, whole_day), None

    intraday = rules.intraday
    on_request = DeliveryPeriod(Horizon.INTRADAY, day)
    if intraday and intraday.allocation == "first-come":
        closes = on_request.interval.end - MINUTE * (intraday.mtu + intraday.request_minutes)
        bidding = Interval(_opening(rules, day, intraday.opens, Gate.DAILY), closes)
        yield Product(rules, direction, on_request, mtu=intraday.mtu), bidding
    else:
        yield Product(rules, direction, on_request), None

    if intraday:
        for session in intraday.sessions:
            hours, bidding = session.delivery(day), session.bidding(day)
            # The change to summer time can take away a session, or its time to nominate.
            if hours.start < hours.end and bidding.start < bidding.end < intraday.gate(hours.start):
                period = DeliveryPeriod.of_hours(hours)
                yield Product(rules, direction, period, mtu=intraday.mtu), bidding


def _opening(rules: Rulebook, day: date, clock: time | None, after: Gate) -> datetime:
    """Bidding opens at the rulebook's time, or else when the nominations of a gate are final."""
    return rules.nomination.final_at(after, day) if clock is None else at(day - DAY, clock)


def _add(step: Step, product: Product, bidding: Interval) -> None:
    opens, closes = bidding.start, bidding.end
    if closes <= step.at:
        return
    border, day = product.direction.border, product.period.first_day
    auction = Auction(
        id=planning.free_id(step, product),
        number=0,
        rulebook=step.rulebook_digest(border, day),
        direction=product.direction,
        period=product.period,
        product=product.name,
        mtu=product.mtu,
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


def replan(step: Step, border: str) -> None:
    """Give the auctions that nobody has been told of the times of a changed rulebook."""
    on_border = AUCTIONS.c.direction.in_(step.rulebooks[border].directions)
    for auction in AUCTIONS.all(
        step.db, on_border, stage=Stage.PLANNED, automatic=True, revision=0
    ):
        day = auction.period.first_day
        rules = step.rules_on(border, day)
        times = {p.period: bidding for p, bidding in _timetable(rules, auction.direction, day)}
        bidding = times.get(auction.period)
        changed = auction.rulebook != step.rulebook_digest(border, day)
        if changed and auction.note is None and (bidding is None or bidding.end > step.at):
            planning.forget(step, auction)
            _add_again(step, rules, auction)


def plan_for_version(step: Step, version: Rulebook) -> None:
    """Add the auctions that the rules now have on the days of a new or withdrawn version."""
    for direction in version.directions:
        pending = AUCTIONS.c.stage.in_(PENDING)
        found = AUCTIONS.all(step.db, pending, direction=direction, automatic=True)
        days = {auction.period.first_day for auction in found}
        plan(step, direction, sorted(day for day in days if day >= (version.valid_from or day)))


def _add_again(step: Step, rules: Rulebook, forgotten: Auction) -> None:
    """Plan what the rulebook now has in the place of an auction: itself, or other sessions."""
    period, direction = forgotten.period, forgotten.direction
    for product, bidding in _timetable(rules, direction, period.first_day):
        if bidding is None or product.horizon is not period.horizon:
            continue
        is_new = AUCTIONS.first(step.db, period=product.period, direction=direction) is None
        if is_new or product.period == period:
            _add(step, product, bidding)
