"""A table as a CSV file or a workbook. No text becomes a formula in either."""

import csv
import io
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from gateway.documents.sheets.blanks import Blank
from gateway.market.money import euro
from gateway.market.profile import plain

Rows = Sequence[Sequence[object]]


class Exact(Decimal):
    """A number that is shown with all its decimals. Any other Decimal is money."""

    @classmethod
    def of(cls, value: Decimal | None) -> "Exact | None":
        return None if value is None else cls(value)


def _csv_cell(value: object) -> object:
    if isinstance(value, Exact):
        return plain(value)
    if isinstance(value, Decimal):
        return euro(value)
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def to_csv(columns: Sequence[str], rows: Rows) -> bytes:
    """With a byte-order mark, without which Excel misreads accents."""
    out = io.StringIO()
    csv.writer(out).writerows([columns, *(map(_csv_cell, row) for row in rows)])
    return out.getvalue().encode("utf-8-sig")


def to_xlsx(title: str, columns: Sequence[str], rows: Rows) -> bytes:
    import xlsxwriter

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet(title)
        amount, day = (workbook.add_format({"num_format": f}) for f in ("#,##0.00", "yyyy-mm-dd"))
        sheet.write_row(0, 0, columns, workbook.add_format({"bold": True}))
        for place, (name, *values) in enumerate(zip(columns, *rows, strict=True)):
            for line, value in enumerate(values, 1):
                if isinstance(value, Decimal | int):
                    sheet.write_number(
                        line, place, value, amount if type(value) is Decimal else None
                    )
                elif isinstance(value, date):
                    sheet.write_datetime(line, place, value, day)
                elif value is not None:
                    sheet.write_string(line, place, str(value))
            sheet.set_column(place, place, min(max(len(str(v)) for v in (name, *values)) + 4, 70))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows), len(columns) - 1)
    return out.getvalue()


def blank(sheet: Blank, *, as_workbook: bool) -> bytes:
    width = len(sheet.rows[sheet.header])
    rows = [[*row, *[""] * (width - len(row))] for row in sheet.rows]
    if not as_workbook:
        return to_csv(list(map(str, rows[0])), rows[1:])
    import xlsxwriter

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as workbook:
        page, bold = workbook.add_worksheet("Tieline"), workbook.add_format({"bold": True})
        header = workbook.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4"})
        text = workbook.add_format({"num_format": "@"})  # or 2027-03 would turn into a day
        for line, row in enumerate(rows):
            for place, value in enumerate(row):
                style = text if line < sheet.header else None
                style = header if line == sheet.header else bold if style and not place else style
                if isinstance(value, int):
                    page.write_number(line, place, value)
                elif value:
                    page.write_string(line, place, value, style)
                else:
                    page.write_blank(line, place, None, style)
        page.set_column(0, width - 1, 15)
        page.set_column(0 if rows[sheet.header][0] == "from" else 1, 1, 32)
    return out.getvalue()
