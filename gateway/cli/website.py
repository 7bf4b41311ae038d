"""`gateway user` and `gateway announce`."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.options import Json, carry_out, examples, open_office, reading
from gateway.cli.output import print_list

if TYPE_CHECKING:
    from sqlalchemy import Connection

app = typer.Typer()
users = typer.Typer()

Login = Annotated[
    str, typer.Argument(metavar="LOGIN", help="One person's, such as a mail address.")
]
FromInput = Annotated[
    bool, typer.Option("--password-stdin", help="Read a lasting password from standard input.")
]


def _password(from_input: bool) -> tuple[str, str]:
    """Its hash, and what to tell the operator."""
    from gateway.office import logins

    if from_input:
        return logins.hashed(sys.stdin.readline().rstrip("\r\n")), ""
    password = logins.random_password()
    return logins.hashed(password), f" Its first password, to be changed on login: {password}"


@users.command(
    epilog=examples(
        "user add anna@example.com --party 11XEXAMPLE-A---Y", "user add otto --operator"
    )
)
def add(
    context: typer.Context,
    login: Login,
    party: Annotated[
        str | None, typer.Option(metavar="EIC", help="For this party's portal.")
    ] = None,
    operator: Annotated[bool, typer.Option("--operator", help="For the operator's desk.")] = False,
    from_input: FromInput = False,
) -> None:
    """Make a personal login for the website. The party gets a notice of it."""
    from gateway.office import logins
    from gateway.office.commands import ReportLogin

    if operator == bool(party):
        raise typer.BadParameter("give --party or else --operator")
    login, (password, words) = login.lower(), _password(from_input)

    def make(db: "Connection") -> None:
        logins.add(db, login, party, password, provisional=not from_input)

    with open_office(context) as runner:
        runner.command(ReportLogin(login=login, eic=party, done="made"), first=make)
    print(f"Added {login}.{words}")


def _reset(context: typer.Context, login: str, password: str | None, *, lasting: bool) -> None:
    from gateway.office import logins
    from gateway.office.commands import ReportLogin

    with open_office(context) as runner:
        with runner.database.reading() as db:
            party = logins.named(db, login).party
        runner.command(
            ReportLogin(login=login, eic=party, done="reset" if password else "disabled"),
            first=lambda db: logins.reset(db, login, password, provisional=not lasting),
        )


@users.command(epilog=examples("user reset anna@example.com"))
def reset(context: typer.Context, login: Login, from_input: FromInput = False) -> None:
    """Give a login a new password, and enable it. Its sessions, tokens and second factor end."""
    password, words = _password(from_input)
    _reset(context, login.lower(), password, lasting=from_input)
    print(f"Reset {login.lower()}.{words}")


@users.command(epilog=examples("user disable anna@example.com"))
def disable(context: typer.Context, login: Login) -> None:
    """Lock a login out at once, with its sessions and tokens."""
    _reset(context, login.lower(), None, lasting=False)
    print(f"Disabled {login.lower()}.")


@users.command("list", epilog=examples("user list"))
def list_users(context: typer.Context, as_json: Json = False) -> None:
    """List the logins."""
    from gateway.office.views import parties as views

    with reading(context) as db:
        print_list(views.users(db), as_json, "No logins.")


@app.command(epilog=examples('announce "Holiday hours" "The desk is closed on 24 December."'))
def announce(
    context: typer.Context,
    title: Annotated[str, typer.Argument(metavar="TITLE", help="One line.")],
    text: Annotated[str, typer.Argument(metavar="TEXT", help="Plain text.")],
) -> None:
    """Publish an announcement on the website. The desk can withdraw it."""
    from gateway.office.commands import Announce

    print(f"Published announcement {carry_out(context, Announce(title=title, text=text))}.")
