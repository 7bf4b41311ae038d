"""`gateway party billing` and `gateway party collateral`."""

from decimal import Decimal
from enum import StrEnum
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import run_command
from gateway.cli.common.options import DirectionText, Eic, euro_option
from gateway.cli.common.parsing import calendar_day, parse_direction, parse_option

app = typer.Typer()


class Vat(StrEnum):
    STANDARD = "standard"
    REVERSE_CHARGE = "reverse-charge"
    OUTSIDE_SCOPE = "outside-scope"


class Form(StrEnum):
    PDF = "pdf"
    UBL = "ubl"
    FACTUR_X = "factur-x"


class Scheme(StrEnum):
    B2B = "B2B"
    CORE = "CORE"


@app.command(
    epilog=examples(
        'party billing 11XEXAMPLE-A---Y --street "Ring 1" --postcode 1010 --town Wien '
        "--country AT --vat-id ATU12345675",
        "party billing 11XEXAMPLE-A---Y --iban AT749999900000000002 "
        "--mandate M-1 --mandate-signed 2026-11-02",
    )
)
def billing(
    context: typer.Context,
    eic: Eic,
    street: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Its street, with the house number.")
    ] = None,
    postcode: Annotated[str | None, typer.Option(metavar="TEXT", help="Its postcode.")] = None,
    town: Annotated[str | None, typer.Option(metavar="TEXT", help="Its town.")] = None,
    address: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LINE",
            help="A free line of its address, in place of --street, --postcode and --town. "
            "Repeat it for up to six lines.",
        ),
    ] = None,
    country: Annotated[
        str | None,
        typer.Option(
            metavar="CODE", help="Its country, such as AT; by default that of its first VAT number."
        ),
    ] = None,
    vat_id: Annotated[
        str | None,
        typer.Option(metavar="NUMBER", help="Its VAT number, with the country's letters in front."),
    ] = None,
    vat: Annotated[
        Vat | None,
        typer.Option(
            help="How a TSO of another country treats VAT. With standard, as at first, it charges "
            "VAT. Otherwise it charges none, and its invoices say why."
        ),
    ] = None,
    iban: Annotated[
        str | None,
        typer.Option("--iban", metavar="IBAN", help="Its account, for direct debits and credits."),
    ] = None,
    bic: Annotated[
        str | None, typer.Option("--bic", metavar="BIC", help="The BIC of its bank.")
    ] = None,
    mandate: Annotated[
        str | None,
        typer.Option(metavar="REFERENCE", help="The reference of its SEPA direct debit mandate."),
    ] = None,
    mandate_signed: Annotated[
        str | None, typer.Option(metavar="DAY", help="The day on which the mandate was signed.")
    ] = None,
    scheme: Annotated[
        Scheme | None, typer.Option(help="The mandate's SEPA scheme; at first B2B.")
    ] = None,
    invoices_as: Annotated[
        Form | None,
        typer.Option(
            help="What goes out beside an invoice's XML: a PDF, as at first; a PDF and UBL; or a "
            "Factur-X PDF."
        ),
    ] = None,
    self_billing: Annotated[
        bool | None,
        typer.Option(
            "--self-billing/--no-self-billing",
            help="Whether it has agreed that the TSO writes its invoices for what it is credited.",
        ),
    ] = None,
) -> None:
    """Record a party's details for invoices and direct debits.

    What you leave out stays as it is, and the value "" clears a detail. The IBAN, the BIC and the
    VAT number are checked.
    """
    from gateway.office.accounts.commands import SetBilling

    signed_on = None
    if mandate_signed:
        signed_on = parse_option(calendar_day, mandate_signed, "--mandate-signed")
    details = {
        "eic": eic,
        "street": street,
        "postcode": postcode,
        "town": town,
        "address": address,
        "country": country,
        "vat_id": vat_id,
        "vat": vat.value if vat else None,
        "iban": iban,
        "bic": bic,
        "mandate": mandate,
        "mandate_signed": signed_on,
        "scheme": scheme.value if scheme else None,
        "invoices_as": invoices_as.value if invoices_as else None,
        "self_billing": self_billing,
    }
    run_command(context, SetBilling.model_validate(details))
    print(f"Recorded the billing details of {eic}.")


@app.command(
    epilog=examples(
        "party collateral 11XEXAMPLE-A---Y --direction SI-AT --deposit 8000",
        "party collateral 11XEXAMPLE-A---Y --direction AT-SI "
        "--guarantee 80000 --expires 2028-01-31",
    )
)
def collateral(
    context: typer.Context,
    eic: Eic,
    direction: DirectionText,
    guarantee: Annotated[Decimal | None, euro_option("The amount of the bank guarantee.")] = None,
    expires: Annotated[
        str | None,
        typer.Option(
            metavar="DAY",
            help="The guarantee's last day. The party and the operator are warned 30 days before.",
        ),
    ] = None,
    deposit: Annotated[Decimal | None, euro_option("The balance of the deposit.")] = None,
) -> None:
    """Record a party's guarantee or deposit with a TSO.

    The TSO is the one that collects for --direction, and the collateral counts once for all its
    borders. An amount replaces the earlier one. It counts on top of `party add --guarantee`.

    To undo a mistake, record the earlier amount again. A new --guarantee counts as not drawn, so
    give what was left of the earlier one.
    """
    from gateway.office.settlement.commands import LodgeCollateral

    if guarantee is None and deposit is None and not expires:
        raise typer.BadParameter("give --guarantee, --deposit or both")
    command = LodgeCollateral(
        eic=eic,
        direction=parse_direction(direction),
        guarantee=guarantee,
        deposit=deposit,
        expires=parse_option(calendar_day, expires, "--expires") if expires else None,
    )
    run_command(context, command)
    print(f"Recorded the collateral of {eic} for {command.direction}.")
