"""`gateway invoice`."""

from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.options import (
    InvoiceId,
    Json,
    OfParty,
    Reason,
    Received,
    carry_out,
    euro_option,
    examples,
    reading,
    time_option,
)
from gateway.cli.output import print_list, print_record
from gateway.market.time import show as show_time

app = typer.Typer()


@app.command("list", epilog=examples("invoice list --json", "invoice list --open"))
def list_invoices(
    context: typer.Context,
    party: OfParty = None,
    only_open: Annotated[bool, typer.Option("--open", help="Only those not settled.")] = False,
    as_json: Json = False,
) -> None:
    """List invoices and credit notes, with what is open on each; a TSO's debt is negative."""
    from gateway.office.views import money as views

    with reading(context) as db:
        print_list(views.invoices(db, party, only_open=only_open), as_json, "No invoices.")


@app.command(
    epilog=examples("invoice show AT-2027-00001", "invoice show AT-2027-00001 --pdf copy.pdf")
)
def show(
    context: typer.Context,
    invoice: InvoiceId,
    copy: Annotated[
        Path | None, typer.Option("--pdf", metavar="FILE", help="Write its PDF.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show an invoice with its lines, payments and disputes."""
    from gateway.office.views import money as views

    with reading(context) as db:
        if copy:
            from gateway.documents import pdf
            from gateway.files import write_whole

            write_whole(copy, pdf.render(views.document(db, invoice)))
        print_record(views.invoice(db, invoice), as_json)


@app.command(epilog=examples("invoice run"))
def run(context: typer.Context) -> None:
    """Make sure that everything due is invoiced. The gateway also does this by itself."""
    from gateway.office.settlement.commands import RunBilling

    count = carry_out(context, RunBilling())
    print(f"Everything due is invoiced{f', with {count} more documents' if count else ''}.")


@app.command(epilog=examples("invoice prepay 11XEXAMPLE-A---Y-Y270101-1"))
def prepay(
    context: typer.Context, cai: Annotated[str, typer.Argument(metavar="CAI", help="The right.")]
) -> None:
    """Invoice all remaining instalments of a right now."""
    from gateway.office.settlement.commands import Prepay

    print(f"Issued {carry_out(context, Prepay(cai=cai))}.")


@app.command(epilog=examples("invoice received SI-CA-2027-00001"))
def received(context: typer.Context, invoice: InvoiceId, received: Received = None) -> None:
    """Record that a holder's own invoice for a credit advice has come in."""
    from gateway.office.settlement.commands import ReceiveHoldersInvoice

    due = carry_out(context, ReceiveHoldersInvoice(invoice=invoice, received=received))
    print(f"Recorded. Pay {invoice} by {due}.")


@app.command(
    epilog=examples(
        'invoice hold AT-2027-00001 --until 2027-02-25T12:00 --reason "No statement yet"'
    )
)
def hold(
    context: typer.Context,
    invoice: InvoiceId,
    until: Annotated[datetime, time_option("The new time of the default.")],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="For the journal.")],
) -> None:
    """Put off an invoice's default. Interest goes on."""
    from gateway.office.settlement.commands import HoldDefault

    carry_out(context, HoldDefault(invoice=invoice, until=until, reason=reason))
    print(f"Held until {show_time(until)}.")


@app.command(epilog=examples("invoice enforce DE-2027-00001"))
def enforce(context: typer.Context, invoice: InvoiceId) -> None:
    """Take now what the rulebook allows for an overdue invoice."""
    from gateway.office.settlement.commands import EnforceDefault

    print(carry_out(context, EnforceDefault(invoice=invoice)))


@app.command(epilog=examples('invoice dispute DE-2027-00001 --reason "The hours are wrong"'))
def dispute(
    context: typer.Context,
    invoice: InvoiceId,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="The party's grounds.")],
    received: Received = None,
    obvious: Annotated[
        bool, typer.Option("--obvious-error", help="It shows an obvious error.")
    ] = False,
    hidden: Annotated[
        bool, typer.Option("--hidden-error", help="It could not be seen in time.")
    ] = False,
) -> None:
    """Record a party's objection to an invoice."""
    from gateway.office.settlement.commands import DisputeInvoice

    command = DisputeInvoice(
        invoice=invoice,
        reason=reason,
        received=received,
        obvious_error=obvious,
        hidden_error=hidden,
    )
    print(f"Recorded. {carry_out(context, command)}")


@app.command(
    epilog=examples('invoice decide DE-2027-00001 --credit 120 --reason "One hour too many"')
)
def decide(
    context: typer.Context,
    invoice: InvoiceId,
    reason: Reason,
    credit: Annotated[Decimal | None, euro_option("Uphold it for so much, before VAT.")] = None,
    reject: Annotated[bool, typer.Option("--reject", help="The invoice stands.")] = False,
) -> None:
    """Decide a dispute."""
    from gateway.office.settlement.commands import DecideDispute

    if reject == (credit is not None):
        raise typer.BadParameter("give either --credit or --reject")
    carry_out(context, DecideDispute(invoice=invoice, reason=reason, credit=credit))
    print(f"The dispute of {invoice} is {'rejected' if reject else 'upheld'}.")
