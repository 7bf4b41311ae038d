"""Work that goes on in a thread for as long as a block runs."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager


@contextmanager
def meanwhile(work: Callable[[], object], every_seconds: float) -> Iterator[None]:
    """Repeat `work` while the block runs, with a pause before each round.

    A block that is over before the first pause is never disturbed. Leaving the block waits for the
    round in hand. If a round fails there is no other, and its error is raised after the block.
    """
    over = threading.Event()

    def repeat() -> None:
        while not over.wait(every_seconds):
            work()

    with ThreadPoolExecutor(1) as thread:
        repeating = thread.submit(repeat)
        try:
            yield
        finally:
            over.set()
    repeating.result()
