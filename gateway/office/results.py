"""Clearing an auction at its gate, and telling each bidder."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from gateway.documents import codes, curves, mapping
from gateway.documents.messages import Document, Kind, Point, Reason, Series
from gateway.market import clearing, money
from gateway.market.findings import Code
from gateway.market.profile import Profile
from gateway.market.rulebook import Gate, Rulebook
from gateway.office import auctions, curtailment, gates, rights, settlement
from gateway.office.step import Label, Step
from gateway.store import parties
from gateway.store.auctions import AUCTIONS, BIDS, TIME_ORDER, Auction, PlacedBid, Stage
from gateway.store.deadlines import Deadline

# A bid with its award, and whether the group cap cut it
Awarded = tuple[PlacedBid, bool]


def clear(step: Step, deadline: Deadline) -> None:
    auction = AUCTIONS.one(step.db, id=deadline.subject)
    rules, period = step.rules_of(auction), auction.period
    bids = BIDS.all(step.db, auction=auction.id, order=TIME_ORDER)
    group = {eic: min(members) for eic, members in parties.groups(step.db).items()}
    slots = [
        clearing.clear(
            [clearing.Bid(b.party, group[b.party], b.mw[slot], b.prices[slot]) for b in bids],
            offered,
            rules.clearing,
            long_term=period.horizon.long_term,
        )
        for slot, offered in enumerate(auction.offered)
    ]
    auction = AUCTIONS.change(
        step.db,
        auction,
        stage=Stage.CLEARED,
        requested=tuple(slot.requested for slot in slots),
        allocated=tuple(slot.allocated for slot in slots),
        prices=tuple(slot.price for slot in slots),
    )
    by_party: dict[str, list[Awarded]] = defaultdict(list)
    for n, bid in enumerate(bids):
        awarded = BIDS.change(step.db, bid, awarded=tuple(slot.awarded[n] for slot in slots))
        by_party[bid.party].append((awarded, tuple(slot.counted[n] for slot in slots) != bid.mw))

    days = period.interval.days()
    gates.schedule(step, step.rulebooks[deadline.border], days)
    missed = [
        day for day in days if gates.closed(step, deadline.border, day, Gate.of(period.horizon))
    ]
    for party, own in sorted(by_party.items()):
        won = Profile.total(Profile.over(period.slots, bid.awarded) for bid, _ in own)
        net = money.to_cents(money.value(won, period.slots, auction.prices, rules.bidding))
        _send_result(step, auction, rules, own, net)
        if won:
            right = rights.award(step, auction, party, won, missed)
            if net:
                settlement.invoice(step, auction, right, won, net)
            if not net or not period.horizon.long_term or rules.payment.usable == "at-once":
                rights.release(step, right)
    curtailment.enforce_limits(step, auction.direction, period.interval)


def _send_result(
    step: Step, auction: Auction, rules: Rulebook, own: Sequence[Awarded], net: Decimal
) -> None:
    """at-ch-2011 8.5 and 9.5: each bidder learns its MW and what it owes, whether it won or not."""
    party = own[0][0].party
    out_area, in_area = rules.areas_of(auction.direction)
    ids_differ = len({bid.series for bid, _ in own}) == len(own)
    series = tuple(
        Series(
            id=bid.series if ids_differ else str(number),
            bid_document=bid.document,
            bid_revision=bid.revision,
            bid_series=bid.series,
            auction=auction.id,
            category=auctions.category(auction),
            business=codes.BUSINESS["rights"],
            out_area=out_area,
            in_area=in_area,
            cai=rights.cai_of(auction, party),
            contract=codes.CONTRACT[auction.period.horizon],
            currency="EUR",
            price_unit=codes.UNIT[rules.bidding.price_per],
            curve=codes.CURVE["every_point"],
            periods=curves.by_slot(auction.period, _points(auction, bid)),
            reasons=(_reason(bid, rules, capped=capped),),
        )
        for number, (bid, capped) in enumerate(own, 1)
    )
    newest = max((bid.schema_version for bid, _ in own), key=mapping.versions(Kind.BID).index)
    document = Document(
        kind=Kind.ALLOCATION,
        version=mapping.reply_version(Kind.BID, newest, Kind.ALLOCATION),
        type=codes.DOCUMENT["allocation_result"],
        interval=auction.period.interval,
        domain=out_area,
        subject=party,
        subject_role=codes.ROLE["trader"],
        series=series,
        reasons=(Reason(Code.INFORMATION, f"Payable: {money.euro(net)} EUR before VAT."),),
    )
    step.send(party, document, Label(auction.period.first_day, "AUC", "RES"))


def _points(auction: Auction, bid: PlacedBid) -> list[Point]:
    slots = zip(bid.awarded, auction.prices, bid.mw, bid.prices, strict=True)
    return [
        Point(position, Decimal(awarded), price, Decimal(asked), offered_price)
        for position, (awarded, price, asked, offered_price) in enumerate(slots, 1)
    ]


def _reason(bid: PlacedBid, rules: Rulebook, *, capped: bool) -> Reason:
    cap = rules.clearing.group_cap
    why = f"The offer ran out ({rules.cite(rules.clearing.article)})."
    if capped and cap:
        why = f"The cap for related companies cut it ({rules.cite(cap.article)})."
    if not any(bid.awarded):
        return Reason(Code.BID_NOT_ACCEPTED, f"Not served. {why}" if any(bid.mw) else "No MW bid.")
    if bid.awarded != bid.mw:
        return Reason(Code.BID_DIVIDED, f"Served in part. {why}")
    return Reason(Code.BID_ACCEPTED, "Served in full.")
