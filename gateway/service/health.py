"""What is wrong with the office as a whole: its deadlines and its clock."""

import time
from datetime import datetime, timedelta

from sqlalchemy import Connection

from gateway.engine import failures
from gateway.engine.loop import Engine
from gateway.market.time import MINUTE, show
from gateway.store import alerts
from gateway.store.deadlines import DEADLINES, Deadline

_SECONDS_TO_CATCH_UP = 10


class OfficeHealth:
    """`look` reads the database. `problems` only tells what it found, and so never waits.

    The website shows the problems to anyone, so they name no party and no cause.
    """

    def __init__(self, engine: Engine, overdue_seconds: int) -> None:
        self._engine = engine
        self._patience = timedelta(seconds=overdue_seconds)
        self.problems: dict[str, str] = {}  # a sentence for each kind that is present
        self._alerted: list[str] | None = None
        self._last_on_time = time.monotonic()

    def look(self) -> None:
        clock = self._engine.clock
        now = clock.now()
        problems = {}
        if clock.jump() or clock.lag() >= MINUTE:
            problems["clock"] = "The clock is in doubt."
        with self._engine.database.reading() as db:
            failing = [failure.deadline for failure in failures.current(db)]
            overdue = self._overdue(db, now)
        if failing:
            problems["failing"] = f"{_named(failing[0])} is failing."
        elif overdue:
            problems["overdue"] = f"{_named(overdue)} is overdue."
        self.problems = problems

        # The other problems have their alerts from where they arise.
        texts = [problems["overdue"]] if "overdue" in problems else []
        if texts != self._alerted:
            with self._engine.database.writing() as db:
                if texts:
                    alerts.alert(db, now, "overdue", texts[0])
                else:
                    alerts.resolve(db, "overdue")
            self._alerted = texts

    def _overdue(self, db: Connection, now: datetime) -> Deadline | None:
        """The earliest overdue deadline. After a start, the office has a moment to catch up."""
        long_due = DEADLINES.c.due < now - self._patience
        deadline = DEADLINES.first(db, long_due, done=False, order=(DEADLINES.c.due,))
        if deadline is None:
            self._last_on_time = time.monotonic()
        grace = min(_SECONDS_TO_CATCH_UP, self._patience.total_seconds())
        return deadline if time.monotonic() - self._last_on_time > grace else None


def _named(deadline: Deadline) -> str:
    return f"The deadline {deadline.event} of {show(deadline.due)} on {deadline.border}"
