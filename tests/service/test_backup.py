"""`gateway backup` and `restore`."""

import tarfile
import threading

import pytest

from tests.support.files import MARCH, A, B, bid, lot
from tests.support.office import Office, gateway
from tests.support.servers import serving, wait_for


def restored(file, home):
    result = gateway("restore", file, home, "--trial")
    assert result.code == 0, result.err
    return Office(home)


@pytest.mark.both_databases
def test_a_restored_office_is_the_same_and_goes_on_alike(office, auction, tmp_path):
    office.bid(A, auction, (40, "4.10"))
    file = tmp_path / "backup.tar.gz"
    assert office.json("audit", "verify")["head"] in office.do("backup", file).out
    assert file.stat().st_mode & 0o077 == 0
    assert "never replaces" in office.refused("backup", file)
    twin = restored(file, tmp_path / "twin")
    assert twin.url is None
    assert (twin.home / "inbox" / B).is_dir()
    key = "data/ssh_host_ed25519_key"
    assert (twin.home / key).read_bytes() == (office.home / key).read_bytes()
    assert (twin.home / key).stat().st_mode & 0o077 == 0
    assert "sealed" in twin.refused("message", "show", 1, "--raw")
    for each in (office, twin):
        each.drop(B, bid(B, lot("B1", 30, "2.75")), "bid.xml")
        each.run()
        each.close_auction()
    assert twin.result(MARCH)[0] == [[40], [30]]
    assert twin.state() == office.state()
    twin.audit()


@pytest.mark.both_databases
def test_a_backup_under_load_holds_all_that_was_acknowledged(office, auction, tmp_path):
    office.edit(office.config, "settle_ms = 1000", "settle_ms = 0")
    enough = threading.Event()

    def keep_bidding():
        for revision in range(1, 999):
            path = office.drop(A, bid(A, lot("B1", 5, 1), revision=revision), ".new")
            path.rename(path.with_name(f"{revision:03}.xml"))
            if enough.wait(0.02):
                break

    with serving(office):
        (bidder := threading.Thread(target=keep_bidding)).start()
        try:
            wait_for(lambda: len(list(office.home.glob("outbox/*/2*_ACK_*"))) > 5)
            answered = len(list(office.home.glob("outbox/*/2*_ACK_*")))
            office.do("backup", tmp_path / "backup.tar.gz")
        finally:
            enough.set()
            bidder.join()
    twin = restored(tmp_path / "backup.tar.gz", tmp_path / "twin")
    twin.run()
    verdicts = [each["verdict"] for each in twin.json("message", "list")]
    assert set(verdicts) == {"accepted"}
    assert len(list(twin.home.glob("outbox/*/2*_ACK_*"))) == len(verdicts) >= answered
    twin.audit()


def test_a_damaged_backup_or_a_folder_in_use_is_refused(office, tmp_path):
    file, new = tmp_path / "backup.tar.gz", tmp_path / "new"
    office.do("backup", file)
    assert "is not empty" in gateway("restore", file, office.home).err
    whole = file.read_bytes()
    middle = len(whole) // 2
    flipped = whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]
    for content in (whole[:-4], whole[:middle], flipped, b"", b"text"):
        file.write_bytes(content)
        result = gateway("restore", file, new)
        assert (result.code, "is no backup" in result.err) == (1, True)
        assert list(new.iterdir()) == []
    with tarfile.open(file, "w:gz") as archive:
        archive.add(office.config, "../outside.toml")
    assert "is no backup" in gateway("restore", file, new).err
    assert list(new.iterdir()) == []
