"""A border with one rulebook until a delivery day, and another from the next."""

from datetime import date

import pytest

from gateway.config import rulebooks
from gateway.market.rulebook import versions
from tests.support import files, web
from tests.support.files import APG, A, B

HAR, HAR_TEXT = rulebooks.load(rulebooks.locate("at-ch-har"))
NEW_YEAR, EVE = date(2028, 1, 1), date(2027, 12, 31)
OTHER_TSO = (HAR.areas[0].model_copy(update={"tso": files.ELES}), HAR.areas[1])
SWISS = HAR.payment.model_copy(update={"collecting_zone": "CH"})


@pytest.mark.parametrize(
    ("earlier", "later", "problem"),
    [
        ({"valid_until": EVE}, {"valid_from": NEW_YEAR}, None),
        ({}, {}, "two rulebooks for AT-CH"),
        ({}, {"valid_from": NEW_YEAR}, "overlap from 2028-01-01"),
        ({"valid_until": NEW_YEAR}, {"valid_from": NEW_YEAR}, "overlap from 2028-01-01"),
        ({"valid_until": date(2027, 12, 30)}, {"valid_from": NEW_YEAR}, "gap from 2027-12-31"),
        ({"valid_from": EVE, "valid_until": EVE}, {"valid_from": NEW_YEAR}, "before 2027-12-31"),
        ({"valid_until": EVE}, {"valid_from": NEW_YEAR, "valid_until": NEW_YEAR}, "after 2028"),
        ({"valid_until": EVE}, {"valid_from": NEW_YEAR, "areas": OTHER_TSO}, "same areas"),
        ({"valid_until": EVE}, {"valid_from": NEW_YEAR, "payment": SWISS}, "collecting_zone"),
    ],
)
def test_each_delivery_day_has_exactly_one_version(earlier, later, problem):
    found = list(versions.problems([HAR.model_copy(update=each) for each in (earlier, later)]))
    assert len(found) == bool(problem)
    assert all(problem in each for each in found)


def edited_copy(office, *edits):
    text = HAR_TEXT
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    path = office.home / "next.toml"
    path.write_text(text)
    return path


def test_each_day_goes_by_its_version_and_a_right_keeps_its_terms(offices):
    office = offices("at-ch-har")
    monthly = office.sell({A: 10}, "AT-CH", "2027-03", "2.00")[A]
    yearly_first = '[["monthly"], ["daily", "yearly"]]'
    copy = edited_copy(
        office,
        ('long_term_gate = "08:00"', 'long_term_gate = "07:00"'),
        ('closes = "09:30"', 'closes = "10:00"'),
        ("compensation_percent = 100", "compensation_percent = 50"),
        ("max_total_percent = 100", "max_total_percent = 50"),
        ('unnominated = "paid-out"', 'unnominated = "lost"'),
        ('[["daily", "monthly", "yearly"]]', yearly_first),
        ('deadline = { days = 1, at = "10:30" }', 'deadline = { days = 20, at = "10:30" }'),
    )
    office.news(A)
    office.do("rulebook", "announce", copy, "--from", "2027-03-04")
    assert "from 2027-03-04" in office.told(A)
    assert "from 2027-03-04" in office.told(APG)

    # An order for two days. Only under the new version is the right firm already.
    limit = ("--limit", 5, "--from", "2027-03-03", "--to", "2027-03-05", "--cause", "security")
    office.do("curtail", "--direction", "AT-CH", *limit)
    assert office.held(A, monthly, "2027-03-03") == [5] * 24
    assert office.held(A, monthly, "2027-03-04") == [10] * 24
    assert office.amounts(A, "curtailment") == ["-240.00"]

    for day, gate in (("2027-03-03", "T08:30"), ("2027-03-04", "T09:00")):  # in UTC
        assert office.send(APG, files.capacity(APG, {"CH-AT": 100}, day, day)).codes == ["A01"]
        assert gate in office.json("auction", "show", files.daily("CH-AT", day))["closes"]
        office.create(day, day, 10, "2027-02-16", "2027-02-17", "CH-AT")
    assert office.bid(B, "2027-03-03", (10, 1), now="2027-02-16T10:00") == ["A01"]
    assert office.bid(B, "2027-03-04", (10, 1))[0] == "A02"

    def nominate(day, now):
        return office.nominate(A, files.series("S", monthly, 5, day=day), day=day, now=now)

    assert nominate("2027-03-03", "2027-03-02T07:30") == ["A01"]
    assert "A57" in nominate("2027-03-04", "2027-03-03T07:30")
    office.run("2027-03-03T10:00")
    # 10 MW x 24 h x 2.00 for 1 and 2 March, and for the 4th too: the right was sold so.
    assert office.amounts(A, "unnominated") == ["-480.00"] * 3

    limit = ("--limit", 0, "--from", "2027-03-06", "--to", "2027-03-07", "--cause", "emergency")
    office.do("curtail", "--direction", "AT-CH", *limit)
    assert office.amounts(A, "curtailment") == ["-240.00", "-480.00"]


def test_a_version_is_announced_listed_and_withdrawn(offices):
    office = offices("at-ch-har")
    before = office.rulebook.read_text()
    announce = ("rulebook", "announce")
    office.run("2027-06-01T08:00")
    assert "first gate was" in office.refused(*announce, "at-ch-2011", "--from", "2027-06-02")
    assert "does not serve" in office.refused(*announce, "fr-de", "--from", "2028-01-01")
    swiss = edited_copy(office, ('collecting_zone = "AT"', 'collecting_zone = "CH"'))
    assert "collecting_zone" in office.refused(*announce, swiss, "--from", "2028-01-01")
    assert office.rulebook.read_text() == before

    office.do(*announce, "at-ch-2011", "--from", "2028-01-01")
    assert "overlap" in office.refused(*announce, "at-ch-har", "--from", "2027-12-01")
    office.do(*announce, "at-ch-har", "--from", "2029-01-01")
    assert [
        (v["rulebook"], v["from"], v["until"]) for v in office.json("rulebook", "versions")
    ] == [
        ("at-ch-har", None, "2027-12-31"),
        ("at-ch-2011", "2028-01-01", "2028-12-31"),
        ("at-ch-har-from-2029-01-01", "2029-01-01", None),
    ]
    assert [each["own_edits"] for each in office.json("rulebook", "diff")] == [[], [], []]
    assert "until 2027-12-31" in " ".join(office.call("doctor").out.split())
    with web.website(office) as address:
        client = web.Client(address)
        assert "Every term of at-ch-2011" in client.get("/rules").text
        file = client.request("GET", "/rules/at-ch-har-from-2029-01-01/file")
        assert "valid_from = 2029-01-01" in file.text

    office.edit(office.rulebook, "2027-12-31", "2027-12-30")
    assert "gap from 2027-12-31" in office.refused("run", "--once")
    office.edit(office.rulebook, "2027-12-30", "2027-12-31")

    office.create("Y", "2028", 10, "2027-06-02", "2027-06-03")
    assert office.json("auction", "show", "Y")["rulebook"] == "at-ch-2011"
    office.news(A)
    assert "first version" in office.refused("rulebook", "withdraw", "at-ch-har")
    office.do("rulebook", "withdraw", "at-ch-2011")
    assert "are withdrawn. That day falls under at-ch-har" in office.told(A)
    office.run("2027-06-02T00:00")
    assert office.json("auction", "show", "Y")["rulebook"] == "at-ch-har"
    office.do("rulebook", "withdraw", "at-ch-har-from-2029-01-01")
    assert office.rulebook.read_text().split() == before.split()


def test_an_upgrade_corrects_each_version_and_keeps_its_days(offices):
    office = offices("at-ch-har")
    released = rulebooks.locate("at-ch-har").parent.parent / "released-rulebooks" / "0005"
    office.rulebook.write_text((released / "at-ch-har.toml").read_text())
    office.do("rulebook", "announce", released / "at-ch-har.toml", "--from", "2028-01-01")
    office.do("rulebook", "upgrade")
    first, second = (rulebooks.load(p)[0] for p in sorted(office.rulebook.parent.glob("*.toml")))
    assert {first.valid_from, second.valid_from} == {None, NEW_YEAR}
    assert first.cover == second.cover == HAR.cover
    assert first.payment == second.payment == HAR.payment


def test_the_har_gives_way_to_at_ch_2026_at_new_year(offices):
    office = offices("at-ch-har")
    office.run("2027-12-28T08:00")
    days = ("2027-12-31", "2028-01-01")
    for day in days:
        assert office.send(APG, files.capacity(APG, {"AT-CH": 100}, day, day)).codes == ["A01"]
    office.do("rulebook", "announce", "at-ch-2026", "--from", "2028-01-01")
    planned = {(each["horizon"], each["opens"][:16]) for each in office.json("auction", "list")}
    assert planned == {  # in UTC
        ("daily", "2027-12-30T07:00"),
        ("daily", "2027-12-31T08:00"),
        ("intraday", "2027-12-31T21:00"),
    }

    for day, eve, verdict in zip(days, ("2027-12-30", "2027-12-31"), ("A02", "A01"), strict=True):
        name = files.daily("AT-CH", day)
        assert office.bid(A, name, (10, 1), now=f"{eve}T09:10") == ["A01"]
        office.run(f"{eve}T09:30")
        kilowatts = files.series("S", office.cai(A, name), "1.234", day=day)
        assert office.nominate(A, kilowatts, day=day)[0] == verdict
