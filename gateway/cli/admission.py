"""`gateway party`: admission, and who nominates for whom."""

from datetime import date, datetime
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gateway.cli.options import (
    Eic,
    Json,
    Reason,
    Received,
    carry_out,
    examples,
    parsed,
    reading,
    time_option,
)
from gateway.cli.output import print_list
from gateway.cli.parties import app
from gateway.market.time import DeliveryPeriod, Horizon

if TYPE_CHECKING:
    from gateway.office.commands import OnBorders

__all__ = ["app"]

_A, _B = "11XEXAMPLE-A---Y", "11XEXAMPLE-B---T"
Rulebooks = Annotated[
    list[str] | None,
    typer.Option("--rulebook", metavar="NAME", help="Only on this border; may be repeated."),
]
Rulebook = Annotated[
    str | None, typer.Option("--rulebook", metavar="NAME", help="If the office has several.")
]
Meets = Annotated[
    list[str] | None, typer.Option(metavar="KEY", help="A requirement that it has shown to meet.")
]
Until = Annotated[datetime | None, time_option("It ends by itself then.")]
FirstMonth = Annotated[str, typer.Option("--from", metavar="MONTH", help="Such as 2027-03.")]
LastMonth = Annotated[str | None, typer.Option("--until", metavar="MONTH", help="The last month.")]


def _decide(context: typer.Context, command: "OnBorders") -> None:
    from gateway.office.views import parties

    carry_out(context, command)
    with reading(context) as db:
        for border in parties.party(db, command.eic)["borders"]:
            lacks = border["lacks"] if border["standing"] == "applied" else None
            rest = f"; it lacks {', '.join(lacks)}" if lacks else ""
            print(f"{command.eic} under {border['rulebook']}: {border['standing']}{rest}.")


@app.command(epilog=examples("party requirements", f"party requirements {_A}"))
def requirements(
    context: typer.Context,
    eic: Annotated[str | None, typer.Argument(metavar="[EIC]", help="Show which it meets.")] = None,
    as_json: Json = False,
) -> None:
    """List what the office's rulebooks require for admission."""
    from gateway.office.views import parties

    with reading(context) as db:
        print_list(parties.requirements_of(db, eic), as_json, "No requirements.")


@app.command(epilog=examples(f"party apply {_A} --rulebook at-ch-2011 --meets form"))
def apply(
    context: typer.Context, eic: Eic, rulebooks: Rulebooks = None, meets: Meets = None
) -> None:
    """Record an application, or more papers for one. The party is told what it still lacks."""
    from gateway.office.commands import Apply

    _decide(context, Apply(eic=eic, rulebooks=tuple(rulebooks or ()), meets=tuple(meets or ())))


@app.command(epilog=examples(f"party admit {_A} --meets solvent --meets direct-debit"))
def admit(
    context: typer.Context, eic: Eic, rulebooks: Rulebooks = None, meets: Meets = None
) -> None:
    """Admit a party that meets every requirement."""
    from gateway.office.commands import Admit

    _decide(context, Admit(eic=eic, rulebooks=tuple(rulebooks or ()), meets=tuple(meets or ())))


@app.command(epilog=examples(f'party refuse {_A} --reason "Insolvency is pending"'))
def refuse(context: typer.Context, eic: Eic, reason: Reason, rulebooks: Rulebooks = None) -> None:
    """Refuse an application."""
    from gateway.office.commands import Refuse

    _decide(context, Refuse(eic=eic, rulebooks=tuple(rulebooks or ()), reason=reason))


@app.command(epilog=examples(f'party suspend {_A} --reason "Its guarantee has expired"'))
def suspend(
    context: typer.Context,
    eic: Eic,
    reason: Reason,
    rulebooks: Rulebooks = None,
    until: Until = None,
) -> None:
    """Keep a party out of the auctions for now. Its open bids are void."""
    from gateway.office.commands import Bar

    names = tuple(rulebooks or ())
    _decide(
        context, Bar(eic=eic, rulebooks=names, standing="suspended", reason=reason, until=until)
    )


@app.command(
    epilog=examples(f'party exclude {_A} --reason "Collusion" --approved-by 10XSI-ELES-----1')
)
def exclude(
    context: typer.Context,
    eic: Eic,
    reason: Reason,
    rulebooks: Rulebooks = None,
    until: Until = None,
    approved_by: Annotated[
        list[str] | None, typer.Option(metavar="EIC", help="The other TSO, where it must agree.")
    ] = None,
) -> None:
    """Exclude a party. Its open bids are void; it keeps its rights and its debts."""
    from gateway.office.commands import Bar

    command = Bar(
        eic=eic,
        rulebooks=tuple(rulebooks or ()),
        standing="excluded",
        reason=reason,
        until=until,
        approved_by=tuple(approved_by or ()),
    )
    _decide(context, command)


@app.command(epilog=examples(f"party readmit {_A}"))
def readmit(context: typer.Context, eic: Eic, rulebooks: Rulebooks = None) -> None:
    """End a suspension or an exclusion."""
    from gateway.office.commands import Readmit

    _decide(context, Readmit(eic=eic, rulebooks=tuple(rulebooks or ())))


@app.command(epilog=examples(f"party deregister {_A}"))
def deregister(context: typer.Context, eic: Eic, rulebooks: Rulebooks = None) -> None:
    """Let a party leave the auctions. It must have no rights and no debts."""
    from gateway.office.commands import Deregister

    _decide(context, Deregister(eic=eic, rulebooks=tuple(rulebooks or ())))


def _month(text: str) -> date:
    period = DeliveryPeriod.parse(text)
    if period.horizon is not Horizon.MONTHLY:
        raise ValueError(f"{text!r} is not a month such as 2027-03")
    return period.first_day


def _months(first: str, last: str | None) -> dict[str, Any]:
    return {
        "first_month": parsed(_month, first, "--from"),
        "last_month": parsed(_month, last, "--until") if last else None,
    }


@app.command(epilog=examples(f"party join {_A} --balance-group {_B} --from 2027-03"))
def join(
    context: typer.Context,
    eic: Eic,
    balance_group: Annotated[str, typer.Option(metavar="EIC", help="It then nominates for it.")],
    first: FirstMonth,
    last: LastMonth = None,
    zone: Annotated[str | None, typer.Option(metavar="AT", help="Only on this side.")] = None,
    rulebook: Rulebook = None,
    received: Received = None,
) -> None:
    """Record a party's membership of another's balance group."""
    from gateway.office.commands import Join

    terms = {"rulebook": rulebook, "received": received, **_months(first, last)}
    carry_out(
        context, Join(eic=eic, balance_group=balance_group, zone=zone and zone.upper(), **terms)
    )
    print(f"From {first}, {balance_group} nominates for {eic}.")


@app.command(epilog=examples(f"party partner {_A} --zone AT --with {_B} --from 2027-03"))
def partner(
    context: typer.Context,
    eic: Eic,
    zone: Annotated[
        str, typer.Option(metavar="AT", help="The side on which this party nominates.")
    ],
    other: Annotated[str, typer.Option("--with", metavar="EIC", help="It takes the other side.")],
    first: FirstMonth,
    last: LastMonth = None,
    rulebook: Rulebook = None,
    received: Received = None,
) -> None:
    """Record a 1:1 partnership: each of the two nominates one side, for the rights of both."""
    from gateway.office.commands import Partner

    terms = {"rulebook": rulebook, "received": received, **_months(first, last)}
    carry_out(context, Partner(eic=eic, partner=other, zone=zone.upper(), **terms))
    print(f"From {first}, {eic} nominates in {zone.upper()} and {other} on the other side.")


@app.command(epilog=examples(f"party leave {_A} --from 2027-06"))
def leave(
    context: typer.Context,
    eic: Eic,
    first: FirstMonth,
    rulebook: Rulebook = None,
    received: Received = None,
) -> None:
    """End a party's membership or partnership on a border."""
    from gateway.office.commands import EndArrangement

    carry_out(
        context,
        EndArrangement(eic=eic, rulebook=rulebook, received=received, **_months(first, None)),
    )
    print(f"From {first}, {eic} nominates for itself.")
