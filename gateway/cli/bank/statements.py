"""`gateway bank`: importing statements, and settling the lines that wait."""

from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office, reading, run_command
from gateway.cli.common.options import Json, euro_option
from gateway.cli.common.output import print_json, print_list
from gateway.market.money import euro

app = typer.Typer()

Line = Annotated[
    int,
    typer.Argument(
        metavar="LINE", min=1, max=10**12, help="The payment's line, from `gateway bank list`."
    ),
]


@app.command("import", epilog=examples("bank import statement.xml"))
def import_statement(
    context: typer.Context,
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="A file in camt.052, 053 or 054, or a zip of such files."
        ),
    ],
    as_json: Json = False,
) -> None:
    """Book the payments of a bank's file.

    The file is booked whole or not at all. The account's IBAN says which TSO's books it is for.
    Other accounts are passed over. So are entries that are pending or already known, so a file may
    be imported twice.

    A payment that cannot be matched waits in `gateway bank list`.
    """
    from gateway.service import bank_import

    with open_office(context) as runner:
        command = bank_import.command_for(runner.config, file)
        counts = runner.command(command)
    if as_json:
        print_json({name: counts[name] for name in ("matched", "waiting", "known", "pending")})
    else:
        print(
            f"Payments: {counts['matched']} matched, {counts['waiting']} waiting, "
            f"{counts['known']} already known, {counts['pending']} not yet booked by the bank."
        )
        for reason in command.passed_over:
            print(f"Passed over: {reason}.")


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

    Give either --invoice or --deposit-of. `gateway payment reverse` undoes the first, and
    `gateway bank reopen` the second.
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
    a bank fee. To undo it, use `gateway bank reopen`.
    """
    from gateway.office.settlement.commands import DismissLine

    run_command(context, DismissLine(line=line, reason=reason))
    print(f"Dismissed line {line}.")


@app.command(epilog=examples('bank reopen 7 --reason "It was no fee"'))
def reopen(
    context: typer.Context,
    line: Line,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="The reason, for the ledger.")],
) -> None:
    """Let a payment wait again that was dismissed, or put into a deposit.

    To take a payment off an invoice, use `gateway payment reverse`.
    """
    from gateway.office.settlement.commands import ReopenLine

    waiting = run_command(context, ReopenLine(line=line, reason=reason))
    print(f"Reopened. Of line {line}, {euro(waiting)} EUR wait.")
