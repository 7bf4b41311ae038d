"""The accountant's own numbers for accounts, parties and VAT codes."""

from collections.abc import Sequence

from gateway.config.office.accounting import Ledger
from gateway.errors import Refusal
from gateway.store.ledger import Account


class Chart:
    """The `[[ledger]]` tables of `office.toml`. A TSO's own table goes before the common one."""

    def __init__(self, tables: Sequence[Ledger] = ()) -> None:
        for table in tables:
            if unknown := sorted(set(table.accounts) - set(Account)):
                raise Refusal(
                    f"office.toml: ledger.accounts names {unknown[0]!r}, which is no account. "
                    f"The accounts are {', '.join(Account)}."
                )
        self._tables = sorted(tables, key=lambda table: table.tso is None)

    def _of(self, book: str) -> list[Ledger]:
        return [table for table in self._tables if table.tso in (book, None)]

    def number(self, book: str, account: str, party: str | None = None) -> str | None:
        """An account's number, or None. A party's own number stands for `receivable`."""
        for table in self._of(book):
            if account == Account.RECEIVABLE and party in table.parties:
                return table.parties[party]
        for table in self._of(book):
            if account in table.accounts:
                return table.accounts[account]
        return None

    def vat_code(self, book: str, code: str) -> str:
        for table in self._of(book):
            if code in table.vat_codes:
                return table.vat_codes[code]
        return code
