"""Writes that wait in a batch look to every reader as if they had not."""

from datetime import UTC, datetime

import pytest
from sqlalchemy import make_url

from gateway.config.home import Home
from gateway.office.auctions import bidding
from gateway.store import blobs, statements
from gateway.store.database import Database
from gateway.store.deadlines import DEADLINES, Deadline
from gateway.store.messages import MESSAGES, Message
from gateway.store.rows import changed
from tests.support.files import A, B, C, bid, lot

pytestmark = pytest.mark.both_databases
NOON = datetime(2027, 3, 1, 12, tzinfo=UTC)


@pytest.fixture
def store(database, request, tmp_path):
    home, url = Home(tmp_path), None
    home.data.mkdir()
    if database == "postgresql":
        url = make_url(request.getfixturevalue("cluster").new_database())
        url = url.set(drivername="postgresql+psycopg")
    with Database(home, url, create=True) as opened:
        yield opened


def add_deadline(db, border, subject="day"):
    return DEADLINES.add(db, Deadline(DEADLINES.next(db), NOON, border, "gate", subject))


def message(number, sha, name="a.xml"):
    nothing = dict.fromkeys(("party", "envelope", "fault", "ignored"))
    return Message(
        id=number, received_at=NOON, channel="folder", origin="", name=name, sha=sha, **nothing
    )


def test_each_kind_of_read_sees_the_writes_before_it(store):
    with store.writing() as db, statements.batched(db):
        first = add_deadline(db, "AT-CH")
        assert DEADLINES.all(db, border="AT-SI") == []
        second = add_deadline(db, "AT-SI")
        assert (first.id, second.id) == (1, 2)
        assert DEADLINES.all(db, border="AT-SI") == [second]

        moved = DEADLINES.change(db, first, border="FR-DE")
        assert DEADLINES.all(db, border="AT-CH") == []
        DEADLINES.change(db, first, done=True)  # `first` is stale: it still says AT-CH
        assert DEADLINES.all(db, border="FR-DE") == [changed(moved, done=True)]

        DEADLINES.remove(db, second)
        assert DEADLINES.next(db) == 2
        add_deadline(db, "CZ-SK")
        assert DEADLINES.count(db) == 2
        assert blobs.get(db, blobs.put(db, b"new")) == b"new"


def test_many_rows_keep_any_text_and_come_after_the_rows_they_refer_to(store):
    names = [f"{n}\t\\N \\. \r\n%s 'é' \"東\"" for n in range(700)]
    with store.writing() as db:
        known = blobs.put(db, b"0")
    with store.writing() as db, statements.batched(db):
        written = [MESSAGES.add(db, message(1000, known))]
        for number, name in enumerate(names):
            sha = blobs.put(db, b"%d" % number)
            written.insert(-1, MESSAGES.add(db, message(number, sha, name)))
    with store.reading() as db:
        assert MESSAGES.all(db) == written
        assert blobs.get(db, written[699].sha) == b"699"


def test_nothing_commits_after_a_refused_row_even_if_the_error_is_caught(store):
    def write_twice():
        with store.writing() as db, statements.batched(db):
            add_deadline(db, "AT-CH")
            add_deadline(db, "AT-CH")
            with pytest.raises(Exception, match=r"(?i)unique"):
                DEADLINES.all(db)

    with pytest.raises(RuntimeError, match="an earlier write"):
        write_twice()
    with store.reading() as db:
        assert DEADLINES.all(db) == []


@pytest.mark.parametrize("culprit", [B, C])
def test_a_refused_row_sets_aside_its_own_document_only(bare_office, monkeypatch, culprit):
    office, replace = bare_office, bidding._replace

    def with_a_broken_row(step, replaced, bids):
        replace(step, replaced, bids)
        if bids[0].party == culprit:
            bidding.BIDS.add(step.db, changed(bids[0], party="nobody"))

    office.open_auction()
    monkeypatch.setattr(bidding, "_replace", with_a_broken_row)
    monkeypatch.setattr("gateway.engine.loop._GROUP_SECONDS", 60)
    for party in (A, B, C):
        office.drop(party, bid(party, lot("B1", 10, "1.00")))
    office.run()
    verdicts = {each["sender"]: each["verdict"] for each in office.json("message", "list")}
    assert verdicts == dict.fromkeys((A, B, C), "accepted") | {culprit: "set-aside"}
    office.do("audit", "replay")


def test_rows_that_are_fetched_together_come_in_the_order_asked_and_stay_fresh(store):
    with store.writing() as db, statements.batched(db):
        contents = [b"%d" % (number % 17) * 50 for number in range(23)]
        assert list(blobs.get_each(db, [blobs.put(db, each) for each in contents])) == contents

        rows = [add_deadline(db, "AT-CH", str(number)) for number in range(6)]
        DEADLINES.fetch_ahead(db, range(1, 9))
        assert [DEADLINES.first(db, id=number) for number in range(1, 9)] == [*rows, None, None]
        DEADLINES.change(db, rows[0], done=True)
        assert DEADLINES.one(db, id=1).done
