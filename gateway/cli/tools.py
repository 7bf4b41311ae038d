"""`gateway check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gateway.arrival import MAX_BYTES
from gateway.cli.options import Json, examples
from gateway.cli.output import print_json, print_table
from gateway.files import read_start
from gateway.market.findings import Code
from gateway.market.profile import plain
from gateway.text import printable

if TYPE_CHECKING:
    from gateway.documents.checking import Checked

app = typer.Typer()
Report = dict[str, Any]


@app.command(epilog=examples("check bid.xml", "check schedule.xml --json", "check outgoing/*.xml"))
def check(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="CIM, ESS or ECAN XML, plain or as gzip or zip."),
    ],
    as_json: Json = False,
    max_mb: Annotated[
        int, typer.Option(min=1, metavar="MB", help="The office's limit on a file's size.")
    ] = MAX_BYTES // 1_000_000,
) -> None:
    """Test files before sending them. Exits with 1 if any is invalid.

    Checks the schema, codes, times and numbers. Only the office knows auctions, rights and gates.
    For several files, --json prints a list.
    """
    from gateway.documents import checking

    reports, limit = [], max_mb * 1_000_000
    for file in files:
        try:
            found = checking.check(file.name, read_start(file, limit + 1), limit)
        except OSError as error:
            if len(files) == 1:
                raise
            report = _unreadable(file, f"The file cannot be read: {error.strerror}.")
        else:
            report = _report(str(file), found[0]) if len(found) == 1 else _archive(file, found)
        reports.append(report)
        if not as_json:
            for each in report.get("files", [report]):
                _print(each, with_series=len(files) == len(report.get("files", [report])) == 1)
    if as_json:
        print_json(reports[0] if len(files) == 1 else reports)
    elif len(files) > 1:
        print(f"\n{sum(report['valid'] for report in reports)} of {len(files)} files are valid.")
    raise typer.Exit(0 if all(report["valid"] for report in reports) else 1)


def _report(name: str, checked: "Checked") -> Report:
    form = checked.form
    return {
        "file": name,
        "valid": not checked.faults,
        "document": checked.reading.root,
        "dialect": form and form.dialect,
        "version": form and form.number,
        "errors": [{"code": f.code, "text": str(f), "line": f.line} for f in checked.faults],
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


def _without_document(file: Path) -> Report:
    return {"file": str(file), "valid": False} | dict.fromkeys(("document", "dialect", "version"))


def _unreadable(file: Path, text: str) -> Report:
    error = {"code": Code.UNREADABLE, "text": text, "line": None}
    return _without_document(file) | {"errors": [error], "notes": [], "series": []}


def _archive(file: Path, found: list["Checked"]) -> Report:
    parts = [_report(f"{file}/{each.name}", each) for each in found]
    joined = {
        key: [item for part in parts for item in part[key]] for key in ("errors", "notes", "series")
    }
    return _without_document(file) | {"valid": not joined["errors"], **joined, "files": parts}


def _print(report: Report, *, with_series: bool) -> None:
    what = " ".join(filter(None, [report["document"], report["version"]]))
    verdict = "valid" if report["valid"] else "invalid"
    print(printable(f"{report['file']}: {verdict} {what[:100]}".rstrip()))
    for error in report["errors"]:
        print(printable(f"  {error['code']}  {error['text']}"))
    for note in report["notes"]:
        print(f"  Note: {note}")
    if report["series"] and with_series:
        print_table(report["series"][:200], "Series")
        if len(report["series"]) > 200:
            print(f"and {len(report['series']) - 200} more; --json lists them all.")
