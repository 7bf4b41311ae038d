"""A measured value and its target."""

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
