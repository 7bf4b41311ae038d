"""Reading a sheet of parties."""

import re
from collections.abc import Sequence
from pathlib import Path

from gateway.channels.ssh_keys import read_public_keys
from gateway.documents.sheets.cells import amount, flag
from gateway.documents.sheets.columns import Cells
from gateway.errors import Refusal
from gateway.office.parties.commands import ImportParties, PartyRow
from gateway.service.sheets.reading import Warn, read_operator_sheet

_REQUIRED_COLUMNS = ("eic", "name")
_OPTIONAL_COLUMNS = (
    "admitted",
    "guarantee",
    "related_to",
    "acts_for",
    "balance_group_in",
    "email",
    "unsigned_mail",
    "channel",
    "ssh_key",
    "dialect",
)


def read_parties(
    path: Path, encoding: str | None, warn: Warn, *, key_folder: Path | None
) -> ImportParties:
    """Read a sheet of parties as the command that imports them. No EIC may stand in it twice.

    `key_folder` holds the files that the column `ssh_key` names. An uploaded sheet has none.
    """
    line_of_eic: dict[str, int] = {}

    def read_row(line: int, row: Cells) -> PartyRow:
        eic = row["eic"].upper()
        first_line = line_of_eic.setdefault(eic, line)
        if first_line != line:
            raise ValueError(f"{eic} is also in line {first_line}")
        return _party_row(line, row, key_folder)

    sheet = read_operator_sheet(path, _REQUIRED_COLUMNS, _OPTIONAL_COLUMNS, encoding, warn)
    return ImportParties(file=path.name, rows=tuple(sheet.rows(read_row)))


def _party_row(line: int, row: Cells, folder: Path | None) -> PartyRow:
    """Read one party. An empty cell becomes None, and a faulty one raises ValueError."""
    channel = row["channel"].lower()
    if channel not in ("", "folder", "mail"):
        raise ValueError(f"channel is {row['channel']!r}, but must be folder or mail")
    if row["ssh_key"] and folder is None:
        raise ValueError(
            "an uploaded sheet cannot name a key file; add the key on the party's page"
        )
    keys = _read_keys(folder / row["ssh_key"]) if folder and row["ssh_key"] else None
    return PartyRow.model_validate(
        {
            "line": line,
            "eic": row["eic"].upper(),
            "name": str(row["name"]) or None,
            "admitted": flag("admitted", row["admitted"]),
            "guarantee": amount("guarantee", row["guarantee"], 2) if row["guarantee"] else None,
            "related_to": _codes(row["related_to"]),
            "acts_for": _codes(row["acts_for"]),
            "balance_group_in": _codes(row["balance_group_in"]),
            "email": str(row["email"]) or None,
            "unsigned_mail": flag("unsigned_mail", row["unsigned_mail"]),
            "channel": channel or None,
            "ssh_keys": keys,
            "dialect": row["dialect"].lower() or None,
        }
    )


def _read_keys(file: Path) -> Sequence[str]:
    """Read a key file. Its fault becomes a ValueError, which the sheet reports with the line."""
    try:
        return read_public_keys(file)
    except Refusal as refusal:
        raise ValueError(str(refusal).removesuffix(".")) from None


def _codes(cell: str) -> tuple[str, ...] | None:
    """The different EICs or zones in a cell, with spaces, commas or semicolons between them."""
    codes = re.findall(r"[^\s,;]+", cell.upper())
    return tuple(dict.fromkeys(codes)) or None
