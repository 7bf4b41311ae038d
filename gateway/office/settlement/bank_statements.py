"""Taking in bank statements: each entry once, however often and in whatever form it is reported."""

from collections import Counter
from collections.abc import Container, Mapping, Sequence
from decimal import Decimal

from gateway.documents.camt import Entry, Statement, Transfer
from gateway.errors import Refusal
from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.common.step import Step
from gateway.office.settlement import bank_lines
from gateway.office.settlement.commands import ImportStatements
from gateway.store.bank import BANK_LINES, DEBITS, BankLine


def take(step: Step, command: ImportStatements) -> Counter[str]:
    """Counts the payments that were matched, that wait, and that were known or not yet booked."""
    counts: Counter[str] = Counter()
    for statement in command.statements:
        book, entries = _book_of(step, command.file, statement), _named(statement)
        counts["pending"] += statement.pending
        for name, entry in entries.items():
            if entry.day > day_of(step.at):
                raise Refusal(
                    f"{command.file}: an entry is booked on {entry.day}, which is yet to come."
                )
            counts.update(_take_entry(step, book, statement, name, entries))
    return counts


def _named(statement: Statement) -> dict[str, Entry]:
    """By the bank's reference or else the statement's id, with the day, the amount and a count."""
    named, seen = {}, Counter[str]()
    for entry in (each for each in statement.entries if each.amount):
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
    """One sum for a whole block of our direct debits stands for each of them."""
    asked = (
        DEBITS.all(step.db, batch=entry.batch) if entry.batch and len(entry.transfers) == 1 else []
    )
    if asked and sum(each.amount for each in asked) == entry.amount:
        return [Transfer(amount=each.amount, reference=each.invoice) for each in asked]
    return entry.transfers


def _may_be(line: BankLine, new: BankLine) -> bool:
    """A statement and a notification may word the same payment differently."""
    names, others = bank_lines.names_in(new.reference), bank_lines.names_in(line.reference)
    return line.amount == new.amount and (not names or not others or names == others)


def _is_same(line: BankLine, new: BankLine) -> bool:
    if line.notification != new.notification:
        return _may_be(line, new)
    return (line.amount, line.name, line.reference) == (new.amount, new.name, new.reference)


def _covers(
    step: Step, earlier: Sequence[BankLine], new: Sequence[BankLine], total: Decimal
) -> bool:
    """Whether the entry is known as one sum, or in details where it now comes as a sum.

    A sum that still waits gives way to its details.
    """
    if not new[1:] and not bank_lines.names_in(new[0].reference) and earlier[1:]:
        return all(line.amount != total for line in earlier[1:])
    if not earlier or earlier[0].amount != total:
        return False
    first, named = earlier[0], bank_lines.names_in(new[0].reference)
    tells_more = bool(new[1:] or (named and not bank_lines.names_in(first.reference)))
    if tells_more and first.waiting == total:
        bank_lines.dismiss(step, first, f"Replaced by the details in {new[0].statement}")
        BANK_LINES.change(step.db, first, entry=f"{first.entry} replaced", amount=ZERO)
        return False
    return bool(new[1:])


def _take_entry(
    step: Step, book: str, statement: Statement, name: str, entries: Mapping[str, Entry]
) -> list[str]:
    entry, outcomes = entries[name], []
    transfers = _transfers(step, entry)
    lines = [
        BankLine(
            id=0,
            book=book,
            statement=statement.id,
            entry=name,
            identified=bool(entry.bank_reference),
            notification=statement.notification,
            day=entry.day,
            amount=each.amount,
            name=each.name,
            reference=each.reference,
            waiting=each.amount,
            note="",
        )
        for each in transfers
    ]
    if _covers(
        step, BANK_LINES.all(step.db, book=book, day=entry.day, entry=name), lines, entry.amount
    ):
        return ["known"] * len(lines)
    earlier = BANK_LINES.all(step.db, book=book, day=entry.day, entry=name)
    for line, transfer in zip(lines, transfers, strict=True):
        if same := next((each for each in earlier if _is_same(each, line)), None):
            earlier.remove(same)
            outcomes.append("known")
            continue
        doubt = (
            "Its details do not add up to it."
            if transfer.unclear
            else _doubt(step, line, earlier, entries)
        )
        entered = bank_lines.enter(step, line, doubt, returned=transfer.returned)
        outcomes.append("waiting" if entered.waiting else "matched")
    return outcomes


def _doubt(
    step: Step, new: BankLine, same_entry: Sequence[BankLine], listed: Container[str]
) -> str | None:
    """Two references of the bank's tell payments apart only within one kind of report."""
    for line in BANK_LINES.all(step.db, book=new.book, day=new.day, amount=new.amount):
        told_apart = line.identified and new.identified and line.notification == new.notification
        elsewhere = line.entry not in listed and not told_apart
        if (elsewhere or line in same_entry) and _may_be(line, new):
            return f"It may repeat line {line.id}, which has the same day and amount."
    return None
