"""A short slice of the simulation, and proof that its checks can fail."""

import pytest

from tests.simulation.market import simulate
from tests.simulation.report import describe
from tests.simulation.rulebooks import RULEBOOKS

pytestmark = pytest.mark.sqlite
SEED, MONTHS = 2, 2


@pytest.mark.parametrize("rulebook", RULEBOOKS)
def test_a_market_keeps_the_invariants(tmp_path, rulebook):
    world = simulate(tmp_path, rulebook, SEED, MONTHS)

    if world.violations:
        pytest.fail(describe(world.violations[0], rulebook, SEED, MONTHS), pytrace=False)
    for checked in ("netted series", "promises", "holdings of punctual parties"):
        assert world.counts[f"checked: {checked}"] > 0


@pytest.mark.parametrize(
    ("rulebook", "right", "wrong", "check", "words"),
    [
        ("at-ch-2011", "n_percent = 100", "n_percent = 200", "profit", "for curtailment"),
        ("at-ch-2011", "n_percent = 100", "n_percent = 50", "punctual", "for its cuts"),
        ("cz-sk-2005", '"identical"', '"lower-or-single"', "promises", "was promised 0"),
    ],
)
def test_an_office_with_a_wrong_rule_is_caught(tmp_path, rulebook, right, wrong, check, words):
    def break_the_rule(office):
        office.edit(office.rulebook, right, wrong)

    # Not every market meets the rule.
    for seed in range(1, 9):
        folder = tmp_path / str(seed)
        folder.mkdir()
        world = simulate(folder, rulebook, seed, 1, keep_going=True, prepare=break_the_rule)
        if any(each.check == check and words in each.text for each in world.violations):
            return
    pytest.fail(f"No market shows {wrong}.")
