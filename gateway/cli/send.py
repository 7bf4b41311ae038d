"""`gateway send`: a participant sends a file to an office's API, and gets the verdict."""

import sys
import warnings
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common import remote
from gateway.cli.common.examples import examples
from gateway.cli.common.options import Encoding, Json
from gateway.cli.common.output import print_json
from gateway.cli.common.sheet_options import (
    Auction,
    Cai,
    Direction,
    DocumentId,
    Period,
    Receiver,
    SheetKind,
    given_options,
)
from gateway.market.time import show
from gateway.text import printable

if TYPE_CHECKING:
    from gateway.client import Receipt

app = typer.Typer()
_PARTLY_ACCEPTED = 3


@app.command(
    epilog=examples(
        "send bid.xml --url https://auctions.example.com --token-file token.txt",
        "send bids.xlsx --auction AT-CH-M-BASE-------270301-01",
    )
)
def send(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="An XML document, an archive, or a sheet.")
    ],
    url: remote.Url,
    token_file: remote.TokenFile = None,
    receiver: Receiver = None,
    auction: Auction = None,
    direction: Direction = None,
    period: Period = None,
    kind: SheetKind = None,
    cai: Cai = None,
    document_id: DocumentId = None,
    revision: Annotated[
        int | None,
        typer.Option(min=1, max=999, help="The revision; by default the one that comes next."),
    ] = None,
    encoding: Encoding = None,
    timeout: remote.Timeout = 60,
    allow_http: remote.AllowHttp = False,
    as_json: Json = False,
) -> None:
    """Send a file to an office, and wait for the verdict.

    A sheet of bids, a schedule or an NTC replaces your earlier one. The options from --receiver to
    --encoding are only for sheets. Sending the same file again has no second effect.

    Exit code 0 means accepted, 1 rejected or not sent, 3 partly accepted, and 4 no answer.
    """
    given = given_options(
        receiver=receiver,
        auction=auction,
        direction=direction,
        period=period,
        kind=kind,
        cai=cai,
        document=document_id,
        revision=revision,
    )
    with (
        remote.connected(url, token_file, timeout, allow_http=allow_http) as client,
        warnings.catch_warnings(record=True, action="always", category=UserWarning) as unread,
    ):
        receipts = client.send_file(file, encoding=encoding, **given)
    for warning in unread:
        print(printable(str(warning.message)), file=sys.stderr)
    if as_json:
        print_json([asdict(receipt) for receipt in receipts])
    else:
        for receipt in receipts:
            _print(receipt)

    verdicts = {receipt.verdict for receipt in receipts}
    if verdicts != {"accepted"}:
        raise typer.Exit(_PARTLY_ACCEPTED if verdicts & {"accepted", "partly-accepted"} else 1)


def _print(receipt: "Receipt") -> None:
    verdict = receipt.verdict.replace("-", " ").capitalize()
    lines = [f"{verdict}: {receipt.name}, received at {show(receipt.received)}."]
    lines += [f"  {fault.code}  {fault.text}" for fault in receipt.errors]
    if receipt.note:
        lines.append(f"  {receipt.note}")
    for line in lines:
        print(printable(line))
