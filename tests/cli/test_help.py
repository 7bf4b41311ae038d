"""Help texts and wrong calls."""

import pytest

from tests.support.office import gateway


def commands(*path):
    text = gateway(*path, "--help").out
    yield path, text
    listing = text.partition("Commands:\n")[2].partition("\n\n")[0]
    for line in listing.splitlines():
        yield from commands(*path, line.split()[0])


def test_every_help_text_has_an_example():
    found = dict(commands())
    assert {("run",), ("party", "add"), ("audit", "verify")} <= found.keys()
    for path, text in found.items():
        assert " ".join(path) in text.partition("Examples:")[2].strip() != "", path


@pytest.mark.parametrize(
    "call", [["run"], ["party", "add"], ["nonsense"], ["rights", "--day", "x"]]
)
def test_a_wrong_call_exits_with_2(bare_office, call):
    assert bare_office.call(*call).code == 2
