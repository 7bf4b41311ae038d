"""`gateway payment`: payments that the operator books by hand."""

from decimal import Decimal
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office, run_command
from gateway.cli.common.options import DirectionText, Eic, InvoiceId, Reason, euro_option
from gateway.cli.common.parsing import calendar_day, parse_direction, parse_option
from gateway.market.money import euro

if TYPE_CHECKING:
    from gateway.office.settlement.commands import AboutInvoice

app = typer.Typer(help="Book payments by hand.")


@app.command(
    epilog=examples("payment record AT-2027-00001", "payment record AT-2027-00001 --amount 5000")
)
def record(
    context: typer.Context,
    invoice: InvoiceId,
    amount: Annotated[
        Decimal | None, euro_option("The amount paid, with VAT; by default all that is open.")
    ] = None,
    day: Annotated[
        str | None,
        typer.Option("--date", metavar="DAY", help="The day of the payment; by default today."),
    ] = None,
    from_guarantor: Annotated[
        bool,
        typer.Option("--from-guarantor", help="The money comes from the bank that guarantees it."),
    ] = False,
) -> None:
    """Record money received, or a credit note paid out.

    More than is open is refused. Where a right must be paid before use, it is usable once its whole
    invoice is settled.

    A payment that --date puts on or before the last day to pay undoes the invoice's default. One
    that is dated later does not prevent it. To undo this command, use `gateway payment reverse`.
    """
    from gateway.office.settlement.commands import RecordPayment

    paid_on = parse_option(calendar_day, day, "--date") if day else None
    command = RecordPayment(
        invoice=invoice, amount=amount, day=paid_on, from_guarantor=from_guarantor
    )
    _book_and_print_open_amount(context, command)


@app.command(epilog=examples('payment reverse AT-2027-00001 --reason "Recorded by mistake"'))
def reverse(
    context: typer.Context,
    invoice: InvoiceId,
    reason: Reason,
    amount: Annotated[
        Decimal | None, euro_option("The amount to take back; by default all that was paid.")
    ] = None,
    from_guarantor: Annotated[
        bool, typer.Option("--from-guarantor", help="Take back what the guarantor has paid.")
    ] = False,
) -> None:
    """Take a payment back, with a new entry in the ledger.

    A payment that came from a bank statement waits in `gateway bank list` again. To undo this
    command, assign that line, or record the payment again with its --date.
    """
    from gateway.office.settlement.commands import ReversePayment

    command = ReversePayment(
        invoice=invoice, amount=amount, reason=reason, from_guarantor=from_guarantor
    )
    _book_and_print_open_amount(context, command)


@app.command(
    epilog=examples("payment repay 11XEXAMPLE-A---Y --direction SI-AT --deposit --amount 5000")
)
def repay(
    context: typer.Context,
    eic: Eic,
    direction: DirectionText,
    deposit: Annotated[
        bool, typer.Option("--deposit", help="Repay from the deposit, not from what was overpaid.")
    ] = False,
    amount: Annotated[
        Decimal | None, euro_option("The amount to repay; by default all that is free.")
    ] = None,
) -> None:
    """Set a party's money aside to be paid back.

    This is what it has overpaid to the TSO that collects for --direction, or a free part of its
    deposit there. Prints the day by which to pay it, and the reference to use. What the party is
    overdue with is held back. To undo this command, use `gateway payment withdraw`.
    """
    from gateway.office.settlement.commands import Repay

    command = Repay(
        eic=eic,
        direction=parse_direction(direction),
        amount=amount,
        source="deposit" if deposit else "on-account",
    )
    repayment = run_command(context, command)
    print(f"Pay it by {repayment.due}, with the reference {repayment.id}.")


@app.command(epilog=examples('payment withdraw AT-RP-2027-00001 --reason "The wrong party"'))
def withdraw(context: typer.Context, invoice: InvoiceId, reason: Reason) -> None:
    """Undo `payment repay`, as far as the money is not paid out.

    INVOICE is the repayment's reference. The money returns to where it came from.
    """
    from gateway.office.settlement.commands import WithdrawRepayment

    amount = run_command(context, WithdrawRepayment(invoice=invoice, reason=reason))
    print(f"Withdrawn. Do not pay out these {euro(amount)} EUR.")


def _book_and_print_open_amount(context: typer.Context, command: "AboutInvoice") -> None:
    from gateway.office.views import money as views

    with open_office(context) as runner:
        runner.command(command)
        with runner.database.reading() as db:
            still_open = views.invoice(db, command.invoice)["open"]
    print(f"Recorded. Open on {command.invoice}: {still_open} EUR.")
