"""The audit of the money ledger against invoices, charges and bank lines."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from sqlalchemy import Connection

from gateway.market.money import euro
from gateway.store import ledger
from gateway.store.bank import BANK_LINES
from gateway.store.invoices import CHARGES, INVOICES, Charge
from gateway.store.ledger import Account

# What the audit adds up, and the accounts of the ledger that must hold the same
_ACCOUNTS = {
    "earned": (Account.INCOME, Account.INTEREST),
    "waiting": (Account.ACCRUED, Account.PAYABLE),
    "prepaid": (Account.PREPAID,),
    "suspense": (Account.SUSPENSE,),
}


def check_money(db: Connection) -> Iterator[str]:
    """Name each place where the ledger differs from the charges, bank lines or invoices."""
    charges = CHARGES.all(db)
    yield from _check_accounts(db, charges)
    yield from _check_invoices(db, charges)


def _check_accounts(db: Connection, charges: Sequence[Charge]) -> Iterator[str]:
    expected: dict[str, dict[str, Decimal]] = {name: defaultdict(Decimal) for name in _ACCOUNTS}
    for charge in charges:
        expected["earned"][charge.book] -= charge.net
        if charge.invoice is None:
            expected["waiting"][charge.book] += charge.net
            expected["prepaid"][charge.book] -= charge.prepaid
    for line in BANK_LINES.all(db):
        expected["suspense"][line.book] -= line.waiting

    for name, accounts in _ACCOUNTS.items():
        gaps = expected[name]
        for account in accounts:
            for book, amount in ledger.balances(db, account, "book").items():
                gaps[book] -= amount
        for book, gap in gaps.items():
            if gap:
                yield (
                    f"In the books of {book}, the ledger differs by "
                    f"{euro(gap)} EUR on {accounts[0]}."
                )


def _check_invoices(db: Connection, charges: Sequence[Charge]) -> Iterator[str]:
    lines: dict[str | None, Decimal] = defaultdict(Decimal)
    for charge in charges:
        lines[charge.invoice] += charge.net
    vat = ledger.balances(db, Account.VAT, "invoice")
    pro_forma_vat = ledger.balances(db, Account.PRO_FORMA_VAT, "invoice")
    for invoice in INVOICES.all(db):
        booked_vat = -vat.get(invoice.id, 0) - pro_forma_vat.get(invoice.id, 0)
        expected = (0, 0) if invoice.void else (invoice.net, invoice.vat)
        if (lines[invoice.id], booked_vat) != expected:
            yield f"Invoice {invoice.id} is for {euro(invoice.gross)} EUR; the ledger differs."
