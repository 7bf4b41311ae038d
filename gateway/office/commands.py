"""Operators' commands as data. The journal keeps them in this form, under their class names."""

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import AfterValidator

from gateway.config.office import InterestRate, Payee, VatRate
from gateway.errors import Refusal
from gateway.market.rulebook import Section

_LONGEST_REASON = 350  # with the office's own words it fits a document's 512 characters


def _reason(text: str) -> str:
    text = " ".join(text.split())
    if not text or len(text) > _LONGEST_REASON or not text.isprintable():
        raise Refusal(f"A reason is plain text of 1 to {_LONGEST_REASON} characters.")
    return text


Explanation = Annotated[str, AfterValidator(_reason)]
# Each with its start, its end, and the MW that remain
MaintenancePeriods = tuple[tuple[datetime, datetime, Decimal], ...]


class Command(Section):
    """A released field keeps its name and meaning, and a new one has a default."""


class AdoptSettings(Command):
    """The part of the configuration that decides outcomes, with the text of each rulebook."""

    eic: str
    name: str
    official_schemas: str | None
    vat: tuple[VatRate, ...]
    rulebooks: tuple[str, ...]
    remind_minutes: int | None = None
    interest: tuple[InterestRate, ...] = ()
    payees: tuple[Payee, ...] = ()


class PartyDetails(Command):
    """A field that is None stays as it is."""

    eic: str
    name: str | None = None
    admitted: bool | None = None
    guarantee: Decimal | None = None
    related_to: tuple[str, ...] | None = None
    acts_for: tuple[str, ...] | None = None
    channel: Literal["folder", "mail", "sftp"] | None = None
    fallback: Literal["folder", "mail", "sftp", "none"] | None = None
    certificates: tuple[str, ...] | None = None
    email: str | None = None
    unsigned_mail: bool | None = None
    ssh_keys: tuple[str, ...] | None = None
    balance_group_in: tuple[str, ...] | None = None
    dialect: str | None = None


class AddParty(PartyDetails):
    name: str


class UpdateParty(PartyDetails):
    pass


class PartyRow(PartyDetails):
    line: int


class ImportParties(Command):
    file: str
    rows: tuple[PartyRow, ...]


class SetServer(Command):
    """Without a host, the party has none."""

    eic: str
    host: str | None = None
    port: int = 22
    user: str = ""
    host_key: str = ""
    deliver_to: str | None = None
    collect_from: str | None = None


class OnBorders(Command):
    """Without `rulebooks`, it holds on every border where it can."""

    eic: str
    rulebooks: tuple[str, ...] = ()


class Apply(OnBorders):
    meets: tuple[str, ...] = ()


class Admit(Apply):
    pass


class Refuse(OnBorders):
    reason: Explanation


class Bar(OnBorders):
    standing: Literal["suspended", "excluded"]
    reason: Explanation
    until: datetime | None = None
    approved_by: tuple[str, ...] = ()


class Readmit(OnBorders):
    pass


class Deregister(OnBorders):
    pass


class Arrange(Command):
    """The months are given by their first days."""

    eic: str
    rulebook: str | None = None
    first_month: date
    last_month: date | None = None
    received: datetime | None = None


class Join(Arrange):
    balance_group: str
    zone: str | None = None


class Partner(Arrange):
    """`eic` nominates in `zone`, and `partner` on the other side."""

    partner: str
    zone: str


class EndArrangement(Arrange):
    pass


class CreateAuction(Command):
    """Without `offered`, the auction waits for a TSO's document."""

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


class CalendarRow(Section):
    """The times are ISO 8601; a date alone takes the rulebook's time of day."""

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


class LoadCalendar(Command):
    file: str
    rows: tuple[CalendarRow, ...]


class AboutAuction(Command):
    id: str
    reason: Explanation


class CancelAuction(AboutAuction):
    pass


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
    """`operator` is the person who enters it, where that is not the login's name."""

    auction: str
    party: str
    via: str
    received: datetime
    phoned: bool = False
    operator: str | None = None


class EnterBids(OnPaper):
    """Each bid is its MW and its price; `hours` are the first and the last."""

    bids: tuple[tuple[int, Decimal], ...]
    hours: tuple[int, int] | None = None
    all_or_nothing: bool = False


class WithdrawBids(OnPaper):
    pass


class Curtail(Command):
    """`limit` is one value, or one for each hour."""

    direction: str
    start: datetime
    end: datetime
    limit: tuple[int, ...]
    cause: str
    tso: str | None = None
    order: str | None = None


class Announce(Command):
    title: str
    text: str


class WithdrawAnnouncement(Command):
    id: int


class ReportLogin(Command):
    """Without `eic`, the login is an operator's."""

    login: str
    eic: str | None = None
    done: Literal["made", "reset", "disabled"]
