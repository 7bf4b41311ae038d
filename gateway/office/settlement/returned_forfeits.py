"""MW that come back to a buyer after a default has taken its right are forfeited too."""

from gateway.market import billing
from gateway.market.time import DAY, at
from gateway.office.accounts import books
from gateway.office.common.step import Step
from gateway.office.settlement import forfeits
from gateway.store.forfeits import FORFEITS
from gateway.store.invoices import INVOICES
from gateway.store.rights import Right


def take(step: Step, right: Right, holder: str) -> bool:
    """Forfeit what a defaulter now holds of a right that it has lost. Returns whether it held any.

    Paying late does not help: had these MW been with the buyer, the default would have taken them.
    """
    if holder != right.buyer:
        return False
    was_taken = FORFEITS.first(step.db, cai=right.cai) is not None
    for invoice in INVOICES.all(step.db, party=holder, direction=right.direction, defaulted=True):
        default = books.terms_of(step, invoice).default
        if default is None or right not in forfeits.rights_at_stake(step, invoice, default):
            continue
        # The default may have found no MW to take, and then it has left no forfeit.
        calendar = books.rules_of(step, invoice).calendar
        defaulted_at = at(billing.last_day_to_pay(calendar, default, invoice.due) + DAY)
        bought_before = step.auction(right.auction).closes < defaulted_at
        if was_taken or (bought_before and not default.on_order):
            return forfeits.take(step, right, default, f"{invoice.number} unpaid")
    return False
