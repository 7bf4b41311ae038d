"""Noticing on the real clock that the office has not run for a while, or that the clock is off."""

from datetime import datetime, timedelta

from sqlalchemy import Connection

from gateway.config.office import Outages
from gateway.engine import clock, entries
from gateway.engine.loop import Engine
from gateway.errors import Refusal
from gateway.market.time import MINUTE, show
from gateway.office.outages import missed
from gateway.office.outages.commands import ConfirmClock, NoteOutage
from gateway.store import alerts, meta
from gateway.store.outages import Outage

_LAST_WORKED = "last-worked"
_NOTE_EVERY = timedelta(seconds=10)
_BEHIND = (
    "The system's clock has gone back by more than a minute. The office's time stands still until "
    "it has caught up, so no gate closes meanwhile. Check the clock."
)


def note_working(db: Connection, now: datetime) -> None:
    """Record that the office is running. An outage would count from here."""
    meta.put(db, _LAST_WORKED, now.isoformat())
    clock.note_reached(db, now)


class OutageWatch:
    """Every process that works on the office tells the database so, every few seconds."""

    def __init__(self, engine: Engine, settings: Outages) -> None:
        self._engine, self._settings = engine, settings
        self._noted: datetime | None = None
        self._was_behind = False

    def check_clock(self) -> None:
        """Alert the operator and raise ClockInDoubt if the clock has jumped."""
        jump = self._engine.clock.jump()
        if jump:
            with self._engine.database.writing() as db:
                alerts.alert(db, jump.reached, "clock", f"{jump}.")
            raise clock.ClockInDoubt(str(jump))

    def describe_clock(self) -> str:
        """For `gateway doctor`: the office's time, or a refusal that says what is wrong with it."""
        jump = self._engine.clock.jump()
        if jump or self._engine.clock.lag() >= MINUTE:
            raise Refusal(str(jump or _BEHIND))
        return show(self._engine.clock.now())

    def notice(self, now: datetime) -> None:
        """Put an outage that ends `now` into the journal. Call it before any deadline is run."""
        if self._engine.clock.simulated:
            return
        is_behind = self._engine.clock.lag() >= MINUTE
        if self._noted and now - self._noted < _NOTE_EVERY and is_behind == self._was_behind:
            return
        with self._engine.database.writing() as db:
            gap = self.gap(db, now)
            if gap and missed.any_gate_in(db, gap):
                command = NoteOutage(
                    since=gap.since,
                    missed_from=gap.missed_from,
                    until=gap.until,
                    holds_auctions=gap.holds_auctions,
                )
                entries.run_command(db, self._engine.handlers, now, command, "the office")
            note_working(db, max(now, _last_worked(db) or now))
            alerts.keep_open(db, now, "clock behind", [_BEHIND] if is_behind else [])
        self._noted, self._was_behind = now, is_behind

    def tick(self) -> None:
        """A job of its own under `serve`, so that long work does not look like an outage."""
        self._engine.clock.save()
        self.check_clock()
        self.notice(self._engine.clock.stamp())

    def gap(self, db: Connection, now: datetime) -> Outage | None:
        """The outage that would end `now`, and that is not in the journal yet."""
        since = _last_worked(db)
        if since is None or self._engine.clock.simulated:
            return None
        missed_from = since + MINUTE * self._settings.minutes
        if now <= missed_from:
            return None
        return Outage(0, since, missed_from, now, self._settings.hold_auctions)

    def confirm_clock(self, reason: str, operator: str) -> clock.Jump | None:
        """Believe a clock that has jumped ahead. Returns that jump, if there was one."""
        jump = self._engine.clock.jump()
        if jump and not jump.is_ahead:
            raise Refusal(f"{jump}: stamps never go backwards, so this cannot be confirmed.")
        if jump:
            command = ConfirmClock(reached=jump.reached, reason=reason)
            with self._engine.database.writing() as db:
                entries.run_command(db, self._engine.handlers, jump.reads, command, operator)
                clock.note_reached(db, jump.reads)
        return jump


def _last_worked(db: Connection) -> datetime | None:
    text = meta.get(db, _LAST_WORKED)
    return datetime.fromisoformat(text) if text else None
