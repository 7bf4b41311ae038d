"""`gateway fetch`: a participant saves its new documents from an office's API."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common import remote
from gateway.cli.common.examples import examples
from gateway.cli.common.options import Json
from gateway.cli.common.output import print_list
from gateway.errors import Refusal
from gateway.files import read_text, write_whole

if TYPE_CHECKING:
    from gateway.client import Document

app = typer.Typer()
_NOTHING_CAME = 3


class SheetFormat(StrEnum):
    CSV = "csv"
    XLSX = "xlsx"


@app.command(
    epilog=examples(
        "fetch --url https://auctions.example.com --token-file token.txt",
        "fetch replies --wait 300 --sheets xlsx",
    )
)
def fetch(
    url: remote.Url,
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="The folder to save them in.")
    ] = Path(),
    token_file: remote.TokenFile = None,
    after: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, help="Start after your document N; 0 fetches all again."),
    ] = None,
    wait: Annotated[
        int, typer.Option(metavar="SECONDS", min=0, help="If nothing is new, wait so long for it.")
    ] = 0,
    sheets: Annotated[
        SheetFormat | None, typer.Option(help="Also save each document as a table.")
    ] = None,
    timeout: remote.Timeout = 60,
    allow_http: remote.AllowHttp = False,
    as_json: Json = False,
) -> None:
    """Save your new documents from an office.

    The folder remembers the last document that was saved, in a hidden file. Fetching removes
    nothing from the office.

    Exit code 0 means success, 1 a refusal, 3 that nothing came during --wait, and 4 no answer.
    """
    saved = []
    with remote.connected(url, token_file, timeout, allow_http=allow_http) as client:
        account = client.account()
        bookmark = folder / Path(f".fetched-{account.office}-{account.party}").name
        for document in client.documents(_last(bookmark) if after is None else after, wait=wait):
            path = _save(document, folder, sheets)
            write_whole(bookmark, f"{document.number}\n".encode())
            saved.append({"number": document.number, "kind": document.kind, "file": str(path)})
    print_list(saved, as_json, "Nothing is new.")
    if wait and not saved:
        raise typer.Exit(_NOTHING_CAME)


def _last(bookmark: Path) -> int:
    """The number of the last document that was saved in the bookmark's folder."""
    text = read_text(bookmark).strip() if bookmark.exists() else "0"
    if not (text.isascii() and text.isdigit()):
        raise Refusal(f"{bookmark} is damaged. Remove it, or give --after.")
    return int(text)


def _save(document: "Document", folder: Path, sheet_format: SheetFormat | None) -> Path:
    from gateway.client.reading import message_in
    from gateway.documents.sheets import export, flat

    path = folder / Path(str(document.name)).name  # never outside the folder
    write_whole(path, document.xml)
    if sheet_format:
        header, rows = flat.table(message_in(document.xml))
        if sheet_format is SheetFormat.CSV:
            write_whole(path.with_suffix(".csv"), export.to_csv(header, rows))
        else:
            write_whole(path.with_suffix(".xlsx"), export.to_xlsx(document.kind, header, rows))
    return path
