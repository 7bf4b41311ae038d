"""Delivering to a partner's OpenSSH server, and collecting from it."""

import os
import socket
import threading

import pytest

from tests.support.bank import alerts
from tests.support.daemons import SSHD, Sshd
from tests.support.files import A, bid
from tests.support.mail import BID, verdicts
from tests.support.replies import Reply
from tests.support.servers import serving, wait_for

pytestmark = pytest.mark.skipif(not SSHD, reason="OpenSSH's server is not installed")


def register(office, sshd, port=None, key=None):
    address = ("--host", "127.0.0.1", "--port", port or sshd.port, "--user", sshd.user)
    folders = ("--deliver-to", sshd.theirs, "--collect-from", sshd.ours)
    office.do("party", "server", A, *address, "--host-key", key or sshd.host_key, *folders)


@pytest.fixture
def sshd(office, auction, tmp_path):
    server = Sshd(tmp_path / "partner")
    assert "needs `party server`" in office.refused("party", "update", A, "--channel", "sftp")
    office.edit(office.config, "settle_ms = 1000", "settle_ms = 50")
    office.edit(office.config, "max_file_mb = 20", "max_file_mb = 1")
    office.config.write_text(office.config.read_text() + "[sftp_client]\npoll_seconds = 1\n")
    register(office, server)
    office.do("party", "update", A, "--channel", "sftp")
    server.keys.write_bytes((office.home / "data" / "ssh_client_ed25519_key.pub").read_bytes())
    server.start()
    yield server
    server.stop()


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def answers(sshd):
    return [Reply(path.name, path.read_bytes()).codes for path in sorted(sshd.theirs.glob("*.xml"))]


def test_files_are_collected_once_and_answered_on_the_partners_server(office, sshd):
    for name, content in (
        ("bid.xml", BID),
        ("later.xml.part", BID),
        ("large.xml", " " * 1_000_001),
    ):
        (sshd.ours / name).write_text(content)
    (sshd.ours / "link.xml").symlink_to(sshd.ours / "later.xml.part")
    for _ in range(2):
        office.run()
    assert sorted(answers(sshd)) == [["A01"], ["A02", "A94"]]
    assert names(sshd.ours) == ["large.xml", "later.xml.part", "link.xml"]
    assert office.json("message", "list")[0]["channel"] == "sftp-client"
    assert all(each["ok"] for each in office.json("doctor"))
    assert len(names(sshd.theirs)) == 2


def test_another_host_key_gets_nothing_and_gives_nothing(office, sshd):
    register(office, sshd, key=office.home / "data" / "ssh_host_ed25519_key.pub")
    (sshd.ours / "bid.xml").write_text(BID)
    office.drop(A, "x")
    assert office.run().err.count("not the pinned one") == 2
    assert (names(sshd.ours), names(sshd.theirs)) == (["bid.xml"], [])
    register(office, sshd)
    sshd.keys.write_text("")
    assert "have the partner register ssh_client_ed25519_key.pub" in office.call("doctor").out


def test_a_download_that_is_cut_is_taken_whole_after_a_restart(office, sshd, line):
    relay = line(sshd.port)
    register(office, sshd, relay.port)
    (sshd.ours / "bid.xml").write_text(BID + " " * 500_000)
    relay.cut_after = 100_000
    assert "cannot be collected" in office.run().err
    (sshd.ours / "bid.xml").write_text(bid(A, revision=2))
    sshd.stop()
    office.run()
    assert verdicts(office) == []
    sshd.start()
    relay.cut_after = None
    office.run()
    assert (answers(sshd), names(sshd.ours), alerts(office)) == ([["A01"], ["A01"]], [], "")


def test_an_upload_that_is_cut_leaves_no_half_document(office, sshd, line):
    relay = line(sshd.port)
    office.do(
        "party",
        "server",
        A,
        "--host",
        "127.0.0.1",
        "--port",
        relay.port,
        "--user",
        sshd.user,
        "--host-key",
        sshd.host_key,
        "--deliver-to",
        sshd.theirs,
    )
    office.drop(A, "x")
    half = False
    for relay.cut_after in range(2500, 20_000, 400):
        office.run()
        assert answers(sshd) in ([], [["A02", "A94"]])
        half |= any(name.endswith(".part") for name in names(sshd.theirs))
        if not office.json("outbox", "list", "--undelivered"):
            break
    assert (half, len(names(sshd.theirs)), answers(sshd)) == (True, 1, [["A02", "A94"]])


def test_a_server_that_neither_deletes_nor_renames_the_posix_way(office, sshd):
    sshd.stop()
    sshd.start("-P remove")
    (sshd.ours / "bid.xml").write_text(BID)
    for _ in range(2):
        office.run()
    assert verdicts(office) == ["accepted"]
    assert "bid.xml: Permission denied" in alerts(office)
    sshd.stop()
    sshd.start("-P posix-rename")
    office.do("outbox", "resend", office.json("outbox", "list", "--party", A)[-1]["id"])
    assert (len(names(sshd.theirs)), office.json("outbox", "list", "--undelivered")) == (1, [])


def test_a_file_that_still_grows_is_left(office, sshd):
    office.edit(office.config, "settle_ms = 50", "settle_ms = 1000")
    done = threading.Event()

    def write():
        with (sshd.ours / "slow.xml").open("w") as file:
            file.write(BID)
            while not done.wait(0.01):
                file.write(" ")
                file.flush()

    writer = threading.Thread(target=write)
    writer.start()
    office.run()
    done.set()
    writer.join()
    assert verdicts(office) == []
    with serving(office):
        assert wait_for(lambda: answers(sshd)) == [["A01"]]


def test_a_server_that_says_nothing_runs_into_the_timeout(office, sshd):
    office.edit(office.config, "[sftp_client]\n", "[sftp_client]\ntimeout_seconds = 1\n")
    with socket.create_server(("127.0.0.1", 0)) as mute:
        register(office, sshd, mute.getsockname()[1])
        assert "cannot be collected" in office.run().err


def test_odd_names_stop_nothing_and_a_file_that_is_put_back_is_answered_again(office, sshd):
    for count in (2, 4):
        for name in ("M\udce4rz.xml", "x" * 250):
            (sshd.ours / name).write_text("broken")
            os.utime(sshd.ours / name, (1, 1))
        office.run()
        assert (len(answers(sshd)), names(sshd.ours), alerts(office)) == (count, [], "")
