"""Taking PostgreSQL's locks from a process that has frozen.

A frozen process keeps its connections open, and with them its locks. So each process gives its
connections a name, and a thread counts up in one of those names. Whoever sees a count stand still
ends all connections of that process. The server's own timeouts would not do: they cannot tell a
frozen process from one that computes for long inside a transaction.
"""

import logging
import secrets
import threading
import time
from collections.abc import Callable
from itertools import count
from typing import Any

from sqlalchemy.exc import SQLAlchemyError

log = logging.getLogger(__name__)

_BEATS_IN_THE_LIMIT = 10
_PROCESS = "split_part(application_name, ' ', 2)"
_CONNECTIONS = (
    "pg_stat_activity WHERE datname = current_database() "
    "AND application_name ~ '^tieline [0-9a-f]{16} [0-9]+$'"
)
_COUNTS = (
    f"json_object_agg(process, beats) FROM (SELECT {_PROCESS} AS process, "
    f"max(split_part(application_name, ' ', 3)::bigint) AS beats FROM {_CONNECTIONS} GROUP BY 1) p"
)


class Heartbeat:
    """Shows that this process lives, and watches the others. `ask` selects one value."""

    def __init__(self, ask: Callable[[str], Any], frozen_seconds: float) -> None:
        self._ask = ask
        self._frozen_seconds = frozen_seconds
        self._process = secrets.token_hex(8)
        self.connection_name = f"tieline {self._process} 0"
        self._first_seen: dict[tuple[str, int], float] = {}  # each count, by `time.monotonic`
        self._stopping = threading.Event()

    def start(self) -> None:
        threading.Thread(target=self._run, name="heartbeat", daemon=True).start()

    def stop(self) -> None:
        self._stopping.set()

    def _run(self) -> None:
        for beat in count(1):
            if self._stopping.wait(self._frozen_seconds / _BEATS_IN_THE_LIMIT):
                return
            try:
                name = f"tieline {self._process} {beat}"
                self._ask(f"set_config('application_name', '{name}', false)")
                for process in self._frozen_processes():
                    self._disconnect(process)
            except (SQLAlchemyError, OSError):  # whoever works with the database reports that
                self._first_seen.clear()

    def _frozen_processes(self) -> list[str]:
        asked_at = time.monotonic()  # before the answer, in case we freeze in between
        counts: dict[str, int] = self._ask(_COUNTS) or {}
        answered_at = time.monotonic()
        self._first_seen = {
            each: self._first_seen.get(each, answered_at) for each in counts.items()
        }
        return [
            process
            for (process, _), since in self._first_seen.items()
            if asked_at - since > self._frozen_seconds
        ]

    def _disconnect(self, process: str) -> None:
        log.warning(
            "Another process of this office has been frozen for %d s. Ending its connections",
            self._frozen_seconds,
        )
        self._ask(
            f"count(pg_terminate_backend(pid)) FROM {_CONNECTIONS} AND {_PROCESS} = '{process}'"
        )
