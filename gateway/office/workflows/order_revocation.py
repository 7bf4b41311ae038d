"""Revoking a curtailment order: MW go back, their compensation is taken back, and all are told."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from gateway.documents.messages import Reason
from gateway.errors import Refusal
from gateway.market.findings import Code
from gateway.market.profile import Profile
from gateway.market.time import Interval, show
from gateway.office.auctions import offers
from gateway.office.common.step import Step
from gateway.office.curtailment import compensation, revocation
from gateway.office.curtailment.commands import RevokeOrder
from gateway.office.curtailment.order import HoldingKey, order_name
from gateway.office.curtailment.revocation import Undone
from gateway.office.rights import documents
from gateway.office.schedules import updates
from gateway.office.settlement import invoicing
from gateway.office.workflows import returned_rights
from gateway.store import alerts, orders, rights
from gateway.store.invoices import CHARGES
from gateway.store.limits import Limit
from gateway.store.orders import OrderSeries
from gateway.store.rights import RIGHTS


@dataclass(frozen=True)
class Revoked:
    """What a revocation has done. `auctions` cleared under the order's limit, and stand."""

    tso: str
    order: str
    holdings: list[Undone]
    auctions: list[str]

    @property
    def summary(self) -> str:
        return revocation.in_words(self.holdings, self.auctions)


def by_command(step: Step, command: RevokeOrder) -> Revoked:
    """Revoke the order that the operator names."""
    last = orders.history(step.db, command.order, command.tso)[-1]
    if last.revoked_at:
        raise Refusal(f"Order {last.document} was already revoked at {show(last.revoked_at)}.")
    series = revocation.in_force(step, last.tso, last.document)
    too_late = revocation.why_too_late(step, series)
    if too_late:
        raise Refusal(too_late)
    return revoke(step, series, command.reason)


def revoke(step: Step, series: list[OrderSeries], reason: str) -> Revoked:
    """Undo all revisions of one order, as far as the gates allow."""
    first = series[0]
    held_before = _holdings(step, series)

    revocation.end_limits(step, series, reason)
    undone = revocation.undo_cuts(step, series)
    undone = revocation.apply_later_orders(step, series, undone, held_before)
    changed = _follow_up(step, first, held_before, _holdings(step, series))
    bill_what_was_taken_back(step, changed | {each.cai for each in undone})
    refresh_offers(step, series)

    auctions = revocation.auctions_under_the_limit(step, series)
    revocation.tell(step, series, undone, auctions, reason)
    alerts.resolve(step.db, f"firm {order_name(first.tso, first.document)}")
    return Revoked(first.tso, first.document, undone, auctions)


def _holdings(step: Step, series: Sequence[OrderSeries]) -> dict[HoldingKey, Profile]:
    """What everyone holds in the directions and the time of an order."""
    span = Interval(min(each.start for each in series), max(each.end for each in series))
    held = {}
    for direction in dict.fromkeys(each.direction for each in series):
        for holding in rights.holdings(step.db, direction, span):
            held[holding.right.cai, holding.holder] = holding.mw
    return held


def _follow_up(
    step: Step,
    order: OrderSeries,
    before: dict[HoldingKey, Profile],
    after: dict[HoldingKey, Profile],
) -> set[str]:
    """Send new rights documents, and fit the schedules to them. Returns the CAIs that changed."""
    why = (Reason(Code.RIGHT_STATUS, f"The {order_name(order.tso, order.document)} is revoked."),)
    changed = set()
    for (cai, holder), held in sorted(after.items()):
        change = held - before.get((cai, holder), Profile())
        if not change:
            continue
        changed.add(cai)
        right = RIGHTS.one(step.db, cai=cai)
        if change.positive():
            returned_rights.after_return(
                step, right, holder, change.positive(), why, span=change.span
            )
        else:  # a later order now falls on it more heavily
            curtailed = Reason(Code.CURTAILMENT, "Another order curtails to the MW shown here.")
            documents.announce(step, right, holder, change.span, (*why, curtailed))
            updates.after_rights(step, [(cai, holder, change.span)])
    return changed


def bill_what_was_taken_back(step: Step, cais: Iterable[str]) -> None:
    """Compensation that is taken back after its credit note has gone out is invoiced at once."""
    for cai in sorted(cais):
        waiting = CHARGES.all(step.db, kind=compensation.KIND, cai=cai, invoice=None)
        for party in dict.fromkeys(charge.party for charge in waiting):
            lines = [charge for charge in waiting if charge.party == party]
            if sum(line.net for line in lines) > 0:
                invoicing.issue(step, lines)


def refresh_offers(step: Step, limits: Sequence[Limit | OrderSeries]) -> None:
    """Let the open offers rise again where these limits have ended."""
    for border in dict.fromkeys(each.direction.border for each in limits):
        span = Interval(min(each.start for each in limits), max(each.end for each in limits))
        offers.refresh_days(step, border, span)
