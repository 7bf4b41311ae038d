"""`gateway user`: personal logins for the website."""

import sys
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office, reading
from gateway.cli.common.options import Json
from gateway.cli.common.output import print_list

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
    from gateway.service.login_changes import LoginChanges

    if operator == bool(party):
        raise typer.BadParameter("give --party or else --operator")
    login = login.lower()
    password_hash, password_note = _new_password(from_stdin)
    with open_office(context) as runner:
        LoginChanges(runner).add(
            login, party, password_hash, provisional=not from_stdin, with_roles=role or None
        )
    print(f"Added {login}.{password_note}")


@app.command(epilog=examples("user reset anna@example.com"))
def reset(context: typer.Context, login: Login, from_stdin: PasswordFromStdin = False) -> None:
    """Give a login a new password, and enable it.

    Its sessions, API tokens and second factor end.
    """
    from gateway.service.login_changes import LoginChanges

    login = login.lower()
    password_hash, password_note = _new_password(from_stdin)
    with open_office(context) as runner:
        LoginChanges(runner).reset(login, password_hash, provisional=not from_stdin)
    print(f"Reset {login}.{password_note}")


@app.command(epilog=examples("user disable anna@example.com"))
def disable(context: typer.Context, login: Login) -> None:
    """Lock a login out at once.

    Its sessions, API tokens and second factor end. `gateway user reset` enables it again.
    """
    from gateway.service.login_changes import LoginChanges

    login = login.lower()
    with open_office(context) as runner:
        LoginChanges(runner).disable(login)
    print(f"Disabled {login}.")


@app.command(epilog=examples("user roles anna@example.com --role trader --role nominator"))
def roles(context: typer.Context, login: Login, role: Roles = None) -> None:
    """Replace a login's roles.

    That holds at once, also for its sessions and API tokens. The last administrator of a party, or
    of the office, keeps that role.
    """
    from gateway.service.login_changes import LoginChanges

    if not role:
        raise typer.BadParameter("give at least one --role")
    login = login.lower()
    with open_office(context) as runner:
        LoginChanges(runner).set_roles(login, role)
    print(f"{login} now has these roles: {', '.join(dict.fromkeys(role))}.")


@app.command(epilog=examples("user remove anna@example.com"))
def remove(context: typer.Context, login: Login) -> None:
    """Delete a login with its sessions and API tokens.

    What it has sent stays, under its name. To remove a last administrator, disable it first.
    """
    from gateway.service.login_changes import LoginChanges

    login = login.lower()
    with open_office(context) as runner:
        LoginChanges(runner).remove(login)
    print(f"Removed {login}.")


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
