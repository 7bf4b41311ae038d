"""The journal entry with which a restored office begins: it skips the numbers that may be used."""

from datetime import datetime

from gateway.engine.command import Command
from gateway.market.time import show
from gateway.office.common.step import Step
from gateway.store import invoices, restores
from gateway.store.invoices import SERIALS
from gateway.store.outbox import OUTBOX
from gateway.store.restores import Restore

_SERIALS_FOR_A_ROUND = 10_000
_SERIALS_FOR_AN_HOUR = 1_000
_DOCUMENTS_FOR_A_SERIAL = 10


class NoteRestore(Command):
    """The office was restored from a backup that was `hours` old.

    `earlier_restores` are those between the backup and this one. `lost_until` is the time of this
    one, unless the office's clock is simulated.
    """

    hours: int
    earlier_restores: int = 0
    lost_until: datetime | None = None


def note(step: Step, command: NoteRestore) -> str:
    """Skip the numbers, and return the explanation that the accountant gets as an alert."""
    rounds = command.earlier_restores + 1
    skipped = rounds * _SERIALS_FOR_A_ROUND + command.hours * _SERIALS_FOR_AN_HOUR
    first_document = max(OUTBOX.next(step.db, "number"), restores.first_document(step.db))
    first_document += skipped * _DOCUMENTS_FOR_A_SERIAL
    series = SERIALS.all(step.db)
    last_known = [invoices.number_of(step.db, each.prefix, each.last) for each in series]

    restores.add(step.db, Restore(rounds, skipped, first_document, command.lost_until))

    text = (
        f"The office was restored from a backup that ends at {show(step.at)}, in journal entry "
        f"{step.seq}. For the accountant: each series of invoices, credit notes and debit files "
        f"skips {skipped} numbers, as some of them may have gone out after the backup."
    )
    for each, last in zip(series, last_known, strict=True):
        following = invoices.number_of(step.db, each.prefix, each.last + 1)
        text += f" After {last} comes {following}."
    text += " Papers with a skipped number are missing from these books, and may be issued again."
    step.alert(f"restore {step.seq}", text)
    return text
