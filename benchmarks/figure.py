"""A measured value and its target."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    what: str
    value: float
    unit: str
    target: float | None = None

    @property
    def missed(self) -> bool:
        return self.target is not None and self.value > self.target

    def __str__(self) -> str:
        verdict = (
            f"at most {self.target:g}: {'MISSED' if self.missed else 'met'}" if self.target else ""
        )
        return f"{self.what:<72}{self.value:8.2f} {self.unit:<6}{verdict}".rstrip()


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


# A child starts with its parent's peak memory, so a small process stands between.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
child = os.posix_spawn(sys.executable, [sys.executable, "-m", "gateway", *sys.argv[1:]], os.environ)
usage = os.wait4(child, 0)[2]
print(time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6)
"""


def measured(*arguments: object) -> tuple[float, float, str]:
    """A `gateway` process's seconds from start to end, its peak memory in MB, and its output."""
    call = [sys.executable, "-c", _LAUNCHER, *map(str, arguments)]
    done = subprocess.run(call, check=True, capture_output=True, text=True)
    *out, figures = done.stdout.splitlines()
    taken, megabytes = map(float, figures.split())
    return taken, megabytes, "\n".join(out) + done.stderr
