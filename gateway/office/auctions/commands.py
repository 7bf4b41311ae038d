"""The operator's commands about auctions."""

from datetime import datetime
from decimal import Decimal

from gateway.engine.command import Command, Explanation
from gateway.market.rulebook import Section

# Each with its start, its end, and the MW that remain
MaintenancePeriods = tuple[tuple[datetime, datetime, Decimal], ...]
# Its MW and its price. In a daily auction, either may have a value for each hour.
PaperBid = tuple[int | tuple[int, ...], Decimal | tuple[Decimal, ...]]


class CreateAuction(Command):
    """Plan an auction. Without `offered`, it waits for a TSO's document."""

    id: str
    direction: str
    period: str
    offered: tuple[int, ...]
    opens: datetime
    closes: datetime
    product: str = "base"
    maintenance: MaintenancePeriods = ()
    results: datetime | None = None
    contest_until: datetime | None = None
    mtu: int = 60
    reserve_price: Decimal = Decimal(0)


class CalendarRow(Section):
    """One auction of a calendar file.

    The times are ISO 8601. A date alone takes the rulebook's time of day.
    """

    line: int
    id: str | None = None
    direction: str
    period: str
    product: str = "base"
    offered: tuple[int, ...] = ()
    maintenance: MaintenancePeriods = ()
    opens: str
    closes: str
    results: str | None = None
    contest_until: str | None = None
    reserve_price: Decimal = Decimal(0)


class LoadCalendar(Command):
    file: str
    rows: tuple[CalendarRow, ...]


class CapacityRow(Section):
    """The MW of one direction from `start` up to `end`. `line` is its line in a sheet."""

    line: int = 0
    direction: str
    start: datetime
    end: datetime
    mw: int


class EnterCapacity(Command):
    """Enter NTC values on a TSO's word or, with `auction`, that auction's offer.

    Without `tso`, each direction's values are those of its exporting TSO.
    """

    rows: tuple[CapacityRow, ...]
    tso: str | None = None
    auction: str | None = None


class AboutAuction(Command):
    id: str
    reason: Explanation


class CancelAuction(AboutAuction):
    """Call an auction off, or undo its result."""


class RepeatAuction(AboutAuction):
    opens: datetime | None = None
    closes: datetime


class PostponeAuction(RepeatAuction):
    keep_bids: bool = False


class ContestResult(AboutAuction):
    party: str
    received: datetime | None = None


class AnswerContest(AboutAuction):
    party: str
    upheld: bool


class OnPaper(Command):
    """What a party has sent on paper.

    `operator` is the person who enters it, where that is not the login's name.
    """

    auction: str
    party: str
    via: str
    received: datetime
    phoned: bool = False
    operator: str | None = None


class EnterBids(OnPaper):
    """Enter a form's bids. `hours` are the first and the last for which they hold."""

    bids: tuple[PaperBid, ...]
    hours: tuple[int, int] | None = None
    all_or_nothing: bool = False


class WithdrawBids(OnPaper):
    """Enter a party's written withdrawal of its bids."""


class StrikeForm(AboutAuction):
    """Take back a party's form that the operator has entered wrongly."""

    party: str


class SetOwnLimits(Command):
    """Replace all three of a party's limits. The prices are in EUR/MWh, and None is no limit."""

    eic: str
    highest_mw: int | None = None
    warn_price: Decimal | None = None
    refuse_price: Decimal | None = None
