"""Rights and their movements."""

from datetime import date

from sqlalchemy import Connection

from gateway.market.profile import Profile, plain, resolution
from gateway.market.time import Interval
from gateway.office.views.lookup import Record, find, known_party
from gateway.store import rights
from gateway.store.rights import RIGHTS, Right


def _span(right: Right, day: date | None) -> Interval:
    return Interval.of_day(day) if day else right.interval


def _right_summary(db: Connection, right: Right, day: date | None) -> Record:
    span = _span(right, day)
    accounts = rights.balances(rights.movements(db, right.cai, span), span)
    awarded = -accounts.get(rights.AUCTIONED, Profile())
    return {
        "cai": right.cai,
        "holder": right.buyer,
        "auction": right.auction,
        "direction": str(right.direction),
        "usable": right.usable,
        "awarded_mw": plain(awarded.peak),
        "held_mwh": plain(accounts.get(right.buyer, Profile()).mwh),
        "curtailed_mwh": plain(accounts.get(rights.CURTAILED, Profile()).mwh),
        "lapsed_mwh": plain(accounts.get(rights.LAPSED, Profile()).mwh),
    }


def holdings(db: Connection, eic: str | None, cai: str | None, day: date | None) -> list[Record]:
    """With a CAI or a day, each right comes with its movements; with a day, also hour by hour."""
    where = []
    if eic:
        where.append(RIGHTS.c.buyer == known_party(db, eic).eic)
    if cai:
        where.append(RIGHTS.c.cai == find(db, RIGHTS, "right", "rights", cai=cai).cai)
    if day:
        where += [
            RIGHTS.c.start < Interval.of_day(day).end,
            RIGHTS.c.end > Interval.of_day(day).start,
        ]
    records = []
    for right in RIGHTS.all(db, *where, order=(RIGHTS.c.start,)):
        record, span = _right_summary(db, right, day), _span(right, day)
        moves = rights.movements(db, right.cai, span)
        if cai or day:
            record["movements"] = [
                {
                    "from": m.source,
                    "to": m.target,
                    "start": m.start,
                    "end": m.end,
                    "mw": plain(m.mw),
                }
                for m in moves
            ]
        if day:
            held = rights.balances(moves, span).get(right.buyer, Profile())
            starts = [part.start for part in span.split(resolution([held]))]
            values = zip(starts, held.sample(starts), strict=True)
            record["held"] = [{"start": start, "mw": plain(mw)} for start, mw in values]
        records.append(record)
    return records
