"""Who holds which rights, and where their MW came from."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from sqlalchemy import Connection, select

from gateway.market.money import euro
from gateway.market.profile import Profile, plain, resolution
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.office.rights import usable
from gateway.office.views import portfolio
from gateway.office.views.lookup import Record, find, known_party, present
from gateway.store import rights, trades
from gateway.store.auctions import AUCTIONS
from gateway.store.journal import JOURNAL
from gateway.store.rights import MOVEMENTS, RIGHTS, Movement, Right
from gateway.store.rows import Where
from gateway.store.schedules import NOMINATIONS

# The column for MW that have gone to each of the office's own accounts
_LOSSES = {
    rights.RESOLD: "resold",
    rights.CURTAILED: "curtailed",
    rights.LAPSED: "lapsed",
    rights.FORFEITED: "forfeited",
}
_COLUMNS = ("awarded", "received", "transferred", "resold", "curtailed", "lapsed", "forfeited")


def holdings(db: Connection, eic: str | None, cai: str | None, day: date | None) -> list[Record]:
    """Each holder's part of each right.

    With a CAI or a day, each comes with its movements. With a day, it also comes hour by hour.
    Its state is that on the day, or without one on its next day that can still be nominated.
    """
    now = present(db)
    records = []
    for right in _rights(db, eic, cai, day):
        for holder in rights.holders(db, right.cai):
            if eic in (None, holder):
                records.append(_holding(now, right, holder, day, traced=bool(cai or day)))
    return records


def _rights(db: Connection, eic: str | None, cai: str | None, day: date | None) -> list[Right]:
    where: list[Where] = []
    if eic:
        received = select(MOVEMENTS.c.cai).filter_by(target=known_party(db, eic).eic)
        where.append(RIGHTS.c.cai.in_(received))
    if cai:
        where.append(RIGHTS.c.cai == find(db, RIGHTS, "right", "rights", cai=cai).cai)
    if day:
        span = Interval.of_day(day)
        where += [RIGHTS.c.start < span.end, RIGHTS.c.end > span.start]
    return RIGHTS.all(db, *where, order=(RIGHTS.c.start,))


def _holding(now: Step, right: Right, holder: str, day: date | None, *, traced: bool) -> Record:
    db = now.db
    span = Interval.of_day(day) if day else right.interval
    moves = [m for m in rights.movements(db, right.cai, span) if holder in (m.source, m.target)]
    origins = _origins(moves, holder, span)
    held = rights.held(db, right.cai, holder, span)
    prices = AUCTIONS.one(db, id=right.auction).prices
    judged = span if day else portfolio.next_day(now, right, held)
    state = usable.state(now, right, holder, judged)
    record: Record = {
        "cai": right.cai,
        "holder": holder,
        "auction": right.auction,
        "direction": str(right.direction),
        "usable": state == "usable",
        "state": state,
        "price": euro(prices[0]) if right.horizon.long_term else None,
        "awarded_mw": plain(origins["awarded"].peak),
        "held_mwh": plain(held.mwh),
        **{f"{name}_mwh": plain(origins[name].mwh) for name in _COLUMNS[1:]},
    }
    if traced:
        record["obstacles"] = portfolio.obstacles(now, right, holder, judged)
        record["movements"] = _movements(db, moves, span)
    if day:
        nominated = NOMINATIONS.all(db, day=day, cai=right.cai, holder=holder, leading=True)
        columns = {
            "mw": held,
            **origins,
            "on_notice": trades.on_notice(db, right.cai, holder),
            "nominable": usable.nominable(now, right, holder, span).mw,
            "nominated": Profile.total(series.standing for series in nominated),
        }
        record["held"] = _by_time(span, columns)
    return record


def _origins(moves: Sequence[Movement], holder: str, span: Interval) -> dict[str, Profile]:
    """A holder's movements, added up by column. It holds the first two columns less the others.

    With 40 MW awarded, 5 received, 10 transferred and 3 curtailed, it holds 32 MW.
    """
    parts: dict[str, list[Profile]] = defaultdict(list)
    for move in moves:
        mw = move.mw.within(span)
        inward = move.target == holder
        other = move.source if inward else move.target
        if other == rights.AUCTIONED:
            parts["awarded"].append(mw if inward else -mw)
        elif other in _LOSSES:
            parts[_LOSSES[other]].append(-mw if inward else mw)
        else:
            parts["received" if inward else "transferred"].append(mw)
    return {name: Profile.total(parts[name]).within(span) for name in _COLUMNS}


def _movements(db: Connection, moves: Sequence[Movement], span: Interval) -> list[Record]:
    """A record for each run of these movements that overlaps the span."""
    records = []
    for move in moves:
        for start, end, mw in move.mw.runs:
            if start < span.end and span.start < end:
                records.append(
                    {
                        "at": JOURNAL.one(db, seq=move.step).at,
                        "cause": move.cause or None,
                        "from": move.source,
                        "to": move.target,
                        "start": start,
                        "end": end,
                        "mw": plain(mw),
                    }
                )
    return records


def _by_time(day: Interval, columns: dict[str, Profile]) -> list[Record]:
    """A record for each hour, or for each quarter if any column changes within an hour."""
    starts = [part.start for part in day.split(resolution(columns.values()))]
    records: list[Record] = [{"start": start} for start in starts]
    for name, profile in columns.items():
        for record, mw in zip(records, profile.sample(starts), strict=True):
            record[name] = plain(mw)
    return records
