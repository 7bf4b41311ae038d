"""The calendar file, and the notice that an auction needs."""

import pytest

from tests.support.articles import under
from tests.support.files import APG, A, capacity

# Annex 2 of at-si-2010: the publication and the auction day, for the year and then each month
ANNEX = """03.12.2009 10.12.2009,
10.12.2009 15.12.2009, 08.01.2010 13.01.2010, 11.02.2010 16.02.2010,
11.03.2010 16.03.2010, 08.04.2010 13.04.2010, 07.05.2010 12.05.2010, 10.06.2010 15.06.2010,
09.07.2010 14.07.2010, 12.08.2010 17.08.2010, 10.09.2010 15.09.2010, 08.10.2010 13.10.2010,
11.11.2010 16.11.2010"""
HEADER = "direction,period,product,offered,opens,closes\n"


@pytest.fixture
def load(tmp_path):
    def call(office, text, now=None):
        (tmp_path / "dates.csv").write_text(text)
        return office.call("calendar", "load", tmp_path / "dates.csv", now=now)

    return call


@pytest.mark.article("at-si-2010", "7.1", "8.1", "annex 2")
def test_a_year_of_dates_runs_by_itself(offices, load):
    office = offices("at-si-2010")
    periods = ["2010", *(f"2010-{month:02}" for month in range(1, 13))]
    rows = [
        f"AT-SI;{p};;50;{';'.join(days.split())}"
        for p, days in zip(periods, ANNEX.split(","), strict=True)
    ]
    text = "Auctions 2010\n\nDirection;Period;Product;Offered;Opens;Closes\n" + "\n".join(rows)
    result = load(
        office, text + "\nsi-at;01/2010;Peak;;2009-12-10 9:00;2009-12-15T10:00", "2009-11-01"
    )
    assert (result.out, result.err) == ("Auctions: 14 planned.\n", "")
    listed = {
        each["id"]: (each["opens"], each["closes"]) for each in office.json("auction", "list")
    }
    assert listed["AT-SI-Y-BASE-------100101-01"] == (
        "2009-12-03T17:00:00Z",
        "2009-12-10T11:00:00Z",
    )
    assert listed["AT-SI-M-BASE-------100701-01"] == (
        "2010-06-10T16:00:00Z",
        "2010-06-15T10:00:00Z",
    )
    peak = "SI-AT-M-PEAK-------100101-01"
    office.send(APG, capacity(APG, {"SI-AT": 20}, "2010-01", business="A31", auction=peak))

    assert office.bid(A, peak, (25, 1), now="2009-12-11T10:00") == ["A01"]
    office.run("2009-12-15T12:00")
    assert office.amounts(A, "capacity") == ["4560.00"]  # 19 working days x 12 h x 20 MW
    assert [each["status"] for each in office.json("auction", "list")] == ["cleared"] * 3 + [
        "planned"
    ] * 11
    again = load(office, text.replace(";50;11.11", ";60;11.11"))
    assert again.out == "Auctions: 2 already announced, 10 unchanged, 1 changed.\n"
    assert office.json("auction", "list")[-1]["offered"] == [60]


def test_a_faulty_calendar_plans_nothing_and_names_each_line(office, load):
    good = "AT-CH,2027-03,base,100,2027-02-08,2027-02-15\n"
    for rows, faults in [
        (
            "AT-CH,2027-04,,1.000,2027-03-08,2027-03-15\nAT-CH,2027-05-01,,1,2027-04-08,2027-04-15\n"
            "AT-CH,2027-06,,1,5/8/2027,2027-05-15\n",
            [
                "line 3: offered is 1.000",
                "line 4: the period is the day",
                "line 5: opens is 5/8/2027, which could mean two days",
            ],
        ),
        (
            f"{good}AT-SI,2027-04,,1,2027-03-08,2027-03-15\nCH-AT,2027-04,,1,2027-03-15,2027-03-08\n",
            [
                "line 3: AT-CH-M-BASE-------270301-01 is also in line 2",
                "line 4: This office serves",
                "line 5: closes",
            ],
        ),
    ]:
        result = load(office, HEADER + good + rows)
        assert (result.code, [fault in result.err for fault in faults]) == (1, [True] * 3), (
            result.err
        )
    assert "needs the columns direction" in load(office, good).err
    assert office.json("auction", "list") == []


def test_the_calendar_warns_of_holidays_past_dates_and_unknown_columns(office, load):
    rows = "AT-CH,2028,,100,2027-12-17,2027-12-24,x\nAT-CH,2027-03,,100,2027-02-08,2027-02-15\n"
    result = load(office, HEADER.replace("\n", ",ofered\n") + rows, "2027-06-01")
    assert result.out == "Auctions: 1 planned, 1 in the past.\n"
    for words in ("2027-12-24, no working day", "is left out", "the column ofered is not read"):
        assert words in result.err


@pytest.mark.parametrize(
    ("name", "direction", "period", "days"),
    [
        under("at-si-2010", "AT-SI", "2028", 7, shows=["7.1"]),
        under("at-si-2010", "SI-AT", "2028-01", 5, shows=["8.1"]),
        under("fr-de", "DE-FR", "2028", 7, shows=["3.01"]),
        under("fr-de", "FR-DE", "2028-01", 7, shows=["3.02"]),
    ],
)
def test_a_short_notice_draws_a_warning(offices, name, direction, period, days):
    office = offices(name, traders=())
    for auction, opens in (("GOOD", 20 - days), ("SHORT", 21 - days)):
        result = office.create(
            auction, period, 10, f"2027-12-{opens}T18:00", "2027-12-20T12:00", direction
        )
        assert (f"notice of {days} days" in result.err) == (auction == "SHORT")
