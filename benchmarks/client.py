"""How long a participant's script waits for `import gateway.client`."""

import statistics
import subprocess
import sys
from collections.abc import Iterator

from benchmarks.figure import Figure, seconds


def run() -> Iterator[Figure]:
    call = [sys.executable, "-c", "import gateway.client"]
    times = [seconds(lambda: subprocess.run(call, check=True)) for _ in range(9)]
    yield Figure("starting Python and importing gateway.client", statistics.median(times), "s", 0.3)
