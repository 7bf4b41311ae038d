"""A process that is killed while the office deals with another fault.

The faults are a handler that raises on one border, an outage, and a clock that steps.
"""

import multiprocessing
import os
import signal
from itertools import count

import pytest
from sqlalchemy import Engine, event

from gateway.engine import arrivals
from tests.support.failing import break_deadlines
from tests.support.files import A, B, bid, lot
from tests.support.real_clock import RealClockOffice

pytestmark = pytest.mark.sqlite
# A forked process has the clock that the test has set, and need not load or compile anything.
PROCESSES = multiprocessing.get_context("fork")
RUN = "run", "--once"
OPENS, GATE, LATER = "2027-02-15T11:45", "2027-02-15T12:00", "2027-02-15T16:00"
NEXT_YEAR = "2028-02-15T11:55"
BORDERS = {"AT-CH": "AT-CH", "CZ-SK": "SK-CZ"}  # each with the direction that is sold


@pytest.fixture
def office(tmp_path, monkeypatch):
    """On each of two borders, A's bid for 15 of 20 MW stands in an auction that closes at noon."""
    office = RealClockOffice.found_at(
        OPENS,
        tmp_path / "office",
        monkeypatch,
        traders=(A, B),
        rulebooks=("at-ch-2011", "cz-sk-2005"),
    )
    for border, direction in BORDERS.items():
        office.create(border, "2027-03", 20, OPENS, GATE, direction)
        assert office.bid(A, border, (15, "3.00")) == ["A01"]
    return office


def drop_bid_of_b(office):
    office.drop(B, bid(B, lot("B1", 15, "9.00", "AT-CH")), "bid.xml")


def _call_and_die(home, now, command, broken, commits):
    """Die just before that many changes are committed, or else end with the command's exit code."""
    patch, made = pytest.MonkeyPatch(), count(1)
    patch.setattr(arrivals, "_GRACE_SECONDS", 0.05)  # for so long, others wait for a file in hand
    if broken:
        break_deadlines(patch, broken)

    def die_in_time(db):
        changes = db.connection.dbapi_connection.total_changes
        changed, db.info["changes"] = changes != db.info.get("changes", 0), changes
        if changed and next(made) == commits:
            os.kill(os.getpid(), signal.SIGKILL)

    event.listen(Engine, "commit", die_in_time)
    os._exit(RealClockOffice(home).call(*command, now=now).code)


def crash_at_each_commit(office, now, recover, command=RUN, broken=None):
    """Each crash, followed by `recover`, must end as the call without a crash does.

    Returns the office that had no crash, and its exit code.
    """
    states = []
    for commits in range(1, 100):
        copy = RealClockOffice(office.copy(office.home.with_name(f"{command[0]}-{commits}")).home)
        arguments = copy.home, now, command, broken, commits
        process = PROCESSES.Process(target=_call_and_die, args=arguments)
        process.start()
        process.join()
        recover(copy)
        states.append(_state(copy))
        if process.exitcode != -signal.SIGKILL:
            break
    assert 1 < len(states) < 99
    assert [n for n, state in enumerate(states, 1) if state != states[-1]] == []
    copy.audit()
    return copy, process.exitcode


def _state(office):
    """The journal's last hash, which covers all that came and went, and the partners' files."""
    paths = [*office.home.glob("inbox/*/*"), *office.home.glob("outbox/*/*")]
    files = {path.relative_to(office.home): path.read_bytes() for path in paths}
    return office.json("audit", "verify"), files


def stages(office):
    status = {each["id"]: each["status"] for each in office.json("auction", "list")}
    return [status[border] for border in BORDERS]


def test_a_crash_while_one_border_fails_changes_nothing(office):
    office.run("2027-02-15T11:55")

    def fail_again_and_mend(copy):
        with pytest.MonkeyPatch.context() as patch:
            break_deadlines(patch, "AT-CH")
            assert "ZeroDivisionError" in copy.refused(*RUN, now=GATE)
        assert stages(copy) == ["open", "cleared"]
        copy.run()

    office, code = crash_at_each_commit(office, GATE, fail_again_and_mend, broken="AT-CH")

    assert code == 1
    assert [office.result(border)[0] for border in BORDERS] == [[[15]], [[15]]]
    assert office.json("alert", "list") == []


def test_a_crash_after_an_outage_lets_no_auction_clear_by_itself(office):
    office, code = crash_at_each_commit(office, LATER, lambda copy: copy.run(LATER))
    assert (code, stages(office)) == (0, ["open", "open"])
    assert len(office.json("outage", "show")["outages"]) == 1

    resume = "outage", "resume", "--reason", "Nobody was kept out"

    def resume_if_they_wait(copy):
        assert stages(copy) in (["open", "open"], ["cleared", "cleared"])
        if stages(copy) == ["open", "open"]:
            copy.do(*resume)
        copy.run()

    office, code = crash_at_each_commit(office, LATER, resume_if_they_wait, resume)
    assert (code, stages(office)) == (0, ["cleared", "cleared"])


def test_a_crash_while_the_clock_is_a_year_ahead_stamps_nothing(office):
    drop_bid_of_b(office)

    office, code = crash_at_each_commit(
        office, NEXT_YEAR, lambda copy: copy.run("2027-02-15T11:55")
    )

    assert (code, stages(office)) == (1, ["open", "open"])
    assert office.json("message", "list")[-1]["received"] == "2027-02-15T10:55:00Z"


def test_a_crash_while_the_clock_is_behind_lets_no_late_bid_in(office):
    """Nor does the next run wait for the dead process until the clock has caught up."""
    office.run("2027-02-15T11:55")
    office.run(GATE)
    office.news(B)
    drop_bid_of_b(office)

    office, code = crash_at_each_commit(office, OPENS, lambda copy: copy.run(OPENS))

    assert (code, office.result("AT-CH")[0]) == (0, [[15]])
    assert office.news(B).one("ACK").codes == ["A02", "A57"]
