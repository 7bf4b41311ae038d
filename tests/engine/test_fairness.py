"""One party's flood neither holds up the others nor loses a file."""

import pytest

from gateway.arrival import Arrival
from gateway.config.home import Home
from gateway.config.office import Intake
from gateway.market.time import parse_instant
from gateway.service.runner import Runner
from gateway.store.deadlines import Deadline
from gateway.store.messages import MESSAGES
from tests.support import files
from tests.support.files import APG, A, B, C, D, lot, rights, series, share, zipped
from tests.support.servers import wait_for
from tests.support.web import Client, add_user, website


def _bid(party, name, padding=0):
    document = files.bid(party, lot("B1", 1, "1.00"), name=name)
    return (document + " " * padding).encode()


def _receive(runner, party, content, name="file", **more):
    content = content.encode() if isinstance(content, str) else content
    more.setdefault("channel", "folder")
    arrival = Arrival(origin=party, name=name, content=content, **more)
    return runner.engine.arrivals.receive([arrival])


def _stored(runner, numbers):
    with runner.database.reading() as db:
        return [MESSAGES.one(db, id=number) for number in numbers]


def _order_of_work(runner):
    """What the service takes: each file's name and each deadline's event, in their order."""
    taken = []
    runner.observer = taken.extend
    wait_for(lambda: runner.work(share=True))
    return [item.event if isinstance(item, Deadline) else item.name for item in taken]


@pytest.mark.both_databases
def test_files_beyond_a_limit_are_kept_and_answered_on_every_channel(office, auction):
    with Runner(Home(office.home)) as runner:
        arrivals, now = runner.engine.arrivals, runner.clock.now()
        arrivals.limit(Intake(files_per_minute=6, mb_per_minute=3, waiting_files=3, waiting_mb=1))

        # Each file of an archive counts, and so do those of the other channels.
        numbers = _receive(runner, A, zipped({f"{n}": _bid(A, f"Z{n}") for n in range(2)}))
        for channel in ("sftp-client", "sftp", "mail"):
            numbers += _receive(runner, A, _bid(A, channel), channel=channel, signer=A)
        assert "3 of your files are waiting" in arrivals.why_not_now(A)
        assert arrivals.why_not_now(B) is None
        # What has waited for the office is exempt, and so are the TSOs.
        exempt = _receive(runner, A, _bid(A, "OLD"), channel="mail", signer=A, received_at=now)
        for _ in range(7):
            exempt += _receive(runner, APG, files.status_request(APG, type="A27"))
        runner.work()
        assert {each.verdict for each in _stored(runner, exempt)} == {"accepted"}
        stored = _stored(runner, numbers)
        assert [each.verdict for each in stored] == ["accepted"] * 3 + ["rejected"] * 2
        assert {each.received_at for each in stored} == {now}

        # A file that was not read has not used up its id.
        again = _receive(runner, A, _bid(A, "sftp")) + _receive(runner, A, _bid(A, "mail"))
        runner.work()
        accepted, seventh = _stored(runner, again)
        assert accepted.verdict == "accepted"
        assert "6 files in a minute" in seventh.fault

        # Bytes count unpacked. An archive beyond the limit is not even unpacked.
        archive = zipped({f"{n}": _bid(B, f"Z{n}", 1_100_000) for n in range(4)})
        assert len(archive) < 20_000
        numbers = _receive(runner, B, archive) + _receive(runner, B, archive, source="again")
        assert _receive(runner, B, archive, source="again") == []
        first, second, _, fourth, packed = (each.fault for each in _stored(runner, numbers))
        assert first is None
        assert "beyond the limit of 1 MB" in second
        assert "3 MB in a minute" in fourth
        assert packed == fourth
    office.news(B)
    office.run()
    answers = office.news(B).tagged("ACK")
    assert sorted(each.codes for each in answers) == [["A01"]] + [["A02", "A94"]] * 4
    assert f"{B} has sent more than" in office.do("alert", "list").out


def test_others_go_ahead_of_a_busy_party_unless_they_may_depend_on_it(offices):
    office = offices("at-si-2010", any_size=True)
    cais = office.sell({A: 10, B: 10, C: 10}, "AT-SI")
    office.run("2027-03-01T09:00")

    def schedule(party, cai, day=files.DAY):
        line = series("S", cai, 1, day, direction="AT-SI")
        return files.schedule(party, line, day=day)

    with Runner(Home(office.home)) as runner:
        runner.work()
        notice = rights(A, "A21", share(A, cais[A], 5, to=C, direction="AT-SI"))
        _receive(runner, A, notice + " " * 2_100_000, "large notice")
        answer = rights(C, "A20", share(A, cais[A], 5, to=C, direction="AT-SI"))
        _receive(runner, C, answer, "answer")
        _receive(runner, C, schedule(C, cais[C]), "behind the answer")
        _receive(runner, B, schedule(B, cais[B]), "independent")
        _receive(runner, APG, files.status_request(APG, type="A27"), "TSO")
        _receive(runner, D, files.status_request(D, type="A27"), "behind the TSO")
        assert _order_of_work(runner) == [
            "independent",
            "large notice",
            "answer",
            "behind the answer",
            "TSO",
            "behind the TSO",
        ]

        # Nothing passes a gate, but the gate passes the files that are not read.
        runner.engine.arrivals.limit(Intake(waiting_files=1))
        day = "2027-03-03"
        runner.clock.set(parse_instant("2027-03-02T07:59"))
        runner.work()
        _receive(runner, A, schedule(A, cais[A], day) + " " * 900_000, "on time")
        _receive(runner, A, schedule(A, cais[A], day), "unread")
        runner.clock.set(parse_instant("2027-03-02T08:00"))
        (late,) = _receive(runner, B, schedule(B, cais[B], day), "late")
        order = _order_of_work(runner)
        assert order[0] == "on time"
        assert sorted(order[-2:]) == ["late", "unread"]
        assert _stored(runner, [late])[0].findings[0].code == "A57"
    office.run()
    assert office.held(C, cais[A]) == [5] * 24


def test_the_api_turns_a_party_away_once_it_has_sent_its_unpacked_megabytes(office, auction):
    office.edit(office.config, "mb_per_minute = 100", "mb_per_minute = 2")
    add_user(office, "anna", A)
    with website(office) as base:
        client = Client(base, "anna")
        headers = {"Authorization": f"Bearer {client.token()}"}
        archive = zipped({f"{n}": _bid(A, f"Z{n}", 1_100_000) for n in range(3)})
        first, second = (
            client.request("POST", "/api/v1/documents", data=archive, headers=headers)
            for _ in range(2)
        )
    assert [each["verdict"] for each in first.json()] == ["accepted", "accepted", "rejected"]
    assert second.status_code == 429
    assert "2 MB in a minute, unpacked" in second.text
