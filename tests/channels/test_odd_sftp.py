"""SFTP servers and clients other than OpenSSH, and files that are left behind."""

import os
import socket
from contextlib import closing

import paramiko
import pytest

from tests.channels.odd_sftp import OddSftp
from tests.channels.test_delivery import queue
from tests.support.bank import alerts
from tests.support.files import A, bid
from tests.support.mail import BID, verdicts
from tests.support.replies import Reply
from tests.support.servers import serving


def register(office, server, *options):
    address = ("--host", "127.0.0.1", "--port", server.port, "--user", "u")
    folders = ("--deliver-to", "in", "--collect-from", "out")
    key = office.home / "partner.pub"
    office.do("party", "server", A, *address, "--host-key", key, *folders, *options)


@pytest.fixture
def partner(office, auction):
    server = OddSftp(office.home / "partner")
    office.edit(office.config, "settle_ms = 1000", "settle_ms = 10")
    register(office, server)
    office.do("party", "update", A, "--channel", "sftp")
    yield server
    server.close()


def answers(files):
    """The document that each file answers, and the ending of the file's name."""
    return [
        (Reply(path, content)["received_MarketDocument.mRID"], path.rpartition(".")[2])
        for path, content in files
    ]


def test_a_file_is_collected_whatever_the_listing_leaves_out(office, partner):
    for partner.tells_nothing in (False, True):
        partner.files["out/bid.xml"] = bid(A, name=str(partner.tells_nothing)).encode()
        office.run()
    assert answers(partner.files.items()) == [("False", "xml"), ("True", "xml")]
    assert (verdicts(office), alerts(office)) == (["accepted"] * 2, "")


def test_a_file_that_the_office_has_renamed_is_found_though_the_listing_hides_it(office, partner):
    partner.files["out/bid.xml"] = BID.encode()
    partner.forbids_reading = True
    assert "cannot be collected" in office.run().err
    partner.forbids_reading = False
    office.run()
    assert (verdicts(office), len(partner.files), alerts(office)) == (["accepted"], 1, "")


def test_a_server_that_moves_files_away_gets_each_document_once(office, partner):
    partner.moves_away = True
    queue(office, "ONE", "TWO")
    office.run()
    assert answers(partner.moved) == [("ONE", "part"), ("TWO", "xml")]
    assert ".xml.part, as the server moves each file away" in alerts(office)
    assert "moves each file away" in office.call("doctor").out
    register(office, partner, "--direct")
    office.do("doctor")


def test_a_server_that_forbids_renaming_gives_and_gets_each_document_once(office, partner):
    partner.forbids_renaming = True
    for name in ("ONE", "TWO"):
        partner.files[f"out/{name}.xml"] = bid(A, name=name).encode()
    for _ in range(2):
        office.run()
    assert answers(partner.files.items()) == [("ONE", "xml"), ("TWO", "xml")]
    result = office.call("doctor")
    assert (result.code, "forbids renaming" in result.out) == (1, True)


def test_a_file_that_stays_unfinished_raises_an_alert_until_it_is_gone(office, partner):
    office.edit(office.config, "settle_ms = 10", "unfinished_alert_seconds = 0\nsettle_ms = 10")
    partner.files["out/remote.xml.part"] = BID.encode()
    local = office.drop(A, BID, "local.xml.tmp")
    os.utime(local, (1, 1))
    office.drop(A, "", ".keep")
    office.run()
    found = alerts(office)
    assert [name in found for name in ("remote.xml", "local.xml", ".keep")] == [True, True, False]
    partner.files.clear()
    local.unlink()
    office.run()
    assert alerts(office) == ""


def host_key_for(port, *algorithms):
    """The key that the office shows to a client that knows these algorithms, in this order."""
    with closing(paramiko.Transport(socket.create_connection(("127.0.0.1", port)))) as client:
        client.get_security_options().key_types = algorithms
        client.start_client(timeout=60)
        key = client.get_remote_server_key()
    return f"{key.get_name()} {key.get_base64()}"


def test_each_client_gets_a_host_key_that_it_knows(office):
    def public(kind):
        return (office.home / "data" / f"ssh_host_{kind}_key.pub").read_text().strip()

    with serving(office, "--sftp-port", "0") as service:
        port = service.port("SFTP")
        assert host_key_for(port, "rsa-sha2-256") == public("rsa")
        assert host_key_for(port, "ecdsa-sha2-nistp256", "rsa-sha2-512") == public("ecdsa")
        # This client may have pinned the only key that earlier releases had.
        assert host_key_for(port, "ecdsa-sha2-nistp256", "ssh-ed25519") == public("ed25519")
