"""`gateway invoice`, `gateway payment` and `gateway statement`."""

from decimal import Decimal
from typing import Annotated

import typer

from gateway.cli.options import Eic, Json, euro_option, examples, open_office, reading
from gateway.cli.output import print_list

app = typer.Typer()
invoices = typer.Typer()
payments = typer.Typer()


@invoices.command("list", epilog=examples("invoice list --json"))
def list_invoices(context: typer.Context, as_json: Json = False) -> None:
    """List the invoices, with what is still open on each."""
    from gateway.office.views import money as views

    with reading(context) as db:
        print_list(views.invoices(db), as_json, "No invoices.")


@payments.command(
    epilog=examples("payment record AT-2027-00001", "payment record AT-2027-00001 --amount 5000")
)
def record(
    context: typer.Context,
    invoice: Annotated[str, typer.Argument(metavar="INVOICE", help="The invoice's id.")],
    amount: Annotated[Decimal | None, euro_option("With VAT; by default all that is open.")] = None,
) -> None:
    """Record money received. Once an invoice is settled, its right is usable."""
    from gateway.office.commands import RecordPayment
    from gateway.office.views import money as views

    with open_office(context) as runner:
        runner.command(RecordPayment(invoice=invoice, amount=amount))
        with runner.database.reading() as db:
            print(f"Recorded. Open on {invoice}: {views.invoice(db, invoice)['open']} EUR.")


@app.command(epilog=examples("statement 11XEXAMPLE-A---Y --json"))
def statement(context: typer.Context, eic: Eic, as_json: Json = False) -> None:
    """List every amount of a party before VAT; a credit is negative."""
    from gateway.office.views import money as views

    with reading(context) as db:
        print_list(views.statement(db, eic), as_json, f"No amounts for {eic}.")
