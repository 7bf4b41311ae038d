"""Taking MW for an order and giving them back. The rights, the cuts and the money move together."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from gateway.market.profile import ZERO, Profile
from gateway.office.common.step import Step
from gateway.office.curtailment import compensation
from gateway.office.curtailment.order import Order, order_name
from gateway.store import rights
from gateway.store.orders import CUTS, Cut
from gateway.store.rights import CURTAILED


def take(step: Step, order: Order, cai: str, holder: str, mw: Profile, as_of: int) -> list[Cut]:
    """Take MW from a holder, as a part of what the order cut in the step `as_of`.

    Returns a cut for each month. The caller then books its compensation.
    """
    rights.move(step.db, step.seq, cai, holder, CURTAILED, mw, order.name)
    cuts = []
    for month, part in _by_month(mw):
        key = {
            "tso": order.tso,
            "document": order.document,
            "series": order.series,
            "step": as_of,
            "direction": order.direction,
            "cause": order.cause.value,
            "cai": cai,
            "holder": holder,
            "month": month,
        }
        cuts.append(_add_to_cut(step, key, part))
    return cuts


def _by_month(mw: Profile) -> Iterator[tuple[date, Profile]]:
    for month in mw.span.months():
        part = mw.within(month.interval)
        if part:
            yield month.first_day, part


def _add_to_cut(step: Step, key: dict[str, Any], mw: Profile) -> Cut:
    earlier = CUTS.first(step.db, **key)
    if earlier:
        return CUTS.change(step.db, earlier, mw=earlier.mw + mw)
    cut = Cut(id=CUTS.next(step.db), mw=mw, given_back=Profile(), compensation=ZERO, **key)
    return CUTS.add(step.db, cut)


def give_back(step: Step, cut: Cut, mw: Profile, why: str) -> Decimal:
    """Return MW of a cut to their holder. Returns the compensation that is taken back."""
    cause = f"{order_name(cut.tso, cut.document)} undone"
    rights.move(step.db, step.seq, cut.cai, CURTAILED, cut.holder, mw, cause)
    cut = CUTS.change(step.db, cut, mw=cut.mw - mw, given_back=cut.given_back + mw)
    return -compensation.update(step, cut, why)
