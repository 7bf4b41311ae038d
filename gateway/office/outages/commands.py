"""The commands about outages and the clock."""

from datetime import datetime

from gateway.engine.command import Command, Explanation


class NoteOutage(Command):
    """The office itself gives this command, when it finds that it has not run for a while."""

    since: datetime
    missed_from: datetime
    until: datetime
    holds_auctions: bool


class ConfirmClock(Command):
    """The operator confirms that the clock is right, although it has jumped from `reached`."""

    reached: datetime
    reason: Explanation


class ResumeAfterOutage(Command):
    """The operator lets the auctions clear that wait after an outage."""

    reason: Explanation
