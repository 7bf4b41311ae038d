"""NTC values and offers that the operator enters on a TSO's word."""

import pytest

from tests.support import files
from tests.support.office import Office

DAILY = "AT-SI-D-DAILYPRODU-270310-01"


@pytest.fixture
def office(tmp_path):
    office = Office.found(tmp_path / "office", rulebooks=["at-si-2010"])
    office.run("2027-03-08T10:00")
    return office


def test_an_entered_ntc_counts_like_the_tsos_own(office, tmp_path):
    day = ("--direction", "AT-SI", "--from", "2027-03-10", "--to", "2027-03-11")
    office.do("capacity", "ntc", *day, "--mw", "400")
    office.send(files.ELES, files.capacity(files.ELES, {"AT-SI": 300}))
    sheet = tmp_path / "ntc.csv"
    sheet.write_text("Direction;Day;Hour;MW\nAT-SI;10.03.2027;1;100\nAT-SI;10.03.2027;2;350\n")
    assert "The other TSO has stated less" in office.do("capacity", "load", sheet).out
    office.run("2027-03-09T09:10")
    # In each hour, the lower of APG's last value and ELES's
    assert office.json("auction", "show", DAILY)["offered"] == [100] + [300] * 23
    office.audit()


def test_faulty_values_are_refused_whole(office, tmp_path):
    sheet = tmp_path / "ntc.csv"
    for rows, cause in {
        "AT-SI,2027-03-10,2027-03-11,5\nAT-SI,2027-03-10 12:00,2027-03-12,6": "Line 3: AT-SI has",
        "AT-SI,2027-03-10 10:05,2027-03-11,5": "on the quarter hour",
        "AT-SI,2027-03-10,2027-03-10,5": "must come after the start",
        "AT-SI,2027-03-01,2027-03-02,5": "only time to come",
        "AT-SI,2027-03-10,2030-03-10,5": "at most 732 days",
        "AT-SI,2027-03-10,,5": "fill in `day`",
        "AT-SI,2027-03-10,2027-03-11,5\nAT-CH,2027-03-10,2027-03-11,5": "AT-CH",
    }.items():
        sheet.write_text(f"direction,from,to,mw\n{rows}\n")
        assert cause in office.refused("capacity", "load", sheet)
    assert office.json("auction", "list") == []


def test_a_tso_fills_a_template_and_its_document_is_accepted(office, tmp_path):
    options = ("--day", "2027-03-10", "--direction", "AT-SI", "--sender", files.APG)
    sheet = tmp_path / "ntc.csv"
    office.do("template", "--kind", "capacity", *options, "--out", sheet)
    blank = sheet.read_text()
    sheet.write_text(blank.replace("+01:00,,", "+01:00,250,"))
    for dialect, revision in (("cim", 1), ("ecan-4.0", 2)):
        document = office.do("convert", sheet, "--to", dialect, "--revision", revision).raw
        assert office.send(files.APG, document).codes == ["A01"]
    sheet.write_text(blank.replace("+01:00,,", "+01:00,200,"))
    office.do("capacity", "load", sheet)
    office.run("2027-03-09T09:10")
    assert office.json("auction", "show", DAILY)["offered"] == [200] * 24
