"""`gateway serve` as a process: SFTP with real clients, the running clock, and stopping."""

import io
import shutil
import socket
import subprocess
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import paramiko
import pytest

from gateway.channels.ssh_keys import create_key_pair
from tests.support.files import A, B, C, bid, lot
from tests.support.servers import serving, wait_for

BID = bid(A, lot("B1", 10, "77.77")).encode()


@pytest.fixture
def keys(office, tmp_path):
    """A has an Ed25519 key and B an RSA key."""
    create_key_pair(tmp_path / "a")
    rsa = paramiko.RSAKey.generate(2048)
    (tmp_path / "b.pub").write_text(f"ssh-rsa {rsa.get_base64()} desk@example.com\r\n")
    for party, name in ((A, "a.pub"), (B, "b.pub")):
        office.do("party", "update", party, "--ssh-key", tmp_path / name)
    return {A: paramiko.Ed25519Key.from_private_key_file(str(tmp_path / "a")), B: rsa}


@pytest.fixture
def service(office, auction, keys, request):
    office.edit(office.config, "[sftp]\n", f"[sftp]\n{getattr(request, 'param', '')}\n")
    office.edit(office.config, "max_file_mb = 20", "max_file_mb = 1")
    office.news(A)
    with serving(office, "--sftp-port", "0", "--http-port", "0") as running:
        yield running
    assert "77.77" not in running.log


@contextmanager
def login(service, user, key):
    with paramiko.Transport(("127.0.0.1", service.port("SFTP"))) as transport:
        transport.connect(username=user, pkey=key)
        yield transport.open_sftp_client()


def files_received(office):
    return [each["file"] for each in office.json("message", "list")]


def test_an_upload_is_stored_before_it_is_confirmed_and_answered_in_the_outbox(
    office, service, keys
):
    with login(service, A, keys[A]) as sftp:
        assert sorted(sftp.listdir()) == ["inbox", "outbox"]
        sftp.putfo(io.BytesIO(BID), "inbox/bid.xml")
        assert files_received(office) == ["bid.xml"]
        news = wait_for(lambda: office.news(A))
        assert news.codes == ["A01"]
        with sftp.open(f"/outbox/{news[0].name}") as file:
            assert file.read() == news[0].content
        sftp.remove(f"outbox/{news[0].name}")
        assert news[0].name not in sftp.listdir("outbox")
    with login(service, B, keys[B]) as sftp:
        sftp.putfo(io.BytesIO(BID), "inbox/as-a.xml")
        assert wait_for(lambda: office.news(B).tagged("ACK"))[0].codes[:2] == ["A02", "A78"]


def test_only_a_partys_own_registered_key_logs_in(office, service, keys):
    for user, key in ((B, keys[A]), (C, keys[A]), ("root", keys[A]), (f"{A}/..", keys[A])):
        with pytest.raises(paramiko.AuthenticationException), login(service, user, key):
            pass
    with paramiko.Transport(("127.0.0.1", service.port("SFTP"))) as transport:
        with pytest.raises(paramiko.BadAuthenticationType):
            transport.connect(username=A, password="")
        transport.auth_publickey(A, keys[A])
        with pytest.raises(paramiko.SSHException):
            transport.open_session().exec_command("true")
    office.do("party", "update", A, "--no-ssh-keys")
    with pytest.raises(paramiko.AuthenticationException), login(service, A, keys[A]):
        pass


def test_a_party_sees_only_its_own_two_folders(office, service, keys):
    theirs = office.news(B)[0].name
    with login(service, A, keys[A]) as sftp:
        assert sorted(sftp.listdir("../..")) == ["inbox", "outbox"]
        for attempt in (
            lambda: sftp.listdir(f"outbox/../{B}"),
            lambda: sftp.listdir(f"../outbox/{B}"),
            lambda: sftp.open(f"outbox/../{B}/{theirs}"),
            lambda: sftp.open("../../config/office.toml"),
            lambda: sftp.open("outbox/forged.xml", "w"),
            lambda: sftp.open("bid.xml", "w"),
            lambda: sftp.rename(f"outbox/{sftp.listdir('outbox')[0]}", "inbox/x.xml"),
            lambda: sftp.symlink("../../data", "inbox/link"),
            lambda: sftp.mkdir("inbox/folder"),
        ):
            with pytest.raises(OSError):
                attempt()
    assert files_received(office) == []


def test_only_a_finished_upload_counts(office, service, keys):
    with login(service, A, keys[A]) as sftp:
        broken = sftp.open("inbox/broken.xml", "w", bufsize=0)
        broken.write(BID)
        sftp.putfo(io.BytesIO(BID), "inbox/slow.xml.filepart")
        sftp.utime("inbox/slow.xml.filepart", (1, 1))
    with login(service, A, keys[A]) as sftp:
        assert (sftp.listdir("inbox"), files_received(office)) == (["slow.xml.filepart"], [])
        sftp.posix_rename("inbox/slow.xml.filepart", "inbox/slow.xml")
        assert sftp.listdir("inbox") == []
        with pytest.raises(OSError), sftp.open("inbox/large.xml", "w", bufsize=0) as large:
            large.write(bytes(1_000_001))
    wait_for(lambda: not office.json("message", "list", "--verdict", "pending"))
    verdicts = [(each["file"], each["verdict"]) for each in office.json("message", "list")]
    assert verdicts == [("slow.xml", "accepted"), ("large.xml", "rejected")]


@pytest.mark.skipif(not shutil.which("sftp"), reason="OpenSSH's clients are not installed")
def test_openssh_clients(office, service, tmp_path):
    port, host_key = service.port("SFTP"), office.home / "data" / "ssh_host_ed25519_key.pub"
    (tmp_path / "known").write_text(f"[127.0.0.1]:{port} {host_key.read_text()}")
    (tmp_path / "bid.xml").write_bytes(BID)
    options = ["-F", "none", "-i", "a", "-P", str(port), "-oUserKnownHostsFile=known"]
    options += ["-oIdentitiesOnly=yes", "-oIdentityAgent=none", "-oBatchMode=yes"]
    batch = b"put -p bid.xml inbox/\nget outbox/*_SPC_* spec.xml\n"
    remote = f"{A}@127.0.0.1"
    subprocess.run(["sftp", *options, "-b", "-", remote], input=batch, cwd=tmp_path, check=True)
    subprocess.run(
        ["scp", "-s", *options, "bid.xml", f"{remote}:inbox/2.xml"], cwd=tmp_path, check=True
    )
    assert files_received(office) == ["bid.xml", "2.xml"]
    assert b"CapacityAuctionSpecification" in (tmp_path / "spec.xml").read_bytes()


@pytest.mark.both_databases
def test_simultaneous_uploads_each_get_one_answer(office, service, keys):
    def upload(number):
        with login(service, A, keys[A]) as sftp:
            content = bid(A, lot("B1", 1, 1), name=f"D{number}").encode()
            sftp.putfo(io.BytesIO(content), "inbox/same-name.xml")

    with ThreadPoolExecutor(10) as pool:
        list(pool.map(upload, range(20)))
    wait_for(lambda: len(list(office.home.glob(f"outbox/{A}/2*_ACK_*"))) == 20)
    answered = {ack["received_MarketDocument.mRID"]: ack.codes for ack in office.news(A)}
    assert answered == {f"D{number}": ["A01"] for number in range(20)}


def test_the_folder_and_health_are_served_and_commands_work_meanwhile(office, service):
    office.drop(A, BID)
    assert wait_for(lambda: office.news(A)).codes == ["A01"]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(f"http://127.0.0.1:{service.port('HTTP')}/healthz") as response:
        assert response.status == 200
    office.do("party", "list", now="2027-02-15T12:00")
    assert wait_for(lambda: office.news(A).tagged("RES"))[0].series[0].mw == [10]


@pytest.mark.both_databases
def test_with_now_the_clock_runs_on_through_a_gate(office, auction):
    office.send(A, BID)
    with serving(office, now="2027-02-15T11:59:58"):
        (result,) = wait_for(lambda: office.news(A).tagged("RES"))
    assert result["createdDateTime"] == "2027-02-15T11:00:00Z"
    assert "never goes back" in office.refused("run", "--once", now="2027-02-15T11:59:59")


def test_a_file_found_before_the_gate_is_on_time_though_it_is_still_settling(office, auction):
    office.edit(office.config, "settle_ms = 1000", "settle_ms = 2000")
    office.drop(A, BID)
    with serving(office):
        (office.home / "inbox" / B / "folder").mkdir()  # its alert shows that a scan has ended
        wait_for(lambda: office.json("alert", "list"))
        office.do("party", "update", B, "--name", "Any command", now="2027-02-15T12:00")
        assert office.awarded(A) == [10]


def test_a_name_can_be_used_again_in_one_session(office, service, keys):
    with login(service, A, keys[A]) as sftp:
        for _ in range(2):
            sftp.putfo(io.BytesIO(BID), "inbox/bid.xml.filepart")
            sftp.rename("inbox/bid.xml.filepart", "inbox/bid.xml")
            sftp.remove("inbox/bid.xml")
    assert files_received(office) == ["bid.xml"] * 2


def test_a_damaged_host_key_is_named(office):
    (office.home / "data" / "ssh_host_ed25519_key").write_text("junk")
    assert "Restore it" in office.refused("serve", "--sftp-port", 0)


def test_a_port_in_use_is_named(office):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"cannot listen on 127.0.0.1:{port}" in office.refused("serve", "--sftp-port", port)


def test_a_revoked_key_ends_its_session_and_its_upload_while_another_goes_on(
    office, service, keys, tmp_path
):
    create_key_pair(tmp_path / "new")
    new = paramiko.Ed25519Key.from_private_key_file(str(tmp_path / "new"))
    office.do(
        "party", "update", A, "--ssh-key", tmp_path / "a.pub", "--ssh-key", tmp_path / "new.pub"
    )
    with login(service, A, keys[A]) as old, login(service, A, new) as kept:
        upload = old.open("inbox/old.xml", "w", bufsize=0)
        upload.write(BID)
        office.do("party", "update", A, "--ssh-key", tmp_path / "new.pub")
        upload.close()
        with pytest.raises((OSError, EOFError, paramiko.SSHException)):
            old.listdir("outbox")
        wait_for(lambda: not old.get_channel().get_transport().is_active())
        kept.putfo(io.BytesIO(BID), "inbox/new.xml")
    assert files_received(office) == ["new.xml"]


@pytest.mark.parametrize(
    "service",
    ["max_failed_logins = 2\nmax_connections_per_party = 1\nmax_files_per_minute = 2"],
    indirect=True,
    ids=[""],
)
def test_limits_on_logins_connections_and_uploads_hit_only_their_party(office, service, keys):
    def refused(user, key):
        with pytest.raises(paramiko.AuthenticationException), login(service, user, key):
            pass

    for count in (1, 2):
        refused(B, keys[A])
        wait_for(lambda count=count: service.log.count("has failed") == count)
    refused(B, keys[B])
    with login(service, A, keys[A]) as sftp:
        refused(A, keys[A])
        for name in "12":
            sftp.putfo(io.BytesIO(BID), f"inbox/{name}")
        with pytest.raises(OSError):
            sftp.putfo(io.BytesIO(BID), "inbox/3")
    assert files_received(office) == ["1", "2"]


@pytest.mark.parametrize(
    "service", ["max_connections = 1", "max_logins_per_address = 1"], indirect=True
)
def test_a_connection_beyond_the_limit_is_closed(service):
    address = "127.0.0.1", service.port("SFTP")
    with socket.create_connection(address) as first:
        assert first.recv(4) == b"SSH-"
        with socket.create_connection(address) as second:
            assert second.recv(4) == b""


def test_an_upload_whose_line_is_cut_is_no_submission(office, service, keys, line):
    relay = line(service.port("SFTP"))
    relay.cut_after = 100_000
    with paramiko.Transport(("127.0.0.1", relay.port)) as transport:
        transport.connect(username=A, pkey=keys[A])
        with pytest.raises((OSError, EOFError, paramiko.SSHException)):
            transport.open_sftp_client().putfo(io.BytesIO(BID + b" " * 500_000), "inbox/cut.xml")
    with login(service, A, keys[A]) as sftp:
        sftp.putfo(io.BytesIO(BID), "inbox/whole.xml")
    assert (relay.cuts, files_received(office)) == (1, ["whole.xml"])


def test_a_file_that_is_still_open_is_not_taken_however_long_it_rests(office, service):
    with (office.home / "inbox" / A / "slow.xml").open("wb", buffering=0) as slow:
        slow.write(BID[:100])
        office.drop(B, "a sign that the time of rest has passed", "later.xml")
        wait_for(lambda: files_received(office))
        slow.write(BID[100:])
    wait_for(lambda: office.json("message", "list", "--verdict", "accepted"))
    assert files_received(office) == ["later.xml", "slow.xml"]
