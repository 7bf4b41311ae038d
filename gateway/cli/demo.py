"""`gateway demo`: the whole path, played in a new office with made-up parties."""

import logging
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.options import port_option
from gateway.cli.common.output import print_table
from gateway.cli.serve import start_website
from gateway.config.home import Home

if TYPE_CHECKING:
    from socket import socket

    from gateway.service.serve import Listening, Service

app = typer.Typer()


@app.command(epilog=examples("demo", "demo my-office --serve"))
def demo(
    folder: Annotated[
        Path,
        typer.Argument(
            metavar="[DIR]",
            help="The folder for the demo's office. Only an earlier demo there is replaced.",
        ),
    ] = Path("demo-office"),
    then_serve: Annotated[
        bool,
        typer.Option(
            "--serve", help="Afterwards serve the office's website, and print its logins."
        ),
    ] = False,
    http_port: Annotated[int, port_option("The website's port, for --serve.")] = 8080,
) -> None:
    """Play the whole path in a new office with made-up parties."""
    from gateway.demo.stage import ALPINE
    from gateway.demo.story import play

    play(Home(folder), print_table)
    if then_serve:
        _serve_demo(Home(folder), http_port)
        return
    program = sys.argv[0] if Path(sys.argv[0]).name == "gateway" else "gateway"
    print(f"\nEvery document is in {folder / 'outbox'}; Alpine's folder is {ALPINE}. Then try:")
    for call in ("message list", "rights", "audit verify"):
        print(f"  {program} --home {folder} {call}")


def _serve_demo(home: Home, port: int) -> None:
    from gateway.demo import showroom
    from gateway.service.runner import Runner
    from gateway.service.serve import serve

    logging.getLogger("gateway").setLevel(logging.ERROR)  # the desk shows the alerts
    with Runner(home) as runner:
        print_table(showroom.furnish(runner), "A week later, these logins work:")
        runner.clock.run_on()
        serve(runner, _start_website_and_print_address, http_port=port)


def _start_website_and_print_address(service: "Service", listener: "socket") -> "Listening":
    website = start_website(service, listener)
    port = listener.getsockname()[1]
    print(f"\nOpen http://127.0.0.1:{port}/ and stop with Ctrl-C.", flush=True)
    return website
