"""The document that tells a bidder its result."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from gateway.documents import codes, curves, mapping
from gateway.documents.messages import Column, Document, Kind, Reason, Series
from gateway.engine.step import Label
from gateway.market import money
from gateway.market.findings import Code
from gateway.market.profile import whole
from gateway.office.auctions import specification
from gateway.office.common.step import Step
from gateway.office.rights import awards
from gateway.store.auctions import Auction, PlacedBid
from gateway.store.rows import changed


def send(
    step: Step, auction: Auction, own: Sequence[PlacedBid], why: Mapping[int, str], net: Decimal
) -> None:
    """at-ch-2011 8.5 and 9.5: each bidder learns its MW and what it owes, whether it won or not.

    `why` explains, by their place in `own`, the bids that were not served in full.
    """
    party, product = own[0].party, step.product_of(auction)
    out_area, in_area = product.rules.areas_of(auction.direction)
    ids_differ = len({bid.series for bid in own}) == len(own)
    common = Series(
        auction=auction.id,
        category=specification.category(auction),
        business=codes.BUSINESS["rights"],
        out_area=out_area,
        in_area=in_area,
        cai=awards.cai_of(step.db, auction, party),
        contract=codes.CONTRACT[product.horizon],
        currency="EUR",
        price_unit=codes.UNIT[product.rules.bidding.price_per],
        curve=codes.CURVE["every_point"],
    )
    series = tuple(
        changed(
            common,
            id=bid.series if ids_differ else str(n + 1),
            bid_document=bid.document,
            bid_revision=bid.revision,
            bid_series=bid.series,
            periods=curves.by_slot(auction.period, _points(auction, bid)),
            reasons=(_verdict(bid, why.get(n, "")),),
        )
        for n, bid in enumerate(own)
    )
    newest = max((bid.schema_version for bid in own), key=mapping.versions(Kind.BID).index)
    document = Document(
        kind=Kind.ALLOCATION,
        version=mapping.reply_version(Kind.BID, newest, Kind.ALLOCATION),
        type=codes.DOCUMENT["allocation_result"],
        interval=auction.period.interval,
        domain=out_area,
        subject=party,
        subject_role=codes.ROLE["trader"],
        series=series,
        reasons=(
            Reason(Code.INFORMATION, f"Payable: {money.euro(net)} EUR before VAT."),
            *specification.maintenance_reasons(auction, product),
        ),
    )
    step.send(party, document, Label(auction.period.first_day, "AUC", "RES"))


def _points(auction: Auction, bid: PlacedBid) -> Column:
    awarded, asked = list(map(whole, bid.awarded)), list(map(whole, bid.mw))
    return Column(awarded, auction.prices, asked, bid.prices)


def _verdict(bid: PlacedBid, why: str) -> Reason:
    if not any(bid.awarded):
        return Reason(Code.BID_NOT_ACCEPTED, f"Not served. {why}" if any(bid.mw) else "No MW bid.")
    if bid.awarded != bid.mw:
        return Reason(Code.BID_DIVIDED, f"Served in part. {why}")
    return Reason(Code.BID_ACCEPTED, "Served in full.")
