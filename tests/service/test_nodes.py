"""PostgreSQL: moving an office there, and several `gateway serve` processes on it."""

import shutil
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest

from gateway.arrival import Arrival
from gateway.config.home import Home
from gateway.service.runner import Runner
from tests.support.daemons import Line
from tests.support.files import MARCH, A, B, C, D, bid, lot
from tests.support.office import Office, gateway
from tests.support.servers import Service, serving, wait_for
from tests.support.web import health

TRADERS = (A, B, C, D)


@pytest.mark.sqlite
def test_an_office_of_an_old_format_moves_to_postgresql_and_goes_on(cluster, tmp_path):
    shutil.unpack_archive(Path(__file__).parents[1] / "product/offices/0004.tar.xz", tmp_path / "a")
    office = Office(tmp_path / "a")
    twin = office.copy(tmp_path / "b")
    assert "Set database.url" in office.refused("database", "copy")
    office.name_database(url := cluster.new_database())
    assert "holds no office" in office.refused("run", "--once")
    assert "verified" in office.do("database", "copy").out
    assert not (office.home / "data" / "office.db").exists()
    for each in (office, twin):
        each.run("2027-04-01T00:00")
    assert office.state() == twin.state()
    assert [line["net"] for line in office.json("statement", A)] == ["81730.00", "-110.00"]
    office.audit()

    other = Office.found(tmp_path / "c")
    other.name_database(url)
    assert "already holds an office" in other.refused("database", "copy")
    options = "--eic", A, "--rulebook", "fr-de", "--database", url
    assert "already holds" in gateway("init", tmp_path / "d", *options).err


@pytest.mark.sqlite
def test_an_office_that_runs_is_not_copied(office, cluster):
    config = office.config.read_text()
    with serving(office):
        office.name_database(cluster.new_database())
        assert "Stop it first" in office.refused("database", "copy")
    office.config.write_text(config)


@pytest.mark.postgres
def test_a_newer_or_unreachable_database_is_refused_without_its_password(bare_office, cluster):
    office, url = bare_office, bare_office.url
    cluster.ask("UPDATE alembic_version SET version_num = '9999'", url)
    assert "Install the newer release" in office.refused("run", "--once")
    office.edit(office.config, url, url.replace("tieline@", "tieline:hunter2@") + "_mistyped")
    error = office.refused("run", "--once")
    assert ("_mistyped" in error, "does not exist" in error, "hunter2" in error) == (
        True,
        True,
        False,
    )


def further_node(office, home):
    """As on another machine: the same settings and partners' folders, and locks of its own."""
    shutil.copytree(office.home / "config", home / "config")
    for name in ("inbox", "outbox"):
        (home / name).symlink_to(office.home / name)
    return Office(home)


def upload(office, party, revision):
    path = office.drop(
        party, bid(party, lot("B1", 30, f"{revision}.00"), revision=revision), ".new"
    )
    path.rename(path.with_name(f"{revision:03}.xml"))


def acknowledged(office):
    return len(list(office.home.glob("outbox/*/[0-9]*_ACK_*.xml")))


@pytest.mark.postgres
def test_three_nodes_share_the_work_and_outlive_one_of_them(office, auction, tmp_path):
    office.edit(office.config, "settle_ms = 1000", "settle_ms = 0")
    nodes = [office, *(further_node(office, tmp_path / name / "office") for name in "bc")]
    doomed = Service(nodes[2], tmp_path / "doomed.log")
    with ExitStack() as stack:
        stack.callback(doomed.process.wait)
        stack.callback(doomed.process.kill)
        for party in TRADERS:
            upload(office, party, 1)
        wait_for(lambda: "event=judged" in doomed.log)
        services = [doomed, *(stack.enter_context(serving(node)) for node in nodes[:2])]
        for revision in range(2, 61):  # one that overtook another would have that one rejected
            for party in TRADERS:
                upload(office, party, revision)
            wait_for(lambda sent=revision: acknowledged(office) >= 4 * (sent - 12))
            if revision == 35:
                doomed.process.kill()
        wait_for(lambda: acknowledged(office) == 4 * revision)
        office.do("alert", "list", now="2027-02-15T12:00")
        wait_for(lambda: len(list(office.home.glob("outbox/*/[0-9]*_RES_*.xml"))) >= 4)
    assert Counter(each["verdict"] for each in office.json("message", "list")) == {
        "accepted": 4 * revision
    }
    assert sum(each.log.count("event=auction-clears") for each in services) == 1
    assert sorted(office.result(MARCH)[0]) == [[10], [30], [30], [30]]
    assert office.result(MARCH)[1] == [f"{revision}.00"]
    assert len(office.json("invoice", "list")) == 4
    assert list(office.home.glob("inbox/*/*")) == []


@pytest.mark.postgres
def test_a_service_outlasts_its_database_going_down(office, auction, cluster):
    office.edit(office.config, "settle_ms = 1000", "settle_ms = 0")
    with serving(office, "--metrics-port", "0") as service:
        port = service.port("Metrics")
        for revision in range(1, 21):
            upload(office, A, revision)
        wait_for(lambda: "event=received" in service.log)
        cluster.stop()
        try:
            upload(office, A, 21)
            wait_for(lambda: health(port) == 503)
        finally:
            cluster.start()
        wait_for(lambda: acknowledged(office) == 21 and health(port) == 200)
    assert [each["verdict"] for each in office.json("message", "list")] == ["accepted"] * 21
    assert "works again" in service.log


@pytest.mark.postgres
def test_a_connection_that_is_cut_at_any_point_changes_nothing(office, auction, cluster, tmp_path):
    office.send(A, bid(A, lot("B1", 40, 2)))
    office.drop(B, bid(B, lot("B1", 5, 9)))
    now, whole, line = "2027-02-15T12:00", office.copy(tmp_path / "whole"), Line(cluster.port)
    whole.run(now)
    for passed in (3000 * 2**doubled for doubled in range(20)):
        copy, line.cut_after, cuts = office.copy(tmp_path / str(passed)), passed, line.cuts
        copy.edit(copy.config, f":{cluster.port}/", f":{line.port}/")
        result = copy.call("run", "--once", now=now)
        if line.cuts == cuts:
            break
        assert "Traceback" not in result.err
        line.cut_after = None
        copy.run(now)
        assert copy.state() == whole.state(), passed
    line.close()
    assert line.cuts > 4


@pytest.mark.postgres
def test_an_upload_whose_lock_was_lost_fails_and_is_not_stored_behind_a_gate(office, cluster):
    locks = "SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND"
    with Runner(Home(office.home)) as one, ThreadPoolExecutor() as threads:
        with (
            Runner(Home(further_node(office, office.home.parent / "b").home)) as two,
            two.database.writing(),
        ):
            upload = threads.submit(
                one.engine.arrivals.receive,
                [Arrival(channel="sftp", origin=A, name="a.xml", content=b"x")],
            )
            wait_for(lambda: cluster.ask(f"{locks} NOT granted"))
            cluster.ask(
                f"SELECT pg_terminate_backend(pid, 9000) FROM ({locks} mode = 'ShareLock') l"
            )
        with pytest.raises(OSError, match="was lost"):
            upload.result()
    assert office.json("message", "list") == []


@pytest.mark.postgres
def test_a_file_found_before_an_outage_and_a_gate_is_on_time(office, auction, cluster):
    office.edit(office.config, "settle_ms = 1000", "settle_ms = 1500")
    upload(office, A, 1)
    with serving(office, now="2027-02-15T11:59:55"):
        wait_for(lambda: cluster.ask("SELECT 1 FROM meta WHERE name LIKE 'arrivals%'", office.url))
        cluster.stop()
        time.sleep(6)
        cluster.start()
        wait_for(lambda: list(office.home.glob(f"outbox/{A}/2*_PUB_*")))
    assert office.result(MARCH)[0] == [[30]]
