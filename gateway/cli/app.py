"""The tree of commands, and the options that go before any command."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli import (
    alert,
    announce,
    auction,
    audit,
    backup,
    bank,
    bid,
    calendar,
    capacity,
    check,
    clear,
    convert,
    cover,
    curtail,
    database,
    deadline,
    demo,
    doctor,
    explain,
    fetch,
    init,
    invoice,
    message,
    no_undo,
    order,
    outage,
    outbox,
    party,
    payment,
    report,
    resale,
    restore,
    rights,
    rulebook,
    run,
    schedule,
    send,
    serve,
    statement,
    template,
    transfer,
    user,
)
from gateway.cli.common import logs
from gateway.cli.common.examples import examples, first_examples_of
from gateway.cli.common.office import GlobalOptions
from gateway.cli.common.options import time_option

# `gateway --help` lists the single commands and then the groups, each in this order.
_SINGLE_COMMANDS = (
    demo.app,
    init.app,
    run.app,
    serve.app,
    check.app,
    convert.app,
    template.app,
    send.app,
    fetch.app,
    explain.app,
    clear.app,
    statement.app,
    cover.app,
    rights.app,
    curtail.app,
    doctor.app,
    announce.app,
    backup.app,
    restore.app,
)
_GROUPS = {
    "party": party.app,
    "user": user.app,
    "auction": auction.app,
    "calendar": calendar.app,
    "capacity": capacity.app,
    "bid": bid.app,
    "rulebook": rulebook.app,
    "transfer": transfer.app,
    "resale": resale.app,
    "schedule": schedule.app,
    "order": order.app,
    "invoice": invoice.app,
    "payment": payment.app,
    "bank": bank.app,
    "report": report.app,
    "message": message.app,
    "outbox": outbox.app,
    "deadline": deadline.app,
    "outage": outage.app,
    "alert": alert.app,
    "database": database.app,
    "audit": audit.app,
}

_HELP = """Tieline: a gateway and auction office for cross-border electricity capacity.

Exit code 0 means success, 1 a refusal or an invalid file, and 2 a wrong call.

A command that changes the office first runs the deadlines that are due. It delivers to folders at
once, and leaves mail and SFTP to the next `gateway run` or to `gateway serve`.

With --json, money is a decimal string and times are in UTC.
"""

app = typer.Typer(
    help=_HELP,
    epilog=examples(
        "demo",
        "init office --eic 10XTIELINE-----S --rulebook at-ch-2011",
        "--home office run --once",
    ),
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
)
for command in _SINGLE_COMMANDS:
    app.add_typer(command)
for name, group in _GROUPS.items():
    app.add_typer(group, name=name, no_args_is_help=True, epilog=first_examples_of(group))
no_undo.say_so(app)


@app.callback()
def _before_any_command(
    context: typer.Context,
    home: Annotated[
        Path, typer.Option(metavar="DIR", envvar="GATEWAY_HOME", help="The office's folder.")
    ] = Path(),
    now: Annotated[
        datetime | None,
        time_option(
            "Move the clock forward to this time, in an office made with --simulated-clock."
        ),
    ] = None,
) -> None:
    context.obj = GlobalOptions(home, now)
    logs.start("alerts")
