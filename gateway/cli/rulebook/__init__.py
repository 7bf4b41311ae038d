"""`gateway rulebook`: the files that hold a border's rules."""

import typer

from gateway.cli.rulebook import corrections, files, versions

app = typer.Typer(help="List, check and upgrade rulebooks, and announce new versions.")
app.add_typer(files.app)
app.add_typer(corrections.app)
app.add_typer(versions.app)
