"""Looking into the office: messages, the outbox, deadlines, alerts and the journal."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.options import AuctionId, Json, OfParty, examples, open_office, reading
from gateway.cli.output import print_json, print_list, print_record
from gateway.errors import Refusal
from gateway.files import write_whole

if TYPE_CHECKING:
    from gateway.office.audit import Report

messages = typer.Typer()
outbox = typer.Typer()
deadlines = typer.Typer()
alerts = typer.Typer()
audit = typer.Typer()

Number = Annotated[int, typer.Argument(metavar="ID", min=1, max=2**31 - 1, help="From the list.")]


@messages.command("list", epilog=examples("message list --verdict rejected"))
def list_messages(
    context: typer.Context,
    party: OfParty = None,
    verdict: Annotated[
        str | None, typer.Option(help="Such as accepted, rejected or unknown-sender.")
    ] = None,
    as_json: Json = False,
) -> None:
    """List every message that came in."""
    from gateway.office.views import records as views

    with reading(context) as db:
        print_list(views.messages(db, party, verdict), as_json, "No messages.")


@messages.command("show", epilog=examples("message show 7", "message show 7 --raw > received.xml"))
def show_message(
    context: typer.Context,
    number: Number,
    raw: Annotated[bool, typer.Option("--raw", help="Write the file as it came.")] = False,
    as_json: Json = False,
) -> None:
    """Show a message's verdict, faults and replies. A bid stays sealed until its gate."""
    from gateway.office.views import records as views

    with reading(context) as db:
        if raw:
            sys.stdout.buffer.write(views.message_content(db, number))
        else:
            print_record(views.message(db, number), as_json)


@outbox.command("list", epilog=examples("outbox list --undelivered"))
def list_outbox(
    context: typer.Context,
    party: OfParty = None,
    undelivered: Annotated[bool, typer.Option("--undelivered", help="Only what waits.")] = False,
    as_json: Json = False,
) -> None:
    """List the outgoing documents."""
    from gateway.office.views import records as views

    with reading(context) as db:
        print_list(views.outbox(db, party, undelivered=undelivered), as_json, "No documents.")


@outbox.command("show", epilog=examples("outbox show 12 > sent.xml"))
def show_outgoing(context: typer.Context, number: Number) -> None:
    """Write an outgoing document as it was sent."""
    from gateway.office.views import records as views

    with reading(context) as db:
        sys.stdout.buffer.write(views.outgoing_content(db, number))


@deadlines.command("list", epilog=examples("deadline list --count 5"))
def list_deadlines(
    context: typer.Context,
    count: Annotated[int, typer.Option(min=1, max=100_000, help="How many to list.")] = 20,
    as_json: Json = False,
) -> None:
    """List the next deadlines."""
    from gateway.office.views import records as views

    with reading(context) as db:
        print_list(views.deadlines(db, count), as_json, "No deadlines ahead.")


@alerts.command("list", epilog=examples("alert list"))
def list_alerts(
    context: typer.Context,
    closed_too: Annotated[bool, typer.Option("--all", help="Closed alerts too.")] = False,
    as_json: Json = False,
) -> None:
    """List the open alerts."""
    from gateway.office.views import records as views

    with reading(context) as db:
        print_list(views.alerts(db, closed_too=closed_too), as_json, "No alerts.")


@alerts.command("close", epilog=examples("alert close 3"))
def close_alert(context: typer.Context, number: Number) -> None:
    """Close an alert that has been dealt with."""
    from gateway.store.alerts import ALERTS

    with open_office(context) as runner:
        runner.check_settings()
        runner.work(read_mail=True)
        with runner.database.writing() as db:
            found = ALERTS.first(db, id=number)
            if found is None:
                raise Refusal(f"There is no alert {number}. See `gateway alert list`.")
            ALERTS.change(db, found, open=False)
    print(f"Closed alert {number}.")


@audit.command(epilog=examples("audit verify"))
def verify(context: typer.Context, as_json: Json = False) -> None:
    """Check the hash chain, every stored file, and the ledgers of rights and money."""
    from gateway.office import audit

    with reading(context) as db:
        _report(audit.verify(db), as_json, "The journal, the files and the ledgers are intact")


@audit.command(epilog=examples("audit replay"))
def replay(context: typer.Context, as_json: Json = False) -> None:
    """Rebuild the office from its journal, and compare every outgoing document."""
    from gateway.office import audit

    with reading(context) as db:
        _report(audit.replay(db), as_json, "The replay gives the same documents and ledgers")


@audit.command(
    "export", epilog=examples("audit export AT-CH-M-BASE-------270301-01 --out case.zip")
)
def export_evidence(
    context: typer.Context,
    name: AuctionId,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="By default ID-evidence.zip.")
    ] = None,
    party: Annotated[
        str | None, typer.Option(metavar="EIC", help="Only what this party may see.")
    ] = None,
) -> None:
    """Write an auction's evidence: its rules, files, bids, result and journal entries."""
    import io
    import zipfile

    from gateway.office import evidence

    packed = io.BytesIO()
    with reading(context) as db, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for file, content in evidence.gather(db, name, party):
            archive.writestr(file, content)
    out = out or Path(f"{name}-evidence.zip")
    write_whole(out, packed.getvalue(), mode=0o600)
    print(f"Wrote {len(archive.namelist())} files to {out}.")


def _report(report: "Report", as_json: bool, success: str) -> None:
    if as_json:
        print_json({"valid": not report.problems, **vars(report)})
    elif report.problems:
        print("\n".join(report.problems))
    else:
        print(f"{success}: {report.entries} entries, head {report.head}.")
        if (report.replayed_from or 1) > 1:
            print(
                f"The entries before {report.replayed_from} are an earlier "
                "release's; they are verified only."
            )
    raise typer.Exit(1 if report.problems else 0)
