"""`gateway rulebook`: the files that hold a border's rules."""

import typer

from gateway.cli.rulebook import corrections, files

app = typer.Typer(help="List, show and check rulebooks, and upgrade an office's copies.")
app.add_typer(files.app)
app.add_typer(corrections.app)
