"""The five rulebook files, what is refused on load, and a sixth border in TOML alone."""

import json
import re

import pytest

from tests.support import oracle
from tests.support.files import DAY, A, B, C, D, bid, capacity, lot, rights, series, share
from tests.support.office import gateway

TABLE = [("a", 10, 200), ("b", 20, 50), ("c", 50, 25), ("b", 20, 22), ("a", 50, 22)]
TABLE += [("d", 30, 20), ("e", 25, 20), ("a", 30, 10), ("a", 110, 1)]
WAYS = {
    "at-ch-2011": "AT-CH",
    "at-si-2010": "AT-SI",
    "fr-de": "DE-FR",
    "cz-sk-2005": "SK-CZ",
    "at-ch-har": "CH-AT",
}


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
        ("cz-sk-2005", "2027-03", [0, 0], "22.00"),
        ("at-si-2010", "2027-03", [30, 20], "20.00"),
        ("at-ch-2011", "2027-03", [30, 20], "20.00"),
        ("fr-de", DAY, [27, 22], "20.00"),
        ("at-ch-har", "2027-03", [25, 25], "20.00"),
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


@pytest.mark.parametrize(
    ("name", "year", "days"),
    [
        (
            "at-ch-2011",
            2011,
            "01-01 01-06 04-25 05-01 06-02 06-13 06-23 08-15 10-26 "
            "11-01 12-08 12-24 12-25 12-26 12-31",
        ),
        (
            "at-si-2010",
            2010,
            "01-01 01-02 01-06 02-08 04-04 04-05 04-27 05-01 05-02 05-13 05-23 05-24 06-03 "
            "06-25 08-15 10-26 10-31 11-01 12-08 12-25 12-26",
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


def test_one_office_serves_four_borders_with_one_rulebook_each(offices, tmp_path):
    assert [
        each["name"] for each in json.loads(gateway("rulebook", "list", "--json").out)
    ] == sorted(WAYS)
    both = ["--rulebook", "at-ch-2011", "--rulebook", "at-ch-har"]
    assert "same border" in gateway("init", tmp_path / "x", "--eic", A, *both).err

    names = list(WAYS)[:4]
    office = offices(*names)
    assert sum(party["role"] == "tso" for party in office.json("party", "list")) == 8
    for name in names:
        office.open_auction(name, offered=15, direction=WAYS[name])
    for party, price in ((A, 3), (B, 2)):
        lots = [
            lot(f"{name}{n}", 1, price, name, direction=WAYS[name])
            for name in names
            for n in range(10)
        ]
        assert office.send(party, bid(party, *lots)).codes == ["A01"]
    office.close_auction()
    invoices = {(each["auction"], each["party"]): each for each in office.json("invoice", "list")}
    assert {
        key: (each["id"][:2], each["net"], each["vat"], each["due"])
        for key, each in invoices.items()
        if key[1] == A
    } == {
        ("at-ch-2011", A): ("AT", "14860.00", "2972.00", "2027-02-22"),  # 10 MW x 743 h x 2
        ("at-si-2010", A): ("AT", "14860.00", "2972.00", "2027-02-22"),
        ("fr-de", A): ("DE", "20.00", "3.80", "2027-03-01"),  # per MW for the month
        ("cz-sk-2005", A): ("SK", "30.00", "6.90", "2027-02-22"),  # the 20th is a Saturday
    }
    assert {key[0] for key in invoices if key[1] == B} == {"at-ch-2011", "at-si-2010"}


def test_a_sixth_border_needs_only_the_how_tos_file(offices, tmp_path):
    page = (oracle.ROOT / "docs" / "new-border.md").read_text()
    rulebook, vat = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    office = offices("at-ch-2011")
    (office.rulebook.parent / "hu-rs.toml").write_text(rulebook)
    office.edit(office.config, '["at-ch-2011"]', '["at-ch-2011", "hu-rs"]')
    assert "vat has no rate for HU" in office.refused("run", "--once")
    office.config.write_text(f"{office.config.read_text()}\n{vat}")
    north, south = re.findall(r'tso = "(.*)"', rulebook)

    office.open_auction("M", offered=100, direction="HU-RS")
    assert office.bid(A, "M", (51, 9)) == ["A02", "A59"]  # at most half the offer
    for party, mw, price in ((A, 50, 9), (B, 45, 4), (C, 30, 4), (D, 10, 1)):
        assert office.bid(party, "M", (mw, price)) == ["A01"]
    office.close_auction()
    assert office.result("M") == ([[50], [30], [20], [0]], ["4.00"])
    assert office.json("invoice", "list")[0]["gross"] == "188722.00"  # 50 x 743 x 4, and 27 %

    cai = office.cai(A, "M")
    notice = rights(A, "A21", share(A, cai, 20, to=D, direction="HU-RS"))
    assert office.send(A, notice).codes == ["A01"]
    assert office.send(north, capacity(north, {"HU-RS": 120})).codes == ["A01"]
    for tso, mw in ((north, 20), (south, 15)):
        assert office.nominate(D, series("S", cai, mw, direction="HU-RS"), to=tso) == ["A01"]
    office.run("2027-03-09T08:30")
    assert office.netted(south).net("HU-RS") == [15] * 24
    assert office.specification(B, "HU-RS-D-DAILYPRODU-270310-01").mw == [105] * 24


def test_each_rulebook_page_names_settings_and_tests_that_exist():
    tests = "".join(path.read_text() for path in (oracle.ROOT / "tests").rglob("test_*.py"))
    reference = (oracle.ROOT / "docs" / "rulebook-files.md").read_text()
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
        for key in re.findall(r"(?m)(?:^|[{,] )([a-z_]+) = ", rulebook):
            assert re.search(rf"[`.]{key}`", reference), (name, key)
