"""The watched folder into which a bank's client puts statements."""

import logging
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path

from sqlalchemy.exc import DataError, IntegrityError

from gateway.channels.folder import is_unfinished
from gateway.channels.writers import is_being_written
from gateway.config.office import Config
from gateway.engine.command import Command
from gateway.engine.loop import Engine
from gateway.errors import Refusal, without_values
from gateway.market.time import day_of
from gateway.office.settlement.bank_faults import FaultyBankFile, FileAheadOfTime
from gateway.service import bank_import
from gateway.store import alerts

log = logging.getLogger(__name__)

IMPORTED, REFUSED = "imported", "refused"
# What a flaw of the office raises. It would do so again, and must not hold up the other files.
_FLAWS = (ValueError, LookupError, TypeError, ArithmeticError, DataError, IntegrityError)
# It is the same until a file is written or replaced.
_State = tuple[int, int, int]


def _state(path: Path) -> _State:
    status = path.stat()
    return status.st_mtime_ns, status.st_ino, status.st_size


class BankFolder:
    """Books each file in the folder, and then moves it to `imported/` or to `refused/`.

    A crash in between does no harm, since a second import of a file changes nothing.
    """

    def __init__(self, config: Config, engine: Engine, run: Callable[[Command], object]) -> None:
        self._config = config
        self._engine = engine
        self._run = run
        self._first_seen: dict[tuple[Path, _State], float] = {}  # by `time.monotonic`
        self._too_early_on: dict[tuple[Path, _State], date] = {}
        self._problems: list[str] | None = None

    def collect(self, settle_seconds: float = 0) -> None:
        """Import the files that have not changed for this long, the oldest first.

        If the office takes no command just now, they stay for the next time.
        """
        folder = self._config.path(self._config.file.bank.folder)
        if folder is None:
            return
        problems: list[str] = []
        with self._engine.database.lock("bank folder"):
            for path, state in self._settled(folder, settle_seconds, problems):
                try:
                    self._take(path, state)
                except Refusal as refusal:
                    problems.append(f"{path} is not imported yet. {refusal}")
                    break
                except OSError as error:
                    if error.filename is None:  # the database, not the file
                        raise
                    problems.append(f"{path} cannot be read or moved: {error.strerror}.")
        if problems != self._problems and (problems or self._has_alerts()):
            with self._engine.database.writing() as db:
                alerts.keep_open(db, self._engine.clock.now(), "bank folder", problems)
        self._problems = problems

    def _has_alerts(self) -> bool:
        with self._engine.database.reading() as db:
            topic = alerts.ALERTS.c.topic
            return bool(alerts.ALERTS.first(db, topic.startswith("bank folder: "), open=True))

    def _settled(
        self, folder: Path, settle_seconds: float, problems: list[str]
    ) -> list[tuple[Path, _State]]:
        try:
            folder.mkdir(exist_ok=True)
            paths = [path for path in folder.iterdir() if not is_unfinished(path.name)]
        except OSError as error:
            problems.append(f"The bank folder {folder} cannot be read: {error.strerror}.")
            return []
        now, seen = time.monotonic(), {}
        for path in paths:
            if path.name in (IMPORTED, REFUSED):
                continue
            try:
                state = _state(path)
            except OSError as error:
                if path.is_symlink() or not isinstance(error, FileNotFoundError):
                    problems.append(f"{path} cannot be read: {error.strerror}.")
                continue
            if not path.is_file():
                problems.append(f"{path} is not a plain file and is left alone.")
            elif not is_being_written(path):
                seen[path, state] = self._first_seen.get((path, state), now)
        self._first_seen = seen
        settled = [found for found, since in seen.items() if since <= now - settle_seconds]
        return sorted(settled, key=lambda found: (found[1][0], found[0]))

    def _take(self, path: Path, state: _State) -> None:
        today = day_of(self._engine.clock.now())
        if self._too_early_on.get((path, state)) == today:
            return
        try:
            self._run(bank_import.command_for(self._config, path))
        except FileAheadOfTime as refusal:
            self._too_early_on[path, state] = today
            self._alert(path.name, f"{refusal} The file stays, and is imported on that day.")
        except FaultyBankFile as refusal:
            self._refuse(path, state, str(refusal))
        except _FLAWS as error:
            log.error("The bank file %s has failed: %s", path.name, without_values(error))
            self._refuse(path, state, f"{path.name}: the office has failed on it; see the log.")
        else:
            self._close_alert(path)
            if _state(path) == state:  # or it was written anew, and is read again
                path.rename(_free_name(path, IMPORTED))
            log.info("Imported the bank file %s", path.name)

    def _refuse(self, path: Path, state: _State, cause: str) -> None:
        if _state(path) == state:
            kept = _free_name(path, REFUSED)
            self._alert(kept.name, f"{cause} The file is kept as {kept}.")
            path.rename(kept)

    def _alert(self, name: str, text: str) -> None:
        with self._engine.database.writing() as db:
            alerts.alert(db, self._engine.clock.now(), f"bank file {name}", text)

    def _close_alert(self, path: Path) -> None:
        """Close an imported file's alert, unless it is about another file of the same name."""
        if not (path.parent / REFUSED / path.name).exists():
            with self._engine.database.writing() as db:
                alerts.resolve(db, f"bank file {path.name}")


def _free_name(path: Path, subfolder: str) -> Path:
    """Where a file is kept. Banks use one name again and again, so none is overwritten."""
    folder = path.parent / subfolder
    folder.mkdir(exist_ok=True)
    kept, count = folder / path.name, 1
    while kept.exists():
        count += 1
        kept = folder / f"{path.stem[:200]}-{count}{path.suffix}"
    return kept
