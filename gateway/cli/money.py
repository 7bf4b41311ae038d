"""`gateway payment`, `gateway statement` and `gateway cover`."""

from decimal import Decimal
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.options import (
    DirectionText,
    Eic,
    InvoiceId,
    Json,
    Reason,
    calendar_day,
    carry_out,
    direction_of,
    euro_option,
    examples,
    open_office,
    parsed,
)
from gateway.cli.output import print_list

if TYPE_CHECKING:
    from gateway.office.settlement.commands import AboutInvoice

app = typer.Typer()
payments = typer.Typer()


def _book(context: typer.Context, command: "AboutInvoice") -> None:
    from gateway.office.views import money as views

    with open_office(context) as runner:
        runner.command(command)
        with runner.database.reading() as db:
            left = views.invoice(db, command.invoice)["open"]
    print(f"Recorded. Open on {command.invoice}: {left} EUR.")


@payments.command(
    epilog=examples("payment record AT-2027-00001", "payment record AT-2027-00001 --amount 5000")
)
def record(
    context: typer.Context,
    invoice: InvoiceId,
    amount: Annotated[Decimal | None, euro_option("With VAT; by default all that is open.")] = None,
    day: Annotated[
        str | None, typer.Option("--date", metavar="DAY", help="When it arrived; by default today.")
    ] = None,
    from_guarantor: Annotated[
        bool, typer.Option("--from-guarantor", help="The guarantee's bank paid it.")
    ] = False,
) -> None:
    """Record money received, or a credit note paid out. Once settled, a right is usable."""
    from gateway.office.settlement.commands import RecordPayment

    when = parsed(calendar_day, day, "--date") if day else None
    _book(
        context,
        RecordPayment(invoice=invoice, amount=amount, day=when, from_guarantor=from_guarantor),
    )


@payments.command(epilog=examples('payment reverse AT-2027-00001 --reason "Recorded by mistake"'))
def reverse(
    context: typer.Context,
    invoice: InvoiceId,
    reason: Reason,
    amount: Annotated[Decimal | None, euro_option("By default all that was paid.")] = None,
) -> None:
    """Take a payment back, with an entry of its own."""
    from gateway.office.settlement.commands import ReversePayment

    _book(context, ReversePayment(invoice=invoice, amount=amount, reason=reason))


@payments.command(
    epilog=examples("payment repay 11XEXAMPLE-A---Y --direction SI-AT --deposit --amount 5000")
)
def repay(
    context: typer.Context,
    eic: Eic,
    direction: DirectionText,
    deposit: Annotated[bool, typer.Option("--deposit", help="Withdraw from the deposit.")] = False,
    amount: Annotated[Decimal | None, euro_option("By default all that is free.")] = None,
) -> None:
    """Set aside what a party has overpaid, or a part of its deposit, to be paid back."""
    from gateway.office.settlement.commands import Repay

    command = Repay(
        eic=eic,
        direction=direction_of(direction),
        amount=amount,
        source="deposit" if deposit else "on-account",
    )
    repayment = carry_out(context, command)
    print(f"Pay it by {repayment.due}, with the reference {repayment.id}.")


@app.command(epilog=examples("statement 11XEXAMPLE-A---Y --json"))
def statement(context: typer.Context, eic: Eic, as_json: Json = False) -> None:
    """List every amount of a party before VAT; a credit is negative."""
    from gateway.office.views import money as views

    with open_office(context) as runner:
        now = runner.clock.now()
        with runner.database.reading() as db:
            print_list(views.statement(db, eic, now), as_json, f"No amounts for {eic}.")


@app.command(epilog=examples("cover 11XEXAMPLE-A---Y"))
def cover(context: typer.Context, eic: Eic, as_json: Json = False) -> None:
    """Show a party's collateral, debts and free cover with each TSO, before its sealed bids."""
    from gateway.office.views import money as views

    with open_office(context) as runner:
        now = runner.clock.now()
        with runner.database.reading() as db:
            print_list(views.cover(db, eic, now), as_json, "No TSO collects.")
