"""`gateway database`: moving an office to PostgreSQL."""

import typer

from gateway.cli.common.examples import examples
from gateway.config.home import Home

app = typer.Typer(help="Move the office to PostgreSQL.")


@app.command(epilog=examples("database copy"))
def copy(context: typer.Context) -> None:
    """Move this office from SQLite to PostgreSQL.

    First stop the office, and set database.url in office.toml to an empty database. The copy is one
    transaction, which is audited before it commits. The old file stays as data/office.db.copied.
    """
    from gateway.service.database_copy import move_to_postgres

    home = Home(context.obj.home)
    rows, name = move_to_postgres(home)
    print(
        f"Copied {rows} rows to {name}, and verified them. The old file is {home.database}.copied."
    )
