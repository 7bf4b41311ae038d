"""`gateway init`: making a new office."""

from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import GlobalOptions
from gateway.config.home import Home
from gateway.errors import Refusal

app = typer.Typer()


@app.command(epilog=examples("init office --eic 10XTIELINE-----S --rulebook at-ch-2011"))
def init(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The new office's folder.")],
    eic: Annotated[
        str, typer.Option(metavar="EIC", help="The office's own EIC. It cannot change later.")
    ],
    rulebook: Annotated[
        list[str],
        typer.Option(
            metavar="NAME",
            help="A shipped rulebook's name, or a .toml file. Repeat it for each border.",
        ),
    ],
    simulated_clock: Annotated[
        bool,
        typer.Option(
            "--simulated-clock", help="Let time move only with --now, for tests and training."
        ),
    ] = False,
    database: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help="Use this empty PostgreSQL database in place of SQLite. Several nodes need it.",
        ),
    ] = None,
) -> None:
    """Make a new office.

    An office is a folder. It holds config/office.toml, its own copy of each rulebook, the inbox
    and outbox folders, and its data. The TSOs of its rulebooks are parties from the start.
    """
    from gateway.service.init import create_office
    from gateway.service.runner import Runner

    options: GlobalOptions = context.obj
    if options.now and not simulated_clock:
        raise Refusal("--now works only in an office made with --simulated-clock.")
    home = Home(folder)
    create_office(home, eic, rulebook, simulated=simulated_clock, url=database)
    with Runner(home, options.now) as runner:
        runner.make_party_folders()
    print(f"The office {eic} is ready in {folder}. Its settings are in {home.config}.")
