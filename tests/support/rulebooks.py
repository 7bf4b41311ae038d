"""The shipped rulebooks for tests without an office, and a record of which ones a test has run."""

from functools import cache

from gateway.config import rulebooks

# The names of the rulebooks that the current test has run. `articles.py` clears and checks it.
RUN = set()


@cache
def _loaded(name):
    return rulebooks.load(rulebooks.locate(name))[0]


def rules_of(name):
    """A shipped rulebook's rules, for a test that calls the market's functions directly."""
    RUN.add(name)
    return _loaded(name)
