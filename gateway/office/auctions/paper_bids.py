"""Bids that came on paper. They are judged as a document would be, as of their time of receipt."""

from datetime import datetime
from decimal import Decimal
from typing import TypeVar

from gateway.documents import codes, curves, mapping
from gateway.documents.form import examine
from gateway.documents.messages import Document, Kind, Point, Series
from gateway.engine.submission import Submission
from gateway.errors import Refusal
from gateway.market.findings import Code, Finding
from gateway.market.money import euro
from gateway.market.product import Product
from gateway.market.profile import ZERO
from gateway.market.rulebook import rule_for
from gateway.market.time import MINUTE, show
from gateway.office.auctions import bidding
from gateway.office.auctions.commands import EnterBids, OnPaper, PaperBid, StrikeForm, WithdrawBids
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.store.auctions import BIDS, Auction, Stage
from gateway.store.messages import Verdict
from gateway.store.parties import known

_Value = TypeVar("_Value", int, Decimal)


def _check_route(step: Step, command: OnPaper, auction: Auction, count: int) -> datetime:
    """Refuse a form that came in a wrong way or too late (at-si-2010 10, cz-sk-2005 3).

    Returns its time of receipt.
    """
    rules, received = step.rules_of(auction), step.receipt(command.received)
    rule = rule_for(rules.bidding.on_paper, auction.direction, auction.period.horizon)
    if rule is None:
        raise Refusal(
            f"Under {rules.name} the office enters no bids in {auction.period.horizon} auctions "
            f"{auction.direction}. The party must send a bid document."
        )
    article = rules.cite(rule.article)
    if command.via not in rule.routes:
        raise Refusal(f"Bids come by {' or '.join(rule.routes)}, not by {command.via} ({article}).")
    if command.via == "fax" and rule.fax_needs_phone_call and not command.phoned:
        raise Refusal(
            f"A fax counts only once the party has phoned ({article}); then add --phoned."
        )
    if rule.max_bids and count > rule.max_bids:
        raise Refusal(f"A form holds at most {rule.max_bids} bid(s), not {count} ({article}).")
    if auction.stage != Stage.OPEN:
        raise Refusal(f"{auction.id} is {auction.stage}; bids are entered while it is open.")
    last = auction.closes - MINUTE * rule.minutes_before_gate
    if received > last:
        raise Refusal(f"It was received at {show(received)}, and due by {show(last)} ({article}).")
    return received


def enter(step: Step, command: EnterBids) -> str | None:
    """Enter the bids of a form, all or none, and tell the party. Returns why not, if refused.

    The verdict depends on the party's sealed bids, so trial forms could reveal those. A refusal is
    therefore not raised, which would undo the step: it stays in the journal, and the party is told.
    """
    auction, party = step.auction(command.auction), known(step.db, command.party)
    received = _check_route(step, command, auction, len(command.bids))
    name = _form_name(auction)
    if BIDS.first(step.db, auction=auction.id, party=party.eic, document=name):
        raise Refusal(
            f"A form of {party.eic} is already entered in {auction.id}; only one counts. "
            "If it was mistyped, take it back with `gateway bid strike`."
        )
    product = step.product_of(auction)
    document = Document(
        kind=Kind.BID,
        version=mapping.version_in(party.dialect, Kind.BID),
        id=name,
        type=codes.DOCUMENT["bid"],
        series=tuple(_series(command, auction, product, n) for n in range(len(command.bids))),
    )
    operator = command.operator or step.operator
    submission = Submission(party, party.eic, document, 1, examine(document)[1], received, operator)
    outcome = bidding.judge(step, submission)
    hours = f" in hours {command.hours[0]} to {command.hours[1]}" if command.hours else ""
    form = ", all-or-nothing" if command.all_or_nothing else ""
    listed = "; ".join(f"{_in_words(bid)}{hours}{form}" for bid in command.bids)
    if outcome.verdict is not Verdict.ACCEPTED or outcome.then is None:
        text = (
            f"The office has tried to enter bids as yours, received by {command.via} at "
            f"{show(received)}: {listed}. They are refused, and do not count. Tell the office at "
            "once if you sent no such form."
        )
        text = " ".join([text, *(finding.text for finding in outcome.findings)])
        notify(step, party.eic, "bids-refused", auction.id, text, sealed_by=auction.id)
        return "\n".join(dict.fromkeys(map(_for_operator, outcome.findings)))
    outcome.then()
    text = (
        f"The office has entered your bids received by {command.via} at {show(received)} as "
        f"document {name}: {listed}. Tell the office at once if that is not what you sent."
    )
    text = " ".join([text, *(warning.text for warning in outcome.findings)])
    notify(step, party.eic, "bids-entered", auction.id, text, sealed_by=auction.id)
    return None


def strike(step: Step, command: StrikeForm) -> None:
    """Remove the bids of an entered form, so that the form can be entered afresh."""
    auction = step.auction(command.id)
    party = known(step.db, command.party)
    if auction.stage != Stage.OPEN:
        raise Refusal(
            f"{auction.id} is {auction.stage}, and a form is struck only while it is open. "
            "To undo a result, see `gateway auction repeat`."
        )
    name = _form_name(auction)
    bids = BIDS.all(step.db, auction=auction.id, party=party.eic, document=name)
    entered = [bid for bid in bids if bid.entered_by is not None]
    if not entered:
        raise Refusal(f"No form of {party.eic} is entered in {auction.id}.")
    for bid in entered:
        BIDS.remove(step.db, bid)
    text = (
        f"The office has struck the bids that it had entered for you as document {name}. "
        f"They do not count. The reason: {command.reason}"
    )
    notify(step, party.eic, "bids-struck", auction.id, text)


def _form_name(auction: Auction) -> str:
    return f"PAPER-{auction.number}"


def _in_words(bid: PaperBid) -> str:
    mw, price = bid
    amounts = ", ".join(map(str, mw)) if isinstance(mw, tuple) else str(mw)
    prices = ", ".join(map(euro, price)) if isinstance(price, tuple) else euro(price)
    return f"{amounts} MW at {prices}"


def _for_each_hour(
    stated: _Value | tuple[_Value, ...], hours: int, product: Product
) -> tuple[_Value, ...]:
    """A daily bid has MW and a price for each hour (at-si-2010 6); one value stands for all."""
    if not isinstance(stated, tuple):
        return (stated,) * hours
    if product.horizon.long_term:
        raise Refusal(f"A {product.horizon} bid has one MW value and one price.")
    if len(stated) != hours:
        raise Refusal(
            f"The bid is for {hours} hours, but lists {len(stated)} values. "
            f"Give one value, or {hours}."
        )
    return stated


def _for_operator(finding: Finding) -> str:
    """A finding's text without the sums, which would give away the party's sealed bids."""
    place = f"Bid {finding.series}: " if finding.series else ""
    if finding.code is Code.CREDIT:
        return f"{place}The party's guarantee and deposit do not cover it."
    if finding.series is None and finding.code is Code.LOCAL_RULE:
        return "The form breaks the limits on a party's bids in one auction, with any that stand."
    return f"{place}{finding.text}"


def _series(command: EnterBids, auction: Auction, product: Product, number: int) -> Series:
    """One bid of the form, as the series of a bid document."""
    count = len(product.slots)
    first, last = command.hours or (1, count)
    if not 1 <= first <= last <= count or (command.hours and product.horizon.long_term):
        hours = "no --hours" if product.horizon.long_term else f"--hours from 1 to {count}"
        raise Refusal(f"A bid in {auction.id} has {hours}.")
    mw = _for_each_hour(command.bids[number][0], last - first + 1, product)
    prices = _for_each_hour(command.bids[number][1], last - first + 1, product)
    points = [Point(hour, ZERO, ZERO) for hour in range(1, count + 1)]
    for hour, asked, price in zip(range(first, last + 1), mw, prices, strict=True):
        points[hour - 1] = Point(hour, Decimal(asked), price)
    out_area, in_area = product.rules.areas_of(auction.direction)
    return Series(
        id=str(number + 1),
        auction=auction.id,
        business=codes.BUSINESS["bid"],
        out_area=out_area,
        in_area=in_area,
        unit=codes.UNIT["MW"],
        divisible=codes.INDICATOR["no" if command.all_or_nothing else "yes"],
        periods=curves.by_slot(auction.period, points),
    )


def withdraw(step: Step, command: WithdrawBids) -> None:
    """cz-sk-2005 3: an application is withdrawn in writing, however it came."""
    auction, party = step.auction(command.auction), known(step.db, command.party)
    received, product = _check_route(step, command, auction, 0), step.product_of(auction)
    if not any(terms.withdraw_only for terms in product.terms):
        raise Refusal(f"Under {product.rules.name} bids are withdrawn by a bid document alone.")
    if BIDS.first(step.db, BIDS.c.placed_at > received, auction=auction.id, party=party.eic):
        raise Refusal(
            f"The withdrawal of {show(received)} is overtaken by what the party sent later."
        )
    bidding.void(step, auction, party.eic)
    text = f"Your withdrawal, received at {show(received)}, is entered. No bid of yours stands."
    notify(step, party.eic, "bids-withdrawn", auction.id, text)
