"""Runs the benchmarks that are named, or all. Exits with 1 if one misses its target."""

import gc
import sys
from collections.abc import Callable, Iterator

from benchmarks import (
    clearing,
    client,
    closing,
    disk,
    fairness,
    grid,
    intake,
    large_schedule,
    limits,
    month_end,
    morning,
    nodes,
    nominations,
    upload,
    year,
)
from benchmarks.figure import Figure

BENCHMARKS: dict[str, Callable[[], Iterator[Figure]]] = {
    "bids": intake.bids,
    "schedules": intake.schedules,
    "matched": intake.matched,
    "postgres": intake.on_postgres,
    "nodes": nodes.run,
    "tenfold": intake.tenfold,
    "year": year.run,
    "grid": grid.run,
    "disk": disk.run,
    "rush": upload.rush,
    "fairness": fairness.run,
    "upload": upload.alone,
    "closing": closing.daily,
    "closing-120": closing.many,
    "quarter-hours": closing.quarter_hours,
    "morning": morning.run,
    "clearing": clearing.run,
    "client": client.run,
    "gate": nominations.gate,
    "large-schedule": large_schedule.run,
    "history": nominations.history,
    "refusals": limits.refusals,
    "growth": limits.growth,
    "month-end": month_end.run,
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"There is no benchmark {unknown.pop()}; there are {', '.join(BENCHMARKS)}.")
gc.set_threshold(200_000)  # as the command line sets it
missed = False
for name in sys.argv[1:] or BENCHMARKS:
    for figure in BENCHMARKS[name]():
        print(figure, flush=True)
        missed |= figure.missed
sys.exit(missed)
