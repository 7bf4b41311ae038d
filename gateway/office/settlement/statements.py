"""Taking in bank statements: each entry once, however often and in whatever form it is reported."""

from collections import Counter
from collections.abc import Sequence

from gateway.documents.camt import Entry, Statement, Transfer
from gateway.errors import Refusal
from gateway.market.time import day_of
from gateway.office.settlement import matching
from gateway.office.settlement.commands import ImportStatements
from gateway.office.step import Step
from gateway.store.bank import BANK_LINES, DEBITS, BankLine


def take(step: Step, command: ImportStatements) -> Counter[str]:
    """Counts the payments that were matched, that wait, and that were known or not yet booked."""
    counts: Counter[str] = Counter()
    for statement in command.statements:
        book, seen = _book_of(step, command.file, statement), Counter[tuple[str, str]]()
        counts["pending"] += statement.pending
        for entry in (each for each in statement.entries if each.amount):
            if entry.day > day_of(step.at):
                raise Refusal(
                    f"{command.file}: an entry is booked on {entry.day}, which is yet to come."
                )
            likeness = f"{entry.day} {entry.amount:.2f}"
            key = entry.bank_reference or statement.id
            seen[key, likeness] += 1
            name = f"{key} #{seen[key, likeness]}"
            counts.update(_take_entry(step, book, statement, entry, name, likeness))
    return counts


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


def _take_entry(
    step: Step, book: str, statement: Statement, entry: Entry, name: str, likeness: str
) -> list[str]:
    transfers = _transfers(step, entry)
    alike = BANK_LINES.all(step.db, book=book, likeness=likeness)
    if same := [line for line in alike if line.entry == name]:
        untouched = len(same) == 1 and same[0].waiting == same[0].amount
        if not (
            untouched and (len(transfers) > 1 or (transfers[0].reference and not same[0].reference))
        ):
            return ["known"] * len(transfers)
        matching.dismiss(step, same[0], f"Replaced by the details in {statement.id}")
    # Where one report has no reference of the bank's, only the operator can tell a repeat.
    twins = [
        line
        for line in alike
        if line.entry != name
        and line.statement != statement.id
        and (not entry.bank_reference or line.entry.startswith(f"{line.statement} #"))
    ]
    outcomes = []
    for transfer in transfers:
        line = BankLine(
            id=BANK_LINES.next(step.db),
            book=book,
            statement=statement.id,
            entry=name,
            likeness=likeness,
            day=entry.day,
            amount=transfer.amount,
            name=transfer.name,
            reference=transfer.reference,
            waiting=transfer.amount,
            note="",
        )
        named = matching.names_in(transfer.reference)
        twin = next(
            (
                t
                for t in twins
                if not (named and t.reference) or matching.names_in(t.reference) == named
            ),
            None,
        )
        doubt = (
            f"It may repeat line {twin.id}, which has the same day and amount." if twin else None
        )
        outcomes.append("waiting" if matching.enter(step, line, doubt).waiting else "matched")
    return outcomes
