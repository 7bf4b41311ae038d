"""`gateway outage`: what waits after an outage or a jump of the clock."""

from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office
from gateway.cli.common.options import Json
from gateway.cli.common.output import print_record
from gateway.market.time import show as show_time

app = typer.Typer(help="See what waits after an outage or a jump of the clock, and let it run.")


@app.command(epilog=examples("outage show"))
def show(
    context: typer.Context,
    as_json: Json = False,
    # One script may pass the same options to `show` and to `resume`.
    reason: Annotated[str | None, typer.Option(hidden=True)] = None,
) -> None:
    """Show the last ten outages, the gates that fell into them, and the auctions that wait.

    It changes nothing, so you can use it before you start the office again.
    """
    from gateway.office.views import outages as views

    with open_office(context) as runner:
        jump = runner.clock.jump()
        now = jump.reads if jump else runner.clock.now()
        with runner.database.reading() as db:
            missed = views.latest(db, runner.outages.gap(db, now))
    if as_json or jump or any(missed.values()):
        print_record({"clock": f"{jump}." if jump else "ok", **missed}, as_json)
    else:
        print("No outage has missed a gate, and nothing waits.")


@app.command(epilog=examples("outage resume --reason 'All bidders confirm that they had bid'"))
def resume(
    context: typer.Context,
    reason: Annotated[str, typer.Option(help="Why work may go on. The journal keeps it.")],
    clock_only: Annotated[
        bool,
        typer.Option(
            "--clock-only",
            help="Only confirm the clock. Auctions go on waiting, so that you can postpone them.",
        ),
    ] = False,
) -> None:
    """Confirm a clock that has jumped ahead, and clear the auctions that wait.

    Each auction clears with the bids that had come before its gate. A daily auction whose
    nomination gate has passed is cancelled instead. Postpone or cancel first the auctions that must
    not clear.

    Confirming the clock has no undo, because stamps never go backwards. A result can be undone with
    `gateway auction cancel` or `repeat`.
    """
    from gateway.office.outages.commands import ResumeAfterOutage
    from gateway.service.runner import operator_name

    command = ResumeAfterOutage(reason=reason)
    with open_office(context) as runner:
        runner.check_settings()
        jump = runner.outages.confirm_clock(command.reason, operator_name())
        if jump:
            print(f"The clock is confirmed at {show_time(jump.reads)}.")
        closed = [] if clock_only else runner.command(command)
    for auction in closed:
        print(f"{auction.id} is {auction.stage}.")
    if not (jump or closed):
        print("The clock needs no confirmation." if clock_only else "Nothing waits.")
