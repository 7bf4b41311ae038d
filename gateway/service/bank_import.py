"""Turning a bank's file into the command that books it."""

from pathlib import Path

from gateway.config.office import Config
from gateway.documents.camt import reading
from gateway.files import read_start
from gateway.office.settlement.bank_faults import FaultyBankFile
from gateway.office.settlement.commands import ImportStatements
from gateway.text import printable


def command_for(config: Config, path: Path) -> ImportStatements:
    """Read a bank's file. A faulty one is refused with its cause."""
    limit, name = config.file.documents, printable(path.name)
    content = read_start(path, limit.max_bytes + 1)
    if len(content) > limit.max_bytes:
        raise FaultyBankFile(
            f"{name} is larger than documents.max_file_mb, {limit.max_file_mb} MB."
        )
    ours = [payee.iban for payee in config.file.payee if payee.iban]
    try:
        found = reading.read(content, ours, limit.max_bytes)
    except ValueError as error:
        raise FaultyBankFile(f"{name}: {error}. Nothing is booked.") from None
    return ImportStatements(file=name, statements=found.statements, passed_over=found.passed_over)
