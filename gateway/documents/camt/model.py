"""What a bank reports. The journal stores these, so a new field needs a default."""

from datetime import date
from decimal import Decimal

from gateway.market.rulebook import Section


class Transfer(Section):
    """One payment of an entry. Money that went out is negative.

    An `unclear` one has details that do not add up to it. `batches` are the ids of the files, or
    of their blocks, in which the bank was asked for it.
    """

    amount: Decimal
    name: str = ""
    reference: str = ""
    returned: bool = False
    unclear: bool = False
    bank_reference: str = ""
    batches: tuple[str, ...] = ()


class Entry(Section):
    """One booking on the account. Its transfers add up to it. `batch` names a block of ours."""

    day: date
    bank_reference: str = ""
    batch: str = ""
    transfers: tuple[Transfer, ...]

    @property
    def amount(self) -> Decimal:
        return sum((each.amount for each in self.transfers), Decimal(0))


class Statement(Section):
    """One page of a statement, of a `notification` or of an `intraday` report.

    `pending` counts the entries that the bank has not booked yet. It covers the days from
    `first_day` to `last_day`. `page` is None if the bank does not number its pages.
    """

    id: str
    notification: bool = False
    intraday: bool = False
    iban: str
    entries: tuple[Entry, ...]
    pending: int = 0
    page: int | None = None
    last_page: bool = True
    opening: Decimal | None = None
    first_day: date | None = None
    last_day: date | None = None

    @property
    def form(self) -> str:
        """The number of its camt message."""
        if self.intraday:
            return "052"
        return "054" if self.notification else "053"
