"""`gateway bank`: writing, listing and withdrawing the files of debits and payouts."""

from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import reading, run_command
from gateway.cli.common.options import Json
from gateway.cli.common.output import print_list
from gateway.cli.common.parsing import parse_direction
from gateway.errors import Refusal
from gateway.files import write_whole
from gateway.market.money import euro

app = typer.Typer()

Out = Annotated[
    Path, typer.Option(metavar="FILE", help="The file to write. It must not exist yet.")
]
Again = Annotated[
    str | None, typer.Option(metavar="ID", help="Write the earlier file with this id again.")
]


class DebitVersion(StrEnum):
    OLD = "02"
    NEW = "08"


class TransferVersion(StrEnum):
    OLD = "03"
    NEW = "09"


@app.command(
    epilog=examples(
        "bank debit --direction AT-SI --out debits.xml",
        "bank debit --again AT-DD-2027-00001 --out debits.xml",
    )
)
def debit(
    context: typer.Context,
    out: Out,
    direction: Annotated[
        str | None,
        typer.Option(
            metavar="FROM-TO", help="Write the debits of the TSO that collects for this direction."
        ),
    ] = None,
    again: Again = None,
    version: Annotated[
        DebitVersion, typer.Option(help="The version of the format pain.008.001.")
    ] = DebitVersion.NEW,
) -> None:
    """Write a SEPA direct debit file for the bank.

    Give either --direction or --again. A new file holds each of the TSO's open invoices that is
    paid by debit and is in no earlier file. Invoices that a bank would refuse, or whose party has
    no mandate, are named and left out. Nothing is booked until a statement shows the payment.

    A file holds one scheme. If there are both B2B and CORE debits, those in CORE go into a second
    file beside the first.
    """
    from gateway.office.settlement.commands import MakeDebits

    _check(out, direction, again)
    files, left_out = [again or ""], []
    if direction:
        fields = {"direction": parse_direction(direction), "version": version.value}
        files, left_out = run_command(context, MakeDebits.model_validate(fields))
    _write(context, out, files, left_out, of_debits=True)


@app.command(
    epilog=examples(
        "bank payout --direction AT-SI --out payouts.xml",
        "bank payout --again AT-CT-2027-00001 --out payouts.xml",
    )
)
def payout(
    context: typer.Context,
    out: Out,
    direction: Annotated[
        str | None,
        typer.Option(metavar="FROM-TO", help="Pay for the TSO that collects for this direction."),
    ] = None,
    invoice: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="Pay only this credit note or repayment. Repeatable."),
    ] = None,
    again: Again = None,
    version: Annotated[
        TransferVersion, typer.Option(help="The version of the format pain.001.001.")
    ] = TransferVersion.NEW,
) -> None:
    """Write a SEPA transfer file that pays out credit notes and repayments.

    Give either --direction or --again. A new file holds what the TSO still owes after set-off, and
    what is in no earlier file. Credits that cannot be paid are named and left out. Nothing is
    booked until a statement shows the payment.
    """
    from gateway.office.settlement.commands import MakePayouts

    _check(out, direction, again)
    if again and invoice:
        raise typer.BadParameter("--invoice goes with --direction, not with --again")
    files, left_out = [again or ""], []
    if direction:
        fields = {"direction": parse_direction(direction), "version": version.value}
        command = MakePayouts.model_validate(fields | {"invoices": invoice or ()})
        files, left_out = run_command(context, command)
    _write(context, out, files, left_out, of_debits=False)


def _check(out: Path, direction: str | None, again: str | None) -> None:
    if bool(direction) == bool(again):
        raise typer.BadParameter("give either --direction or --again")
    if out.exists() or not out.parent.is_dir():
        raise Refusal(f"{out} exists, or its folder does not. Name a new file.")


def _write(
    context: typer.Context,
    out: Path,
    files: Sequence[str],
    left_out: Sequence[str],
    *,
    of_debits: bool,
) -> None:
    """Write the first file to `out`, and any other beside it with its id in the name."""
    from gateway.office.views import bank_files

    for note in left_out:
        print(note)
    if not files:
        print("Nothing to collect." if of_debits else "Nothing to pay out.")
    verb, orders = ("collects", "debits") if of_debits else ("pays", "transfers")
    for file in files:
        with reading(context) as db:
            content, count, total = bank_files.content(db, file, of_debits=of_debits)
        path = out if file == files[0] else out.with_stem(f"{out.stem}-{file}")
        try:
            write_whole(path, content)
        except OSError as error:
            raise Refusal(
                f"{path} cannot be written: {error.strerror}. The office has kept "
                f"{' and '.join(files)}, so use --again to write it elsewhere."
            ) from None
        print(f"{file} {verb} {euro(total)} EUR in {count} {orders}. It is written to {path}.")


@app.command("files", epilog=examples("bank files"))
def list_files(context: typer.Context, as_json: Json = False) -> None:
    """List the debit files and payout files, and what is withdrawn of them."""
    from gateway.office.views import bank_files

    with reading(context) as db:
        print_list(bank_files.files(db), as_json, "No bank files have been written.")


@app.command(epilog=examples('bank withdraw AT-DD-2027-00001 --reason "Refused by the bank"'))
def withdraw(
    context: typer.Context,
    file: Annotated[
        str, typer.Argument(metavar="ID", help="The file's id, from `gateway bank files`.")
    ],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="The reason, for the record.")],
    invoice: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="Withdraw only the order for this document. Repeatable."),
    ] = None,
) -> None:
    """Withdraw a debit file or a payout file, so that it can be made again.

    Use it only if the bank has refused the file, has recalled it, or never got it. The office
    tells the bank nothing. The defaults of the invoices in a debit file are put off until a new
    debit can have arrived.
    """
    from gateway.office.settlement.commands import WithdrawBankFile

    command = WithdrawBankFile(file=file, reason=reason, invoices=tuple(invoice or ()))
    for note in run_command(context, command):
        print(note)
