"""`gateway bank`: bank statements in, and debits and payouts out."""

import typer

from gateway.cli.bank import orders, statements

app = typer.Typer(help="Import bank statements, and write files of direct debits and payouts.")
app.add_typer(statements.app)
app.add_typer(orders.app)
