"""The folder channel: `inbox/<EIC>/` in, `outbox/<EIC>/` out."""

import os
import re
import shutil
import stat
import time
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from pathlib import Path

from gateway.arrival import Arrival, Receive, too_large
from gateway.channels.writers import is_being_written
from gateway.files import write_whole

_UNFINISHED = (".tmp", ".part", ".filepart")
_TAKEN = ".taken-"
_BATCH_BYTES = 10_000_000


def is_unfinished(name: str) -> bool:
    return name.startswith(".") or name.lower().endswith(_UNFINISHED)


def may_be_unfinished_document(name: str) -> bool:
    """Whether an unfinished name may be a document's, unlike `.keep` or `.DS_Store`."""
    lower = name.lower()
    if lower.startswith((_TAKEN, ".doctor", "._")):
        return False
    return lower.endswith(_UNFINISHED) or bool(re.match(r"\..*\.(xml|zip|gz|csv|xlsx)", lower))


def deliver(outbox: Path, party: str, name: str, content: bytes) -> None:
    write_whole(outbox / party / name, content)


def _state(status: os.stat_result) -> str:
    """The same until the file is written or replaced."""
    return f"{status.st_ino}-{status.st_size}-{status.st_mtime_ns}"


@dataclass
class _Sighting:
    """When a file was first seen as it is now. One that could not be taken loses its stamp."""

    stamp: datetime | None
    ticks: float


class Inbox:
    """Files above `max_bytes` are kept in the folder `oversize` instead of the database.

    `scan` and `take` return a line for each thing that they could not read or remove.
    """

    def __init__(self, root: Path, oversize: Path, max_bytes: int) -> None:
        self._root, self._oversize, self._max_bytes = root, oversize, max_bytes
        self._seen: dict[tuple[Path, str], _Sighting] = {}

    @property
    def oldest_waiting(self) -> datetime | None:
        return min((seen.stamp for seen in self._seen.values() if seen.stamp), default=None)

    def scan(self, now: datetime, *, unless_open: bool = False) -> list[str]:
        problems: list[str] = []
        self._seen = {
            found: self._seen.get(found) or _Sighting(now, time.monotonic())
            for found in self._files(self._root, problems)
            if not (unless_open and is_being_written(found[0]))
        }
        return problems

    def take(self, receive: Receive, settle_seconds: float) -> list[str]:
        """Hand over every file that has not changed for that long, in name order."""
        problems: list[str] = []
        batch: list[tuple[Path, str, Arrival]] = []
        size, settled = 0, time.monotonic() - settle_seconds
        ready = [found for found, seen in self._seen.items() if seen.ticks <= settled]
        for path, state in sorted(ready, key=lambda found: (found[0].name, found[0].parent.name)):
            try:
                if arrival := self._read(path, state):
                    batch.append((path, state, arrival))
                    size += len(arrival.content)
            except FileNotFoundError:
                continue
            except OSError as error:
                problems.append(f"{path} cannot be read: {error.strerror}.")
            if size > _BATCH_BYTES:
                self._hand_over(receive, batch, problems)
                batch, size = [], 0
        self._hand_over(receive, batch, problems)
        for found in ready:
            self._seen[found].stamp = None
        return problems

    def _files(self, folder: Path, problems: list[str]) -> Iterator[tuple[Path, str]]:
        try:
            paths = list(folder.iterdir())
        except OSError as error:
            problems.append(f"{folder} cannot be read: {error.strerror}.")
            return
        for path in paths:
            try:
                if path.name.startswith(_TAKEN):
                    _finish_removal(path)
                elif is_unfinished(path.name):
                    continue
                elif folder == self._root and path.is_dir() and not path.is_symlink():
                    yield from self._files(path, problems)
                elif stat.S_ISREG((status := path.lstat()).st_mode):
                    yield path, _state(status)
                else:
                    problems.append(f"{path} is not a plain file and is left alone.")
            except FileNotFoundError:
                continue
            except OSError as error:
                problems.append(f"{path} cannot be taken: {error.strerror}.")

    def _read(self, path: Path, state: str) -> Arrival | None:
        """None if the file has changed since the scan."""
        # A link could point at another party's files.
        with os.fdopen(os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK), "rb") as file:
            status = os.fstat(file.fileno())
            if _state(status) != state:
                return None
            content = file.read(min(status.st_size, self._max_bytes + 1))
            place = os.fsencode(path.relative_to(self._root))
            identity = f"{state}-{status.st_ctime_ns}".encode()
            source = sha256(b"\n".join([place, identity, content])).hexdigest()
            fault = None
            if len(content) > self._max_bytes:
                self._oversize.mkdir(exist_ok=True)
                with (self._oversize / source).open("wb") as kept:
                    file.seek(0)
                    shutil.copyfileobj(file, kept)
                    kept.flush()
                    os.fsync(kept.fileno())
                content = f"Kept as {self._oversize.name}/{source}\n".encode()
                fault = too_large(self._max_bytes)
        return Arrival(
            channel="folder",
            origin="" if path.parent == self._root else path.parent.name,
            name=path.name,
            content=content,
            source=f"folder:{source}",
            received_at=self._seen[path, state].stamp,
            fault=fault,
        )

    def _hand_over(
        self, receive: Receive, batch: list[tuple[Path, str, Arrival]], problems: list[str]
    ) -> None:
        if batch:
            receive([arrival for _, _, arrival in batch])
        for path, state, _ in batch:
            try:
                _finish_removal(path.rename(path.with_name(f"{_TAKEN}{state}")))
            except FileNotFoundError:
                continue
            except OSError as error:
                problems.append(f"{path} was taken but cannot be removed: {error.strerror}.")


def _finish_removal(taken: Path) -> None:
    """Delete a file only if it is still the one that was stored.

    A party may replace or extend a file between our reading and deleting it. The file is
    therefore first renamed after the state in which it was read; if it differs, it goes back.
    """
    found = _state(taken.lstat())
    if taken.name == f"{_TAKEN}{found}":
        taken.unlink()
    else:
        taken.rename(taken.with_name(f"changed-{found}"))
