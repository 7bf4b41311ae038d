"""The real clock, moved under real processes by libfaketime."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.support.files import A, bid, lot, status_request
from tests.support.office import Office
from tests.support.real_clock import FakedClock
from tests.support.servers import serving, wait_for

pytestmark = pytest.mark.sqlite  # on PostgreSQL the clock is the server's
YEAR = 365 * 24 * 3600


@pytest.fixture
def office(tmp_path):
    return Office.found(tmp_path / "office", traders=(A,), simulated=False)


def test_a_clock_that_is_a_year_ahead_runs_nothing_and_work_goes_on_once_it_is_right(
    office, tmp_path
):
    now, clock = datetime.now(UTC), FakedClock(tmp_path)
    period = f"{now + timedelta(days=90):%Y-%m}"
    office.create("NEXT", period, 20, now.isoformat(), (now + timedelta(days=9)).isoformat())
    head = office.json("audit", "verify")["head"]
    path = office.drop(A, bid(A, lot("B1", 10, "2.00", "NEXT", period), period=period))

    clock.shift(YEAR)
    for call in (["run", "--once"], ["doctor"]):
        done = clock.gateway(office, *call)
        assert (done.returncode, "The clock reads" in done.stderr + done.stdout) == (1, True)
    assert (path.exists(), office.json("audit", "verify")["head"]) == (True, head)
    (alert,) = office.json("alert", "list")
    assert datetime.fromisoformat(alert["at"]) < now + timedelta(days=1)

    office.news(A)
    office.run()
    assert office.news(A).codes == ["A01"]
    assert office.json("auction", "show", "NEXT")["status"] == "open"
    office.audit()


def test_a_serving_office_works_through_steps_of_the_clock(office, tmp_path, monkeypatch):
    clock = FakedClock(tmp_path)
    for name, value in clock.environment.items():
        monkeypatch.setenv(name, value)

    def is_answered():
        return wait_for(lambda: office.news(A)).codes == ["A01"]

    with serving(office) as service:
        office.drop(A, status_request(A, type="A27"))
        assert is_answered()
        clock.shift(-24 * 3600)  # a job that paused by this clock would not wake for a day
        office.drop(A, status_request(A, type="A27"))
        assert is_answered()

        clock.shift(YEAR)
        wait_for(lambda: "The clock reads" in service.log)
        office.drop(A, status_request(A, type="A27"))
        clock.shift(0)
        assert is_answered()
    stamps = [datetime.fromisoformat(each["received"]) for each in office.json("message", "list")]
    assert stamps == sorted(stamps)
    assert stamps[-1] <= datetime.now(UTC)
    office.audit()
