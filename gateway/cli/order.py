"""`gateway order`: the TSOs' curtailment orders."""

from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office, reading
from gateway.cli.common.options import Json, Reason
from gateway.cli.common.output import Record, print_json, print_list, print_record, print_table
from gateway.market.money import euro
from gateway.market.profile import plain

if TYPE_CHECKING:
    from gateway.office.views.types import Undone

app = typer.Typer(help="See and revoke curtailment orders.")

OrderId = Annotated[
    str,
    typer.Argument(
        metavar="ID",
        help="The id of the TSO's document, or the one that `gateway curtail` printed.",
    ),
]
Tso = Annotated[
    str | None, typer.Option(metavar="EIC", help="Whose order it is, if two TSOs use that id.")
]


@app.command("list", epilog=examples("order list"))
def list_orders(context: typer.Context, as_json: Json = False) -> None:
    """List the curtailment orders.

    The status is in-force, ended or revoked.
    """
    from gateway.office.views import orders

    with reading(context) as db:
        print_list(orders.listing(db), as_json, "No orders.")


@app.command(epilog=examples("order show DESK-10"))
def show(context: typer.Context, order: OrderId, tso: Tso = None, as_json: Json = False) -> None:
    """Show an order's limits, and what it has cut.

    The compensation is what the rulebook pays, before a cap or an unpaid invoice lowers it.
    """
    from gateway.office.views import orders

    with reading(context) as db:
        print_record(orders.details(db, order, tso), as_json)


@app.command(epilog=examples('order revoke DESK-10 --reason "1 MW was typed for 100"'))
def revoke(
    context: typer.Context,
    order: OrderId,
    reason: Reason,
    tso: Tso = None,
    dry_run: Annotated[
        bool,
        typer.Option(
            "--dry-run",
            help="Show who would get back what, and change nothing. "
            "Deadlines that are due still run.",
        ),
    ] = False,
    as_json: Json = False,
) -> None:
    """Revoke a curtailment order.

    Its limits end. The MW whose nomination gate is still open go back to their holders, and their
    compensation is taken back. Other orders keep their effect. Holders and TSOs are told.
    """
    from gateway.office.curtailment.commands import RevokeOrder

    with open_office(context) as runner:
        revoked = runner.command(RevokeOrder(order=order, reason=reason, tso=tso), dry_run=dry_run)

    holdings = [_describe(each) for each in revoked.holdings]
    if as_json:
        print_json(
            {
                "order": revoked.order,
                "tso": revoked.tso,
                "dry_run": dry_run,
                "holdings": holdings,
                "cleared_auctions": revoked.auctions,
                "summary": revoked.summary,
            }
        )
        return
    if holdings:
        print_table(holdings)
    done = "Dry run, nothing is changed." if dry_run else f"Order {revoked.order} is revoked."
    print(f"{done} {revoked.summary}")


def _describe(undone: "Undone") -> Record:
    return {
        "holder": undone.holder,
        "cai": undone.cai,
        "given_back_mwh": plain(undone.given_back.mwh),
        "taken_back": euro(undone.taken_back),
        "cut_by_other_orders_mwh": plain(undone.cut_by_others.mwh),
        "past_the_gate_mwh": plain(undone.stands.mwh),
    }
