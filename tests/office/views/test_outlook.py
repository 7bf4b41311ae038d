"""What a page foresees of a gate is what the gate then does."""

from datetime import date

from gateway.config.home import Home
from gateway.office.common.step import Step
from gateway.office.views import outlook
from gateway.service.runner import Runner
from tests.support import files
from tests.support.files import APG, ELES, A, B, C

MARCH, WAY = "AT-SI-M-BASE-------270301-01", "AT-SI"


def foreseen(office, party):
    with Runner(Home(office.home)) as runner, runner.database.reading() as db:
        step = Step(db, runner.clock.now(), 0)
        (found,) = outlook.of_party(step, party, date.fromisoformat(files.DAY))
    return found


def test_the_outlook_of_a_missing_side_a_mismatch_and_no_schedule(offices):
    office = offices("at-si-2010")
    office.open_auction(MARCH, "2027-03", 120, WAY)
    for party in (A, B, C):
        office.bid(party, MARCH, (40, "1.00"))
    office.close_auction()
    office.pay_all()
    for party, to, mw in ((A, APG, 40), (B, APG, 40), (B, ELES, 30)):
        series = files.series("S1", office.cai(party, MARCH), mw, direction=WAY)
        assert office.nominate(party, series, to=to, now="2027-03-09T07:00") == ["A01"]

    before = {party: foreseen(office, party) for party in (A, B, C)}
    assert before[A].text == "ELES is missing; this will be 0 at 08:00."
    assert before[C].text == "Nothing is nominated; 960 MWh will lapse at 08:00."
    assert [each.state for each in before.values()] == ["one-sided", "mismatch", "waiting"]
    office.run("2027-03-09T08:00")
    for party, earlier in before.items():
        after = foreseen(office, party)
        assert (after.state, after.confirmed) == ("closed", earlier.confirmed)


def test_in_a_correction_cycle_only_what_differs_needs_action(offices):
    office = offices("at-ch-2026")
    cais = office.sell({A: 30, B: 30}, "AT-CH")
    series = files.series("S1", cais[A], 20)
    assert office.nominate(A, series, to=APG, now="2027-03-09T07:00") == ["A01"]
    assert foreseen(office, A).text == "swissgrid is missing; this will be 0 at 08:20."
    assert foreseen(office, B).state == "waiting"
    office.run("2027-03-09T08:05")
    lone, nothing = foreseen(office, A), foreseen(office, B)
    assert (lone.needs_action, f"{lone.closes:%H:%M %Z}") == (True, "07:20 UTC")
    assert nothing.text == "The gate has closed, and nothing is nominated."
