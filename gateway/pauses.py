"""Waiting for a while, whatever the system's clock does meanwhile."""

import threading

_NEVER_SET = threading.Event()


def pause(seconds: float) -> None:
    """Like `time.sleep`, which fails under libfaketime, the tool for rehearsing clock steps."""
    _NEVER_SET.wait(seconds)
