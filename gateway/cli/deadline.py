"""`gateway deadline`: the deadlines ahead, and those that fail."""

from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office, reading
from gateway.cli.common.options import Json, number_argument
from gateway.cli.common.output import print_list

app = typer.Typer(help="See the deadlines ahead, and deal with one that fails.")


@app.command("list", epilog=examples("deadline list --count 5"))
def list_deadlines(
    context: typer.Context,
    count: Annotated[
        int, typer.Option(min=1, max=100_000, help="How many deadlines to list.")
    ] = 20,
    as_json: Json = False,
) -> None:
    """List the next deadlines, each with how often it has failed."""
    from gateway.office.views import deadlines as views

    with reading(context) as db:
        print_list(views.ahead(db, count), as_json, "No deadlines ahead.")


_FailedId = Annotated[int, number_argument("The deadline's id, from `gateway deadline list`.")]


@app.command(epilog=examples("deadline retry 17"))
def retry(context: typer.Context, number: _FailedId) -> None:
    """Try a failed deadline again now, and then run what has waited for it.

    The deadline runs with its own due time, and under the present configuration. Like any deadline,
    it has no undo.
    """
    from gateway.engine import failures

    with open_office(context) as runner:
        runner.check_settings()
        with runner.database.reading() as db:
            deadline = failures.named(db, number).deadline
        runner.work(read_mail=True)  # which adopts a corrected configuration
        runner.engine.turns.retry(deadline)
        runner.work()
        runner.delivery.deliver_to_folders()
        runner.refuse_if_deadlines_fail(only=deadline.id)
    print(f"Deadline {number} has run.")


@app.command("set-aside", epilog=examples("deadline set-aside 17 --reason 'Netted by hand'"))
def set_aside(
    context: typer.Context,
    number: _FailedId,
    reason: Annotated[str, typer.Option(help="Why it is given up. The journal keeps it.")],
) -> None:
    """Give up a failed deadline, so that what waits for it can go on.

    The deadline counts as done, but has had no effect and has sent nothing. Do its work by the
    rulebook's fallback procedure. This has no undo. An auction whose gate is set aside waits as
    after an outage: postpone it, cancel it, or use `gateway outage resume`.
    """
    from gateway.engine import failures

    with open_office(context) as runner:
        with runner.database.reading() as db:
            deadline = failures.named(db, number).deadline
        command = failures.SetDeadlineAside(
            border=deadline.border, event=deadline.event, subject=deadline.subject, reason=reason
        )
        runner.command(command, first=lambda db: failures.named(db, number))
    print(f"Deadline {number}, {deadline.event} {deadline.subject}, is set aside.")
