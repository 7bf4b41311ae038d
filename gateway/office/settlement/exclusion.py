"""Barring a debtor, and letting it back once it has paid."""

from decimal import Decimal

from gateway.market.profile import ZERO
from gateway.market.rulebook.payment import Default
from gateway.market.time import day_of
from gateway.office.accounts import books, positions
from gateway.office.admission import bars, standing_change
from gateway.office.common.step import Step
from gateway.office.parties.standing import standing_of
from gateway.store import invoices
from gateway.store.invoices import Invoice
from gateway.store.parties import ADMISSIONS, BARRED, PARTIES, Admission, Party, Standing


def is_uncovered(step: Step, party: Party, book: str) -> bool:
    """fr-de 2.04 c: whether its debts to this TSO exceed a guarantee that is on record."""
    debts = positions.debts_to(step, party.eic, book)
    return not positions.is_vouched_for(step, party, book) and debts > positions.guarantee(
        step, party, book
    )


def bar_for_default(step: Step, invoice: Invoice, default: Default) -> Standing | None:
    """The standing that a default on this invoice gives its debtor, if it is barred at all."""
    if not default.bar:
        return None
    party = PARTIES.one(step.db, eic=invoice.party)
    if default.bar_only_if_uncovered and not is_uncovered(step, party, invoice.book):
        return None
    return Standing(default.bar)


def impose(
    step: Step, invoice: Invoice, standing: Standing, reason: str, needed: Decimal = ZERO
) -> None:
    """A bar that the operator has set without an end stays the operator's to lift."""
    party, rules = PARTIES.one(step.db, eic=invoice.party), step.rules_for(invoice.direction)
    now, before = standing_of(step.db, party, rules.border), None
    if now in BARRED:
        before = ADMISSIONS.one(step.db, party=party.eic, border=rules.border)
        if not (before.for_debt_to or before.until):
            return
    elif now is not Standing.ADMITTED:
        return
    if now is not Standing.EXCLUDED and now is not standing:
        text = (
            f"You are {standing} from the auctions on {rules.border}. "
            "Any bids in open auctions are void."
        )
        standing_change.record(
            step,
            party,
            rules,
            standing,
            text,
            reason=reason,
            until=before.until if before else None,
        )
    ADMISSIONS.change(
        step.db,
        ADMISSIONS.one(step.db, party=party.eic, border=rules.border),
        for_debt_to=before.for_debt_to if before and before.guarantee_needed else invoice.book,
        guarantee_needed=max(needed, before.guarantee_needed if before else ZERO),
    )


def _still_barred(step: Step, party: Party, bar: Admission) -> bool:
    if bar.until and bar.until > step.at:
        return True
    if positions.guarantee(step, party, str(bar.for_debt_to)) < bar.guarantee_needed:
        return True
    for invoice, amount in invoices.unsettled(step.db, party=party.eic):
        if (
            amount <= 0
            or invoice.direction.border != bar.border
            or invoices.suspended(step.db, invoice)
        ):
            continue
        default = books.terms_of(step, invoice).default
        if bar.standing == Standing.EXCLUDED or (
            default
            and default.bar
            and invoice.due < day_of(step.at)
            and (not default.bar_only_if_uncovered or is_uncovered(step, party, invoice.book))
        ):
            return True
    return False


def review(step: Step, eic: str) -> None:
    """at-ch-2011 10.2: after money or a guarantee from the party, a bar for debt may end."""
    party = PARTIES.one(step.db, eic=eic)
    for bar in ADMISSIONS.all(step.db, ADMISSIONS.c.for_debt_to.is_not(None), party=eic):
        if not _still_barred(step, party, bar):
            bars.let_back(step, party, step.rulebooks[bar.border])
