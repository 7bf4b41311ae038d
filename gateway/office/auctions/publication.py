"""The public summary of an auction. It names nobody."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from gateway.documents import codes, curves
from gateway.documents.messages import Document, Kind, Point, Reason, Series
from gateway.documents.write import write
from gateway.engine.step import Label
from gateway.market.findings import Code
from gateway.office.auctions import specification
from gateway.office.common import open_data
from gateway.office.common.open_data import DataEvent
from gateway.office.common.step import Step
from gateway.office.parties.standing import admitted
from gateway.store import blobs, restores
from gateway.store.auctions import AUCTIONS, BIDS, Auction, PlacedBid, Stage


def counts(bids: Sequence[PlacedBid]) -> tuple[int, int]:
    """How many parties bid, and how many won."""
    return len({b.party for b in bids if any(b.mw)}), len({b.party for b in bids if any(b.awarded)})


def publish(step: Step, auction: Auction, bids: list[PlacedBid] | None = None) -> None:
    """Keep an auction's summary for the public, and send it to the border's parties and TSOs."""
    rules = step.rules_of(auction)
    document = Document(
        kind=Kind.PUBLICATION,
        id=auction.id,
        revision=restores.revision(
            step.db, 2 if auction.publication else 1, auction.period.first_day
        ),
        type=codes.DOCUMENT["allocation_result"],
        sender=step.settings.eic,
        sender_role=codes.ROLE["office"],
        created=step.at,
        interval=auction.period.interval,
        domain=rules.areas_of(auction.direction)[0],
        series=_series(step, auction, bids or BIDS.all(step.db, auction=auction.id)),
    )
    AUCTIONS.change(step.db, auction, publication=blobs.put(step.db, write(document)))
    label = Label(auction.period.first_day, "AUC", "PUB", document.revision or 1)
    for party in (*admitted(step.db, rules.border), *rules.tsos):
        step.send(party, document, label)
    open_data.changed(step, rules.border, DataEvent.AUCTION, auction.id)


def _series(step: Step, auction: Auction, bids: list[PlacedBid]) -> tuple[Series, ...]:
    """The offered, requested and allocated MW. A cancelled auction has only its offer."""
    product = step.product_of(auction)
    out_area, in_area = product.rules.areas_of(auction.direction)

    def series(
        name: str, business: str, mw: Sequence[int], prices: Sequence[Decimal] = ()
    ) -> Series:
        points = [
            Point(n + 1, Decimal(each), prices[n] if prices else None) for n, each in enumerate(mw)
        ]
        return Series(
            id=name,
            auction=auction.id,
            category=specification.category(auction),
            business=codes.BUSINESS[business],
            out_area=out_area,
            in_area=in_area,
            contract=codes.CONTRACT[product.horizon],
            curve=codes.CURVE["every_point"],
            periods=curves.by_slot(auction.period, points) if points else (),
        )

    offered = series("offered", "offered_capacity", auction.offered)
    if auction.stage == Stage.CANCELLED:
        return (replace(offered, reasons=(Reason(Code.AUCTION_CANCELLED, auction.note),)),)
    bidders, winners = counts(bids)
    return (
        replace(offered, reasons=tuple(specification.maintenance_reasons(auction, product))),
        series("requested", "request", auction.requested),
        replace(
            series("allocated", "allocated", auction.allocated, auction.prices),
            currency="EUR",
            price_unit=codes.UNIT[product.rules.bidding.price_per],
            bidders=bidders,
            winners=winners,
            reasons=() if bidders else (Reason(Code.NO_BIDS, "Nobody bid."),),
        ),
    )
