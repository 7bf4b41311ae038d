"""`gateway user`: personal logins for the website."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office, reading
from gateway.cli.common.options import Json
from gateway.cli.common.output import print_list

if TYPE_CHECKING:
    from gateway.office.views.types import Connection

app = typer.Typer(help="Keep the personal logins for the website.")

Login = Annotated[
    str, typer.Argument(metavar="LOGIN", help="One person's login name, such as a mail address.")
]
Roles = Annotated[
    list[str] | None,
    typer.Option(
        "--role",
        metavar="ROLE",
        help="Repeat it for several. Of a party: administrator, trader, nominator, finance or "
        "viewer. At the desk: administrator, operator, accountant or viewer.",
    ),
]
PasswordFromStdin = Annotated[
    bool,
    typer.Option(
        "--password-stdin",
        help="Read the password from standard input. It need not be changed at the first login.",
    ),
]


@app.command(
    epilog=examples(
        "user add anna@example.com --party 11XEXAMPLE-A---Y --role administrator",
        "user add otto --operator",
    )
)
def add(
    context: typer.Context,
    login: Login,
    party: Annotated[
        str | None, typer.Option(metavar="EIC", help="Make a login for this party's portal.")
    ] = None,
    operator: Annotated[
        bool, typer.Option("--operator", help="Make a login for the operator's desk.")
    ] = False,
    role: Roles = None,
    from_stdin: PasswordFromStdin = False,
) -> None:
    """Make a personal login for the website.

    Give either --party or --operator. Prints a password that must be changed at the first login.
    Without --role, the login has every role but administrator. The party gets a notice of it.
    """
    from gateway.office.parties import logins
    from gateway.office.parties.commands import ReportLogin

    if operator == bool(party):
        raise typer.BadParameter("give --party or else --operator")
    login = login.lower()
    password_hash, password_note = _new_password(from_stdin)

    def store_login(db: "Connection") -> None:
        logins.add(
            db, login, party, password_hash, provisional=not from_stdin, with_roles=role or None
        )

    with open_office(context) as runner:
        runner.command(ReportLogin(login=login, eic=party, done="made"), first=store_login)
    print(f"Added {login}.{password_note}")


@app.command(epilog=examples("user reset anna@example.com"))
def reset(context: typer.Context, login: Login, from_stdin: PasswordFromStdin = False) -> None:
    """Give a login a new password, and enable it.

    Its sessions, API tokens and second factor end.
    """
    login = login.lower()
    password_hash, password_note = _new_password(from_stdin)
    _replace_password(context, login, password_hash, provisional=not from_stdin)
    print(f"Reset {login}.{password_note}")


@app.command(epilog=examples("user disable anna@example.com"))
def disable(context: typer.Context, login: Login) -> None:
    """Lock a login out at once.

    Its sessions, API tokens and second factor end. `gateway user reset` enables it again.
    """
    login = login.lower()
    _replace_password(context, login, None, provisional=True)
    print(f"Disabled {login}.")


@app.command("list", epilog=examples("user list"))
def list_users(context: typer.Context, as_json: Json = False) -> None:
    """List the logins."""
    from gateway.office.views import logins as views

    with reading(context) as db:
        print_list(views.users(db), as_json, "No logins.")


def _new_password(from_stdin: bool) -> tuple[str, str]:
    """A new password's hash, and the sentence that tells the operator a random password."""
    from gateway.office.parties import logins

    if from_stdin:
        return logins.hashed(sys.stdin.readline().rstrip("\r\n")), ""
    password = logins.random_password()
    return logins.hashed(password), f" Its first password, to be changed on login: {password}"


def _replace_password(
    context: typer.Context, login: str, password_hash: str | None, *, provisional: bool
) -> None:
    """Store a login's new password, and tell its party. A login without one is disabled."""
    from gateway.office.parties import logins
    from gateway.office.parties.commands import ReportLogin
    from gateway.office.views.logins import party_of

    def store_password(db: "Connection") -> None:
        logins.reset(db, login, password_hash, provisional=provisional)

    with open_office(context) as runner:
        with runner.database.reading() as db:
            party = party_of(db, login)
        notice = ReportLogin(login=login, eic=party, done="reset" if password_hash else "disabled")
        runner.command(notice, first=store_password)
