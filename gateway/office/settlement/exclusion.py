"""Barring a debtor, and letting it back once it has paid."""

from decimal import Decimal

from gateway.market.profile import ZERO
from gateway.market.rulebook import Rulebook
from gateway.market.rulebook.payment import Default
from gateway.market.time import day_of
from gateway.office.accounts import books, positions
from gateway.office.admission import bars, standing_change
from gateway.office.common.step import Step
from gateway.office.parties.standing import standing_of
from gateway.store import invoices, ledger
from gateway.store.invoices import INVOICES, Invoice
from gateway.store.ledger import Account
from gateway.store.parties import ADMISSIONS, BARRED, PARTIES, Admission, Party, Standing


def is_uncovered(step: Step, party: Party, book: str) -> bool:
    """Whether a party's debts to a TSO exceed a guarantee that is on record (fr-de 2.04 c)."""
    if positions.is_vouched_for(step, party, book):
        return False
    return positions.debts_to(step, party.eic, book) > positions.guarantee(step, party, book)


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
    """Bar an invoice's debtor until it has paid, and has the guarantee that is `needed`.

    A bar that the operator has set without an end stays the operator's to lift.
    """
    party = PARTIES.one(step.db, eic=invoice.party)
    rules = step.rules_for(invoice.direction)
    now = standing_of(step.db, party, rules.border)
    until = None
    creditor: str | None = invoice.book
    if now in BARRED:
        earlier = ADMISSIONS.one(step.db, party=party.eic, border=rules.border)
        if not (earlier.for_debt_to or earlier.until):
            return
        until = earlier.until
        needed = max(needed, earlier.guarantee_needed)
        if earlier.guarantee_needed:
            creditor = earlier.for_debt_to
    elif now is not Standing.ADMITTED:
        return

    if now not in (Standing.EXCLUDED, standing):
        text = (
            f"You are {standing} from the auctions on {rules.border}. "
            "Any bids in open auctions are void."
        )
        standing_change.record(step, party, rules, standing, text, reason=reason, until=until)
    bar = ADMISSIONS.one(step.db, party=party.eic, border=rules.border)
    ADMISSIONS.change(step.db, bar, for_debt_to=creditor, guarantee_needed=needed)


def _still_barred(step: Step, party: Party, bar: Admission) -> bool:
    """Whether a bar for debt stands. An exclusion does while any invoice on its border is open."""
    if bar.until and bar.until > step.at:
        return True
    if positions.guarantee(step, party, str(bar.for_debt_to)) < bar.guarantee_needed:
        return True
    for invoice, amount in invoices.unsettled(step.db, party=party.eic):
        is_owed_here = amount > 0 and invoice.direction.border == bar.border
        if not is_owed_here or invoices.suspended(step.db, invoice):
            continue
        if bar.standing == Standing.EXCLUDED:
            return True
        default = books.terms_of(step, invoice).default
        if default and invoice.due < day_of(step.at) and bar_for_default(step, invoice, default):
            return True
    return False


def review(step: Step, eic: str) -> None:
    """Let a party back whose bar for debt has lost its cause (at-ch-2011 10.2)."""
    party = PARTIES.one(step.db, eic=eic)
    for bar in ADMISSIONS.all(step.db, ADMISSIONS.c.for_debt_to.is_not(None), party=eic):
        if not _still_barred(step, party, bar):
            bars.let_back(step, party, step.rulebooks[bar.border])


def lift_after_undo(step: Step, invoice: Invoice) -> list[Rulebook]:
    """End the bar of a default that is undone, unless it has another cause.

    Returns the border's rulebook if the party is not excluded there any more.
    """
    party = PARTIES.one(step.db, eic=invoice.party)
    rules = step.rules_for(invoice.direction)
    bar = ADMISSIONS.first(step.db, party=party.eic, border=rules.border)
    if bar and bar.for_debt_to and not bar.guarantee_needed and not _in_default(step, bar):
        if bar.until and bar.until > step.at:  # the operator's own bar goes on
            ADMISSIONS.change(step.db, bar, for_debt_to=None)
        else:
            bars.let_back(step, party, rules)
    return [] if standing_of(step.db, party, rules.border) is Standing.EXCLUDED else [rules]


def _in_default(step: Step, bar: Admission) -> bool:
    """Whether the party has yet to make good a default on this border that bars it."""
    for invoice in INVOICES.all(step.db, party=bar.party, defaulted=True):
        default = books.terms_of(step, invoice).default
        if invoice.direction.border == bar.border and default and default.bar:
            drawn = ledger.balance(step.db, Account.GUARANTOR, invoice=invoice.id)
            if invoices.open_amount(step.db, invoice) + drawn > 0:
                return True
    return False
