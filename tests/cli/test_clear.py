"""`gateway clear`."""

import json

import pytest

from tests.support import oracle
from tests.support.office import gateway

TABLE = """participant,hour,mw,price
a,1,10,200\nb,1,20,50\nc,1,50,25\nb,1,20,22\na,1,50,22\nd,1,30,20\ne,1,25,20\na,1,30,10\na,1,110,1
"""


@pytest.fixture
def clear(tmp_path):
    def run(content, offered=200, period="2027-03", rulebook="at-ch-2011", direction="AT-CH"):
        path = tmp_path / "bids.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        terms = ["--direction", direction, "--period", period, "--offered", offered]
        return gateway("clear", path, "--rulebook", rulebook, *terms, "--json")

    return run


def outcome(result):
    assert result.code == 0, result.err
    report = json.loads(result.out)
    slots = [(slot["price"], slot["allocated"]) for slot in report["slots"]]
    return [each["awarded"] for each in report["bids"]], slots


def test_the_worked_table(clear):
    assert outcome(clear(TABLE)) == ([10, 20, 50, 20, 50, 30, 20, 0, 0], [("20.00", 200)])


def test_a_rulebook_file_decides_the_tie_rule(clear, tmp_path):
    text = (oracle.ROOT / "config/rulebooks/at-ch-2011.toml").read_text()
    (tmp_path / "own.toml").write_text(text.replace("earliest-first", "pro-rata"))
    awarded, slots = outcome(clear(TABLE, rulebook=tmp_path / "own.toml"))
    assert (awarded[5:7], slots) == ([27, 22], [("20.00", 199)])


@pytest.mark.parametrize(("day", "hours"), [("2027-03-28", 23), ("2027-10-31", 25)])
def test_each_hour_of_a_day_clears_alone(clear, day, hours):
    rows = f"participant,hour,mw,price\na,{hours},70,5\nb,1,50,4\nb,{hours},50,4\n"
    expected = [("0.00", 50), *[("0.00", 0)] * (hours - 2), ("4.00", 100)]
    assert outcome(clear(rows, 100, day)) == ([70, 50, 30], expected)
    assert f"from 1 to {hours}" in clear(f"{rows}a,{hours + 1},1,1", 100, day).err


@pytest.mark.parametrize(
    "content",
    [
        "participant,mw,price\na,7E+01,5.5\nb,50,4.25\n",
        "Bids for March\r\n\r\nPrice;MW; Participant \r\n5,5;70;a\r\n;;\r\n4,25;50;b\r\n",
        "participant\thour\tmw\tprice\na\t\t70.0\t5.50\nb\t1\t50\t4.25".encode("utf-16"),
        "participant,mw,price\nMüller,70,5.5\nMöller,50,4.25\n".encode("cp1252"),
    ],
    ids=range(4),
)
def test_sheets_as_people_save_them(clear, content):
    assert outcome(clear(content, 100)) == ([60, 40], [("4.25", 100)])


def test_an_invalid_bid_is_rejected_alone(clear):
    result = clear("participant,mw,price\na,10.5,9\nb,10,9.123\nc,10,-1\nd,30,2\n", 20)
    assert outcome(result) == ([0, 0, 0, 20], [("2.00", 20)])
    assert [f"line {n}" in result.err for n in (2, 3, 4, 5)] == [True, True, True, False]


@pytest.mark.parametrize(
    ("content", "options", "code", "words"),
    [
        ("a,1,2\n", {}, 1, "no header"),
        ("participant,mw,price\na,ten,1\n", {}, 1, "line 2: mw is 'ten'"),
        ("participant,mw,price\na,10,4,25\n", {}, 1, "more cells"),
        ("participant;mw;price\na;1,000;4\n", {}, 1, "thousands"),
        (TABLE + "Total,1,345,370\n", {}, 1, "looks like a sum"),
        (TABLE, {"rulebook": "nowhere"}, 1, "at-ch-2011"),
        (TABLE, {"direction": "AT-SI"}, 1, "AT-CH and CH-AT"),
        (TABLE, {"offered": "10,20"}, 1, "one MW value"),
        (TABLE, {"offered": "10,20", "period": "2027-03-28"}, 1, "23 hours"),
        (TABLE, {"offered": "1.5"}, 2, "whole MW"),
        (TABLE, {"period": "2027-13"}, 2, "calendar"),
    ],
    ids=range(11),
)
def test_bad_input_is_named(clear, content, options, code, words):
    result = clear(content, **options)
    assert (result.code, result.out) == (code, "")
    assert words in result.err
