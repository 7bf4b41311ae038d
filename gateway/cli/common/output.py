"""Printing records as tables for people, or as JSON for scripts.

Text from partners is never read as markup or as terminal codes.
"""

import json
import sys
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from gateway.market.time import show
from gateway.text import printable

Record = Mapping[str, Any]


def warn(text: str) -> None:
    print(printable(text), file=sys.stderr)


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, default=_iso_time))


def print_list(records: Sequence[Record], as_json: bool, if_empty: str) -> None:
    """Print records as JSON or as a table. In place of an empty table, print `if_empty`."""
    if as_json:
        print_json(records)
    elif records:
        print_table(records)
    else:
        print(if_empty)


def print_record(record: Record, as_json: bool) -> None:
    """Print a record's fields as lines, and then a table for each field that holds records."""
    if as_json:
        print_json(record)
        return
    tables = {key: value for key, value in record.items() if _holds_records(value)}
    width = max(len(key) for key in record)
    for key, value in record.items():
        if key not in tables and _cell(value):
            print(f"{_heading(key):<{width}}  {_cell(value)}")
    for key, records in tables.items():
        print_table(records, _heading(key).capitalize())


def print_table(records: Sequence[Record], title: str | None = None) -> None:
    """Print one or more records that have the same keys, with a column for each key."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    if title:
        print(f"\n{title}")
    rows = []
    for record in records:
        rows.append([_cell(value) for value in record.values()])

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column, key in enumerate(records[0]):
        numeric = all(_is_number(row[column]) for row in rows if row[column])
        table.add_column(
            Text(_heading(key)), justify="right" if numeric else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(Text, row))

    console = Console(width=None if sys.stdout.isatty() else 1000)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def _iso_time(time: datetime) -> str:
    return time.isoformat().replace("+00:00", "Z")


def _holds_records(value: object) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _is_number(cell: str) -> bool:
    return cell.lstrip("-").replace(".", "", 1).isdigit()


def _heading(key: str) -> str:
    return key.replace("_", " ")


def _cell(value: object) -> str:
    """The text of a value in a table. A list whose items are all equal is shown as one item."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return show(value)
    if isinstance(value, list):
        cells = [_cell(item) for item in value]
        return cells[0] if len(set(cells)) == 1 else ", ".join(cells)
    return "" if value is None else printable(str(value))
