"""The manual's rulebook pages, held against the rulebook files and the tests."""

import re

from tests.support import oracle
from tests.support.files import WAYS
from tests.support.office import gateway


def test_each_rulebook_page_names_settings_and_tests_that_exist():
    tests = "".join(path.read_text() for path in (oracle.ROOT / "tests").rglob("test_*.py"))
    for name in WAYS:
        page = (oracle.ROOT / "docs" / f"{name}.md").read_text()
        rulebook = gateway("rulebook", "show", name).out
        rows = [line.split(" | ") for line in page.splitlines() if "`test_" in line]
        assert len(rows) > 10
        for *_, settings, named in rows:
            for test in re.findall(r"`(test_\w+)`", named):
                assert f"def {test}(" in tests, (name, test)
            for key in re.findall(r"`([a-z_.]+)`", settings):
                assert re.search(rf"\b{key.split('.')[-1]}\b", rulebook), (name, key)
