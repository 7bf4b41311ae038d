"""The pytest plugin behind the mark `article`, which ties a test to articles of a rulebook.

    @pytest.mark.article("at-ch-2011", "5.6", "8.4")

Mark a test only if it shows those articles under that rulebook, and spell them as the tables of
the rulebook's page in docs/rulebooks/ do. Repeat the mark for another rulebook. For one case of a
parametrized test, use `under`.

    pytest --article at-ch-2011:5.6    the tests of one article
    pytest --article at-ch-2011:12     also those of 12.1, 12.2 and so on
    pytest --article fr-de             the tests of a whole rulebook

A marked test fails unless it has run its rulebook: it must found an office with it, give it to a
command as `--rulebook`, or load it with `rules_of`. tests/product/test_rulebook_pages.py checks
that the marks and the pages agree.
"""

import json
from pathlib import Path

import pytest

from tests.support import rulebooks


def under(rulebook, *values, shows):
    """One case of a parametrized test whose first value is the rulebook. `shows` are articles."""
    return pytest.param(rulebook, *values, marks=pytest.mark.article(rulebook, *shows))


def is_within(article, heading):
    """Whether the article is that heading or a part of it: 11.2 f is within 11.2 and 11."""
    return article == heading or article.startswith((f"{heading}.", f"{heading} ", f"{heading}:"))


def articles_of(test):
    """The rulebook and the article for each article that the test is marked with."""
    found = []
    for mark in test.iter_markers("article"):
        if len(mark.args) < 2:
            raise pytest.UsageError(f"{test.nodeid}: name a rulebook and at least one article.")
        rulebook, *articles = mark.args
        found += [(rulebook, article) for article in articles]
    return found


def is_wanted(test, wanted):
    """`wanted` is one value of --article."""
    wanted_rulebook, _, heading = wanted.partition(":")
    return any(
        rulebook == wanted_rulebook and (not heading or is_within(article, heading))
        for rulebook, article in articles_of(test)
    )


def write_marks(tests, path):
    """A test that is skipped or expected to fail shows nothing, so its marks are left out."""
    marks = []
    for test in tests:
        if not (test.get_closest_marker("skip") or test.get_closest_marker("xfail")):
            marks += [[rulebook, article, test.nodeid] for rulebook, article in articles_of(test)]
    path.write_text(json.dumps(marks))


def pytest_addoption(parser):
    parser.addoption(
        "--article",
        action="append",
        default=[],
        metavar="RULEBOOK[:ARTICLE]",
        help="run only the tests of this rulebook or article; may be repeated",
    )
    parser.addoption(
        "--write-articles",
        type=Path,
        metavar="FILE",
        help="write the rulebook, the article and the test of each mark to this JSON file",
    )


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    if path := config.getoption("write_articles"):
        write_marks(items, path)
    if all_wanted := config.getoption("article"):
        kept, dropped = [], []
        for test in items:
            wanted = any(is_wanted(test, each) for each in all_wanted)
            (kept if wanted else dropped).append(test)
        config.hook.pytest_deselected(items=dropped)
        items[:] = kept


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup():
    rulebooks.RUN.clear()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    result = yield
    not_run = {rulebook for rulebook, _ in articles_of(item)} - rulebooks.RUN
    if not_run:
        pytest.fail(
            f"The test is marked with articles of {', '.join(sorted(not_run))}, but it ran "
            f"{', '.join(sorted(rulebooks.RUN)) or 'no rulebook'}.",
            pytrace=False,
        )
    return result
