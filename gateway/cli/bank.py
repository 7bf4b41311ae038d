"""`gateway bank`: bank statements in, and direct debits out."""

from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office, reading, run_command
from gateway.cli.common.options import Json, euro_option
from gateway.cli.common.output import print_json, print_list
from gateway.cli.common.parsing import parse_direction
from gateway.errors import Refusal
from gateway.files import write_whole
from gateway.market.money import euro
from gateway.text import printable

app = typer.Typer(help="Import bank statements, and write direct debit files.")

Line = Annotated[
    int,
    typer.Argument(
        metavar="LINE", min=1, max=10**12, help="The payment's line, from `gateway bank list`."
    ),
]


class PainVersion(StrEnum):
    OLD = "02"
    NEW = "08"


@app.command("import", epilog=examples("bank import statement.xml"))
def import_statement(
    context: typer.Context,
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A statement (camt.053) or a notification (camt.054)."),
    ],
    as_json: Json = False,
) -> None:
    """Book the payments of a bank's file.

    The file is booked whole or not at all. The account's IBAN says which TSO's books it is for.
    Entries that are pending or already known are passed over, so a file may be imported twice.

    A payment that cannot be matched waits in `gateway bank list`.
    """
    from gateway.documents import camt
    from gateway.office.settlement.commands import ImportStatements

    with open_office(context) as runner:
        limit = runner.config.file.documents
        if file.stat().st_size > limit.max_bytes:
            raise Refusal(f"{file} is larger than documents.max_file_mb, {limit.max_file_mb} MB.")
        try:
            statements = tuple(camt.read(file.read_bytes()))
        except ValueError as error:
            raise Refusal(f"{file}: {error}. Nothing is booked.") from None
        counts = runner.command(ImportStatements(file=printable(file.name), statements=statements))
    if as_json:
        print_json({name: counts[name] for name in ("matched", "waiting", "known", "pending")})
    else:
        print(
            f"Payments: {counts['matched']} matched, {counts['waiting']} waiting, "
            f"{counts['known']} already known, {counts['pending']} not yet booked by the bank."
        )


@app.command("list", epilog=examples("bank list"))
def list_lines(
    context: typer.Context,
    settled_too: Annotated[
        bool, typer.Option("--all", help="List the matched payments too.")
    ] = False,
    as_json: Json = False,
) -> None:
    """List the payments that wait for the operator.

    Money that went out is negative. Settle each line with `bank assign` or `bank dismiss`.
    """
    from gateway.office.views import money as views

    with reading(context) as db:
        print_list(views.bank_lines(db, settled_too=settled_too), as_json, "No bank lines wait.")


@app.command(epilog=examples("bank assign 7 --invoice AT-2027-00001"))
def assign(
    context: typer.Context,
    line: Line,
    invoice: Annotated[
        str | None,
        typer.Option(metavar="ID", help="The invoice that it pays, or whose payment it returns."),
    ] = None,
    deposit_of: Annotated[
        str | None, typer.Option(metavar="EIC", help="The party whose deposit it belongs to.")
    ] = None,
    amount: Annotated[
        Decimal | None, euro_option("The part to assign; by default all that waits.")
    ] = None,
) -> None:
    """Book a waiting payment on an invoice or a deposit.

    Give either --invoice or --deposit-of.
    """
    from gateway.office.settlement.commands import AssignLine

    if bool(invoice) == bool(deposit_of):
        raise typer.BadParameter("give either --invoice or --deposit-of")
    command = AssignLine(line=line, invoice=invoice, deposit_of=deposit_of, amount=amount)
    still_waiting = run_command(context, command)
    print(f"Assigned. Of line {line}, {euro(still_waiting)} EUR still wait.")


@app.command(epilog=examples('bank dismiss 7 --reason "The bank\'s own fee"'))
def dismiss(
    context: typer.Context,
    line: Line,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="The reason, for the ledger.")],
) -> None:
    """Take a waiting payment out of the books.

    Use it for a payment that is already booked, or that is none of the office's business, such as
    a bank fee.
    """
    from gateway.office.settlement.commands import DismissLine

    run_command(context, DismissLine(line=line, reason=reason))
    print(f"Dismissed line {line}.")


@app.command(
    epilog=examples(
        "bank debit --direction AT-SI --out debits.xml",
        "bank debit --again AT-DD-2027-00001 --out debits.xml",
    )
)
def debit(
    context: typer.Context,
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="The file to write. It must not exist yet.")
    ],
    direction: Annotated[
        str | None,
        typer.Option(
            metavar="FROM-TO", help="Write the debits of the TSO that collects for this direction."
        ),
    ] = None,
    again: Annotated[
        str | None, typer.Option(metavar="ID", help="Write the earlier file with this id again.")
    ] = None,
    version: Annotated[
        PainVersion, typer.Option(help="The version of the format pain.008.001.")
    ] = PainVersion.NEW,
) -> None:
    """Write a SEPA direct debit file for the bank.

    Give either --direction or --again. A new file holds each of the TSO's open invoices that is
    paid by debit and is in no earlier file. Invoices whose party has no mandate are named and left
    out. Nothing is booked until a statement shows the payment.
    """
    from gateway.office.settlement.commands import MakeDebits
    from gateway.office.views import money as views

    if bool(direction) == bool(again):
        raise typer.BadParameter("give either --direction or --again")
    if out.exists() or not out.parent.is_dir():
        raise Refusal(f"{out} exists, or its folder does not. Name a new file.")
    file_id = again
    if direction:
        command = MakeDebits.model_validate(
            {"direction": parse_direction(direction), "version": version.value}
        )
        file_id, notes_on_left_out = run_command(context, command)
        for note in notes_on_left_out:
            print(note)
    if file_id is None:
        print("Nothing to collect.")
        return
    with reading(context) as db:
        content, count, total = views.debit_file(db, file_id)
    print(f"{file_id} collects {euro(total)} EUR in {count} debits.")
    write_whole(out, content)
