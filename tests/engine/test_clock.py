"""The simulated and the real clock, and deadlines that are due."""

from tests.support.files import A, bid, lot
from tests.support.office import Office


def test_the_simulated_clock_stands_and_never_goes_back(office):
    office.do("party", "list", now="2027-07-01T12:00")
    assert "never goes back" in office.refused("run", "--once", now="2027-07-01T09:59Z")
    assert office.send(A, "x").one("ACK")["createdDateTime"] == "2027-07-01T10:00:00Z"
    for wrong in ("tomorrow", "2027-10-31T02:30", "2028-03-26T02:30"):
        assert office.call("run", "--once", now=wrong).code == 2
    office.run("2027-10-31T02:30+01:00")


def test_a_real_clock_cannot_be_set(tmp_path):
    office = Office.found(tmp_path / "real", traders=[A], simulated=False)
    assert "--simulated-clock" in office.refused("run", "--once", now="2127-01-01T00:00")
    office.create("Y", "2190", 10, "2020-01-01T00:00", "2189-11-01T12:00")
    assert office.send(A, bid(A, lot("B1", 1, 1, "Y", "2190"), period="2190")).codes == ["A01"]
    office.audit()


def test_a_command_first_runs_the_deadlines_that_are_due(office, auction):
    office.send(A, bid(A, lot("B1", 101, "1.00")))
    office.do("payment", "record", "AT-2027-00001", now="2027-02-16T09:00")
    assert office.news(A).tags == ["INV", "PUB", "RES", "RGT"]
