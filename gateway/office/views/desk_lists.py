"""The lists of the operator's desk. Those that grow with the years come a page at a time."""

from datetime import date

from sqlalchemy import Connection

from gateway.market.profile import ZERO
from gateway.market.time import Interval
from gateway.office.accounts import books
from gateway.office.common.step import Step
from gateway.office.outages import missed
from gateway.office.parties.requirements import checklist
from gateway.office.views import money
from gateway.office.views.lookup import Record, find, known_party, present
from gateway.store import invoices, rights
from gateway.store.auctions import AUCTIONS, CONTESTS, PENDING, Contest
from gateway.store.bank import BANK_LINES, DEBITS
from gateway.store.bank_orders import PAYOUTS
from gateway.store.invoices import INVOICES, Invoice
from gateway.store.parties import ADMISSIONS, PARTIES, SERVERS, Standing
from gateway.store.rights import RIGHTS, Holding, Right
from gateway.store.trades import RESALES, TRANSFERS, Resale, Transfer


def trader_names(db: Connection) -> dict[str, str]:
    """The names of all parties but the TSOs, by EIC, in the order of the names."""
    traders = sorted(PARTIES.all(db, tso=False), key=lambda party: party.name.casefold())
    return {party.eic: party.name for party in traders}


def standings(db: Connection) -> dict[str, list[str]]:
    """The different standings that each party has on record, over all borders."""
    found: dict[str, list[str]] = {}
    for each in ADMISSIONS.all(db):
        if each.standing not in found.setdefault(each.party, []):
            found[each.party].append(each.standing)
    return found


def count_applicants(db: Connection) -> int:
    """How many registered parties wait for their admission."""
    return len({each.party for each in ADMISSIONS.all(db, standing=Standing.APPLIED)})


def papers_lacking(step: Step, eic: str) -> dict[str, str]:
    """The requirements that a party has yet to show to the operator, in words, by their keys."""
    party, lacking = known_party(step.db, eic), {}
    for rules in step.rulebooks.values():
        for requirement, met in checklist(step, party, rules):
            if not met and not requirement.balance_group_in:
                lacking[requirement.key] = requirement.text
    return lacking


def contests(db: Connection, auction: str) -> list[Contest]:
    return CONTESTS.all(db, auction=auction)


def unanswered_contests(db: Connection) -> list[Contest]:
    return CONTESTS.all(db, answered_at=None)


def auctions_waiting(step: Step) -> list[str]:
    """The auctions whose gate has passed without a result, and that wait for the operator."""
    past_gate = (AUCTIONS.c.stage.in_(PENDING), AUCTIONS.c.closes <= step.at)
    if not AUCTIONS.count(step.db, *past_gate):  # spares a look at each of a year's planned ones
        return []
    return [auction.id for auction, _ in missed.waiting(step.db)]


def uses_partners_servers(db: Connection) -> tuple[bool, bool]:
    """Whether the office collects from any party's own SFTP server, and whether it delivers."""
    servers = SERVERS.all(db)
    return any(each.collect_from for each in servers), any(each.deliver_to for each in servers)


def right(db: Connection, cai: str) -> Right:
    """The right with this CAI. An unknown one is refused."""
    return find(db, RIGHTS, "right", "rights", cai=cai)


def holdings_on(step: Step, day: date, eic: str | None) -> list[Holding]:
    """What all parties, or one, hold for a day or have held for it."""
    found = []
    for rules in step.rulebooks.values():
        for direction in rules.directions:
            found += rights.holdings(step.db, direction, Interval.of_day(day))
    return [each for each in found if eic in (None, each.holder)]


def transfers(db: Connection, eic: str | None, window: range) -> list[Transfer]:
    """A page of all transfers, or of those from and to one party, the newest first."""
    where = [(TRANSFERS.c.holder == eic) | (TRANSFERS.c.beneficiary == eic)] if eic else []
    return TRANSFERS.page(db, *where, order=(TRANSFERS.c.id.desc(),), window=window)


def resales(db: Connection, eic: str | None, window: range) -> list[Resale]:
    """A page of all resales, or of one party's, the newest first."""
    where = [RESALES.c.holder == eic] if eic else []
    return RESALES.page(db, *where, order=(RESALES.c.id.desc(),), window=window)


def invoice(step: Step, name: str) -> Invoice:
    """The invoice with this id or number. An unknown one is refused."""
    return books.known(step, name)


def may_be_charged_costs(step: Step, invoice: Invoice) -> bool:
    """Whether the invoice's rulebook lets the office charge for collecting it."""
    return bool(books.terms_of(step, invoice).collection_costs)


def can_default(step: Step, invoice: Invoice) -> bool:
    """Whether the invoice's rulebook has steps for when it stays unpaid."""
    return books.terms_of(step, invoice).default is not None


def all_invoices(db: Connection, eic: str | None, number: str, window: range) -> list[Record]:
    """A page of the invoices and credit notes whose number holds this text, the newest first."""
    where = [INVOICES.c.party == eic] if eic else []
    if number:
        named = (INVOICES.c.number, INVOICES.c.id)
        one, other = (column.icontains(number, autoescape=True) for column in named)
        where.append(one | other)
    order = (INVOICES.c.issued.desc(), INVOICES.c.id.desc())
    found = INVOICES.page(db, *where, order=order, window=window)
    return [money.summary(each, invoices.open_amount(db, each)) for each in found]


def bank_line(db: Connection, number: int) -> Record:
    return money.bank_line(find(db, BANK_LINES, "bank line", "bank list", id=number))


def bank_lines(db: Connection, window: range, *, waiting: bool) -> list[Record]:
    """A page of the bank's lines that wait, or of the others, the newest first."""
    which = BANK_LINES.c.waiting != ZERO if waiting else BANK_LINES.c.waiting == ZERO
    found = BANK_LINES.page(db, which, order=(BANK_LINES.c.id.desc(),), window=window)
    return [money.bank_line(each) for each in found]


def count_bank_lines_waiting(db: Connection) -> int:
    return BANK_LINES.count(db, BANK_LINES.c.waiting != ZERO)


def bank_orders(db: Connection, file: str) -> list[Record]:
    """The orders of a debit file or a payout file that are not withdrawn."""
    step, records = present(db), []
    for rows in (DEBITS, PAYOUTS):
        for order in rows.all(db, file=file):
            party = INVOICES.one(db, id=order.invoice).party
            whose = {
                "name": PARTIES.one(db, eic=party).name,
                "iban": books.details(step, party).iban,
            }
            records.append(
                whose | {"invoice": order.invoice, "day": order.day, "amount": order.amount}
            )
    return records
