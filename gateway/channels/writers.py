"""Whether a process still has a file open for writing. Linux then refuses a read lease."""

import fcntl
import os
import signal
import sys
from pathlib import Path


def _lease(path: Path, flags: int = 0) -> None:
    if sys.platform == "linux":
        file = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK | flags, 0o600)
        try:
            fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)  # a writer's arrival must not end us
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        finally:
            os.close(file)


def is_being_written(path: Path) -> bool:
    """False where it cannot be told: on a network, or for another's file without CAP_LEASE."""
    try:
        _lease(path)
    except OSError as error:
        return isinstance(error, BlockingIOError) and _grants_leases(path.parent)
    return False


def _grants_leases(folder: Path) -> bool:
    probe = folder / ".lease"
    try:
        try:
            _lease(probe, os.O_CREAT)
        finally:
            probe.unlink()
    except OSError:
        return False
    return True
