"""Which gates fell into an outage, and which auctions wait for the operator."""

from datetime import datetime

from sqlalchemy import Connection

from gateway.office.auctions.deadlines import AuctionEvent
from gateway.office.schedules.deadlines import NOMINATION_GATES
from gateway.store.auctions import AUCTIONS, PENDING, Auction
from gateway.store.deadlines import DEADLINES, Deadline
from gateway.store.outages import OUTAGES, Outage


def outage_over(db: Connection, gate: datetime) -> Outage | None:
    """The outage in which this gate was missed, if any."""
    return OUTAGES.first(db, OUTAGES.c.until >= gate, OUTAGES.c.missed_from < gate)


def closing_in(db: Connection, outage: Outage) -> list[Auction]:
    """The auctions whose gate fell into an outage. An intraday auction has no single gate."""
    within = (AUCTIONS.c.closes > outage.missed_from, AUCTIONS.c.closes <= outage.until)
    found = AUCTIONS.all(db, *within, order=(AUCTIONS.c.closes,))
    return [each for each in found if not each.period.first_come]


def waiting(db: Connection) -> list[tuple[Auction, Deadline]]:
    """The auctions whose gate has passed without a result, each with that deadline."""
    found = []
    for auction in AUCTIONS.all(db, AUCTIONS.c.stage.in_(PENDING), order=(AUCTIONS.c.closes,)):
        gate = DEADLINES.first(
            db,
            border=auction.direction.border,
            event=AuctionEvent.AUCTION_CLEARS,
            subject=auction.id,
            done=True,
        )
        if gate and gate.due >= auction.closes:
            found.append((auction, gate))
    return found


def nomination_gates_in(db: Connection, outage: Outage) -> list[Deadline]:
    """The nomination gates that fell into an outage."""
    within = (DEADLINES.c.due > outage.missed_from, DEADLINES.c.due <= outage.until)
    is_gate = DEADLINES.c.event.in_(NOMINATION_GATES)
    return DEADLINES.all(db, *within, is_gate, order=(DEADLINES.c.due,))


def any_gate_in(db: Connection, outage: Outage) -> bool:
    """Whether an outage is worth an entry in the journal."""
    pending = [each for each in closing_in(db, outage) if each.stage in PENDING]
    return bool(pending or nomination_gates_in(db, outage))
