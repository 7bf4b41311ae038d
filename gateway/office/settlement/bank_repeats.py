"""Recognising a payment that a bank reports again, in the same form of message or in another."""

from collections.abc import Container, Sequence
from dataclasses import replace
from decimal import Decimal

from gateway.documents.camt.model import Transfer
from gateway.market.profile import ZERO
from gateway.market.time import DAY
from gateway.office.common.step import Step
from gateway.office.settlement import bank_lines, own_numbers
from gateway.store.bank import BANK_LINES, BankLine
from gateway.store.bank_reports import SIGHTINGS, Sighting

_INTRADAY = "052"


class Repeats:
    """Compares the payments on one page of a statement with the stored bank lines.

    A stored line stands for one payment of the page at most, so two equal payments stay two.
    `listed` has the names of the page's entries.
    """

    def __init__(self, step: Step, listed: Container[str]) -> None:
        self._step = step
        self._listed = listed
        self._taken: set[int] = set()

    def note(self, line: BankLine, seen: Sighting, *, is_new: bool) -> None:
        """Store that this page reports a line."""
        self._taken.add(line.id)
        db = self._step.db
        earlier = [] if is_new else self._sightings(line)
        for each in (*earlier, replace(seen, line=line.id)):
            if not SIGHTINGS.first(db, line=line.id, form=each.form):
                SIGHTINGS.add(db, each)

    def stored_as(self, new: BankLine, seen: Sighting, transfer: Transfer) -> BankLine | None:
        """The stored line that is this very payment, if there is one."""
        lines = self._alike(new)
        for line in lines:
            if self._is_imported_again(line, new, seen):
                return line
        for line in lines:
            if self._has_the_same_reference(line, new, seen, transfer):
                return line
        for line in lines:
            if self._agrees_without_reference(line, new, seen):
                return line
        return None

    def doubt(self, new: BankLine, seen: Sighting) -> str | None:
        """Why a payment that is not known for sure may still repeat a stored line, if it may."""
        for line in self._alike(new):
            told_apart = any(self._tells_apart(old, seen) for old in self._sightings(line))
            if not told_apart and self._may_be(line, new):
                return f"It may repeat line {line.id}, which has the same day and amount."
        # Lines without a sighting were stored when a time's zone did not yet count for its day.
        for day in (new.day - DAY, new.day + DAY):
            entry = new.entry.replace(f" {new.day} ", f" {day} ")
            for line in BANK_LINES.all(self._step.db, book=new.book, day=day, entry=entry):
                if not SIGHTINGS.first(self._step.db, line=line.id) and self._may_be(line, new):
                    return f"It may repeat line {line.id}, which has the same reference and amount."
        return None

    def is_known_in_another_shape(
        self, new: Sequence[BankLine], seen: Sighting, total: Decimal
    ) -> bool:
        """Whether an entry is stored as one sum and now comes in details, or the other way round.

        A stored sum that still waits is dismissed here, so that its details can take its place.
        """
        step, first = self._step, new[0]
        earlier = []
        for line in BANK_LINES.all(step.db, book=first.book, day=first.day, entry=first.entry):
            if not any(_on_another_page(old, seen) for old in self._sightings(line)):
                earlier.append(line)
        comes_in_details = len(new) > 1
        names_an_invoice = bool(self._named(first))
        if not comes_in_details and not names_an_invoice and len(earlier) > 1:
            return all(line.amount != total for line in earlier[1:])
        if not earlier or earlier[0].amount != total:
            return False
        stored = earlier[0]
        tells_more = comes_in_details or (names_an_invoice and not self._named(stored))
        if tells_more and stored.waiting == total:
            bank_lines.dismiss(step, stored, f"Replaced by the details in {first.statement}")
            BANK_LINES.change(step.db, stored, entry=f"{stored.entry} replaced", amount=ZERO)
            return False
        return comes_in_details

    def _alike(self, new: BankLine) -> list[BankLine]:
        lines = BANK_LINES.all(self._step.db, book=new.book, day=new.day, amount=new.amount)
        return [line for line in lines if line.id not in self._taken]

    def _sightings(self, line: BankLine) -> list[Sighting]:
        """Where a line was reported. One from an earlier release knows only its first report."""
        first = Sighting(
            line=line.id,
            form="054" if line.notification else "053",
            statement=line.statement,
            page="",
            entry=line.entry,
            identified=line.identified,
        )
        return SIGHTINGS.all(self._step.db, line=line.id) or [first]

    def _named(self, line: BankLine) -> list[str]:
        return [each.id for each in own_numbers.invoices_in(self._step, line.reference)]

    def _may_be(self, line: BankLine, new: BankLine) -> bool:
        """Whether two lines may be one payment, which two messages word apart."""
        names, others = self._named(new), self._named(line)
        return not names or not others or names == others

    def _is_imported_again(self, line: BankLine, new: BankLine, seen: Sighting) -> bool:
        for old in self._sightings(line):
            if (old.form, old.entry) == (seen.form, seen.entry) and not _on_another_page(old, seen):
                same_words = (line.name, line.reference) == (new.name, new.reference)
                worded_elsewhere = len(self._sightings(line)) > 1
                return same_words or (worded_elsewhere and self._may_be(line, new))
        return False

    def _is_free_for(self, line: BankLine, seen: Sighting) -> bool:
        """Whether this form has yet to report the line. Intraday reports repeat each other."""
        for old in self._sightings(line):
            if old.form == seen.form and (seen.form != _INTRADAY or _on_another_page(old, seen)):
                return False
        return True

    def _has_the_same_reference(
        self, line: BankLine, new: BankLine, seen: Sighting, transfer: Transfer
    ) -> bool:
        """A payment that was reported by itself keeps its reference as a part of a batch."""
        alone = f"{transfer.bank_reference} {new.day} {new.amount:.2f} #1"
        same = any(old.entry in (seen.entry, alone) for old in self._sightings(line))
        return same and self._is_free_for(line, seen) and self._may_be(line, new)

    def _agrees_without_reference(self, line: BankLine, new: BankLine, seen: Sighting) -> bool:
        """Whether a line from another form of message is this payment, by its content alone.

        A statement has every booking of its day, so it also has the one that was notified.
        """
        sightings = self._sightings(line)
        if not line.entry or not self._is_free_for(line, seen):
            return False
        for old in sightings:
            is_listed_itself = old.entry != seen.entry and old.entry in self._listed
            if old.identified and (seen.identified or is_listed_itself):
                return False
        step = self._step
        depositors = {own_numbers.depositor_in(step, each.reference) for each in (line, new)}
        same_payer = not (line.name and new.name) or line.name[:20].upper() == new.name[:20].upper()
        names = self._named(new)
        return names == self._named(line) and len(depositors) == 1 and (same_payer or bool(names))

    def _tells_apart(self, old: Sighting, seen: Sighting) -> bool:
        """Whether a report shows that its line is another payment than the one now seen.

        Two references of the bank's do so only within one form of message.
        """
        if old.entry != seen.entry and old.entry in self._listed:
            return True
        if old.form != seen.form:
            return False
        if old.identified and seen.identified:
            return old.entry != seen.entry
        return _on_another_page(old, seen) and old.page.isdigit() and seen.page.isdigit()


def _on_another_page(old: Sighting, seen: Sighting) -> bool:
    if (old.form, old.statement) != (seen.form, seen.statement) or old.page in ("", seen.page):
        return False
    return (old.page.isdigit() and seen.page.isdigit()) or not seen.identified
