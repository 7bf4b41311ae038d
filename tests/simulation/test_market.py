"""A short slice of the simulation, and proof that its checks can fail."""

import pytest

from tests.simulation import old_faults
from tests.simulation.market import simulate
from tests.simulation.report import describe

pytestmark = pytest.mark.sqlite
# One month each, by rulebook and seed. With an even seed, the machine has troubles.
SLICE = {"at-ch-2011": 2, "at-si-2010": 1, "cable-example": 3}


@pytest.mark.parametrize(("rulebook", "seed"), SLICE.items())
def test_a_market_keeps_the_invariants(tmp_path, rulebook, seed):
    world = simulate(tmp_path, rulebook, seed, months=1)

    if world.violations:
        pytest.fail(describe(world.violations[0], rulebook, seed, 1), pytrace=False)
    for checked in ("netted series", "promises", "holdings of punctual parties"):
        assert world.counts[f"checked: {checked}"] > 0


# The fault, a market that meets it, and the check that must notice it
CAUGHT = [
    (old_faults.keep_revoked_cuts, "at-ch-2011", 5, "undo"),
    (old_faults.ignore_resent_schedules, "fr-de", 5, "promises"),
    (old_faults.default_without_evidence, "at-ch-2011", 5, "punctual"),
    (old_faults.ignore_corrected_causes, "at-ch-2011", 15, "undo"),
]


@pytest.mark.parametrize(("fault", "rulebook", "seed", "check"), CAUGHT)
def test_an_old_fault_is_caught(tmp_path, monkeypatch, fault, rulebook, seed, check):
    fault(monkeypatch)

    world = simulate(tmp_path, rulebook, seed, months=1)

    assert check in [each.check for each in world.violations]
