"""Undoing a default: its draw, its price changes, its bar and its forfeits."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal

from gateway.errors import Refusal
from gateway.market import billing
from gateway.market.money import euro
from gateway.market.profile import ZERO, Profile, plain
from gateway.market.rulebook import Rulebook
from gateway.market.time import DAY, at, day_of
from gateway.office.accounts import books
from gateway.office.accounts.charges import CAPACITY
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import (
    calling_in,
    collateral,
    corrections,
    exclusion,
    invoicing,
    lost_mw,
    lost_prices,
    payments,
)
from gateway.office.settlement.commands import ReinstateDebtor
from gateway.office.settlement.lost_mw import Loss
from gateway.store import alerts, invoices
from gateway.store.alerts import ALERTS
from gateway.store.auctions import Stage
from gateway.store.debts import EXPIRIES, Expiry
from gateway.store.invoices import CHARGES, INVOICES, Invoice, Paper
from gateway.store.ledger import BOOKINGS, Account
from gateway.store.rights import RIGHTS


def standing_default(step: Step, invoice: Invoice) -> Expiry | None:
    """The default that has run on an invoice and is not undone, if there is one."""
    expiry = EXPIRIES.first(step.db, invoice=invoice.id)
    if expiry and expiry.ran_after is not None:
        return expiry
    default = books.terms_of(step, invoice).default
    if not (invoice.defaulted and default):
        return None
    # Older versions kept no record. They ran a default as soon as the last day had ended.
    last_day = billing.last_day_to_pay(books.rules_of(step, invoice).calendar, default, invoice.due)
    ran = max(at(last_day + DAY), invoice.held_until or at(last_day))
    return Expiry(
        invoice=invoice.id,
        last_day=last_day,
        waiting=False,
        ran_after=_last_before(step, invoice, ran),
    )


def _last_before(step: Step, invoice: Invoice, instant: datetime) -> int:
    entries = BOOKINGS.all(step.db, invoice=invoice.id)
    return max((entry.id for entry in entries if entry.at < instant), default=entries[0].id)


def needed_to_undo(step: Step, invoice: Invoice, day: date) -> Decimal | None:
    """What a payment on that day must bring to undo a default. None if it cannot undo one.

    That is what was open when the default ran, less the payments in time that are known since.
    """
    expiry = standing_default(step, invoice)
    if expiry is None or day > expiry.last_day or _is_cancelled(step, invoice):
        return None
    needed = ZERO
    for entry in BOOKINGS.all(step.db, invoice=invoice.id):
        if entry.moves_cash and entry.value_day <= expiry.last_day:
            needed -= entry.effect_on(Account.BANK) + entry.effect_on(Account.SUSPENSE)
        elif not entry.moves_cash and entry.id <= (expiry.ran_after or 0):
            needed += entry.effect_on(Account.RECEIVABLE)
    return max(needed, ZERO)


def _is_cancelled(step: Step, invoice: Invoice) -> bool:
    if not (invoice.auction and invoice.horizon and invoice.horizon.long_term):
        return False
    return step.auction(invoice.auction).stage == Stage.CANCELLED


@contextmanager
def undone(step: Step, invoice: Invoice, why: str, day: date) -> Iterator[Invoice]:
    """Undo an invoice's default around the payment of that `day`, which the caller books inside.

    It yields the invoice that is open again. For a void pro forma invoice that is a new one.
    """
    expiry = standing_default(step, invoice)
    assert expiry is not None and expiry.ran_after is not None
    EXPIRIES.remove(step.db, expiry)
    invoice = INVOICES.change(step.db, invoice, defaulted=False)
    losses = lost_mw.release(step, invoice)
    undrawn = collateral.undo_draw(step, invoice, expiry.ran_after, day)
    for loss in _with_own_right(step, invoice, losses):
        lost_prices.charge_again(step, loss, expiry.ran_after)
    payable = _replace_if_void(step, invoice)
    payments.use_money_on_account(step, payable, day)

    yield payable

    payments.follow_up(step, payable)
    for loss in losses:
        payments.update_right(step, loss.right.cai)
    for rules in exclusion.lift_after_undo(step, invoice):
        _give_time_back(step, invoice.party, rules)
    for loss in losses:
        lost_mw.hand_back(step, loss)
        lost_prices.refund_what_is_gone(step, loss)
    _tell(step, invoice, why, losses, undrawn)


def _give_time_back(step: Step, party: str, rules: Rulebook) -> None:
    """Undo the calling in of debts. Instalments on a pro forma invoice wait for their own days."""
    for invoice in calling_in.take_back(step, party, rules):
        lines = CHARGES.all(step.db, invoice=invoice.id)
        if invoice.kind == Paper.PRO_FORMA and any(line.bill_on > invoice.issued for line in lines):
            corrections.void(step, invoice, "Exclusion undone")


def _with_own_right(step: Step, invoice: Invoice, losses: list[Loss]) -> list[Loss]:
    """A default can take a right's price off although no MW were left to take."""
    default = books.terms_of(step, invoice).default
    if not default or default.owes == "price" or any(invoice.cai == e.right.cai for e in losses):
        return losses
    return [*losses, Loss(RIGHTS.one(step.db, cai=invoice.cai), Profile(), Profile())]


def _replace_if_void(step: Step, invoice: Invoice) -> Invoice:
    """Issue a void pro forma invoice anew, with the months that were due on its day."""
    if not invoice.void:
        return invoice
    terms = books.terms_of(step, invoice)
    first_month = day_of(RIGHTS.one(step.db, cai=invoice.cai).start).replace(day=1)
    lines = []
    for line in CHARGES.all(step.db, cai=invoice.cai, kind=CAPACITY, invoice=None):
        if billing.invoice_day(terms, first_month, line.month, invoice.issued) <= invoice.issued:
            lines.append(line)
    return invoicing.issue(step, lines, due=invoice.due) if lines else invoice


def _tell(step: Step, invoice: Invoice, why: str, losses: list[Loss], undrawn: Decimal) -> None:
    """Tell the party what is undone. The operator gets an alert if any MW stay lost."""
    news = [f"The default of {invoice.id} is undone: {why.rstrip('.')}."]
    if undrawn:
        news.append(f"{euro(undrawn)} EUR of collateral are free again.")
    for loss in losses:
        if loss.back:
            news.append(f"{plain(loss.back.mwh)} MWh of {loss.right.cai} come back.")
        if loss.gone:
            news.append(
                f"{plain(loss.gone.mwh)} MWh of {loss.right.cai} stay lost, as they are sold again "
                "or past their gate. Their price is not charged."
            )
    text = " ".join(news)
    notify(step, invoice.party, "default-undone", invoice.id, text)
    for topic in ("default", "defaulted", "paid in time"):
        alerts.resolve(step.db, f"{topic} {invoice.id}")
    if any(loss.gone for loss in losses):
        advice = "Settle any further loss with the party."
        step.alert(f"paid in time {invoice.id}", f"{invoice.party}: {text} {advice}")


def reinstate(step: Step, command: ReinstateDebtor) -> str:
    """Undo a default on the operator's order. Returns what was undone, and what stands."""
    invoice = books.known(step, command.invoice)
    if standing_default(step, invoice) is None:
        raise Refusal(f"No default of {invoice.id} stands: none has run, or it is already undone.")
    if _is_cancelled(step, invoice):
        raise Refusal(f"{invoice.auction} is cancelled, so nothing of its default is left to undo.")
    with undone(step, invoice, command.reason, day_of(step.at)) as payable:
        left = invoices.open_amount(step.db, payable)
    text = f"The default is undone, and {euro(left)} EUR are open on {payable.id}."
    rest = ALERTS.first(step.db, open=True, topic=f"paid in time {invoice.id}")
    return f"{text} {rest.text}" if rest else text
