"""A deadline whose handler fails holds up only what depends on it."""

import pytest

from gateway.market import clearing
from gateway.office.schedules import netted_files
from tests.support.files import APG, ELES, MARCH, A, B, bid, capacity, daily, lot, schedule, series

NEXT_DAY = "2027-03-11"


def failing(office):
    return [each for each in office.json("deadline", "list") if each["failures"]]


def break_clearing(patch):
    patch.setattr(clearing, "clear", lambda bids, *_, **__: int(str(bids)))


def break_gate(patch, border):
    send = netted_files.send

    def send_but_for_one_day(step, rules, day, **options):
        if (rules.border, day.day) == (border, 10):
            raise MemoryError
        send(step, rules, day, **options)

    patch.setattr(netted_files, "send", send_but_for_one_day)


@pytest.mark.both_databases
def test_a_deadline_that_fails_is_reported_and_runs_once_it_can(office, auction, monkeypatch):
    office.send(A, bid(A, lot("B1", 10, "77.77")))
    office.drop(B, "x")
    with monkeypatch.context() as broken:
        break_clearing(broken)
        error = office.refused("run", "--once", now="2027-02-15T12:00")
        assert ("auction-clears" in error, "77.77" in error) == (True, False)
        assert office.news(B).codes == ["A02", "A94"]
        office.do("party", "update", B, "--name", "Commands still work")
        assert [each["failures"] for each in failing(office)] == [1]
        office.refused("deadline", "retry", failing(office)[0]["id"])
        assert [each["failures"] for each in failing(office)] == [2]
        (alert,) = office.json("alert", "list")
        assert "ValueError" in alert["text"]
    office.run()
    assert (office.awarded(A), failing(office), office.json("alert", "list")) == ([10], [], [])


def test_postponing_an_auction_ends_the_failure_of_its_gate(office, auction, monkeypatch):
    break_clearing(monkeypatch)
    office.refused("run", "--once", now="2027-02-15T12:00")
    number = failing(office)[0]["id"]
    office.do("auction", "postpone", MARCH, "--closes", "2027-02-16T12:00", "--reason", "A fault")
    assert (failing(office), office.json("alert", "list")) == ([], [])
    assert "has not failed" in office.refused("deadline", "set-aside", number, "--reason", "x")


@pytest.fixture
def two_borders(offices):
    """A has 20 MW on each border, and has nominated 10 on AT-CH for 10 March."""
    office = offices("at-ch-2011", "at-si-2010", any_size=True)
    for way in ("AT-CH", "AT-SI"):
        office.open_auction(way, "2027-03", 20, way)
        office.bid(A, way, (20, "0"))
    office.close_auction()
    office.cais = {way: office.cai(A, way) for way in ("AT-CH", "AT-SI")}
    assert office.nominate(A, series("S", office.cais["AT-CH"], 10), to=APG) == ["A01"]
    office.send(APG, capacity(APG, {"AT-CH": 100}))
    return office


@pytest.mark.both_databases
def test_a_gate_that_fails_holds_only_its_own_day_and_border(two_borders, monkeypatch):
    office, cai = two_borders, two_borders.cais["AT-CH"]
    with monkeypatch.context() as broken:
        break_gate(broken, "AT-CH")
        office.refused("run", "--once", now="2027-03-09T08:05")
        late = series("S", cai, 20, version=2)
        office.drop(A, schedule(A, late, revision=2))
        office.drop(A, schedule(A, series("S", cai, 5, NEXT_DAY), day=NEXT_DAY))
        office.refused("run", "--once")
        office.refused("run", "--once", now="2027-03-10T08:00")

    verdicts = [each["verdict"] for each in office.json("message", "list")[-2:]]
    assert verdicts == ["pending", "accepted"]
    assert office.json("auction", "show", daily("AT-CH"))["status"] == "planned"
    assert len(office.news(ELES).tagged("NET")) >= 3
    assert office.netted(APG).net("AT-CH") == [5] * 24

    office.news(A)
    office.do("deadline", "retry", failing(office)[0]["id"])
    assert office.news(A).tagged("ACK")[0].codes == ["A02", "A57"]
    assert office.netted(APG).net("AT-CH") == [10] * 24
    assert office.json("auction", "show", daily("AT-CH"))["offered"] == [90] * 24


def test_a_deadline_that_is_set_aside_lets_the_rest_go_on(office, auction, monkeypatch):
    office.send(A, bid(A, lot("B1", 10, "2.00")))
    with monkeypatch.context() as broken:
        break_clearing(broken)
        office.refused("run", "--once", now="2027-02-15T12:00")
        office.do("deadline", "set-aside", failing(office)[0]["id"], "--reason", "Until the mend")
        office.run()
    assert [each["state"] for each in office.json("outage", "show")["auctions"]] == ["waits"]
    office.do("outage", "resume", "--reason", "Mended")
    assert office.awarded(A) == [10]
