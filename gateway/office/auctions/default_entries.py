"""Entering default bids in an auction. They are judged as the same bids sent by hand would be."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from gateway.documents import codes, curves
from gateway.documents.form import examine
from gateway.documents.messages import Document, Kind, Point, Series
from gateway.engine.submission import Outcome, Submission, reject
from gateway.market.bids import Form
from gateway.market.findings import Code, Finding
from gateway.market.profile import whole
from gateway.market.standing_orders import Ask, DefaultName, by_clock_time
from gateway.market.time import show
from gateway.office.auctions import bidding, default_sealing
from gateway.office.auctions.deadlines import AuctionEvent
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.store import deadlines
from gateway.store.auctions import AUCTIONS, BIDS, Auction, Stage
from gateway.store.deadlines import Deadline
from gateway.store.messages import Verdict
from gateway.store.parties import PARTIES
from gateway.store.standing_orders import DEFAULT_BIDS, DefaultBid


def _name(auction: Auction) -> str:
    return str(DefaultName(str(auction.direction), auction.period.horizon))


def meant_for(auction: Auction, bids: Iterable[DefaultBid]) -> list[DefaultBid]:
    """Those of these default bids that hold for the auction's direction, horizon and delivery."""
    name, delivery = _name(auction), auction.period.interval
    return [each for each in bids if each.name == name and each.validity.contains(delivery)]


def _waiting_for(step: Step, auction: Auction) -> list[DefaultBid]:
    return meant_for(auction, DEFAULT_BIDS.all(step.db, name=_name(auction), ended_at=None))


def schedule(step: Step, auction: Auction) -> None:
    """Bidding opens just now. Let the default bids enter in a step of their own.

    So they meet the offer and the cover that a file of this instant would meet, and a fault in
    one of them cannot keep the auction from opening.
    """
    if _waiting_for(step, auction):
        border = auction.direction.border
        deadlines.put(step.db, step.at, border, AuctionEvent.DEFAULT_BIDS, auction.id)


def enter_all(step: Step, deadline: Deadline) -> None:
    """Enter the default bid of each party that has not bid, in the order of their receipt."""
    auction = AUCTIONS.one(step.db, id=deadline.subject)
    if auction.stage != Stage.OPEN:
        return
    by_party = defaultdict(list)
    for each in _waiting_for(step, auction):
        by_party[each.party].append(each)
    for party, own in by_party.items():
        if BIDS.first(step.db, auction=auction.id, party=party) is None:
            enter(step, auction, own)


def enter(step: Step, auction: Auction, bids: Sequence[DefaultBid]) -> None:
    """Enter one party's default bid, and tell the party what has become of it."""
    first = bids[0]
    # The bids name the default bid's file as their source, which also orders those of one instant.
    outcome = _judge(replace(step, message=first.message), auction, bids)
    about = f"Your default bid {first.document}, revision {first.revision},"
    until = f"until {show(auction.closes)}"
    if outcome.verdict is Verdict.REJECTED or outcome.then is None:
        topic = "default-bid-not-used"
        text = f"{about} could not enter {auction.id}. You can bid there {until}."
        if BIDS.first(step.db, auction=auction.id, party=first.party):
            text += " The bids of the earlier revision stand there."
    else:
        outcome.then()
        topic = "default-bid-used"
        extent = "" if outcome.verdict is Verdict.ACCEPTED else " in part"
        text = f"{about} has entered {auction.id}{extent}. A bid of yours replaces it {until}."
    text = " ".join([text, *map(_in_words, outcome.findings)])
    # A fault may quote MW or a price that the next auctions will get too.
    seal = default_sealing.seal(first.name, first.party) if outcome.findings else auction.id
    notify(step, first.party, topic, auction.id, text, sealed_by=seal)


def withdraw(step: Step, auction: Auction, party: str, document: str) -> None:
    """Take a document's bids out of an open auction, as its new revision has none for it."""
    for bid in BIDS.all(step.db, auction=auction.id, party=party, document=document):
        BIDS.remove(step.db, bid)
    text = f"The bids of {document} in {auction.id} are withdrawn by its new revision."
    notify(step, party, "default-bid-not-used", auction.id, text, sealed_by=auction.id)


def _in_words(finding: Finding) -> str:
    place = f"Bid {finding.series}, " if finding.series else ""
    return f"{place}{finding.code}: {finding.text}"


def _judge(step: Step, auction: Auction, bids: Sequence[DefaultBid]) -> Outcome:
    """Write the bid document that the party would have sent, and judge that."""
    product, first = step.product_of(auction), bids[0]
    if not product.rules.bidding.default_bids:
        text = f"{product.rules.name} no longer takes default bids."
        return reject([Finding(Code.LOCAL_RULE, text)])
    series = []
    for bid in bids:
        asks = _asks(bid, auction)
        if None in asks:
            text = (
                f"{auction.id} has one price for each {product.unit_name}, but the bid changes "
                f"within {product.unit_name} {asks.index(None) + 1}."
            )
            return reject([Finding(Code.RESOLUTION, text, series=bid.series)])
        series.append(_series(step, auction, bid, [ask for ask in asks if ask]))
    document = Document(
        kind=Kind.BID,
        version=first.schema_version,
        id=first.document,
        type=codes.DOCUMENT["bid"],
        series=tuple(series),
    )
    party = PARTIES.one(step.db, eic=first.party)
    submission = Submission(
        party, party.eic, document, first.revision, examine(document)[1], step.at
    )
    return bidding.judge(step, submission, only_in=auction.id)


def _asks(bid: DefaultBid, auction: Auction) -> Sequence[Ask | None]:
    asks = list(zip(bid.mw, bid.prices, strict=True))
    if auction.period.horizon.long_term:
        return asks
    return by_clock_time(bid.first.slots(bid.mtu), asks, auction.slots)


def _series(step: Step, auction: Auction, bid: DefaultBid, asks: Sequence[Ask]) -> Series:
    out_area, in_area = step.rules_of(auction).areas_of(auction.direction)
    points = [Point(n, whole(mw), price) for n, (mw, price) in enumerate(asks, 1)]
    return Series(
        id=bid.series,
        auction=auction.id,
        business=codes.BUSINESS["bid"],
        out_area=out_area,
        in_area=in_area,
        unit=codes.UNIT["MW"],
        divisible=codes.INDICATOR["yes" if bid.form == Form.DIVISIBLE else "no"],
        block=codes.INDICATOR["yes" if bid.form == Form.BLOCK else "no"],
        periods=curves.by_slot(auction.period, points),
    )
