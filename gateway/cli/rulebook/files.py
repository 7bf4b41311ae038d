"""`gateway rulebook list`, `show` and `check`. They need no office."""

from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.options import Json
from gateway.cli.common.output import print_list

app = typer.Typer()

Name = Annotated[
    str, typer.Argument(metavar="NAME", help="A shipped rulebook's name, or a .toml file.")
]


@app.command("list", epilog=examples("rulebook list"))
def list_rulebooks(as_json: Json = False) -> None:
    """List the shipped rulebooks."""
    from gateway.config import rulebooks

    records = []
    for path in rulebooks.shipped().values():
        rules, _ = rulebooks.load(path)
        records.append({"name": rules.name, "border": rules.border, "title": rules.title})
    print_list(records, as_json, "No rulebooks.")


@app.command(epilog=examples("rulebook show at-si-2010 > my-border.toml"))
def show(name: Name) -> None:
    """Write a rulebook's file to standard output."""
    from gateway.config import rulebooks

    _, text = rulebooks.load(rulebooks.locate(name))
    print(text, end="")


@app.command(epilog=examples("rulebook check my-border.toml"))
def check(name: Name) -> None:
    """Test a rulebook file.

    Finds unknown keys, missing keys, and settings that contradict each other.
    """
    from gateway.config import rulebooks

    rules, _ = rulebooks.load(rulebooks.locate(name))
    print(f"{rules.name} is a valid rulebook for {' and '.join(map(str, rules.directions))}.")
