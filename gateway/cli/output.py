"""Records as tables for people or as JSON for scripts. Partners' text stays text."""

import json
import sys
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from gateway.market.time import show
from gateway.text import printable

Record = Mapping[str, Any]


def print_json(value: object) -> None:
    def instant(item: datetime) -> str:
        return item.isoformat().replace("+00:00", "Z")

    print(json.dumps(value, indent=2, default=instant))


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return show(value)
    if isinstance(value, list):
        cells = [_cell(item) for item in value]
        return cells[0] if len(set(cells)) == 1 else ", ".join(cells)
    return "" if value is None else printable(str(value))


def _heading(key: str) -> str:
    return key.replace("_", " ")


def print_table(records: Sequence[Record], title: str | None = None) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    if title:
        print(f"\n{title}")
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    rows = [[_cell(value) for value in record.values()] for record in records]
    for key, *cells in zip(records[0], *rows, strict=True):
        numeric = all(cell.lstrip("-").replace(".", "", 1).isdigit() for cell in cells if cell)
        table.add_column(
            Text(_heading(key)), justify="right" if numeric else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console(width=None if sys.stdout.isatty() else 1000)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def print_list(records: Sequence[Record], as_json: bool, if_empty: str) -> None:
    if as_json:
        print_json(records)
    elif records:
        print_table(records)
    else:
        print(if_empty)


def print_record(record: Record, as_json: bool) -> None:
    """Fields as lines, then a table for each field that holds records."""
    if as_json:
        print_json(record)
        return
    tables = {
        k: v for k, v in record.items() if v and isinstance(v, list) and isinstance(v[0], dict)
    }
    width = max(map(len, record))
    for key, value in record.items():
        if key not in tables and _cell(value):
            print(f"{_heading(key):<{width}}  {_cell(value)}")
    for key, records in tables.items():
        print_table(records, _heading(key).capitalize())
