"""The commands of `gateway party` that change a party's standing: from `apply` to `deregister`."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import reading, run_command
from gateway.cli.common.options import Eic, Json, Reason, time_option
from gateway.cli.common.output import print_list

if TYPE_CHECKING:
    from gateway.office.admission.commands import OnBorders

app = typer.Typer()

Rulebooks = Annotated[
    list[str] | None,
    typer.Option(
        "--rulebook",
        metavar="NAME",
        help="Only on this rulebook's border; by default on every border where the command can "
        "apply. May be repeated.",
    ),
]
Meets = Annotated[
    list[str] | None,
    typer.Option(
        metavar="KEY",
        help="A requirement that the party has shown to meet, from `gateway party requirements`. "
        "May be repeated.",
    ),
]
Until = Annotated[datetime | None, time_option("When the bar ends by itself.")]


@app.command(epilog=examples("party requirements", "party requirements 11XEXAMPLE-A---Y"))
def requirements(
    context: typer.Context,
    eic: Annotated[
        str | None,
        typer.Argument(metavar="[EIC]", help="Also show which of them this party meets."),
    ] = None,
    as_json: Json = False,
) -> None:
    """List what the office's rulebooks require for admission."""
    from gateway.office.views import parties

    with reading(context) as db:
        print_list(parties.requirements_of(db, eic), as_json, "No requirements.")


@app.command(epilog=examples("party apply 11XEXAMPLE-A---Y --rulebook at-ch-2011 --meets form"))
def apply(
    context: typer.Context, eic: Eic, rulebooks: Rulebooks = None, meets: Meets = None
) -> None:
    """Record a party's application, or more papers for it.

    The party is told which requirements it still lacks.
    """
    from gateway.office.admission.commands import Apply

    command = Apply(eic=eic, rulebooks=tuple(rulebooks or ()), meets=tuple(meets or ()))
    _change_standing(context, command)


@app.command(epilog=examples("party admit 11XEXAMPLE-A---Y --meets solvent --meets direct-debit"))
def admit(
    context: typer.Context, eic: Eic, rulebooks: Rulebooks = None, meets: Meets = None
) -> None:
    """Admit a party that meets every requirement.

    Only an admitted party bids, transfers and resells. The party is told.
    """
    from gateway.office.admission.commands import Admit

    command = Admit(eic=eic, rulebooks=tuple(rulebooks or ()), meets=tuple(meets or ()))
    _change_standing(context, command)


@app.command(epilog=examples('party refuse 11XEXAMPLE-A---Y --reason "Insolvency is pending"'))
def refuse(context: typer.Context, eic: Eic, reason: Reason, rulebooks: Rulebooks = None) -> None:
    """Refuse a party's application.

    The party is told, and may apply again.
    """
    from gateway.office.admission.commands import Refuse

    _change_standing(context, Refuse(eic=eic, rulebooks=tuple(rulebooks or ()), reason=reason))


@app.command(epilog=examples('party suspend 11XEXAMPLE-A---Y --reason "Its guarantee has expired"'))
def suspend(
    context: typer.Context,
    eic: Eic,
    reason: Reason,
    rulebooks: Rulebooks = None,
    until: Until = None,
) -> None:
    """Keep an admitted party out of the auctions for now.

    Its bids in auctions that are still open become void. It keeps its rights and its debts, and is
    told.
    """
    from gateway.office.admission.commands import Bar

    command = Bar(
        eic=eic, rulebooks=tuple(rulebooks or ()), standing="suspended", reason=reason, until=until
    )
    _change_standing(context, command)


@app.command(
    epilog=examples(
        'party exclude 11XEXAMPLE-A---Y --reason "Collusion" --approved-by 10XSI-ELES-----1'
    )
)
def exclude(
    context: typer.Context,
    eic: Eic,
    reason: Reason,
    rulebooks: Rulebooks = None,
    until: Until = None,
    approved_by: Annotated[
        list[str] | None,
        typer.Option(
            metavar="EIC",
            help="The other TSO, where the rulebook needs its consent. May be repeated.",
        ),
    ] = None,
) -> None:
    """Exclude an admitted or suspended party.

    Its bids in auctions that are still open become void. It keeps its rights and its debts, and is
    told.
    """
    from gateway.office.admission.commands import Bar

    command = Bar(
        eic=eic,
        rulebooks=tuple(rulebooks or ()),
        standing="excluded",
        reason=reason,
        until=until,
        approved_by=tuple(approved_by or ()),
    )
    _change_standing(context, command)


@app.command(epilog=examples("party readmit 11XEXAMPLE-A---Y"))
def readmit(
    context: typer.Context,
    eic: Eic,
    rulebooks: Rulebooks = None,
    mistake: Annotated[
        str | None,
        typer.Option(
            metavar="TEXT",
            help="Undo a bar that you have entered in error, for this reason. The party returns "
            "whatever it owes, and its debts get their usual due dates back.",
        ),
    ] = None,
) -> None:
    """End a party's suspension or exclusion.

    Under some rulebooks an excluded party must pay its debts first.
    """
    from gateway.office.admission.commands import Readmit, RevokeBar

    books = tuple(rulebooks or ())
    if mistake is None:
        _change_standing(context, Readmit(eic=eic, rulebooks=books))
        return
    due = run_command(context, RevokeBar(eic=eic, rulebooks=books, reason=mistake))
    for invoice, day in due.items():
        print(f"{invoice} stands, and is due on {day}.")
    print(f"{eic} is admitted again, and told. Its void bids count only if it sends them again.")


@app.command(epilog=examples("party deregister 11XEXAMPLE-A---Y"))
def deregister(context: typer.Context, eic: Eic, rulebooks: Rulebooks = None) -> None:
    """Let a party leave the auctions.

    It must have no rights, debts or binding bids.
    """
    from gateway.office.admission.commands import Deregister

    _change_standing(context, Deregister(eic=eic, rulebooks=tuple(rulebooks or ())))


@app.command(epilog=examples("party confirm 11XEXAMPLE-A---Y --rulebook cz-sk-2005"))
def confirm(context: typer.Context, eic: Eic, rulebooks: Rulebooks = None) -> None:
    """Send an admitted party a confirmation of its registration, and print it.

    It says how the party has access to the grid on each side: by itself, through a balance group,
    or through its exclusive partner.
    """
    from gateway.office.admission.commands import ConfirmRegistration

    command = ConfirmRegistration(eic=eic, rulebooks=tuple(rulebooks or ()))
    for text in run_command(context, command):
        print(text)


def _change_standing(context: typer.Context, command: "OnBorders") -> None:
    """Run the command, and print the party's new standing on each border."""
    from gateway.office.views import parties

    run_command(context, command)
    with reading(context) as db:
        borders = parties.party(db, command.eic)["borders"]
    for border in borders:
        line = f"{command.eic} under {border['rulebook']}: {border['standing']}"
        if border["standing"] == "applied" and border["lacks"]:
            line += f"; it lacks {', '.join(border['lacks'])}"
        print(f"{line}.")
