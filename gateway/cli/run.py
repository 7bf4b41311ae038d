"""`gateway run --once`: one pass over everything that is due."""

import sys
from collections import Counter
from collections.abc import Iterable
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office
from gateway.market.time import EPOCH

app = typer.Typer()


@app.command(epilog=examples("run --once", "--now 2027-03-09T08:00 run --once"))
def run(
    context: typer.Context,
    once: Annotated[
        bool, typer.Option("--once", help="Make one pass and stop. It must be given.")
    ] = False,
) -> None:
    """Do everything that is due, once.

    Collects the files that have arrived, takes them and the due deadlines in time order, and
    delivers the outgoing documents. Exits with 0 also if it has rejected files. It exits with 1
    while a deadline is failing, after it has done all the other work.
    """
    if not once:
        raise typer.BadParameter(
            "add it, or run unattended with `gateway serve`", param_hint="--once"
        )
    verdicts: Counter[str | None] = Counter()

    def count_verdicts(messages_and_deadlines: Iterable[object]) -> None:
        for item in messages_and_deadlines:
            verdicts[getattr(item, "verdict", None)] += 1  # a deadline has none

    with open_office(context) as runner:
        if runner.clock.now() == EPOCH:
            print("The simulated clock is not set yet; set it with --now.", file=sys.stderr)
        runner.observer = count_verdicts
        runner.run_once()
    deadlines = verdicts.pop(None, 0)
    messages = ", ".join(f"{count} {verdict}" for verdict, count in sorted(verdicts.items()))
    print(f"Messages: {messages or 'none'}. Deadlines run: {deadlines}.")
