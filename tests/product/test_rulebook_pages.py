"""The pages in docs/rulebooks/, held against the tests' marks, the rulebook files and the texts.

A table whose first column is "Article" lists operative articles: those that Tieline carries out.
The one exception is the table under the heading NOT_CARRIED_OUT, which accounts for the rest.
"""

import json
import re
import subprocess
import sys
import tomllib

import pytest

from tests.support import oracle
from tests.support.articles import is_within
from tests.support.files import WAYS
from tests.support.office import gateway

NOT_CARRIED_OUT = "## Articles that Tieline does not carry out"


def article_rows(text):
    """The cells of each row of the tables of articles."""
    rows = []
    for table in re.findall(r"(?m)^\| Article \|.*\n.*\n((?:\|.*\n)+)", text):
        for line in table.splitlines():
            rows.append([cell.strip() for cell in line.strip("|").split("|")])
    return rows


def read_page(name):
    """The rows of the operative articles, and the rows of the others."""
    page = (oracle.ROOT / "docs" / "rulebooks" / f"{name}.md").read_text()
    operative, others = page.split(NOT_CARRIED_OUT)
    return article_rows(operative), article_rows(others)


def articles_in(rows):
    return {article for row in rows for article in row[0].split(", ")}


def test_each_operative_article_has_a_marked_test_and_each_mark_an_article(tmp_path):
    # This run may hold only a part of the tests, so a run of its own collects them all.
    path = tmp_path / "marks.json"
    collect = [sys.executable, "-m", "pytest", "--collect-only", "-qq", f"--write-articles={path}"]
    run = subprocess.run(collect, cwd=oracle.ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    marks = json.loads(path.read_text())

    operative = {(name, article) for name in WAYS for article in articles_in(read_page(name)[0])}
    without_a_test = sorted(operative - {(name, article) for name, article, _ in marks})
    not_on_a_page = [mark for mark in marks if (mark[0], mark[1]) not in operative]
    assert (without_a_test, not_on_a_page) == ([], [])


def has_key(table, key):
    """Whether the TOML table has this dotted key. In a list of tables, one of them must have it."""
    if isinstance(table, list):
        return any(has_key(each, key) for each in table)
    first, _, rest = key.partition(".")
    return first in table and (not rest or has_key(table[first], rest))


@pytest.mark.parametrize("name", WAYS)
def test_the_settings_of_each_article_are_in_the_rulebook_file(name):
    rulebook = tomllib.loads(gateway("rulebook", "show", name).out)
    keys = [key for *_, settings in read_page(name)[0] for key in re.findall("`(.*?)`", settings)]
    assert keys
    assert [key for key in keys if not has_key(rulebook, key)] == []


def headings_of_the_text(shared, name):
    """The numbers of the articles and annexes, read from the rulebook's own text."""
    if name == "at-ch-har":
        text = (shared / "rulebooks" / "at-ch-har-annex.txt").read_text()
        return {f"annex {number}" for number in re.findall(r"(?m)^Article (\d)$", text)}
    text = (shared / "rulebooks" / f"{name}.txt").read_text()
    articles = re.findall(r"(?m)^ ?(?:Article )?(\d+\.\d+|\d+(?=\.))\.? +[A-Z]", text)
    annexes = re.findall(r"(?m)^ANNEX (\d+)[ab]?:", text)
    return {*articles, *(f"annex {number}" for number in annexes)}


@pytest.mark.parametrize("name", WAYS)
def test_each_article_of_the_text_is_accounted_for_once(shared, name):
    operative, others = (articles_in(rows) for rows in read_page(name))
    assert operative & others == set()
    listed = {each for each in operative | others if not is_within(each, "main text")}
    headings = headings_of_the_text(shared, name)
    missing = [each for each in headings if not any(is_within(one, each) for one in listed)]
    invented = [one for one in listed if not any(is_within(one, each) for each in headings)]
    assert (missing, invented) == ([], [])
