"""The audit of the money ledger against invoices, charges and bank lines."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from sqlalchemy import Connection

from gateway.market.money import euro
from gateway.store import ledger
from gateway.store.bank import BANK_LINES
from gateway.store.invoices import CHARGES, INVOICES
from gateway.store.ledger import Account


def check_money(db: Connection) -> Iterator[str]:
    """The ledger agrees with the invoices, with the charges, and with the bank's waiting lines."""
    sums: dict[tuple[str, str | None], Decimal] = defaultdict(Decimal)
    for charge in CHARGES.all(db):
        sums["earned", charge.book] -= charge.net
        sums["lines", charge.invoice] += charge.net
        if charge.invoice is None:
            sums["waiting", charge.book] += charge.net
            sums["prepaid", charge.book] -= charge.prepaid
    for line in BANK_LINES.all(db):
        sums["suspense", line.book] -= line.waiting
    for name, accounts in (
        ("earned", (Account.INCOME, Account.INTEREST)),
        ("waiting", (Account.ACCRUED, Account.PAYABLE)),
        ("prepaid", (Account.PREPAID,)),
        ("suspense", (Account.SUSPENSE,)),
    ):
        for account in accounts:
            for book, amount in ledger.balances(db, account, "book").items():
                sums[name, book] -= amount
        for (which, book), gap in sums.items():
            if which == name and gap:
                yield (
                    f"In the books of {book}, the ledger differs by "
                    f"{euro(gap)} EUR on {accounts[0]}."
                )
    vat, provisional = (
        ledger.balances(db, a, "invoice") for a in (Account.VAT, Account.PRO_FORMA_VAT)
    )
    for invoice in INVOICES.all(db):
        booked = sums["lines", invoice.id], -vat.get(invoice.id, 0) - provisional.get(invoice.id, 0)
        if booked != ((0, 0) if invoice.void else (invoice.net, invoice.vat)):
            yield f"Invoice {invoice.id} is for {euro(invoice.gross)} EUR; the ledger differs."
