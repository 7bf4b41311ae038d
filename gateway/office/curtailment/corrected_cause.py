"""A revision that names another cause: the compensation of earlier cuts is booked anew."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from gateway.market.curtailment import CAUSES
from gateway.market.findings import Code
from gateway.market.money import euro
from gateway.market.profile import ZERO, Profile, plain
from gateway.office.accounts import monthly_cap
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.curtailment import compensation
from gateway.office.curtailment.order import Order
from gateway.store.orders import CUTS, Cut


@dataclass(frozen=True)
class Correction:
    """MW of one holding that now have another cause. `amount` is negative if it is paid less."""

    cai: str
    holder: str
    mw: Profile
    cause: Code
    amount: Decimal


def rebook(step: Step, revision: Sequence[Order]) -> list[Correction]:
    """Give the order's cuts the cause that this revision names for their hours, past ones too.

    60 MW at 2.00 EUR/MWh were cut for a day under force majeure, which pays nothing. Revised to
    network security, the holder is credited 60 x 24 x 2.00 = 2,880.00 EUR.
    """
    corrections = []
    for order in revision:
        names = {"tso": order.tso, "document": order.document, "direction": order.direction}
        for cut in CUTS.all(step.db, order=(CUTS.c.month,), limit=None, **names):
            mw = cut.mw.where(order.hours)
            for same in revision:  # an hour keeps its cause while any series still names that
                if same.direction == cut.direction and same.cause == cut.cause:
                    mw -= mw.where(same.hours)
            if mw:
                amount = _change_cause(step, cut, mw, order)
                corrections.append(Correction(cut.cai, cut.holder, mw, order.cause, amount))
    return corrections


def _change_cause(step: Step, cut: Cut, mw: Profile, order: Order) -> Decimal:
    """Move MW into a cut of their own, with the new cause. Returns the change in EUR."""
    rest = replace(cut, mw=cut.mw - mw)
    carried_over = ZERO  # what these MW were credited so far, so that only the change is booked
    terms = compensation.terms_of(step, cut)
    if monthly_cap.covers(terms, Code(cut.cause)) == monthly_cap.covers(terms, order.cause):
        carried_over = max(cut.compensation - compensation.amount_for(step, rest), ZERO)
    corrected = replace(
        cut,
        id=CUTS.next(step.db),
        cause=order.cause.value,
        mw=mw,
        given_back=Profile(),
        compensation=carried_over,
    )
    CUTS.add(step.db, corrected)
    rest = CUTS.change(step.db, cut, mw=rest.mw, compensation=cut.compensation - carried_over)
    why = "Cause corrected"
    return compensation.update(step, rest, why) + compensation.update(step, corrected, why)


def tell(step: Step, order: Order, corrections: Sequence[Correction]) -> None:
    """Each holder learns what changes for it, and the TSOs the total."""
    if not corrections:
        return
    opening = f"The cause of {order.name} is corrected."
    for holder in sorted({each.holder for each in corrections}):
        own = [each for each in corrections if each.holder == holder]
        text = f"{opening} {_in_words(own)} The MW stay as they are."
        notify(step, holder, "order-corrected", order.document, text)
    for tso in step.rulebooks[order.direction.border].tsos:
        notify(step, tso, "order-corrected", order.document, f"{opening} {_in_words(corrections)}")


def _in_words(corrections: Sequence[Correction]) -> str:
    mwh = plain(sum((each.mw.mwh for each in corrections), ZERO))
    causes = " or ".join(dict.fromkeys(CAUSES[each.cause] for each in corrections))
    amount = sum((each.amount for each in corrections), ZERO)
    change = "stays the same"
    if amount:
        change = f"{'rises' if amount > 0 else 'falls'} by {euro(abs(amount))} EUR"
    return f"{mwh} MWh now count as cut for {causes}, and their compensation {change}."
