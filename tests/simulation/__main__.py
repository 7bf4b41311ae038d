"""`python -m tests.simulation`: play seeded markets, and report what they violate."""

import argparse
import gc
import shutil
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import pytest

from tests.simulation.market import simulate
from tests.simulation.old_faults import OLD_FAULTS
from tests.simulation.report import describe
from tests.simulation.rulebooks import RULEBOOKS


def arguments():
    parser = argparse.ArgumentParser(prog="python -m tests.simulation", description=__doc__)
    add = parser.add_argument
    add("--rulebook", action="append", choices=RULEBOOKS, help="may be repeated; by default all")
    add("--seed", type=int, default=1, help="the first seed")
    add("--seeds", type=int, default=1, help="how many seeds for each rulebook")
    add("--months", type=int, default=2, choices=range(1, 13), metavar="1..12")
    add("--without", action="append", default=[], metavar="MOVE", help="leave this move out")
    add("--fault", choices=OLD_FAULTS, help="put this old fault back into the office")
    add("--keep-going", action="store_true", help="play on after a violation")
    add("--brief", action="store_true", help="one line for each violation")
    add("--keep", type=Path, metavar="DIR", help="leave offices, documents and logs here")
    return parser.parse_args()


def play(options, rulebook, seed):
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.keep or Path(scratch)) / f"{rulebook}-{seed}"
        folder.mkdir(parents=True)
        world = simulate(
            folder, rulebook, seed, options.months, options.without, options.keep_going
        )
        (folder / "log.txt").write_text("\n".join(world.log) + "\n")
        if options.keep and not world.violations and options.seeds > 1:
            shutil.rmtree(folder)
    print(f"{rulebook}, seed {seed}: {len(world.violations)} violations", flush=True)
    for violation in world.violations:
        text = describe(violation, rulebook, seed, options.months, options.without)
        print(text.splitlines()[0] if options.brief else text, flush=True)
    return world


def main():
    options = arguments()
    gc.set_threshold(50_000)  # each command leaves many objects behind
    if options.fault:
        OLD_FAULTS[options.fault](pytest.MonkeyPatch())
    counts, markets, violations = Counter(), 0, 0
    for seed in range(options.seed, options.seed + options.seeds):
        for rulebook in options.rulebook or RULEBOOKS:
            world = play(options, rulebook, seed)
            counts += world.counts
            markets += 1
            violations += len(world.violations)
    for name, count in sorted(counts.items()):
        print(f"{count:8} {name}")
    print(
        f"{violations} violations in {markets} markets of {options.months} months,"
        f" in {time.process_time():.0f} CPU seconds."
    )
    return 1 if violations else 0


if __name__ == "__main__":
    sys.exit(main())
