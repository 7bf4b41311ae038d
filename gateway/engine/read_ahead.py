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

import gateway
from gateway.documents.read import Reading
from gateway.store import blobs
from gateway.store.database import Database
from gateway.store.messages import Message

# With fewer, starting the process costs more than it saves. These first ones are read meanwhile.
_WORTHWHILE, _HEAD_START = 40, 15
_PIPE_BYTES = 2**20
_Task = tuple[str, str | None]


class ReadAhead:
    """Reading ahead only saves time. If it fails, the engine reads the document itself."""

    def __init__(self, database: Database) -> None:
        self._database, self._turn = database, threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._tasks: queue.SimpleQueue[_Task | None] = queue.SimpleQueue()
        self._coming: deque[tuple[int, str | None]] = deque()
        self._warm = False

    def plan(self, waiting: Sequence[Message], official_schemas: str | None) -> None:
        """`waiting` is in the order in which the office will take them."""
        with self._turn:
            if self._process is None:
                if len(waiting) < _WORTHWHILE or (os.cpu_count() or 1) < 2:
                    return
                with suppress(OSError):
                    self._start()
            known = {number for number, _ in self._coming}
            for message in (
                waiting[1 if known or self._warm else _HEAD_START :] if self._process else ()
            ):
                if message.id not in known and not message.fault:
                    self._coming.append((message.id, official_schemas))
                    self._tasks.put((message.sha, official_schemas))

    def _start(self) -> None:
        own_code = os.pathsep.join([str(Path(gateway.__file__).parents[1]), *sys.path])
        self._warm, self._tasks = False, queue.SimpleQueue()
        self._process = process = subprocess.Popen(
            [sys.executable, "-P", "-m", "gateway.documents.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": own_code},
        )
        for pipe in filter(None, (process.stdin, process.stdout)):
            with suppress(OSError, AttributeError):
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        threading.Thread(target=self._feed, args=(process, self._tasks), daemon=True).start()

    def _feed(
        self, process: "subprocess.Popen[bytes]", tasks: "queue.SimpleQueue[_Task | None]"
    ) -> None:
        assert process.stdin is not None
        with suppress(OSError), process.stdin as pipe:
            while task := tasks.get():
                requests = bytearray()
                with self._database.reading() as db:  # many at once, to disturb the office less
                    while task:
                        sha, schemas = task
                        requests += pickle.dumps((blobs.get(db, sha), schemas and Path(schemas)))
                        if len(requests) > 2 * _PIPE_BYTES or tasks.empty():
                            break
                        task = tasks.get()
                if task is None:
                    return
                pipe.write(requests)
                pipe.flush()

    def reading(self, message: Message, official_schemas: str | None) -> Reading | None:
        with self._turn:
            if (message.id, official_schemas) not in self._coming:
                return None
            assert self._process is not None and self._process.stdout is not None
            while True:  # those before it were taken by another process
                number, _ = self._coming.popleft()
                size = int.from_bytes(self._process.stdout.read(8))
                answer = self._process.stdout.read(size)
                if not size or len(answer) < size:
                    self._stop()
                    return None
                if number == message.id:
                    self._warm = True
                    found: Reading | None = pickle.loads(answer)
                    return found

    def _stop(self) -> None:
        process, self._process = self._process, None
        self._coming.clear()
        self._tasks.put(None)
        if process and process.stdout:
            process.kill()
            process.wait()
            process.stdout.close()

    def close(self) -> None:
        with self._turn:
            self._stop()
