"""Work that goes on beside a block, as delivery does beside a long run."""

import threading
from datetime import date

import pytest

from benchmarks.office import made_up
from gateway.engine.loop import Engine
from gateway.market.time import DAY, at
from gateway.service import delivery
from gateway.service.background import meanwhile
from gateway.store.outbox import OUTBOX


def test_a_short_block_is_not_disturbed():
    rounds = []
    with meanwhile(lambda: rounds.append(1), 60):
        pass
    assert rounds == []


def test_a_failed_round_is_raised_after_the_block():
    failed = threading.Event()

    def work():
        failed.set()
        raise ValueError("broken")

    with pytest.raises(ValueError, match="broken"), meanwhile(work, 0):
        assert failed.wait(30)


def test_a_long_run_delivers_the_first_result_before_it_closes_the_second_auction(monkeypatch):
    monkeypatch.setattr(delivery, "_SECONDS_BETWEEN_BULKS", 0.01)
    now, result_is_out, take = at(date(2027, 3, 1)), threading.Event(), Engine.take
    with made_up(1) as office:
        (party,), delivered = office.parties, []
        office.run(now)
        for name, day in (("FIRST", date(2027, 3, 4)), ("SECOND", date(2027, 3, 5))):
            office.open_daily(name, day, now + DAY)
            office.drop(party, office.daily_bids(name, day))
        office.run()

        def observe(outgoing):
            delivered.append(outgoing)
            if outgoing.kind == "allocation":
                result_is_out.set()

        def take_one(engine, until, **_):
            taken = take(engine, until, most=1)
            if any(each.subject == "FIRST" for each in taken):
                assert result_is_out.wait(30)
            return taken

        office.runner.delivery.observer = observe
        monkeypatch.setattr(Engine, "take", take_one)
        office.run(now + DAY)

        with office.runner.database.reading() as db:
            queued = OUTBOX.all(db, party=party, created_at=now + DAY)
        assert [each.id for each in delivered if each.party == party] == [q.id for q in queued]
        assert len(list((office.runner.home.outbox / party).glob("*_RES_*"))) == 2
