"""Making an office and running it."""

import logging
import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli import logs
from gateway.cli.options import Context, examples, open_office
from gateway.cli.output import print_table
from gateway.config.home import Home
from gateway.errors import Refusal
from gateway.market.time import EPOCH

if TYPE_CHECKING:
    from socket import socket

    from gateway.service.serve import Listening, Service

app = typer.Typer()


def _website(service: "Service", listener: "socket") -> "Listening":
    from gateway.web.app import Website

    return Website(service, listener)


@app.command(epilog=examples("demo", "demo my-office --serve"))
def demo(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="Where the demo's office is left.")
    ] = Path("demo-office"),
    serving: Annotated[
        bool, typer.Option("--serve", help="Then open it in the website, and print its logins.")
    ] = False,
    http_port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="For --serve.")
    ] = 8080,
) -> None:
    """Play the whole path in a new office."""
    from gateway.demo.stage import ALPINE
    from gateway.demo.story import play

    play(Home(folder), print_table)
    if serving:
        _serve_demo(Home(folder), http_port)
        return
    program = sys.argv[0] if Path(sys.argv[0]).name == "gateway" else "gateway"
    print(f"\nEvery document is in {folder / 'outbox'}; Alpine's folder is {ALPINE}. Then try:")
    for call in ("message list", "rights", "audit verify"):
        print(f"  {program} --home {folder} {call}")


def _serve_demo(home: Home, port: int) -> None:
    from gateway.demo import showroom
    from gateway.service import serve as service
    from gateway.service.runner import Runner

    def announced(running: "Service", listener: "socket") -> "Listening":
        website = _website(running, listener)
        print(
            f"\nOpen http://127.0.0.1:{listener.getsockname()[1]}/ and stop with Ctrl-C.",
            flush=True,
        )
        return website

    logging.getLogger("gateway").setLevel(logging.ERROR)  # the desk shows the alerts
    with Runner(home) as runner:
        print_table(showroom.furnish(runner), "A week later, these logins work:")
        runner.clock.run_on()
        service.serve(runner, None, port, announced)


@app.command(epilog=examples("init office --eic 10XTIELINE-----S --rulebook at-ch-2011"))
def init(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The new office's folder.")],
    eic: Annotated[str, typer.Option(metavar="EIC", help="The office's own EIC.")],
    rulebook: Annotated[
        list[str],
        typer.Option(metavar="NAME", help="A shipped rulebook or a .toml file, for each border."),
    ],
    simulated_clock: Annotated[
        bool, typer.Option("--simulated-clock", help="Time moves only with --now; for tests.")
    ] = False,
    database: Annotated[
        str | None,
        typer.Option(metavar="URL", help="An empty PostgreSQL database, for several nodes."),
    ] = None,
) -> None:
    """Make a new office."""
    from gateway.service.init import create_office
    from gateway.service.runner import Runner

    given: Context = context.obj
    if given.now and not simulated_clock:
        raise Refusal("--now works only in an office made with --simulated-clock.")
    create_office(Home(folder), eic, rulebook, simulated=simulated_clock, url=database)
    with Runner(Home(folder), given.now) as runner:
        runner.make_party_folders()
    print(f"The office {eic} is ready in {folder}. Its settings are in {Home(folder).config}.")


@app.command(epilog=examples("run --once", "--now 2027-03-09T08:00 run --once"))
def run(
    context: typer.Context,
    once: Annotated[bool, typer.Option("--once", help="Make one pass and stop.")] = False,
) -> None:
    """Take arrivals and due deadlines in time order, then deliver."""
    if not once:
        raise typer.BadParameter(
            "add it, or run unattended with `gateway serve`", param_hint="--once"
        )
    verdicts: Counter[str | None] = Counter()
    with open_office(context) as runner:
        if runner.clock.now() == EPOCH:
            print("The simulated clock is not set yet; set it with --now.", file=sys.stderr)
        runner.observer = lambda items: verdicts.update(getattr(e, "verdict", None) for e in items)
        runner.run_once()
    deadlines = verdicts.pop(None, 0)
    counts = ", ".join(f"{count} {verdict}" for verdict, count in sorted(verdicts.items()))
    print(f"Messages: {counts or 'none'}. Deadlines run: {deadlines}.")


@app.command(
    epilog=examples("serve --sftp-port 2222 --http-port 8080", "--now 2027-02-10T09:00 serve")
)
def serve(
    context: typer.Context,
    sftp_port: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=65535, help="Run the SFTP server here.")
    ] = None,
    http_port: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=65535, help="Serve the website here.")
    ] = None,
    metrics_port: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=65535, help="Answer /metrics here.")
    ] = None,
    json_log: Annotated[
        bool, typer.Option("--json-log", help="Log one JSON object a line.")
    ] = False,
) -> None:
    """Run unattended until SIGTERM or Ctrl-C.

    Listens on loopback unless office.toml says otherwise. With --now the clock runs on from there.
    """
    from gateway.service import serve as service

    logs.start("json" if json_log else "text")
    with open_office(context) as runner:
        if context.obj.now:
            runner.clock.run_on()
        service.serve(runner, sftp_port, http_port, _website, metrics_port)
