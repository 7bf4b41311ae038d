"""`gateway invoice`: invoices and credit notes, their default and their disputes."""

from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office, reading, run_command
from gateway.cli.common.options import (
    InvoiceId,
    Json,
    OnlyParty,
    Reason,
    Received,
    euro_option,
    time_option,
)
from gateway.cli.common.output import print_list, print_record
from gateway.files import write_whole
from gateway.market import time

app = typer.Typer(help="See invoices, and handle defaults and disputes.")


@app.command("list", epilog=examples("invoice list --json", "invoice list --open"))
def list_invoices(
    context: typer.Context,
    party: OnlyParty = None,
    only_open: Annotated[
        bool, typer.Option("--open", help="Only those that are not settled.")
    ] = False,
    as_json: Json = False,
) -> None:
    """List invoices and credit notes, with what is open on each.

    An amount that the TSO owes is negative.
    """
    from gateway.office.views import money as views

    with reading(context) as db:
        print_list(views.invoices(db, party, only_open=only_open), as_json, "No invoices.")


@app.command(
    epilog=examples(
        "invoice show AT-2027-00001",
        "invoice show AT-2027-00001 --pdf copy.pdf",
        "invoice show AT-2027-00001 --ubl invoice.xml",
    )
)
def show(
    context: typer.Context,
    invoice: InvoiceId,
    pdf_file: Annotated[
        Path | None,
        typer.Option("--pdf", metavar="FILE", help="Also write the invoice to this PDF file."),
    ] = None,
    ubl_file: Annotated[
        Path | None,
        typer.Option("--ubl", metavar="FILE", help="Also write it as an e-invoice in UBL."),
    ] = None,
    factur_x_file: Annotated[
        Path | None,
        typer.Option("--factur-x", metavar="FILE", help="Also write it as a Factur-X PDF."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Show an invoice with its lines, payments and disputes.

    An e-invoice follows EN 16931. A detail that the invoice lacked is taken from today's.
    """
    from gateway.office.views import invoice_copies
    from gateway.office.views import money as views

    files = {}
    with open_office(context) as runner, runner.database.reading() as db:
        record = views.invoice(db, invoice) | {"lacks": invoice_copies.lacks(db, invoice)}
        if pdf_file:
            from gateway.documents import pdf

            sent = invoice_copies.as_sent(db, invoice)
            files[pdf_file] = pdf.render(sent.document, sent.facts)
        if ubl_file or factur_x_file:
            from gateway.documents.einvoice import factur_x, syntaxes

            complete = invoice_copies.for_e_invoice(db, invoice, runner.config.file.payee)
            if ubl_file:
                files[ubl_file] = syntaxes.ubl(complete)
            if factur_x_file:
                files[factur_x_file] = factur_x.render(complete)
    for path, content in files.items():
        write_whole(path, content)
    print_record(record, as_json)


@app.command(epilog=examples("invoice reissue AT-2027-00001", "invoice reissue --incomplete"))
def reissue(
    context: typer.Context,
    invoice: Annotated[
        str | None, typer.Argument(metavar="[INVOICE]", help="The invoice's id or number.")
    ] = None,
    incomplete: Annotated[
        bool,
        typer.Option(
            "--incomplete", help="Reissue every document that lacks a detail which is known by now."
        ),
    ] = False,
) -> None:
    """Send an invoice again with today's details.

    It gets today's names, addresses, VAT numbers and accounts. Its number, date, lines and VAT stay
    the same, and nothing is booked.
    """
    from gateway.office.settlement.commands import ReissueInvoices

    if incomplete == (invoice is not None):
        raise typer.BadParameter("give either an invoice or --incomplete")
    reissued = run_command(context, ReissueInvoices(invoice=invoice))
    for number, lacks in reissued.items():
        print(f"Reissued {number}." + (f" It still lacks {', '.join(lacks)}." if lacks else ""))
    if not reissued:
        print("No document lacks a detail that is known by now.")


@app.command(epilog=examples("invoice run"))
def run(context: typer.Context) -> None:
    """Issue every invoice that is due.

    The gateway also does this by itself. Run it before you close a month; a second run changes
    nothing. It cannot be undone: an issued invoice stands.
    """
    from gateway.office.settlement.commands import RunBilling

    count = run_command(context, RunBilling())
    if count:
        print(f"Everything due is invoiced, with {count} more documents.")
    else:
        print("Everything due is invoiced.")


@app.command(epilog=examples("invoice prepay 11XEXAMPLE-A---Y-Y270101-1"))
def prepay(
    context: typer.Context,
    cai: Annotated[str, typer.Argument(metavar="CAI", help="The right's CAI.")],
) -> None:
    """Invoice all remaining instalments of a right now.

    This cannot be undone: an issued invoice stands.
    """
    from gateway.office.settlement.commands import Prepay

    invoice = run_command(context, Prepay(cai=cai))
    print(f"Issued {invoice}.")


@app.command("received", epilog=examples("invoice received SI-CA-2027-00001"))
def record_holders_invoice(
    context: typer.Context, invoice: InvoiceId, received: Received = None
) -> None:
    """Record a holder's own invoice for a credit advice.

    INVOICE is the id of the credit advice. The TSO's time to pay runs from the receipt of the
    holder's invoice. To correct the time, run the command again.
    """
    from gateway.office.settlement.commands import ReceiveHoldersInvoice

    due = run_command(context, ReceiveHoldersInvoice(invoice=invoice, received=received))
    print(f"Recorded. Pay {invoice} by {due}.")


@app.command(
    epilog=examples(
        'invoice hold AT-2027-00001 --until 2027-02-25T12:00 --reason "No statement yet"'
    )
)
def hold(
    context: typer.Context,
    invoice: InvoiceId,
    until: Annotated[datetime, time_option("When the default follows, if it is still unpaid.")],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="The reason, for the journal.")],
) -> None:
    """Put off the default of an unpaid invoice.

    Interest goes on meanwhile, and a payment until then is in time. To end a hold early, use
    `gateway invoice enforce`.
    """
    from gateway.office.settlement.commands import HoldDefault

    run_command(context, HoldDefault(invoice=invoice, until=until, reason=reason))
    print(f"Held until {time.show(until)}.")


@app.command(epilog=examples("invoice enforce DE-2027-00001"))
def enforce(context: typer.Context, invoice: InvoiceId) -> None:
    """Take the rulebook's steps for an overdue invoice now.

    The steps may draw collateral, take rights and bar the party. The party's credits are set off
    first. Use this to confirm a default that waits for the bank, during a hold, or where the
    rulebook leaves the steps to the TSO. To undo it, use `gateway invoice reinstate`.
    """
    from gateway.office.settlement.commands import EnforceDefault

    print(run_command(context, EnforceDefault(invoice=invoice)))


@app.command(epilog=examples('invoice reinstate DE-2027-00001 --reason "The wrong invoice"'))
def reinstate(context: typer.Context, invoice: InvoiceId, reason: Reason) -> None:
    """Undo the default of an invoice.

    The draw and the bar are reversed, and the MW come back unless they are sold again or past their
    gate. Voided bids and failed transfers stay so. The invoice is open again, and the party has one
    more working day to pay. A payment that is dated in time undoes a default without this command.
    """
    from gateway.office.settlement.commands import ReinstateDebtor

    print(run_command(context, ReinstateDebtor(invoice=invoice, reason=reason)))


@app.command(epilog=examples('invoice costs DE-2027-00001 --amount 40 --reason "Second demand"'))
def costs(
    context: typer.Context,
    invoice: InvoiceId,
    amount: Annotated[Decimal, euro_option("All costs of collecting this invoice so far.")],
    reason: Reason,
) -> None:
    """Charge the costs of collecting a late payment.

    Only some rulebooks allow this. The amount replaces any earlier one, and the party gets an
    invoice or a credit note for the difference. To undo it, give the amount 0.
    """
    from gateway.office.settlement.commands import ChargeCosts

    run_command(context, ChargeCosts(invoice=invoice, amount=amount, reason=reason))
    print(f"The costs of collecting {invoice} are {amount:.2f} EUR.")


@app.command(epilog=examples('invoice dispute DE-2027-00001 --reason "The hours are wrong"'))
def dispute(
    context: typer.Context,
    invoice: InvoiceId,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="The party's grounds.")],
    received: Received = None,
    obvious_error: Annotated[
        bool,
        typer.Option(
            "--obvious-error",
            help="The party shows an obvious error. Some rulebooks then suspend the payment.",
        ),
    ] = False,
    hidden_error: Annotated[
        bool,
        typer.Option(
            "--hidden-error",
            help="The error could not be seen in time. Some rulebooks then allow a longer period.",
        ),
    ] = False,
) -> None:
    """Record a party's objection to an invoice.

    The objection must have come within the rulebook's period. The invoice stays due. To undo this
    command, use `gateway invoice decide --reject`.
    """
    from gateway.office.settlement.commands import DisputeInvoice

    command = DisputeInvoice(
        invoice=invoice,
        reason=reason,
        received=received,
        obvious_error=obvious_error,
        hidden_error=hidden_error,
    )
    consequence = run_command(context, command)
    print(f"Recorded. {consequence}")


@app.command(
    epilog=examples('invoice decide DE-2027-00001 --credit 120 --reason "One hour too many"')
)
def decide(
    context: typer.Context,
    invoice: InvoiceId,
    reason: Reason,
    credit: Annotated[
        Decimal | None, euro_option("Uphold the objection, and credit this amount before VAT.")
    ] = None,
    reject: Annotated[
        bool, typer.Option("--reject", help="Reject the objection. The invoice stands.")
    ] = False,
) -> None:
    """Decide the dispute of an invoice.

    Give either --credit or --reject. A credit cannot be undone. After a rejection, the objection
    can be recorded again with its --received.
    """
    from gateway.office.settlement.commands import DecideDispute

    if reject == (credit is not None):
        raise typer.BadParameter("give either --credit or --reject")
    run_command(context, DecideDispute(invoice=invoice, reason=reason, credit=credit))
    print(f"The dispute of {invoice} is {'rejected' if reject else 'upheld'}.")
