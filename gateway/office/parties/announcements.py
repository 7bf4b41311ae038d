"""Announcements to the public, and word to a party that the office has touched its logins."""

from gateway.errors import Refusal
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.parties.commands import Announce, ReportLogin, WithdrawAnnouncement
from gateway.store.announcements import ANNOUNCEMENTS, Announcement
from gateway.text import printable

LONGEST = 5000


def announce(step: Step, command: Announce) -> int:
    """Publish an announcement, and return its number. Sending the same twice adds none."""
    title = printable(" ".join(command.title.split()))
    text = "\n".join(printable(line.expandtabs()) for line in command.text.strip().splitlines())
    if not (0 < len(title) <= 150 and 0 < len(text) <= LONGEST):
        raise Refusal(
            f"An announcement has a title of 1 to 150 characters, and 1 to {LONGEST} more."
        )
    last = ANNOUNCEMENTS.first(step.db, order=(ANNOUNCEMENTS.c.id.desc(),))
    if last and not last.withdrawn and (last.title, last.text) == (title, text):
        return last.id
    return ANNOUNCEMENTS.add(
        step.db, Announcement(ANNOUNCEMENTS.next(step.db), step.at, title, text)
    ).id


def withdraw(step: Step, command: WithdrawAnnouncement) -> None:
    """Take an announcement off the website."""
    found = ANNOUNCEMENTS.first(step.db, id=command.id)
    if found is None:
        raise Refusal(f"There is no announcement {command.id}.")
    ANNOUNCEMENTS.change(step.db, found, withdrawn=True)


def report_login(step: Step, command: ReportLogin) -> None:
    """Tell a party that one of its logins was made, changed or ended, and by whom.

    A login shows the party's bids, so that must not go unnoticed.
    """
    if command.eic:
        who = f"Your administrator {command.by}" if command.by else "The office"
        roles = f"Its roles are: {', '.join(command.roles)}. " if command.roles else ""
        text = (
            f"{who} has {command.done} the website login {command.login} of your company. {roles}"
            "Tell the office at once if you did not ask for that."
        )
        notify(step, command.eic, "login", command.login, text)
