"""The two places where a benchmark's files lie: a memory disk, and the real one.

On a memory disk fsync costs nothing, so a ratio shows our own work. The real disk shows what an
office sees. Neither follows TMPDIR, which may be either.
"""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass(frozen=True)
class Place:
    name: str
    folder: str

    def __str__(self) -> str:
        return f"{self.name} ({self.folder})"

    @contextmanager
    def used(self) -> Iterator[None]:
        """Within the block, offices, their copies and the floors' files are made here."""
        before, tempfile.tempdir = tempfile.tempdir, self.folder
        try:
            yield
        finally:
            tempfile.tempdir = before


MEMORY = Place("memory disk", os.environ.get("BENCH_MEMORY_DISK", "/dev/shm"))
REAL = Place("real disk", os.environ.get("BENCH_REAL_DISK", "/var/tmp"))
PLACES = (MEMORY, REAL)
