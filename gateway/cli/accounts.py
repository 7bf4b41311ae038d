"""`gateway party billing` and `gateway party collateral`."""

from decimal import Decimal
from enum import StrEnum
from typing import Annotated

import typer

from gateway.cli.options import (
    DirectionText,
    Eic,
    calendar_day,
    carry_out,
    direction_of,
    euro_option,
    examples,
    parsed,
)

app = typer.Typer()


class Vat(StrEnum):
    STANDARD = "standard"
    REVERSE_CHARGE = "reverse-charge"
    OUTSIDE_SCOPE = "outside-scope"


class Scheme(StrEnum):
    B2B = "B2B"
    CORE = "CORE"


@app.command(
    epilog=examples(
        'party billing 11XEXAMPLE-A---Y --address "Ring 1" --address Wien --vat-id ATU12345675',
        "party billing 11XEXAMPLE-A---Y --iban AT749999900000000002 "
        "--mandate M-1 --mandate-signed 2026-11-02",
    )
)
def billing(
    context: typer.Context,
    eic: Eic,
    address: Annotated[
        list[str] | None, typer.Option(metavar="LINE", help="Repeat it for each line.")
    ] = None,
    country: Annotated[
        str | None, typer.Option(metavar="CODE", help="By default that of its VAT number.")
    ] = None,
    vat_id: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="With its country's letters.")
    ] = None,
    vat: Annotated[
        Vat | None, typer.Option(help="With TSOs of other countries than its own.")
    ] = None,
    iban: Annotated[
        str | None, typer.Option("--iban", metavar="IBAN", help="For debits and credits.")
    ] = None,
    bic: Annotated[str | None, typer.Option("--bic", metavar="BIC", help="Its bank.")] = None,
    mandate: Annotated[
        str | None, typer.Option(metavar="REFERENCE", help="Its SEPA mandate.")
    ] = None,
    mandate_signed: Annotated[
        str | None, typer.Option(metavar="DAY", help="The mandate's date.")
    ] = None,
    scheme: Annotated[Scheme | None, typer.Option(help="The mandate's; B2B at first.")] = None,
) -> None:
    """Record a party's details for invoices and direct debits. "" clears one."""
    from gateway.office.settlement.commands import SetBilling

    details = {
        "eic": eic,
        "address": address,
        "country": country,
        "vat_id": vat_id,
        "vat": vat and vat.value,
        "iban": iban,
        "bic": bic,
        "mandate": mandate,
        "mandate_signed": parsed(calendar_day, mandate_signed, "--mandate-signed")
        if mandate_signed
        else None,
        "scheme": scheme and scheme.value,
    }
    carry_out(context, SetBilling.model_validate(details))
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
    guarantee: Annotated[Decimal | None, euro_option("The bank guarantee's amount.")] = None,
    expires: Annotated[
        str | None, typer.Option(metavar="DAY", help="The guarantee's last day.")
    ] = None,
    deposit: Annotated[Decimal | None, euro_option("The deposit's balance.")] = None,
) -> None:
    """Record what a party has lodged with the TSO that collects for a direction."""
    from gateway.office.settlement.commands import LodgeCollateral

    if guarantee is None and deposit is None and not expires:
        raise typer.BadParameter("give --guarantee, --deposit or both")
    way, last_day = (
        direction_of(direction),
        parsed(calendar_day, expires, "--expires") if expires else None,
    )
    carry_out(
        context,
        LodgeCollateral(
            eic=eic, direction=way, guarantee=guarantee, deposit=deposit, expires=last_day
        ),
    )
    print(f"Recorded the collateral of {eic} for {way}.")
