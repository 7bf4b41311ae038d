"""A party's default bids and default nominations."""

from sqlalchemy import Connection

from gateway.market.profile import plain
from gateway.market.time import day_of
from gateway.office.views.lookup import Record, known_party
from gateway.store import journal
from gateway.store.standing_orders import DEFAULT_BIDS, DEFAULT_NOMINATIONS, DefaultBid


def default_bids(db: Connection, eic: str) -> list[DefaultBid]:
    """Each series of a party's default bids that have not run out. Only that party may see them."""
    now = journal.last_time(db)
    return [each for each in DEFAULT_BIDS.all(db, party=eic, ended_at=None) if now < each.end]


def default_nominations(db: Connection, eic: str | None) -> list[Record]:
    """The default nominations that have not run out, of all parties or of one."""
    where = [DEFAULT_NOMINATIONS.c.party == known_party(db, eic).eic] if eic else []
    today = day_of(journal.last_time(db))
    return [
        {
            "party": order.party,
            "direction": str(order.direction),
            "horizon": str(order.gate),
            "percent": None if order.percent is None else plain(order.percent),
            "mw": None if order.mw is None else plain(order.mw),
            "from": str(order.first_day),
            "until": str(order.last_day) if order.last_day else None,
        }
        for order in DEFAULT_NOMINATIONS.all(db, *where)
        if order.last_day is None or today <= order.last_day
    ]
