"""The TSOs' curtailment orders, with their revisions and what they have cut."""

from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import Connection

from gateway.market.curtailment import CAUSE_KEYS
from gateway.market.findings import Code
from gateway.market.money import euro
from gateway.market.profile import ZERO, plain
from gateway.office.views.lookup import Record
from gateway.store import journal, orders
from gateway.store.limits import LIMITS
from gateway.store.orders import CUTS, ORDER_SERIES, Cut, OrderSeries


def listing(db: Connection) -> list[Record]:
    """Every order, the oldest first."""
    by_order: dict[tuple[str, str], list[OrderSeries]] = defaultdict(list)
    for series in ORDER_SERIES.all(db):
        by_order[series.tso, series.document].append(series)
    return [_summary(db, history) for history in by_order.values()]


def details(db: Connection, document: str, tso: str | None) -> Record:
    """One order, with the limits of each revision and the cuts of each holding."""
    history = orders.history(db, document, tso)
    last = history[-1]
    limits = []
    for series in history:
        for run in series.runs:
            limits.append(
                {
                    "ordered": series.at,
                    "direction": str(series.direction),
                    "cause": CAUSE_KEYS[Code(series.cause)],
                    "start": run.start,
                    "end": run.end,
                    "mw": plain(run.mw),
                }
            )
    cuts = CUTS.all(db, tso=last.tso, document=document)
    return _summary(db, history) | {
        "revoked": last.revoked_at,
        "reason": last.revoked_for,
        "limits": limits,
        "cuts": [_of_cut(cut) for cut in cuts if cut.mw or cut.given_back],
    }


def _summary(db: Connection, history: list[OrderSeries]) -> Record:
    latest = orders.latest_revision(history)
    last = latest[-1]
    return {
        "id": last.document,
        "tso": last.tso,
        "status": _status(db, last),
        "direction": ", ".join(dict.fromkeys(str(each.direction) for each in latest)),
        "cause": ", ".join(dict.fromkeys(CAUSE_KEYS[Code(each.cause)] for each in latest)),
        "start": min(each.start for each in latest),
        "end": max(each.end for each in latest),
        "ordered": last.at,
        **_totals(CUTS.all(db, tso=last.tso, document=last.document)),
    }


def _status(db: Connection, last: OrderSeries) -> str:
    if last.revoked_at:
        return "revoked"
    ahead = LIMITS.c.end > journal.last_time(db)
    return "in-force" if LIMITS.first(db, ahead, tso=last.tso, document=last.document) else "ended"


def _of_cut(cut: Cut) -> Record:
    return {
        "holder": cut.holder,
        "cai": cut.cai,
        "month": f"{cut.month:%Y-%m}",
        "cause": CAUSE_KEYS[Code(cut.cause)],
        **_totals([cut]),
    }


def _totals(cuts: Sequence[Cut]) -> Record:
    return {
        "cut_mwh": plain(sum((cut.mw.mwh for cut in cuts), ZERO)),
        "given_back_mwh": plain(sum((cut.given_back.mwh for cut in cuts), ZERO)),
        "compensation": euro(sum((cut.compensation for cut in cuts), ZERO)),
    }
