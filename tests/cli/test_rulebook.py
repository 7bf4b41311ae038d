"""A rulebook's holidays, and the rulebook files that are refused."""

import json

import pytest

from tests.support.articles import under
from tests.support.files import A
from tests.support.office import gateway


@pytest.mark.parametrize(
    ("name", "year", "days"),
    [
        under(
            "at-ch-2011",
            2011,
            "01-01 01-06 04-25 05-01 06-02 06-13 06-23 08-15 10-26 "
            "11-01 12-08 12-24 12-25 12-26 12-31",
            shows=["1", "annex 4"],
        ),
        under(
            "at-si-2010",
            2010,
            "01-01 01-02 01-06 02-08 04-04 04-05 04-27 05-01 05-02 05-13 05-23 05-24 06-03 "
            "06-25 08-15 10-26 10-31 11-01 12-08 12-25 12-26",
            shows=["1", "annex 3"],
        ),
    ],
    ids=["2011", "2010"],
)
def test_the_holiday_annexes(name, year, days):
    """Annex 4 of at-ch-2011 also lists Easter and Whit Sunday, which are no working days anyway."""
    listed = json.loads(gateway("calendar", "holidays", year, "--rulebook", name, "--json").out)
    assert [each["day"][5:] for each in listed] == days.split()


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        (
            "fr-de",
            "max_bid_percent = 7",
            "max_bid_procent = 7",
            "bidding.terms[1].max_bid_procent is not a setting. Did",
        ),
        ("fr-de", 'closes = "09:30"', "", "daily[1].closes is missing"),
        ("fr-de", 'closes = "09:30"', 'closes = "08:10"', "daily.closes must lie between"),
        ("fr-de", 'closes = "09:30"', 'closes = "14:10"', "daily.closes must lie between"),
        (
            "fr-de",
            'closes = "09:30"',
            'closes = "09:30"\nopens = "07:00"',
            "before the offer is fixed",
        ),
        ("fr-de", "max_bid_percent = 100", "blocks = true", "need clearing.ties"),
        (
            "fr-de",
            '"FR-DE", daily_gate',
            '"FR-CH", daily_gate',
            "early_gates.direction must be DE-FR or FR-DE",
        ),
        ("fr-de", 'daily_gate = "14:00"', 'daily_gate = "15:00"', "early_gates must lie between"),
        ("fr-de", "due_days = 14", "", "payment: set exactly one of due_working_days and due_days"),
        ("fr-de", '["base"]', '["base", "peak"]', "peak is missing"),
        (
            "at-si-2010",
            'direction = "SI-AT"\nindicative',
            'direction = "AT-SI"\nindicative',
            "no closing time for SI-AT",
        ),
        ("at-si-2010", ', "intraday"]', "]", "intraday in bidding.horizons go together"),
        ("at-si-2010", '["intraday"], ', "", "curtailment.order must name intraday"),
        ("at-si-2010", 'deadline = { days = 2, at = "12:00" }', "", "transfer.deadline is missing"),
        (
            "at-si-2010",
            "deadline = { days = 2,",
            "deadline = { days = 1,",
            "transfer.deadline must not be later",
        ),
        ("at-si-2010", 'matching = "lower"', 'matching = "leading-side"', "leading_zone goes with"),
        (
            "cz-sk-2005",
            'horizons = ["monthly"]',
            'horizons = ["yearly"]',
            "on_paper.horizons names yearly",
        ),
        (
            "at-ch-har",
            'deadline = { days = 1, at = "10:30" }',
            "",
            "curtailment.firm[1]: deadline goes with",
        ),
        ("at-ch-har", 'horizons = ["daily"]', "", "contest has two entries"),
    ],
    ids=range(19),
)
def test_a_bad_rulebook_is_refused_by_name(tmp_path, name, old, new, words):
    text, path = gateway("rulebook", "show", name).out, tmp_path / "own.toml"
    assert old in text
    path.write_text(text.replace(old, new))
    for call in (
        ["rulebook", "check", path],
        ["init", tmp_path / "x", "--eic", A, "--rulebook", path],
    ):
        result = gateway(*call)
        assert (result.code, "own.toml" in result.err) == (1, True)
        assert words in result.err
    assert not (tmp_path / "x").exists()
