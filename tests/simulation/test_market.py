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


FIRM = (
    '[[curtailment.firm]]\narticle = "12"\nsince = "award"\nexcept_for = ["emergency"]\n[payment]'
)
LAPSES = 'takes = "the-right", reoffered = "daily", owes = "nothing"'
# By check: a rulebook, a text in it and its wrong replacement, a seed whose market meets that
# rule, and words of the finding.
WRONG_RULES = {
    "conditions": ("cz-sk-2005", LAPSES, 'bar = "suspended"', 2, "lost the right"),
    "limits": ("at-ch-2011", "[payment]", FIRM, 2, "0 MW are firm"),
    "promises": ("cz-sk-2005", '"identical"', '"lower-or-single"', 4, "was promised 0"),
    "profit": ("at-ch-2011", "majeure_percent = 0", "majeure_percent = 100", 7, "at most 0.00"),
    "punctual": ("at-ch-2011", "sation_percent = 100", "sation_percent = 50", 4, "for its cuts"),
}
DISTRACTIONS = ("make_and_undo", "pay_on_last_day", "correct_cause", "revoke_by_revision")


@pytest.mark.parametrize("check", WRONG_RULES)
def test_an_office_with_a_wrong_rule_is_caught(tmp_path, check):
    rulebook, right, wrong, seed, words = WRONG_RULES[check]

    def break_the_rule(office):
        office.edit(office.rulebook, right, wrong)

    world = simulate(tmp_path, rulebook, seed, 1, DISTRACTIONS, True, break_the_rule)

    assert words in " ".join(each.text for each in world.violations if each.check == check)
