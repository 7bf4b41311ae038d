"""Keeping any text in a PostgreSQL database whose encoding is not UTF-8.

A character that the encoding lacks is stored as DEL and six hexadecimal digits. So a file named
in Greek can still be received by an office whose database is in LATIN1.
"""

import re
from typing import Any

import psycopg
from psycopg.abc import Buffer
from psycopg.types.string import StrDumperUnknown, TextLoader

_DEL = "\x7f"  # it sorts after all other ASCII, as the characters do for which it stands
_DEL_OR_NOT_ASCII = re.compile(r"[^\x00-\x7e]")
_ESCAPED = re.compile(f"{_DEL}([0-9a-f]{{6}})")


def allow_any_character(connection: psycopg.Connection[Any]) -> None:
    """Set up a new connection. One to a database that takes any bytes stays as it is."""
    if connection.info.parameter_status("server_encoding") in ("UTF8", "SQL_ASCII"):
        return
    connection.execute(
        "SELECT set_config('client_encoding', current_setting('server_encoding'), false)"
    )
    connection.adapters.register_dumper(str, _EscapingDumper)
    connection.adapters.register_loader("text", _UnescapingLoader)


class _EscapingDumper(StrDumperUnknown):
    def dump(self, obj: str) -> Buffer | None:
        return super().dump(_DEL_OR_NOT_ASCII.sub(self._escaped, obj))

    def _escaped(self, found: re.Match[str]) -> str:
        assert self.connection is not None
        character = found[0]
        if character != _DEL and character.encode(self.connection.info.encoding, "ignore"):
            return character
        return f"{_DEL}{ord(character):06x}"


class _UnescapingLoader(TextLoader):
    def load(self, data: Buffer) -> str:
        return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), str(super().load(data)))
