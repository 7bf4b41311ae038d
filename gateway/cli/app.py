"""The tree of commands, and the options that go before them."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli import (
    accounts,
    admission,
    auctions,
    bank,
    bids,
    channels,
    conversion,
    invoices,
    logs,
    merit,
    money,
    operation,
    records,
    reports,
    rulebooks,
    storage,
    tools,
    usage,
    website,
)
from gateway.cli.options import Context, examples, group, time_option

app = typer.Typer(
    help="Tieline: a gateway and auction office for cross-border electricity capacity.",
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
app.add_typer(operation.app)
app.add_typer(tools.app)
app.add_typer(conversion.app)
app.add_typer(merit.app)
app.add_typer(money.app)
app.add_typer(usage.app)
app.add_typer(channels.app)
app.add_typer(website.app)
app.add_typer(storage.app)
admission.app.add_typer(accounts.app)
admission.app.add_typer(channels.party)
records.outbox.add_typer(channels.outbox)
for name, commands, purpose in (
    ("party", admission.app, "Traders, balance groups and TSOs."),
    ("user", website.users, "Personal logins for the website."),
    ("auction", auctions.app, "Auctions and their results."),
    ("calendar", rulebooks.calendar, "A year's auction dates, and working days."),
    ("bid", bids.app, "Bids that came on paper."),
    ("rulebook", rulebooks.rulebook, "The rules of a border."),
    ("transfer", usage.transfers, "Transfers between holders."),
    ("resale", usage.resales, "Rights returned to an auction."),
    ("schedule", usage.schedules, "Schedules in force."),
    ("invoice", invoices.app, "Invoices and credit notes, their default and their disputes."),
    ("payment", money.payments, "Payments by hand."),
    ("bank", bank.app, "Statements in, and direct debits out."),
    ("report", reports.app, "The books, as tables, CSV or xlsx."),
    ("message", records.messages, "What came in, with its verdict and replies."),
    ("outbox", records.outbox, "What goes out, and whether it was delivered."),
    ("deadline", records.deadlines, "Openings and gates."),
    ("alert", records.alerts, "What needs the operator."),
    ("database", storage.database, "Moving to PostgreSQL."),
    ("audit", records.audit, "Checks of the journal and the ledgers."),
):
    app.add_typer(commands, name=name, help=purpose, **group(commands))


@app.callback()
def _start(
    context: typer.Context,
    home: Annotated[
        Path, typer.Option(metavar="DIR", envvar="GATEWAY_HOME", help="The office's folder.")
    ] = Path(),
    now: Annotated[
        datetime | None, time_option("Move a simulated clock forward to this time.")
    ] = None,
) -> None:
    context.obj = Context(home, now)
    logs.start("alerts")
