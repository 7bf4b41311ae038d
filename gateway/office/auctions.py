"""Creating and opening auctions."""

import re
from datetime import datetime
from decimal import Decimal

from gateway.config import rulebooks
from gateway.documents import codes, curves
from gateway.documents.messages import Document, Kind, Point, Series
from gateway.errors import Refusal
from gateway.market.rulebook import Direction, Gate, Rulebook
from gateway.market.terms import offer_by_slot
from gateway.market.time import MINUTE, DeliveryPeriod, Interval, at, day_of, round_up, show
from gateway.office.commands import CreateAuction
from gateway.office.step import Label, Step
from gateway.store import blobs, deadlines
from gateway.store.auctions import AUCTIONS, Auction, Stage
from gateway.store.deadlines import Deadline, Event
from gateway.store.parties import PARTIES


def create(step: Step, command: CreateAuction) -> None:
    direction, period = Direction.parse(command.direction), DeliveryPeriod.parse(command.period)
    rules = step.rulebooks.get(direction.border)
    if rules is None:
        served = ", ".join(str(d) for book in step.rulebooks.values() for d in book.directions)
        raise Refusal(f"This office serves {served}, not {direction}.")
    _check(step, command, rules, period)
    try:
        offered = offer_by_slot(rules, direction, period, command.offered)
    except ValueError as error:
        raise Refusal(str(error)) from None
    auction = Auction(
        id=command.id,
        number=AUCTIONS.next(step.db, "number"),
        rulebook=_rulebook_in_force(step, direction),
        direction=direction,
        period=period,
        product=command.product,
        offered=offered,
        opens=command.opens,
        closes=command.closes,
    )
    AUCTIONS.add(step.db, auction)
    opens = max(auction.opens, step.at)
    deadlines.add(step.db, opens, rules.border, Event.AUCTION_OPENS, auction.id)


def _check(step: Step, command: CreateAuction, rules: Rulebook, period: DeliveryPeriod) -> None:
    # 35 characters is what the oldest document versions hold.
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,34}", command.id):
        raise Refusal(
            f"{command.id!r} cannot be an auction's id. Use up to 35 letters, digits and . _ -"
        )
    if AUCTIONS.first(step.db, id=command.id):
        raise Refusal(f"The auction {command.id} already exists.")
    if command.product not in rules.bidding.products:
        sold = ", ".join(rules.bidding.products)
        raise Refusal(f"{rules.name} has no {command.product} product; it sells {sold}.")
    closes = f"--closes {show(command.closes)}"
    if command.closes <= command.opens:
        raise Refusal(f"{closes} must be later than --opens {show(command.opens)}.")
    if command.closes <= step.at:
        raise Refusal(f"{closes} has passed; it is {show(step.at)}.")
    gate = rules.nomination.closes(Gate.of(period.horizon), period.first_day)
    if command.closes >= gate and not period.horizon.long_term:
        raise Refusal(f"{closes} leaves no time to nominate; that gate is at {show(gate)}.")
    if command.closes > period.interval.start:
        raise Refusal(f"{closes} is after delivery starts, at {show(period.interval.start)}.")
    if command.closes >= gate:
        step.alert(
            f"auction {command.id}",
            f"{command.id} closes after the nomination gate for {period.first_day}. "
            "Its winners will pay for that day and cannot use it.",
        )


def _rulebook_in_force(step: Step, direction: Direction) -> str:
    texts = step.settings.rulebooks
    text = next(text for text in texts if rulebooks.from_text(text).border == direction.border)
    return blobs.put(step.db, text.encode())


def open_bidding(step: Step, deadline: Deadline) -> None:
    """Publish the auction. From here on a changed rulebook no longer alters it."""
    auction = AUCTIONS.one(step.db, id=deadline.subject)
    rulebook = _rulebook_in_force(step, auction.direction)
    auction = AUCTIONS.change(step.db, auction, stage=Stage.OPEN, rulebook=rulebook)
    clears = _results_due(auction, step.rules_of(auction))
    deadlines.add(step.db, clears, deadline.border, Event.AUCTION_CLEARS, auction.id)
    for party in PARTIES.all(step.db, admitted=True):
        send_specification(step, auction, party.eic)


def _results_due(auction: Auction, rules: Rulebook) -> datetime:
    hold = rules.clearing.hold_results_until if auction.period.horizon.long_term else None
    return max(auction.closes, at(day_of(auction.closes), hold)) if hold else auction.closes


def category(auction: Auction) -> str:
    return codes.CATEGORY[auction.product if auction.period.horizon.long_term else "hourly"]


def send_specification(step: Step, auction: Auction, party: str) -> None:
    rules = step.rules_of(auction)
    out_area, in_area = rules.areas_of(auction.direction)
    results = _results_due(auction, rules)
    offer = [Point(position, Decimal(mw)) for position, mw in enumerate(auction.offered, 1)]
    series = Series(
        id=auction.id,
        business=codes.BUSINESS["offered_capacity"],
        category=category(auction),
        allocation_mode=codes.ALLOCATION_MODE[rules.clearing.ties],
        bidding=Interval(round_up(auction.opens, MINUTE), auction.closes),
        out_area=out_area,
        in_area=in_area,
        contract=codes.CONTRACT[auction.period.horizon],
        delivery=auction.period.interval,
        price_unit=codes.UNIT[rules.bidding.price_per],
        currency="EUR",
        notified=results,
        contestable=results,
        published=results,
        curve=codes.CURVE["every_point"],
        periods=curves.by_slot(auction.period, offer),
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
    step.send(party, document, Label(auction.period.first_day, "AUC", "SPC"))
