"""`gateway outbox`: the documents that go out, and their delivery."""

import sys
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office, reading
from gateway.cli.common.options import Json, OnlyParty, number_argument
from gateway.cli.common.output import print_list

app = typer.Typer(help="See what goes out, and steer its delivery.")

DocumentNumber = Annotated[int, number_argument("The document's id, from `gateway outbox list`.")]


@app.command("list", epilog=examples("outbox list --undelivered"))
def list_outbox(
    context: typer.Context,
    party: OnlyParty = None,
    undelivered: Annotated[
        bool, typer.Option("--undelivered", help="Only those that are not delivered yet.")
    ] = False,
    as_json: Json = False,
) -> None:
    """List the outgoing documents."""
    from gateway.office.views import outbox as views

    with reading(context) as db:
        print_list(views.outbox(db, party, undelivered=undelivered), as_json, "No documents.")


@app.command(epilog=examples("outbox ecp"))
def ecp(context: typer.Context, party: OnlyParty = None, as_json: Json = False) -> None:
    """List the files that were sent by ECP, and how far each has come."""
    from gateway.office.views import outbox as views

    with reading(context) as db:
        print_list(views.by_ecp(db, party), as_json, "Nothing was sent by ECP.")


@app.command(epilog=examples("outbox show 12 > sent.xml"))
def show(context: typer.Context, number: DocumentNumber) -> None:
    """Write an outgoing document to standard output."""
    from gateway.office.views import outbox as views

    with reading(context) as db:
        _, content = views.file_for_operator(db, number)
        sys.stdout.buffer.write(content)


@app.command(epilog=examples("outbox retry", "outbox retry 12"))
def retry(
    context: typer.Context,
    number: Annotated[
        int | None,
        number_argument("The document's id; by default all undelivered ones.", metavar="[ID]"),
    ] = None,
    party: OnlyParty = None,
) -> None:
    """Try to deliver undelivered documents now.

    This includes parked and bounced ones. A skipped document is tried only if you give its id.
    """
    _change_and_deliver(context, "retry", number, party)


@app.command(epilog=examples("outbox resend 12"))
def resend(context: typer.Context, number: DocumentNumber) -> None:
    """Deliver a document again, with the same name and bytes."""
    _change_and_deliver(context, "resend", number)


@app.command(epilog=examples("outbox skip 12"))
def skip(context: typer.Context, number: DocumentNumber) -> None:
    """Leave a document undelivered, so that later ones can go.

    A party's documents are delivered in order, so one that fails holds up the rest.
    """
    _change_and_deliver(context, "skip", number)


def _change_and_deliver(
    context: typer.Context, action: str, number: int | None, party: str | None = None
) -> None:
    """Apply an action to outgoing documents, deliver, and print how those documents stand."""
    from gateway.engine import redelivery

    with open_office(context) as runner:
        with runner.database.writing() as db:
            documents = redelivery.ACTIONS[action](db, number, party)
        runner.deliver()
        with runner.database.reading() as db:
            print(redelivery.outcome(db, documents))
