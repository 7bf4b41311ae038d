"""Reading one large file at a time in a process of its own, while the office goes on working."""

import pickle
import subprocess
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from sqlalchemy import Connection

from gateway.documents.read import Reading
from gateway.engine.read_ahead import start_worker
from gateway.store import blobs
from gateway.store.messages import Message

# One reading is being judged while the next is made. Each may take a hundred MB.
_MOST_KEPT = 2
_LONGEST_SECONDS = 60


class LargeFiles:
    """Unlike `ReadAhead` it never makes the engine wait. If it fails, the engine reads the file."""

    def __init__(self) -> None:
        self._thread: threading.Thread | None = None
        self._process: subprocess.Popen[bytes] | None = None
        # By the message's number and the folder of schemas. None if it could not be read.
        self._read: dict[tuple[int, str | None], Reading | None] = {}

    def prepare(self, db: Connection, waiting: Sequence[Message], schemas: str | None) -> None:
        """Start on the first of the large files that wait, and forget those that no longer do."""
        if self._thread and self._thread.is_alive():
            return
        wanted = {(message.id, schemas): message for message in waiting[:_MOST_KEPT]}
        self._read = {key: found for key, found in self._read.items() if key in wanted}
        for key, message in wanted.items():
            if key not in self._read:
                task = key, blobs.get(db, message.sha)
                self._thread = threading.Thread(target=self._run, args=task, daemon=True)
                self._thread.start()
                return

    def _run(self, key: tuple[int, str | None], content: bytes) -> None:
        reading, schemas = None, key[1]
        request = pickle.dumps((content, schemas and Path(schemas)))
        failures = OSError, EOFError, pickle.UnpicklingError, subprocess.TimeoutExpired
        try:
            with suppress(*failures), start_worker() as self._process:
                try:
                    answer, _ = self._process.communicate(request, _LONGEST_SECONDS)
                finally:
                    self._process.kill()
                reading = pickle.loads(memoryview(answer)[8:])  # its length comes first
        finally:
            self._read[key] = reading

    def is_ready(self, message: Message, schemas: str | None) -> bool:
        return (message.id, schemas) in self._read

    def reading(self, message: Message, schemas: str | None) -> Reading | None:
        return self._read.get((message.id, schemas))

    def close(self) -> None:
        """End the process, if it runs."""
        if self._process:
            self._process.kill()
