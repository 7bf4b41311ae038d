"""How long the operator may not read a default bid, or a notice that quotes one.

A revision or a new default bid often repeats the prices of the last. So all that a party has sent
under one name, such as NL-GB-D-DEFAULT, has one seal.
"""

import re

from sqlalchemy import Connection

from gateway.market.rulebook import Direction
from gateway.market.standing_orders import NAME_PATTERN, DefaultName
from gateway.store import journal
from gateway.store.auctions import AUCTIONS, Auction, Stage
from gateway.store.standing_orders import DEFAULT_BIDS, DefaultBid

_PREFIX = "the last auction for "


def seal(name: str, party: str) -> str:
    """What stands in the place of an auction's id, where a message says what seals it."""
    return f"{_PREFIX}{name} of {party}"


def names_in(content: bytes) -> set[str]:
    """The default bids that a file mentions, readable or not."""
    found = re.finditer(NAME_PATTERN.encode(), content.replace(b"\0", b""))
    return {match[0].decode() for match in found}


def auctions_entered(db: Connection, text: str) -> list[Auction]:
    """The auctions without a result that the default bids under this seal may have entered."""
    name, bids = _sealed_with(db, text)
    if name is None or not bids:
        return []
    no_result = AUCTIONS.c.stage.in_((Stage.OPEN, Stage.CANCELLED))
    return [
        auction
        for auction in AUCTIONS.all(db, no_result, direction=Direction.parse(name.direction))
        if auction.period.horizon is name.horizon and any(_met(auction, bid) for bid in bids)
    ]


def _met(auction: Auction, bid: DefaultBid) -> bool:
    in_time = bid.ended_at is None or auction.opens <= bid.ended_at
    return in_time and bid.validity.contains(auction.period.interval)


def can_still_enter(db: Connection, text: str) -> bool:
    """Whether a default bid under this seal is in force for a delivery that has not begun."""
    name, bids = _sealed_with(db, text)
    if name is None:
        return False
    now = journal.last_time(db)
    return any(
        bid.ended_at is None and now < name.last_delivery(bid.validity).interval.start
        for bid in bids
    )


def _sealed_with(db: Connection, text: str) -> tuple[DefaultName | None, list[DefaultBid]]:
    if not text.startswith(_PREFIX):
        return None, []
    name, _, party = text.removeprefix(_PREFIX).partition(" of ")
    return DefaultName.parse(name), DEFAULT_BIDS.all(db, party=party, name=name)
