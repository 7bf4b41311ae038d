"""Making, changing and removing logins, from the command line and from the website.

Each change enters the journal, and the party gets a notice of it: a login shows its bids.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from sqlalchemy import Connection

from gateway.office.parties import login_admin, logins, roles
from gateway.office.parties.commands import ReportLogin
from gateway.service.runner import Runner
from gateway.store.logins import User


@dataclass(frozen=True)
class LoginChanges:
    """`by` is the administrator who acts on the website. The command line has none."""

    runner: Runner
    by: User | None = None

    def add(
        self,
        login: str,
        party: str | None,
        password_hash: str,
        *,
        provisional: bool,
        with_roles: Sequence[str] | None,
    ) -> None:
        """Make a login for a party, or without one for an operator."""
        given = () if with_roles is None else roles.checked(party, with_roles)

        def store(db: Connection) -> None:
            login_admin.check_new(db, self.by, login, party)
            logins.add(
                db, login, party, password_hash, provisional=provisional, with_roles=with_roles
            )

        self._run(ReportLogin(login=login, eic=party, done="made", roles=given), store)

    def reset(self, login: str, password_hash: str, *, provisional: bool) -> None:
        def store(db: Connection, user: User) -> None:
            login_admin.refuse_own(self.by, user, "reset")
            logins.reset(db, login, password_hash, provisional=provisional)

        self._change(login, "reset", store)

    def disable(self, login: str) -> None:
        """The office can lock out even a party's last administrator, whose password may be lost."""

        def store(db: Connection, user: User) -> None:
            login_admin.refuse_own(self.by, user, "disable")
            logins.reset(db, login, None)

        self._change(login, "disabled", store)

    def set_roles(self, login: str, names: Sequence[str]) -> None:
        with self.runner.database.reading() as db:
            given = roles.checked(login_admin.managed(db, self.by, login).party, names)
        self._change(login, "changed", lambda db, u: login_admin.set_roles(db, u, given), given)

    def remove(self, login: str) -> None:
        self._change(login, "removed", login_admin.remove)

    def _change(
        self,
        login: str,
        done: Literal["reset", "disabled", "changed", "removed"],
        store: Callable[[Connection, User], None],
        new_roles: tuple[str, ...] = (),
    ) -> None:
        with self.runner.database.reading() as db:
            party = login_admin.managed(db, self.by, login).party
        notice = ReportLogin(login=login, eic=party, done=done, roles=new_roles)
        # Ask again within the transaction: two administrators may be removing each other.
        self._run(notice, lambda db: store(db, login_admin.managed(db, self.by, login)))

    def _run(self, notice: ReportLogin, store: Callable[[Connection], None]) -> None:
        if self.by and self.by.party:
            notice = notice.model_copy(update={"by": self.by.login})
        self.runner.command(notice, operator=self.by.login if self.by else None, first=store)
