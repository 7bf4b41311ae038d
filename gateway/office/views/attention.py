"""What a party must know now: its debts, its curtailments and its standing."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from gateway.market.curtailment import CAUSE_KEYS
from gateway.market.findings import Code
from gateway.market.profile import Profile
from gateway.market.rulebook import Direction
from gateway.market.time import day_of
from gateway.office.accounts import arrears
from gateway.office.common.step import Step
from gateway.office.parties.standing import standing_of
from gateway.office.settlement.deadlines import SettlementEvent
from gateway.store import invoices
from gateway.store.deadlines import DEADLINES
from gateway.store.invoices import Invoice
from gateway.store.orders import CUTS
from gateway.store.parties import BARRED, PARTIES


@dataclass(frozen=True)
class Debt:
    """An invoice with what is `open` on it. Unpaid, it goes into default at `defaults_at`."""

    invoice: Invoice
    open: Decimal
    overdue: bool
    disputed: bool
    defaults_at: datetime | None


@dataclass(frozen=True)
class Curtailed:
    """The MW that TSOs have cut from one of a party's rights for one cause."""

    cai: str
    direction: Direction
    cause: str
    mw: Profile


def debts(step: Step, eic: str) -> list[Debt]:
    """The invoices that a party has yet to pay, the first due first."""
    found = []
    for invoice, left in invoices.unsettled(step.db, party=eic):
        if left > 0:
            default = DEADLINES.first(
                step.db,
                border=invoice.direction.border,
                event=SettlementEvent.DEFAULT,
                subject=invoice.id,
                done=False,
            )
            overdue = arrears.is_past_due(step, invoice)
            disputed = invoices.suspended(step.db, invoice)
            found.append(Debt(invoice, left, overdue, disputed, default.due if default else None))
    return found


def curtailments(step: Step, eic: str) -> list[Curtailed]:
    """The cuts to a party's rights that are not over, without what has been given back."""
    from_this_month = CUTS.c.month >= day_of(step.at).replace(day=1)
    parts: dict[tuple[str, Direction, str], list[Profile]] = defaultdict(list)
    for cut in CUTS.all(step.db, from_this_month, holder=eic):
        if cut.mw and cut.mw.span.end > step.at:
            parts[cut.cai, cut.direction, CAUSE_KEYS[Code(cut.cause)]].append(cut.mw)
    return [Curtailed(*key, Profile.total(mw)) for key, mw in parts.items()]


def bars(step: Step, eic: str) -> dict[str, str]:
    """The borders on which a party is suspended or excluded, each with that word."""
    party = PARTIES.one(step.db, eic=eic)
    standings = {border: standing_of(step.db, party, border) for border in step.rulebooks}
    return {border: str(standing) for border, standing in standings.items() if standing in BARRED}
