"""Opening the office that --home names, to read from it or to run a command in it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from gateway.config.home import Home

if TYPE_CHECKING:
    from gateway.engine.command import Command
    from gateway.office.views.types import Connection
    from gateway.service.runner import Runner


@dataclass(frozen=True)
class GlobalOptions:
    """The values of --home and --now. Every command finds them in `context.obj`."""

    home: Path
    now: datetime | None


def open_office(context: typer.Context) -> "Runner":
    """Open the office. Use the result in a `with` block, which closes it again."""
    from gateway.service.runner import Runner

    options: GlobalOptions = context.obj
    return Runner(Home(options.home), options.now)


@contextmanager
def reading(context: typer.Context) -> Iterator["Connection"]:
    """Open the office's database for reading. No deadline is run."""
    with open_office(context) as runner, runner.database.reading() as db:
        yield db


def run_command(context: typer.Context, command: "Command") -> Any:
    """Run an operator's command in the office, and return what its handler returns."""
    with open_office(context) as runner:
        return runner.command(command)
