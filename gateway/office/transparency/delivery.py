"""Sending each new or changed document to the data recipients."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from gateway.documents import codes
from gateway.documents.messages import Reason, Series
from gateway.engine.step import Label
from gateway.errors import Refusal
from gateway.market.findings import Code
from gateway.market.profile import plain
from gateway.market.rulebook import Direction
from gateway.market.time import DeliveryPeriod, Interval, day_of
from gateway.office.common import open_data
from gateway.office.common.open_data import DataEvent
from gateway.office.common.step import Step
from gateway.office.transparency import auction_data, border_data, items
from gateway.office.transparency.commands import SetDataRecipient
from gateway.office.transparency.items import Item
from gateway.store import blobs, restores
from gateway.store.auctions import AUCTIONS, PENDING
from gateway.store.deadlines import Deadline
from gateway.store.limits import CAPACITIES
from gateway.store.parties import known
from gateway.store.transparency import DATA_RECIPIENTS, DATA_SENT, DataRecipient, DataSent

_AGGREGATOR = "A32"  # the role of the Transparency Platform
_LAST_REVISION = 999


def set_recipient(step: Step, command: SetDataRecipient) -> None:
    """A new recipient first gets the NTC still to come, and the offers of the pending auctions."""
    recipient = DataRecipient(known(step.db, command.eic).eic)
    if (recipient in DATA_RECIPIENTS.all(step.db)) == command.receives:
        raise Refusal(
            f"{command.eic} is {'already' if command.receives else 'not'} a data recipient."
        )
    if not command.receives:
        DATA_RECIPIENTS.remove(step.db, recipient)
        return
    DATA_RECIPIENTS.add(step.db, recipient)
    for ntc in CAPACITIES.all(step.db, CAPACITIES.c.end > step.at, auction=None):
        open_data.ntc_changed(step, ntc.direction, Interval(max(ntc.start, step.at), ntc.end))
    for auction in AUCTIONS.all(step.db, AUCTIONS.c.stage.in_(PENDING)):
        open_data.changed(step, auction.direction.border, DataEvent.AUCTION, auction.id)


def send_auction(step: Step, deadline: Deadline) -> None:
    auction = AUCTIONS.one(step.db, id=deadline.subject)
    direction, span = auction.direction, auction.period.interval
    data = auction_data.AuctionData(step, direction, span)
    for item in (*auction_data.WITH_THE_OFFER, *auction_data.WITH_THE_RESULT):
        series = [data.series(item, auction)] if auction_data.is_published(item, auction) else []
        _send(step, item, direction, span, series, auction.id)


def send_flows(step: Step, deadline: Deadline) -> None:
    day = date.fromisoformat(deadline.subject)
    span = Interval.of_day(day)
    flows = border_data.Flows(step, deadline.border, span)
    for direction in step.rules_on(deadline.border, day).directions:
        _send(step, Item.NOMINATED, direction, span, flows.nominated(direction))
        _send(step, Item.EXCHANGES, direction, span, flows.exchanges(direction))


def send_ntc(step: Step, deadline: Deadline) -> None:
    way, month = deadline.subject.split()
    direction, span = Direction.parse(way), DeliveryPeriod.parse(month).interval
    series = border_data.ntc(step, direction, span, codes.CONTRACT["daily"])
    _send(step, Item.NTC, direction, span, series)


def _send(
    step: Step,
    item: Item,
    direction: Direction,
    span: Interval,
    series: Sequence[Series],
    auction: str | None = None,
) -> None:
    """Send the next revision to whoever lacks these series. With none, withdraw what was sent."""
    subject = blobs.digest(f"{direction} {span} {auction}".encode())[:16].upper()
    name = f"TP-{item.document_type}-{item.business_type}-{subject}"
    digest = blobs.digest(repr([_values(each) for each in series]).encode())
    for recipient in DATA_RECIPIENTS.all(step.db):
        last = DATA_SENT.first(step.db, party=recipient.party, document=name)
        if (last.digest == digest) if last else not series:
            continue
        if last:
            DATA_SENT.remove(step.db, last)
        revision = min(last.revision + 1, _LAST_REVISION) if last else 1
        DATA_SENT.add(step.db, DataSent(recipient.party, name, revision, digest))
        stated = series or [_withdrawn(step, item, direction, auction)]
        document = replace(
            items.document(step, item, span, stated), id=name, receiver_role=_AGGREGATOR
        )
        day = day_of(span.start)
        label = Label(day, "TRP", item.business_type, restores.revision(step.db, revision, day))
        step.send(recipient.party, document, label)


def _values(series: Series) -> list[str]:
    """What a series states, in a form that does not depend on how its numbers are written."""
    values = [str(series.contract)]
    for period in series.periods:
        values.append(f"{period.interval} {period.resolution}")
        for point in period.points:
            values += [plain(each) for each in (point.quantity, point.price) if each is not None]
            values.append(f"at {point.position}")
    return values


def _withdrawn(step: Step, item: Item, direction: Direction, auction: str | None) -> Series:
    """A series without values. This version of the document has no status that would say so."""
    code = Code.AUCTION_CANCELLED if auction else Code.INFORMATION
    reason = Reason(code, "The values of the earlier revision are withdrawn.")
    empty = items.series(step, item, direction, None, ())
    return replace(empty, auction=auction, reasons=(reason,))
