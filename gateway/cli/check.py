"""`gateway check`: testing documents before they are sent, without an office."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gateway.arrival import MAX_BYTES
from gateway.cli.common.examples import examples
from gateway.cli.common.options import Json
from gateway.cli.common.output import print_json, print_table
from gateway.files import read_start
from gateway.market.findings import Code
from gateway.market.profile import plain
from gateway.text import printable

if TYPE_CHECKING:
    from gateway.documents.checking import Checked

app = typer.Typer()

# What is found in one file, as --json prints it.
Report = dict[str, Any]
_MOST_SERIES_SHOWN = 200


@app.command(epilog=examples("check bid.xml", "check schedule.xml --json", "check outgoing/*.xml"))
def check(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="XML files in CIM, ESS or ECAN; plain, or as gzip or zip."
        ),
    ],
    as_json: Json = False,
    max_mb: Annotated[
        int, typer.Option(min=1, metavar="MB", help="The office's limit on a file's size.")
    ] = MAX_BYTES // 1_000_000,
) -> None:
    """Test files before you send them.

    Lists every fault of schema, EICs, periods, positions and numbers, each with its line, and exits
    with 1 if any file is invalid.

    Needs no office. It therefore knows no auctions, rights or gates, nor what a border asks of a
    schedule.

    For several files, --json prints a list. The documents of an archive stand under `files`.
    """
    from gateway.documents import checking

    max_bytes = max_mb * 1_000_000
    only_one = len(files) == 1
    reports = []
    for file in files:
        try:
            documents = checking.check(file.name, read_start(file, max_bytes + 1), max_bytes)
        except OSError as error:
            if only_one:
                raise
            report = _report_without_document(file)
            text = f"The file cannot be read: {error.strerror}."
            report["errors"].append({"code": Code.UNREADABLE, "text": text, "line": None})
        else:
            report = _file_report(file, documents)
        reports.append(report)
        if not as_json:
            parts = report.get("files", [report])
            for part in parts:
                _print_report(part, with_series=only_one and len(parts) == 1)

    valid = sum(report["valid"] for report in reports)
    if as_json:
        print_json(reports[0] if only_one else reports)
    elif not only_one:
        print(f"\n{valid} of {len(files)} files are valid.")
    raise typer.Exit(0 if valid == len(files) else 1)


def _file_report(file: Path, documents: list["Checked"]) -> Report:
    """The report of a file's one document, or else the sum of the reports of an archive."""
    if len(documents) == 1:
        return _document_report(str(file), documents[0])
    parts = [_document_report(f"{file}/{each.name}", each) for each in documents]
    report = _report_without_document(file)
    for part in parts:
        for key in ("errors", "notes", "series"):
            report[key] += part[key]
    report["valid"] = not report["errors"]
    report["files"] = parts
    return report


def _document_report(name: str, checked: "Checked") -> Report:
    form = checked.form
    return {
        "file": name,
        "valid": not checked.faults,
        "document": checked.reading.root,
        "dialect": form.dialect if form else None,
        "version": form.number if form else None,
        "errors": [
            {"code": fault.code, "text": str(fault), "line": fault.line} for fault in checked.faults
        ],
        "notes": [checked.reading.note] if checked.reading.note else [],
        "series": [
            {
                "id": each.series.id,
                "mwh": plain(each.curve.mwh),
                "out_area": each.series.out_area,
                "in_area": each.series.in_area,
            }
            for each in checked.series
            if each.curve.blocks
        ],
    }


def _report_without_document(file: Path) -> Report:
    return {
        "file": str(file),
        "valid": False,
        "document": None,
        "dialect": None,
        "version": None,
        "errors": [],
        "notes": [],
        "series": [],
    }


def _print_report(report: Report, *, with_series: bool) -> None:
    kind = " ".join(filter(None, [report["document"], report["version"]]))
    verdict = "valid" if report["valid"] else "invalid"
    print(printable(f"{report['file']}: {verdict} {kind[:100]}".rstrip()))
    for error in report["errors"]:
        print(printable(f"  {error['code']}  {error['text']}"))
    for note in report["notes"]:
        print(f"  Note: {note}")
    series = report["series"]
    if series and with_series:
        print_table(series[:_MOST_SERIES_SHOWN], "Series")
        if len(series) > _MOST_SERIES_SHOWN:
            print(f"and {len(series) - _MOST_SERIES_SHOWN} more; --json lists them all.")
