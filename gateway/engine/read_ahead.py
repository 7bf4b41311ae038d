"""A second process reads the documents that wait, while the office judges the earlier ones."""

import fcntl
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Protocol

import gateway
from gateway.documents.read import Reading
from gateway.store import blobs
from gateway.store.database import Database
from gateway.store.messages import Message

# With fewer waiting documents, starting the process costs more than it saves.
_WORTHWHILE = 40
# While the process starts, the engine reads this many documents itself.
_HEAD_START = 15
_PIPE_BYTES = 2**20
# A file's digest, and the folder of the schemas to validate it with
_Task = tuple[str, str | None]


class Reader(Protocol):
    """Anything that may have read a message before its step."""

    def reading(self, message: Message, official_schemas: str | None) -> Reading | None: ...


def start_worker() -> "subprocess.Popen[bytes]":
    """Start a process that reads documents, with this very code."""
    own_code = os.pathsep.join([str(Path(gateway.__file__).parents[1]), *sys.path])
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "gateway.documents.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": own_code},
    )


class ReadAhead:
    """Reading ahead only saves time. If it fails, the engine reads the document itself."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        # What the feeding thread has yet to hand to the process. None ends that thread.
        self._tasks: queue.SimpleQueue[_Task | None] = queue.SimpleQueue()
        # The messages that the process will answer, in order, each with its folder of schemas
        self._coming: deque[tuple[int, str | None]] = deque()
        self._has_answered = False

    def plan(self, waiting: Sequence[Message], official_schemas: str | None) -> None:
        """Hand waiting messages to the process, in the order in which the office will take them."""
        with self._lock:
            worthwhile = len(waiting) >= _WORTHWHILE and (os.cpu_count() or 1) >= 2
            if self._process is None and worthwhile:
                with suppress(OSError):
                    self._start()
            if self._process is None:
                return
            planned = {number for number, _ in self._coming}
            left_to_the_engine = 1 if planned or self._has_answered else _HEAD_START
            for message in waiting[left_to_the_engine:]:
                if message.id not in planned and not message.fault:
                    self._coming.append((message.id, official_schemas))
                    self._tasks.put((message.sha, official_schemas))

    def _start(self) -> None:
        self._has_answered = False
        self._tasks = queue.SimpleQueue()
        self._process = process = start_worker()
        for pipe in filter(None, (process.stdin, process.stdout)):
            with suppress(OSError, AttributeError):
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        threading.Thread(target=self._feed, args=(process, self._tasks), daemon=True).start()

    def _feed(
        self, process: "subprocess.Popen[bytes]", tasks: "queue.SimpleQueue[_Task | None]"
    ) -> None:
        """Write the files to the process as their tasks come. It runs in a thread of its own."""
        assert process.stdin is not None
        with suppress(OSError), process.stdin as pipe:
            while True:
                requests = self._next_requests(tasks)
                if requests is None:
                    return
                pipe.write(requests)
                pipe.flush()

    def _next_requests(self, tasks: "queue.SimpleQueue[_Task | None]") -> bytearray | None:
        """Wait for a task, and load its file and those queued behind it. None means: stop.

        Loading many files in one transaction disturbs the office less.
        """
        task = tasks.get()
        if task is None:
            return None
        requests = bytearray()
        with self._database.reading() as db:
            while task is not None:
                sha, schemas = task
                requests += pickle.dumps((blobs.get(db, sha), schemas and Path(schemas)))
                if len(requests) > 2 * _PIPE_BYTES or tasks.empty():
                    return requests
                task = tasks.get()
        return None

    def reading(self, message: Message, official_schemas: str | None) -> Reading | None:
        """What the process has read of this message, or None if the engine must read it itself."""
        with self._lock:
            if (message.id, official_schemas) not in self._coming:
                return None
            assert self._process is not None and self._process.stdout is not None
            while True:  # skip the answers about messages that another node has taken
                number, _ = self._coming.popleft()
                size = int.from_bytes(self._process.stdout.read(8))
                answer = self._process.stdout.read(size)
                if not size or len(answer) < size:
                    self._stop()
                    return None
                if number == message.id:
                    self._has_answered = True
                    found: Reading | None = pickle.loads(answer)
                    return found

    def _stop(self) -> None:
        process = self._process
        self._process = None
        self._coming.clear()
        self._tasks.put(None)
        if process and process.stdout:
            process.kill()
            process.wait()
            process.stdout.close()

    def close(self) -> None:
        """End the process, if it runs."""
        with self._lock:
            self._stop()
