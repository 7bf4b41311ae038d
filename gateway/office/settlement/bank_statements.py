"""Taking in bank statements: each entry once, however often and in whatever form it is reported."""

from collections import Counter
from collections.abc import Container, Mapping, Sequence
from decimal import Decimal

from gateway.documents.camt import Entry, Statement, Transfer
from gateway.errors import Refusal
from gateway.market.payment_reference import invoices_named
from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.common.step import Step
from gateway.office.settlement import bank_lines
from gateway.office.settlement.commands import ImportStatements
from gateway.store.bank import BANK_LINES, DEBITS, BankLine


def take(step: Step, command: ImportStatements) -> Counter[str]:
    """Take in a file's statements. Counts the payments: matched, waiting, known and pending."""
    counts: Counter[str] = Counter()
    for statement in command.statements:
        book = _book_of(step, command.file, statement)
        entries = _entries_by_name(statement)
        counts["pending"] += statement.pending
        for name, entry in entries.items():
            if entry.day > day_of(step.at):
                raise Refusal(
                    f"{command.file}: an entry is booked on {entry.day}, which is yet to come."
                )
            counts.update(_take_entry(step, book, statement, name, entries))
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
    raise Refusal(
        f"{file}: the account {statement.iban} belongs to no TSO of this office. "
        "Check the file, or add the IBAN to that TSO's [[payee]] table in office.toml."
    )


def _transfers(step: Step, entry: Entry) -> Sequence[Transfer]:
    """An entry's payments. One sum for a whole batch of our direct debits stands for each debit."""
    if entry.batch and len(entry.transfers) == 1:
        debits = DEBITS.all(step.db, batch=entry.batch)
        if debits and sum(debit.amount for debit in debits) == entry.amount:
            return [Transfer(amount=debit.amount, reference=debit.invoice) for debit in debits]
    return entry.transfers


def _may_be(line: BankLine, new: BankLine) -> bool:
    """Whether two lines may be one payment, which a statement and a notification word apart."""
    names = invoices_named(new.reference)
    others = invoices_named(line.reference)
    return line.amount == new.amount and (not names or not others or names == others)


def _is_same(line: BankLine, new: BankLine) -> bool:
    if line.notification != new.notification:
        return _may_be(line, new)
    return (line.amount, line.name, line.reference) == (new.amount, new.name, new.reference)


def _is_known_in_another_form(
    step: Step, earlier: Sequence[BankLine], new: Sequence[BankLine], total: Decimal
) -> bool:
    """Whether the entry is stored as one sum and now comes in details, or the other way round.

    A stored sum that still waits is dismissed here, so that its details can take its place.
    """
    comes_in_details = len(new) > 1
    names_an_invoice = bool(invoices_named(new[0].reference))
    if not comes_in_details and not names_an_invoice and len(earlier) > 1:
        return all(line.amount != total for line in earlier[1:])
    if not earlier or earlier[0].amount != total:
        return False
    stored = earlier[0]
    tells_more = comes_in_details or (names_an_invoice and not invoices_named(stored.reference))
    if tells_more and stored.waiting == total:
        bank_lines.dismiss(step, stored, f"Replaced by the details in {new[0].statement}")
        BANK_LINES.change(step.db, stored, entry=f"{stored.entry} replaced", amount=ZERO)
        return False
    return comes_in_details


def _take_entry(
    step: Step, book: str, statement: Statement, name: str, entries: Mapping[str, Entry]
) -> list[str]:
    """Enter the payments of one entry. Returns for each: "known", "matched" or "waiting"."""
    entry = entries[name]
    transfers = _transfers(step, entry)
    lines = [_new_line(book, statement, name, entry, transfer) for transfer in transfers]
    earlier = BANK_LINES.all(step.db, book=book, day=entry.day, entry=name)
    if _is_known_in_another_form(step, earlier, lines, entry.amount):
        return ["known"] * len(lines)

    # Read them again, as a sum may just have been replaced.
    earlier = BANK_LINES.all(step.db, book=book, day=entry.day, entry=name)
    outcomes = []
    for line, transfer in zip(lines, transfers, strict=True):
        same = [each for each in earlier if _is_same(each, line)]
        if same:
            earlier.remove(same[0])
            outcomes.append("known")
            continue
        doubt: str | None = "Its details do not add up to it."
        if not transfer.unclear:
            doubt = _doubt(step, line, earlier, entries)
        entered = bank_lines.enter(step, line, doubt, returned=transfer.returned)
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
        notification=statement.notification,
        day=entry.day,
        amount=transfer.amount,
        name=transfer.name,
        reference=transfer.reference,
        waiting=transfer.amount,
        note="",
    )


def _doubt(
    step: Step, new: BankLine, same_entry: Sequence[BankLine], listed: Container[str]
) -> str | None:
    """Why a new line may repeat a stored one, if it may.

    Two references of the bank's tell payments apart only within one kind of report.
    """
    for line in BANK_LINES.all(step.db, book=new.book, day=new.day, amount=new.amount):
        told_apart = line.identified and new.identified and line.notification == new.notification
        elsewhere = line.entry not in listed and not told_apart
        if (elsewhere or line in same_entry) and _may_be(line, new):
            return f"It may repeat line {line.id}, which has the same day and amount."
    return None
