"""Proving that the record is whole, and that the outputs follow from the journal alone."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path

from sqlalchemy import Connection, func, select

from gateway.config.home import Home
from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.profile import Profile
from gateway.office import engine
from gateway.office.auctions import results
from gateway.office.step import product_of
from gateway.office.use_cases import COMMANDS
from gateway.store import blobs, journal, ledger, logins, rights, snapshots
from gateway.store.auctions import AUCTIONS, BIDS, Stage
from gateway.store.bank import BANK_LINES
from gateway.store.blobs import BLOBS
from gateway.store.database import Database
from gateway.store.deadlines import DEADLINES
from gateway.store.invoices import CHARGES, INVOICES
from gateway.store.journal import Entry
from gateway.store.ledger import Account
from gateway.store.messages import MESSAGES, Message
from gateway.store.outbox import OUTBOX
from gateway.store.rights import MOVEMENTS, RIGHTS
from gateway.store.rows import METADATA

# These tables and columns also hold what the channels and the operator do outside the journal.
_NOT_DERIVED = {"alerts", "blobs", "journal", "meta", *logins.PRIVATE}
_OF_CHANNELS = {
    "messages": ("source",),
    "outbox": ("delivered_at", "attempts", "error", "held", "route", "resends"),
}


@dataclass(frozen=True)
class Report:
    entries: int
    head: str
    problems: list[str]
    replayed_from: int | None = None


def verify(db: Connection) -> Report:
    problems: list[str] = []
    for check in (_chain, _files, _rights, _money):
        try:
            problems.extend(check(db))
        except (ValueError, LookupError, TypeError, ArithmeticError) as error:
            problems.append(
                f"A stored value is damaged and cannot be read: {type(error).__name__}."
            )
    return Report(*journal.head(db), problems)


def _chain(db: Connection) -> Iterator[str]:
    seq, previous, arrivals, sent = 0, journal.GENESIS, 0, 0
    for entry in journal.entries(db):
        if entry.seq != seq + 1:
            yield f"Journal entry {seq + 1} is missing."
        elif entry.hash != journal.link(previous, entry.seq, entry.at, entry.kind, entry.body):
            yield f"Journal entry {entry.seq} was altered."
        else:
            yield from _rows_of(db, entry)
        arrivals += entry.kind == "arrival"
        sent += len(entry.facts.get("sent", ()))
        seq, previous = entry.seq, entry.hash
    if (seq, previous) != journal.head(db):
        yield f"The journal ends at entry {seq}, but its head is entry {journal.head(db)[0]}."
    for name, rows, count in (("messages", MESSAGES, arrivals), ("outgoing files", OUTBOX, sent)):
        if (found := db.scalar(select(func.count()).select_from(rows.table))) != count:
            yield f"There are {found} {name}, but the journal has {count}."


def _rows_of(db: Connection, entry: Entry) -> Iterator[str]:
    facts = entry.facts
    if entry.kind == "arrival":
        if MESSAGES.first(db, received_at=entry.at, **facts) is None:
            yield f"Message {facts['id']} differs from journal entry {entry.seq}, or is missing."
    elif [[o.party, o.name, o.sha] for o in OUTBOX.all(db, step=entry.seq)] != facts["sent"]:
        yield f"The outbox differs from what journal entry {entry.seq} sent."


def _files(db: Connection) -> Iterator[str]:
    for sha, content in db.execute(select(BLOBS.table), execution_options={"yield_per": 20}):
        if blobs.digest(content) != sha:
            yield f"The stored file {sha} was altered."
    for column in (MESSAGES.c.sha, MESSAGES.c.envelope, OUTBOX.c.sha, AUCTIONS.c.rulebook):
        for sha in db.scalars(
            select(column).where(~select(BLOBS.c.sha).filter_by(sha=column).exists())
        ):
            if sha is not None:
                yield f"The stored file {sha} is missing."


def _rights(db: Connection) -> Iterator[str]:
    """In every hour, what an auction allocated is held, resold, curtailed or lapsed."""
    for auction in AUCTIONS.all(db):
        span, found = auction.period.interval, []
        for right in RIGHTS.all(db, auction=auction.id):
            accounts = rights.balances(MOVEMENTS.all(db, cai=right.cai), span)
            for account, mw in accounts.items():
                if account != rights.AUCTIONED:
                    found.append(mw)
                    if mw != mw.positive():
                        yield f"The account {account} of {right.cai} is negative."
        bids, product = BIDS.all(db, auction=auction.id), product_of(db, auction)
        awarded, expected = Profile(), Profile()
        if auction.prices and auction.stage != Stage.CANCELLED:
            holdings = results.holdings(auction, product, bids).values()
            awarded = Profile.total(won for won, _ in holdings) - product.profile(auction.allocated)
            expected = Profile.total(held for _, held in holdings)
        if awarded or Profile.total(found) != expected:
            yield f"The rights of {auction.id} do not add up to what it allocated."


def _money(db: Connection) -> Iterator[str]:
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


def replay(db: Connection) -> Report:
    """Run the journal since the last upgrade through a copy, and compare outputs and tables."""
    report = verify(db)
    if report.problems:
        return report
    with tempfile.TemporaryDirectory() as folder:
        home = Home(Path(folder))
        home.data.mkdir()
        database = Database(home, create=True)
        try:
            with database.writing() as copy:
                upgrade, problems = snapshots.latest(db), list(_differences(db, copy))
                return Report(
                    report.entries, report.head, problems, upgrade.seq + 1 if upgrade else 1
                )
        finally:
            database.close()


def _differences(db: Connection, copy: Connection) -> Iterator[str]:
    if upgrade := snapshots.latest(db):
        snapshots.restore(db, copy, upgrade)
    for entry in journal.entries(db, upgrade.seq if upgrade else 0):
        try:
            _repeat(db, copy, entry)
        except Refusal as refusal:
            yield f"Journal entry {entry.seq} is refused on replay: {refusal}"
            return
        if journal.head(copy) != (entry.seq, entry.hash):
            yield f"Journal entry {entry.seq} ({entry.kind}) sends other documents on replay."
            return
    for table in METADATA.tables.values():
        columns = (each for each in table.c if each.name not in _OF_CHANNELS.get(table.name, ()))
        query = select(*columns).order_by(*table.primary_key)
        if table.name not in _NOT_DERIVED:
            streamed = query.execution_options(yield_per=1000)
            with db.execute(streamed) as stored, copy.execute(streamed) as derived:
                if any(one != other for one, other in zip_longest(stored, derived)):
                    yield f"The table {table.name} differs from what the journal gives."


def _repeat(db: Connection, copy: Connection, entry: Entry) -> None:
    facts = entry.facts
    facts.pop("sent", None)
    if entry.kind == "arrival":
        for sha in filter(None, (facts["sha"], facts["envelope"])):
            blobs.put(copy, blobs.get(db, sha))
        engine.store_arrival(copy, Message(received_at=entry.at, **facts))
    elif entry.kind == "deadline":
        engine.run_deadline(copy, DEADLINES.one(copy, **facts))
    elif entry.kind == "command":
        model = next(each for each in COMMANDS if each.__name__ == facts["command"])
        command = model.model_validate(facts["arguments"])
        engine.run_command(copy, entry.at, command, facts["operator"])
    else:
        message = MESSAGES.one(copy, id=facts["message"])
        engine.take_message(copy, message, set_aside=entry.kind == "set-aside")
