"""`gateway clear` under each of the five rulebooks."""

import json
import re

import pytest

from tests.support.articles import under
from tests.support.files import DAY, WAYS
from tests.support.office import gateway

TABLE = [("a", 10, 200), ("b", 20, 50), ("c", 50, 25), ("b", 20, 22), ("a", 50, 22)]
TABLE += [("d", 30, 20), ("e", 25, 20), ("a", 30, 10), ("a", 110, 1)]


def clear(
    tmp_path,
    name,
    rows,
    offered,
    period,
    header="participant,hour,mw,price",
    direction=None,
    text=False,
):
    path = tmp_path / "bids.csv"
    lines = [",".join(map(str, (row[0], 1, *row[1:]) if len(row) == 3 else row)) for row in rows]
    path.write_text("\n".join([header, *lines]))
    terms = ["--direction", direction or WAYS[name], "--period", period, "--offered", offered]
    result = gateway("clear", path, "--rulebook", name, *terms, *([] if text else ["--json"]))
    assert result.code == 0, result.err
    if text:
        return result.out
    report = json.loads(result.out)
    return [bid["awarded"] for bid in report["bids"]], report["slots"][0]["price"]


@pytest.mark.parametrize(
    ("name", "period", "at_the_margin", "price"),
    [
        under("cz-sk-2005", "2027-03", [0, 0], "22.00", shows=["4"]),
        under("at-si-2010", "2027-03", [30, 20], "20.00", shows=["annex 1"]),
        under("at-ch-2011", "2027-03", [30, 20], "20.00", shows=["9.4", "annex 1"]),
        under("fr-de", DAY, [27, 22], "20.00", shows=["4.01"]),
        under("at-ch-har", "2027-03", [25, 25], "20.00", shows=["main text: clearing"]),
    ],
)
def test_the_worked_table(tmp_path, name, period, at_the_margin, price):
    expected = [10, 20, 50, 20, 50, *at_the_margin, 0, 0]
    assert clear(tmp_path, name, TABLE, 200, period) == (expected, price)


@pytest.mark.parametrize("name", WAYS)
def test_demand_that_equals_the_offer(tmp_path, name):
    rows = [("a", 40, 5), ("b", 35, 4), ("c", 25, 3)]
    assert clear(tmp_path, name, rows, 100, DAY) == (
        [40, 35, 25],
        "3.00" if name == "fr-de" else "0.00",
    )


@pytest.mark.article("at-ch-2011", "5.6")
@pytest.mark.parametrize(
    ("rows", "offered", "awards", "price"),
    [
        ([("a", 70, 5), ("b", 50, 4)], 100, [60, 40], "4.00"),
        ([("a", 70, 5), ("b", 20, 4), ("c", 20, 3)], 100, [40, 20, 20], "0.00"),
        ([("a", 70, 5), ("b", 20, 4), ("c", 10, 3)], 100, [70, 20, 10], "0.00"),
        ([("a", 30, 5), ("b", 20, 4)], 30, [30, 0], "5.00"),
    ],
    ids=["two bidders", "three bidders", "no congestion", "only 30 MW"],
)
def test_the_group_cap(tmp_path, rows, offered, awards, price):
    assert clear(tmp_path, "at-ch-2011", rows, offered, "2027-03") == (awards, price)


def test_clear_applies_each_rulebooks_limits(tmp_path):
    rows = [("a", 7, 5), ("b", 8, 5), *[("c", 1, 9)] * 11, *[("d", 1, 9)] * 10]
    assert clear(tmp_path, "fr-de", rows, 100, "2027-03")[0] == [7, 0, *[0] * 11, *[1] * 10]
    assert clear(tmp_path, "cz-sk-2005", [("a", 101, 5), ("b", 9, 1)], 100, "2027-03")[0] == [0, 9]
    rows = [("a", 60, 5), ("a", 41, 4), ("b", 100, 1)]
    assert clear(tmp_path, "at-ch-har", rows, 100, "2027-03")[0] == [0, 0, 100]
    rows = [("a", 5, 0), ("b", 5, "0.01")]
    assert clear(tmp_path, "at-si-2010", rows, 100, "2027-03", direction="SI-AT")[0] == [0, 5]


def test_clear_takes_groups_blocks_and_all_or_nothing_and_explains(tmp_path):
    header = "participant,hour,mw,price,group,all_or_nothing,block"
    rows = [
        ("a", 1, 60, 5, "", "", ""),
        ("b", 1, 50, 4, "", "yes", ""),
        ("c", 1, 20, 3, "", "", ""),
    ]
    assert clear(tmp_path, "at-si-2010", rows, 100, "2027-03", header, "SI-AT") == (
        [60, 0, 20],
        "3.00",
    )
    text = clear(tmp_path, "at-si-2010", rows, 100, "2027-03", header, "SI-AT", text=True)
    assert re.search(r"b +line 3 .*passed over with 40 MW left.*at-si-2010, 7.2 b", text)
    rows = [("a", 1, 10, 9, "", "", "x"), ("a", 2, 10, 9, "", "", "x"), ("b", 2, 5, 10, "", "", "")]
    assert clear(tmp_path, "at-si-2010", rows, 12, DAY, header)[0] == [0, 0, 5]
    rows = [(n, 1, 30, 5, g, "", "") for n, g in (("a", "g"), ("b", "g"), ("c", ""), ("d", ""))]
    assert clear(tmp_path, "at-ch-2011", rows, 100, "2027-03", header) == ([30, 10, 30, 30], "0.00")
