"""The document that announces an auction, and each later change to it."""

from datetime import datetime
from decimal import Decimal

from gateway.documents import codes, curves
from gateway.documents.messages import Document, Kind, Point, Reason, Series
from gateway.engine.step import Label
from gateway.market import workdays
from gateway.market.findings import Code
from gateway.market.money import euro
from gateway.market.offer import lowest
from gateway.market.product import Product
from gateway.market.profile import Profile, Run, plain
from gateway.market.rulebook import Rulebook, rule_for
from gateway.market.time import MINUTE, Horizon, Interval, at, day_of, round_up, show
from gateway.office.common import open_data
from gateway.office.common.open_data import DataEvent
from gateway.office.common.step import Step
from gateway.office.parties.standing import admitted
from gateway.store import restores
from gateway.store.auctions import AUCTIONS, Auction, Stage

_LAST_REVISION = 999


def results_due(auction: Auction, rules: Rulebook) -> datetime:
    """When the auction clears: at its gate, unless the operator or the rulebook names later."""
    if auction.results_at:
        return max(auction.closes, auction.results_at)
    hold = rules.clearing.hold_results_until
    if hold and auction.period.horizon.long_term:
        return max(auction.closes, at(day_of(auction.closes), hold))
    return auction.closes


def contest_due(auction: Auction, rules: Rulebook) -> datetime:
    """at-si-2010 3.3: until when the result can be contested."""
    rule = rule_for(rules.contest, auction.direction, auction.period.horizon)
    results = results_due(auction, rules)
    if auction.contest_until or rule is None:
        return auction.contest_until or results
    if rule.within is None:
        return auction.period.interval.end
    return workdays.after(rules.calendar, rule.within, results)


def resale_due(auction: Auction, rules: Rulebook) -> datetime | None:
    """Until when rights of a longer period can be resold into this auction, if at all."""
    horizon = auction.period.horizon
    sold = [each for each in Horizon if each in rules.bidding.horizons]  # the longest is first
    of_any_length = {Horizon.MULTI_YEAR, Horizon.CUSTOM}.intersection(sold)
    has_longer = horizon is not sold[0] or bool(of_any_length)
    if rules.resale and rules.resale.monthly and horizon.long_term and has_longer:
        return workdays.before(rules.calendar, rules.resale.monthly, auction.opens)
    return None


def category(auction: Auction) -> str:
    """The code of the auction's category: base, peak, off-peak or hourly."""
    hourly = auction.product == "base" and not auction.period.horizon.long_term
    return codes.CATEGORY["hourly" if hourly else auction.product]


def reduced_periods(auction: Auction, product: Product) -> list[Run]:
    """Where less than the offer remains, by maintenance or by a limit, with the MW that remain."""
    maintenance = product.reduced_atc(auction.offered, auction.maintenance, auction.returned)
    return lowest([maintenance, auction.reductions]) if auction.reductions else maintenance


def maintenance_reasons(auction: Auction, product: Product) -> list[Reason]:
    """A reason for each period in which less than the offer remains."""
    limited = Profile.during(auction.reductions)
    reasons = []
    for start, end, mw in reduced_periods(auction, product):
        text = f"From {show(start)} to {show(end)} only {plain(mw)} MW remain."
        if limited.within(Interval(start, end)):
            text += " Where a TSO's limit leaves less than the offer, only the MWh held are billed."
        reasons.append(Reason(Code.MAINTENANCE, text))
    return reasons


def announce(step: Step, auction: Auction) -> Auction:
    """Send the next revision to every party that may bid."""
    auction = AUCTIONS.change(step.db, auction, revision=min(auction.revision + 1, _LAST_REVISION))
    _send(step, auction, admitted(step.db, auction.direction.border))
    open_data.changed(step, auction.direction.border, DataEvent.AUCTION, auction.id)
    return auction


def send_open(step: Step, party: str, rules: Rulebook) -> None:
    """Tell a newcomer of the auctions in which it can still bid."""
    still_open = (AUCTIONS.c.closes > step.at, AUCTIONS.c.direction.in_(rules.directions))
    for auction in AUCTIONS.all(step.db, *still_open, stage=Stage.OPEN):
        _send(step, auction, [party])


def _status(auction: Auction) -> list[Reason]:
    if auction.stage == Stage.CANCELLED:
        return [Reason(Code.AUCTION_CANCELLED, auction.note)]
    reasons = [Reason(Code.AUCTION_STATUS, auction.note)] if auction.note else []
    if auction.reserve_price:
        text = f"The reserve price is {euro(auction.reserve_price)} EUR. Lower bids are not served."
        reasons.append(Reason(Code.AUCTION_STATUS, text))
    if auction.indicative:
        text = "The offer is indicative, and is fixed at the long-term nomination gate."
        reasons.append(Reason(Code.AUCTION_STATUS, text))
    return reasons


def _send(step: Step, auction: Auction, parties: list[str]) -> None:
    product = step.product_of(auction)
    rules, horizon = product.rules, product.horizon
    out_area, in_area = rules.areas_of(auction.direction)
    results = results_due(auction, rules)
    offer = [Point(position, Decimal(mw)) for position, mw in enumerate(auction.offered, 1)]
    mode = "first-come" if auction.period.first_come else rules.clearing.ties
    series = Series(
        id=auction.id,
        business=codes.BUSINESS["offered_capacity"],
        category=category(auction),
        allocation_mode=codes.ALLOCATION_MODE[mode],
        cancelled=codes.INDICATOR["yes"] if auction.stage == Stage.CANCELLED else None,
        bidding=Interval(round_up(auction.opens, MINUTE), auction.closes),
        out_area=out_area,
        in_area=in_area,
        contract=codes.CONTRACT[horizon],
        delivery=auction.period.interval,
        price_unit=codes.UNIT[rules.bidding.price_per],
        currency="EUR",
        notified=results,
        contestable=contest_due(auction, rules),
        published=results,
        resale_until=resale_due(auction, rules),
        curve=codes.CURVE["every_point"],
        periods=curves.by_slot(auction.period, offer) if offer else (),
        reasons=(*_status(auction), *maintenance_reasons(auction, product)),
    )
    document = Document(
        kind=Kind.SPECIFICATION,
        id=auction.id,
        type=codes.DOCUMENT["specification"],
        process=codes.PROCESS["allocation"],
        interval=auction.period.interval,
        domain=out_area,
        series=(series,),
    )
    day = auction.period.first_day
    label = Label(day, "AUC", "SPC", restores.revision(step.db, max(auction.revision, 1), day))
    for party in parties:
        step.send(party, document, label)
