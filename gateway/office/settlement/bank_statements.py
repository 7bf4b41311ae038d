"""Taking in bank statements: each entry once, however often and in whatever form it is reported."""

from collections import Counter

from gateway.documents.camt.model import Entry, Statement, Transfer
from gateway.market.time import day_of
from gateway.office.common.step import Step
from gateway.office.settlement import bank_batches, bank_lines
from gateway.office.settlement.bank_faults import FaultyBankFile, FileAheadOfTime
from gateway.office.settlement.bank_repeats import Repeats
from gateway.office.settlement.commands import ImportStatements
from gateway.store import alerts
from gateway.store.bank import BankLine
from gateway.store.bank_reports import STATEMENT_PAGES, Sighting, StatementPage


def take(step: Step, command: ImportStatements) -> Counter[str]:
    """Take in a file's statements. Counts the payments: matched, waiting, known and pending."""
    counts: Counter[str] = Counter()
    for statement in command.statements:
        book = _book_of(step, command.file, statement)
        _note_page(step, book, statement)
        entries = _entries_by_name(statement)
        repeats = Repeats(step, entries)
        counts["pending"] += statement.pending
        for name, entry in entries.items():
            if entry.day <= day_of(step.at):
                counts.update(_take_entry(step, book, statement, name, entry, repeats))
            elif statement.intraday:  # after the bank's cut-off; the statement will bring it
                counts["pending"] += 1
            else:
                raise FileAheadOfTime(
                    f"{command.file}: an entry is booked on {entry.day}, which is yet to come."
                )
    for reason in command.passed_over:
        step.alert(f"bank account {reason}", f"A part of {command.file} is not booked: {reason}.")
    return counts


def _entries_by_name(statement: Statement) -> dict[str, Entry]:
    """Give each entry a name by which it is recognised when it is reported again.

    The name is the bank's reference or else the statement's id, with the day, amount and a count.
    """
    named = {}
    seen = Counter[str]()
    for entry in statement.entries:
        if entry.amount:
            key = f"{entry.bank_reference or statement.id} {entry.day} {entry.amount:.2f}"
            seen[key] += 1
            named[f"{key} #{seen[key]}"] = entry
    return named


def _book_of(step: Step, file: str, statement: Statement) -> str:
    tsos = {tso for rules in step.rulebooks.values() for tso in rules.tsos}
    for payee in step.settings.payees:
        if payee.iban == statement.iban and payee.tso in tsos:
            return payee.tso
    raise FaultyBankFile(
        f"{file}: the account {statement.iban} belongs to no TSO of this office. "
        "Check the file, or add the IBAN to that TSO's [[payee]] table in office.toml."
    )


def _note_page(step: Step, book: str, statement: Statement) -> None:
    """Store how far a statement reaches. While one of its pages is missing, there is an alert."""
    if statement.form != "053" or statement.last_day is None:
        return
    number = 1 if statement.page is None else statement.page
    day = min(statement.last_day, day_of(step.at))
    if again := STATEMENT_PAGES.first(step.db, book=book, statement=statement.id, page=number):
        STATEMENT_PAGES.change(step.db, again, day=max(day, again.day))  # ids may be reused
    else:
        last = statement.last_page
        page = StatementPage(book=book, statement=statement.id, page=number, last=last, day=day)
        STATEMENT_PAGES.add(step.db, page)

    pages = STATEMENT_PAGES.all(step.db, book=book, statement=statement.id)
    numbers = {each.page for each in pages}
    end = max(numbers) if pages[-1].last else max(numbers) + 1
    missing = [number for number in range(1, end + 1) if number not in numbers]
    topic = f"bank statement {book} {statement.id}"
    if missing:
        text = f"Page {missing[0]} of the statement {statement.id} for {statement.iban} is missing."
        step.alert(topic, f"{text} Fetch it from the bank, and import it.")
    else:
        alerts.resolve(step.db, topic)
        STATEMENT_PAGES.change(step.db, pages[-1], until=max(each.day for each in pages))


def _take_entry(
    step: Step, book: str, statement: Statement, name: str, entry: Entry, repeats: Repeats
) -> list[str]:
    """Enter the payments of one entry. Returns for each: "known", "matched" or "waiting"."""
    transfers = bank_batches.payments_of(step, entry)
    lines = [_new_line(book, statement, name, entry, transfer) for transfer in transfers]
    seen = Sighting(
        line=0,
        form=statement.form,
        statement=statement.id,
        page=f"from {statement.opening}" if statement.page is None else str(statement.page),
        entry=name,
        identified=bool(entry.bank_reference),
    )
    if repeats.is_known_in_another_shape(lines, seen, entry.amount):
        return ["known"] * len(lines)

    outcomes = []
    for line, transfer in zip(lines, transfers, strict=True):
        if stored := repeats.stored_as(line, seen, transfer):
            repeats.note(stored, seen, is_new=False)
            outcomes.append("known")
            continue
        doubt: str | None = "Its details do not add up to it."
        if not transfer.unclear:
            doubt = repeats.doubt(line, seen)
        entered = bank_lines.enter(step, line, doubt, returned=transfer.returned)
        repeats.note(entered, seen, is_new=True)
        outcomes.append("waiting" if entered.waiting else "matched")
    return outcomes


def _new_line(
    book: str, statement: Statement, name: str, entry: Entry, transfer: Transfer
) -> BankLine:
    return BankLine(
        id=0,
        book=book,
        statement=statement.id,
        entry=name,
        identified=bool(entry.bank_reference),
        notification=statement.notification or statement.intraday,
        day=entry.day,
        amount=transfer.amount,
        name=transfer.name,
        reference=transfer.reference,
        waiting=transfer.amount,
        note="",
    )
