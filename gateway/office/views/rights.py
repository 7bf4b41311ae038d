"""Holdings with their origins, trades, and the schedules that use them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from sqlalchemy import Connection, select

from gateway.market.money import euro
from gateway.market.profile import Profile, plain, resolution
from gateway.market.time import Interval
from gateway.office.views.lookup import Record, find, known_party
from gateway.store import rights, trades
from gateway.store.auctions import AUCTIONS
from gateway.store.journal import JOURNAL
from gateway.store.rights import MOVEMENTS, RIGHTS, Movement, Right
from gateway.store.rows import Where
from gateway.store.schedules import AS_SENT, NOMINATIONS, SCHEDULES
from gateway.store.trades import RESALES, TRANSFERS

# By the other account of a movement; any other is a party's.
_GAINS = {rights.AUCTIONED: "awarded"}
_LOSSES = {
    rights.RESOLD: "resold",
    rights.CURTAILED: "curtailed",
    rights.LAPSED: "lapsed",
    rights.FORFEITED: "forfeited",
}
_COLUMNS = ("awarded", "received", "transferred", "resold", "curtailed", "lapsed", "forfeited")


def _origins(moves: Sequence[Movement], holder: str, span: Interval) -> dict[str, Profile]:
    """A holding is the first two columns less the others."""
    parts: dict[str, list[Profile]] = defaultdict(list)
    for move in moves:
        mw, inward = move.mw.within(span), move.target == holder
        other = move.source if inward else move.target
        if other in _GAINS:
            parts[_GAINS[other]].append(mw if inward else -mw)
        elif other in _LOSSES:
            parts[_LOSSES[other]].append(-mw if inward else mw)
        else:
            parts["received" if inward else "transferred"].append(mw)
    return {name: Profile.total(parts[name]).within(span) for name in _COLUMNS}


def _holding(
    db: Connection, right: Right, holder: str, day: date | None, *, traced: bool
) -> Record:
    span = Interval.of_day(day) if day else right.interval
    moves = [m for m in rights.movements(db, right.cai, span) if holder in (m.source, m.target)]
    origins, held = _origins(moves, holder, span), rights.held(db, right.cai, holder, span)
    prices = AUCTIONS.one(db, id=right.auction).prices
    record: Record = {
        "cai": right.cai,
        "holder": holder,
        "auction": right.auction,
        "direction": str(right.direction),
        "usable": not right.awaits_payment(holder, span) if day else right.usable,
        "price": euro(prices[0]) if right.horizon.long_term else None,
        "awarded_mw": plain(origins["awarded"].peak),
        "held_mwh": plain(held.mwh),
        **{f"{name}_mwh": plain(origins[name].mwh) for name in _COLUMNS[1:]},
    }
    if traced:
        record["movements"] = [
            {
                "at": JOURNAL.one(db, seq=move.step).at,
                "cause": move.cause or None,
                "from": move.source,
                "to": move.target,
                "start": start,
                "end": end,
                "mw": plain(mw),
            }
            for move in moves
            for start, end, mw in move.mw.runs
            if start < span.end and span.start < end
        ]
    if day:
        nominated = NOMINATIONS.all(db, day=day, cai=right.cai, holder=holder, leading=True)
        columns = {"mw": held, **origins, "on_notice": trades.on_notice(db, right.cai, holder)}
        columns["nominated"] = Profile.total(series.standing for series in nominated)
        starts = [part.start for part in span.split(resolution(columns.values()))]
        values = zip(starts, *(mw.sample(starts) for mw in columns.values()), strict=True)
        record["held"] = [
            {"start": start, **dict(zip(columns, map(plain, row), strict=True))}
            for start, *row in values
        ]
    return record


def holdings(db: Connection, eic: str | None, cai: str | None, day: date | None) -> list[Record]:
    """With a CAI or a day, each holding comes with its movements; with a day, also hour by hour."""
    where: list[Where] = []
    span = Interval.of_day(day) if day else None
    if eic:
        where.append(
            RIGHTS.c.cai.in_(select(MOVEMENTS.c.cai).filter_by(target=known_party(db, eic).eic))
        )
    if cai:
        where.append(RIGHTS.c.cai == find(db, RIGHTS, "right", "rights", cai=cai).cai)
    if span:
        where += [RIGHTS.c.start < span.end, RIGHTS.c.end > span.start]
    return [
        _holding(db, right, holder, day, traced=bool(cai or day))
        for right in RIGHTS.all(db, *where, order=(RIGHTS.c.start,))
        for holder in rights.holders(db, right.cai)
        if eic in (None, holder)
    ]


def transfers(db: Connection, eic: str | None) -> list[Record]:
    party = known_party(db, eic).eic if eic else None
    return [
        {
            "id": each.id,
            "holder": each.holder,
            "beneficiary": each.beneficiary,
            "cai": each.cai,
            "series": each.series,
            "start": each.mw.span.start,
            "end": each.mw.span.end,
            "mwh": plain(each.mw.mwh),
            "noticed": each.noticed_at,
            "deadline": each.lapses_at,
            "state": each.state,
        }
        for each in TRANSFERS.all(db)
        if party in (None, each.holder, each.beneficiary)
    ]


def resales(db: Connection, eic: str | None) -> list[Record]:
    where = [RESALES.c.holder == known_party(db, eic).eic] if eic else []
    return [
        {
            "id": each.id,
            "holder": each.holder,
            "cai": each.cai,
            "series": each.series,
            "auction": each.auction,
            "day": each.day and each.day.isoformat(),
            "mwh": plain(each.mw.mwh),
            "deadline": each.deadline,
            "state": each.state,
        }
        for each in RESALES.all(db, *where)
    ]


def schedules(db: Connection, day: date, eic: str | None) -> list[Record]:
    where = [NOMINATIONS.c.party == known_party(db, eic).eic] if eic else []
    records = []
    for series in NOMINATIONS.all(db, *where, day=day, implied=False, order=AS_SENT):
        schedule = SCHEDULES.one(db, id=series.schedule)
        records.append(
            {
                "party": series.party,
                "to": schedule.receiver,
                "document": schedule.document,
                "revision": schedule.revision,
                "series": series.series,
                "direction": str(series.direction),
                "cai": series.cai,
                "holder": series.holder,
                "gate": series.gate,
                "sent_mwh": plain(series.sent.mwh),
                "confirmed_mwh": plain(series.standing.mwh),
                "final": series.final,
            }
        )
    return records
