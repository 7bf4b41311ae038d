"""What the office does when it finds that it has not run for a while."""

import pytest

from tests.support.files import APG, DAY, A, B, capacity, daily
from tests.support.real_clock import RealClockOffice

OPENS, GATE, LATER = "2027-02-15T08:00", "2027-02-15T12:00", "2027-02-15T16:00"


@pytest.fixture
def found(tmp_path, monkeypatch):
    made = []

    def found(now, **options):
        made.append(RealClockOffice.found_at(now, tmp_path / "office", monkeypatch, **options))
        return made[0]

    yield found
    made[0].audit()


@pytest.fixture
def office(found):
    """A's bid stands in an auction that closes at noon."""
    office = found(OPENS, traders=(A, B))
    office.create("MARCH", "2027-03", 20, OPENS, GATE)
    assert office.bid(A, "MARCH", (15, "3.00")) == ["A01"]
    return office


def stage(office, auction="MARCH"):
    return office.json("auction", "show", auction)["status"]


def alerts(office):
    return " ".join(each["text"] for each in office.json("alert", "list"))


@pytest.mark.both_databases
def test_an_auction_waits_until_the_operator_lets_it_clear(office):
    office.run("2027-02-15T11:49")
    office.set_clock(LATER)
    before = office.json("outage", "show")
    assert [(each["auction"], each["state"]) for each in before["auctions"]] == [
        ("MARCH", "not yet run")
    ]

    office.run()
    assert stage(office) == "open"
    assert "gateway outage resume" in alerts(office)
    assert "delayed" in office.news(B).tagged("NOT")[-1].content.decode()
    shown = office.json("outage", "show")
    assert shown["outages"] == [{"since": "2027-02-15T10:49:00Z", "until": "2027-02-15T15:00:00Z"}]
    assert shown["auctions"][0]["state"] == "waits"
    assert office.bid(B, "MARCH", (15, "9.00")) == ["A02", "A57"]
    assert "sealed" in office.refused("message", "show", 1, "--raw")

    assert office.do("outage", "resume", "--reason", "Nobody was kept out").out == (
        "MARCH is cleared.\n"
    )
    assert (office.awarded(A), "outage" in alerts(office)) == ([15], False)
    assert office.do("outage", "resume", "--reason", "Again").out == "Nothing waits.\n"


def test_a_month_that_is_resumed_in_its_delivery_bills_no_day_past_its_gate(office):
    assert office.bid(B, "MARCH", (15, "2.00")) == ["A01"]
    for day in ("02-15", "02-21", "02-27"):
        office.run(f"2027-{day}T16:00")

    office.do("outage", "resume", "--reason", "Forgotten", now="2027-03-02T09:00")

    # The gates of 1 to 3 March have passed. That leaves 743 - 72 hours, of 15 MW at 2.00.
    assert office.amounts(A, "capacity") == ["20130.00"]
    assert office.held(A, office.cai(A, "MARCH"), "2027-03-04") == [15] * 24


def test_an_outage_that_began_ten_minutes_before_the_gate_holds_nothing(office):
    office.run("2027-02-15T11:50")
    office.run(LATER)
    assert (stage(office), office.json("outage", "show")["outages"]) == ("cleared", [])


def test_a_waiting_auction_can_be_postponed_so_that_all_can_bid(office):
    office.run(LATER)
    new_gate = "2027-02-15T16:08"
    office.do(
        "auction", "postpone", "MARCH", "--closes", new_gate, "--keep-bids", "--reason", "Down"
    )
    assert office.do("outage", "resume", "--reason", "Others").out == "Nothing waits.\n"
    assert office.bid(B, "MARCH", (15, "9.00")) == ["A01"]
    office.run(new_gate)
    assert office.result("MARCH")[0] == [[5], [15]]
    assert "outage resume" not in alerts(office)


def test_an_office_without_the_setting_clears_and_gets_an_alert(office):
    office.edit(office.config, "hold_auctions = true", "")
    office.run(LATER)
    assert stage(office) == "cleared"
    assert "did not run from 2027-02-15 08:00" in alerts(office)


@pytest.mark.article("at-si-2010", "10")
def test_a_daily_auction_is_cancelled_and_the_nomination_gates_run(found):
    options = ("--guarantee", "1000000")
    office = found("2027-03-09T06:00", traders=(A,), rulebooks=("at-si-2010",), options=options)
    assert office.send(APG, capacity(APG, {"AT-SI": 100})).codes == ["A01"]
    assert office.bid(A, daily("AT-SI"), (10, "1.00"), now="2027-03-09T07:05") == ["A01"]
    office.run("2027-03-09T16:00")
    assert stage(office, daily("AT-SI")) == "cancelled"
    assert office.json("rights", A) == []
    assert len(office.news(APG).tagged("NET")) == 2
    gates = office.json("outage", "show")["nomination_gates"]
    assert [(each["event"], each["subject"], each["state"]) for each in gates] == [
        ("long-term-gate", DAY, "run"),
        ("daily-gate", DAY, "run"),
    ]
    assert "2 nomination gate(s)" in alerts(office)


def test_a_daily_auction_is_not_resumed_after_its_nomination_gate(found):
    office = found("2027-03-09T07:55", traders=(A,))
    office.send(APG, capacity(APG, {"AT-CH": 100}))
    assert office.bid(A, daily("AT-CH"), (10, "1.00"), now="2027-03-09T08:01") == ["A01"]
    office.run("2027-03-09T16:00")
    assert stage(office, daily("AT-CH")) == "open"
    assert "is cancelled" in office.do("outage", "resume", "--reason", "Back").out
    assert office.json("rights", A) == []


def test_a_long_gap_is_confirmed_apart_from_the_auctions(office):
    assert "last worked at 2027-02-15 08:00" in office.refused(
        "run", "--once", now="2027-02-23T09:00"
    )
    assert "clock" in office.refused("auction", "cancel", "MARCH", "--reason", "Down")
    assert "confirmed" in office.do("outage", "resume", "--clock-only", "--reason", "Right").out
    office.run()
    assert (stage(office), "The clock reads" in alerts(office)) == ("open", False)

    assert "never go backwards" in office.refused("outage", "resume", "--reason", "x", now=OPENS)
    office.do("outage", "resume", "--reason", "Clear it", now="2027-02-23T09:05")
    assert stage(office) == "cleared"


def test_stamps_stand_still_while_the_clock_is_behind(office):
    office.run("2027-02-15T11:55")
    office.run(GATE)
    assert office.bid(B, "MARCH", (15, "9.00"), now="2027-02-15T11:57") == ["A02", "A57"]
    assert office.json("message", "list")[-1]["received"] == "2027-02-15T11:00:00Z"
    assert "gone back" in alerts(office)
    office.run("2027-02-15T12:01")
    assert "gone back" not in alerts(office)
