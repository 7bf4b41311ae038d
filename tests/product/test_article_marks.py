"""The mark `article` itself: a false mark fails, and `--article` selects."""

import os
import subprocess
import sys

from tests.support import oracle

SAMPLE = """
import pytest

from tests.support.articles import under
from tests.support.office import Office
from tests.support.rulebooks import rules_of

@pytest.mark.article("fr-de", "4.01")
def test_own_rules():
    rules_of("fr-de")

@pytest.mark.article("fr-de", "4.01")
def test_no_rules():
    pass

@pytest.mark.parametrize("name", [under("at-ch-2011", shows=["12.1"])])
def test_own_office(tmp_path, name):
    Office.found(tmp_path / "office", traders=(), rulebooks=[name])

@pytest.mark.article("at-ch-2011", "12.2")
@pytest.mark.article("cz-sk-2005", "4")
def test_one_of_two():
    rules_of("cz-sk-2005")

@pytest.mark.article("at-ch-2011", "1")
def test_another_article():
    rules_of("at-ch-2011")

def test_unmarked():
    pass
"""


def test_articles_are_selected_and_a_test_that_ran_another_rulebook_fails(tmp_path):
    (tmp_path / "test_sample.py").write_text(SAMPLE)
    (tmp_path / "pytest.ini").write_text("[pytest]\nmarkers = article\n")
    pytest = [sys.executable, "-m", "pytest", "-v", "-p", "tests.support.articles"]
    run = subprocess.run(
        [*pytest, "--article", "fr-de", "--article", "at-ch-2011:12"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(oracle.ROOT), "PYTEST_ADDOPTS": ""},
        capture_output=True,
        text=True,
    )
    lines = [line for line in run.stdout.splitlines() if line.startswith("test_sample.py::")]
    assert [line.partition("::")[2].split()[:2] for line in lines] == [
        ["test_own_rules", "PASSED"],
        ["test_no_rules", "FAILED"],
        ["test_own_office[at-ch-2011]", "PASSED"],
        ["test_one_of_two", "FAILED"],
    ], run.stdout + run.stderr
    assert "articles of at-ch-2011, but it ran cz-sk-2005" in run.stdout
