"""`gateway bank`."""

from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.options import (
    Json,
    carry_out,
    direction_of,
    euro_option,
    examples,
    open_office,
    reading,
)
from gateway.cli.output import print_json, print_list
from gateway.errors import Refusal

app = typer.Typer()
Line = Annotated[int, typer.Argument(metavar="LINE", min=1, max=10**12, help="From `bank list`.")]


class Version(StrEnum):
    OLD = "02"
    NEW = "08"


@app.command("import", epilog=examples("bank import statement.xml"))
def import_statement(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A camt.053 or camt.054 file.")],
    as_json: Json = False,
) -> None:
    """Book a bank's file, all of it or nothing. Entries that are already known are passed over."""
    from gateway.documents import camt
    from gateway.office.settlement.commands import ImportStatements
    from gateway.text import printable

    with open_office(context) as runner:
        limit = runner.config.file.documents
        if file.stat().st_size > limit.max_bytes:
            raise Refusal(f"{file} is larger than documents.max_file_mb, {limit.max_file_mb} MB.")
        try:
            statements = tuple(camt.read(file.read_bytes()))
        except ValueError as error:
            raise Refusal(f"{file}: {error}. Nothing is booked.") from None
        counts = runner.command(ImportStatements(file=printable(file.name), statements=statements))
    result = {name: counts[name] for name in ("matched", "waiting", "known", "pending")}
    if as_json:
        print_json(result)
    else:
        print(
            "Payments: {matched} matched, {waiting} waiting, {known} already known, "
            "{pending} not yet booked by the bank.".format(**result)
        )


@app.command("list", epilog=examples("bank list"))
def list_lines(
    context: typer.Context,
    settled_too: Annotated[bool, typer.Option("--all", help="Also the matched ones.")] = False,
    as_json: Json = False,
) -> None:
    """List the payments that wait for the operator; money that went out is negative."""
    from gateway.office.views import money as views

    with reading(context) as db:
        print_list(views.bank_lines(db, settled_too=settled_too), as_json, "No bank lines wait.")


@app.command(epilog=examples("bank assign 7 --invoice AT-2027-00001"))
def assign(
    context: typer.Context,
    line: Line,
    invoice: Annotated[
        str | None, typer.Option(metavar="ID", help="What it pays or returns.")
    ] = None,
    deposit_of: Annotated[
        str | None, typer.Option(metavar="EIC", help="Whose deposit it is for.")
    ] = None,
    amount: Annotated[Decimal | None, euro_option("By default all that waits.")] = None,
) -> None:
    """Say what a waiting payment is for."""
    from gateway.market.money import euro
    from gateway.office.settlement.commands import AssignLine

    if bool(invoice) == bool(deposit_of):
        raise typer.BadParameter("give either --invoice or --deposit-of")
    rest = carry_out(
        context, AssignLine(line=line, invoice=invoice, deposit_of=deposit_of, amount=amount)
    )
    print(f"Assigned. Of line {line}, {euro(rest)} EUR still wait.")


@app.command(epilog=examples('bank dismiss 7 --reason "The bank\'s own fee"'))
def dismiss(
    context: typer.Context,
    line: Line,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="For the ledger.")],
) -> None:
    """Take a waiting payment out of the books: a repeat, or none of the office's business."""
    from gateway.office.settlement.commands import DismissLine

    carry_out(context, DismissLine(line=line, reason=reason))
    print(f"Dismissed line {line}.")


@app.command(
    epilog=examples(
        "bank debit --direction AT-SI --out debits.xml",
        "bank debit --again AT-DD-2027-00001 --out debits.xml",
    )
)
def debit(
    context: typer.Context,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A new file for the bank.")],
    direction: Annotated[
        str | None, typer.Option(metavar="FROM-TO", help="For the TSO that collects this.")
    ] = None,
    again: Annotated[
        str | None, typer.Option(metavar="ID", help="Write an earlier file once more.")
    ] = None,
    version: Annotated[Version, typer.Option(help="Of pain.008.001.")] = Version.NEW,
) -> None:
    """Write a SEPA direct debit file for all of a TSO's invoices that are in none yet."""
    from gateway.files import write_whole
    from gateway.market.money import euro
    from gateway.office.settlement.commands import MakeDebits
    from gateway.office.views import money as views

    if bool(direction) == bool(again):
        raise typer.BadParameter("give either --direction or --again")
    if out.exists() or not out.parent.is_dir():
        raise Refusal(f"{out} exists, or its folder does not. Name a new file.")
    name, left_out = again, []
    if direction:
        command = MakeDebits.model_validate(
            {"direction": direction_of(direction), "version": version.value}
        )
        name, left_out = carry_out(context, command)
    for each in left_out:
        print(each)
    if name is None:
        print("Nothing to collect.")
        return
    with reading(context) as db:
        content, count, total = views.debit_file(db, name)
    print(f"{name} collects {euro(total)} EUR in {count} debits.")
    write_whole(out, content)
