"""A restored office never uses a number again that may have gone out."""

import os
import shutil
import tarfile
import time
from datetime import UTC, date, datetime
from pathlib import Path

import pytest

from gateway.config.home import Home
from gateway.service.runner import Runner
from gateway.store import invoices, restores
from tests.support.files import APG, MARCH, A, B, order, schedule, series
from tests.support.office import Office, gateway
from tests.support.real_clock import RealClockOffice
from tests.support.replies import Reply


def restored(file, home, *options):
    result = gateway("restore", file, home, *options)
    assert result.code == 0, result.err
    office = Office(home)
    office.known = set(sent(office))
    return office


def sent(office):
    """The documents in the outbox folders, by their names."""
    paths = office.home.glob("outbox/*/[0-9]*.xml")
    return {path.name: Reply(path.name, path.read_bytes()) for path in paths}


def go_on(office, mw):
    """A changed auction, its result, an invoice, a nomination and a curtailment."""
    office.do("auction", "postpone", MARCH, "--closes", "2027-02-15T13:00", "--reason", f"{mw}")
    office.bid(A, MARCH, (mw, "4.10"))
    office.bid(B, MARCH, (100, "2.00"))
    office.run("2027-02-15T13:00")
    office.pay_all()
    cai = office.cai(A, MARCH)
    assert office.nominate(A, series("S1", cai, mw), now="2027-03-08T12:00") == ["A01"]
    office.run("2027-03-09T18:00")
    assert office.send(APG, order(5)).codes == ["A01"]


def numbers(office):
    """Whatever identifies something that the office has sent since the backup."""
    found = {each["number"] for each in office.json("invoice", "list")} | {office.cai(A, MARCH)}
    for name, document in sent(office).items():
        if name not in office.known:
            party, revision = name.split("_")[2], name.split("_")[4]
            found.add(name)
            if "_INV_" not in name and "_NOT_" not in name:
                found.add((party, document["mRID"], None if "_ACK_" in name else revision))
    return found


def netted_revisions(office):
    files = [each for name, each in sent(office).items() if name.startswith(f"20270310_SOS_{APG}")]
    return sorted(int(each["revisionNumber"]) for each in files)


def test_no_number_comes_twice_however_often_a_backup_is_restored(offices, tmp_path):
    office = offices("at-ch-2011", any_size=True)
    office.open_auction()
    office.do("backup", file := tmp_path / "backup.tar.gz")
    office.known = set(sent(office))
    restored(file, tmp_path / "trial", "--trial")
    first, second = (restored(file, tmp_path / name) for name in ("first", "second"))
    (tmp_path / "elsewhere").mkdir()
    copy = shutil.copy(file, tmp_path / "elsewhere")
    third = restored(copy, tmp_path / "third", "--earlier-restores", 2)

    used = set()
    for n, each in enumerate((office, first, second, third)):
        go_on(each, 20 + n)
        assert used.isdisjoint(numbers(each))
        used |= numbers(each)
        assert netted_revisions(each) == [
            100 * n + count for count in (1, 2, 3)
        ]  # two gates, a cut
        assert each.json("invoice", "list")[0]["number"] == f"AT-2027-{n}0001"
    second.audit()


def test_a_backup_of_the_last_release_explains_its_gap_to_the_accountant(tmp_path):
    """The release's backup is its database and its config folder. This one is 100 hours old."""
    shutil.unpack_archive(Path(__file__).parents[1] / "product/offices/0005.tar.xz", tmp_path / "a")
    made = time.time() - 100.5 * 3600
    os.utime(tmp_path / "a/data/office.db", (made, made))
    with tarfile.open(file := tmp_path / "backup.tar.gz", "w:gz") as archive:
        for path in (tmp_path / "a/data/office.db", *tmp_path.glob("a/config/**/*.toml")):
            archive.add(path, path.relative_to(tmp_path / "a"))
    office = restored(file, tmp_path / "b")
    assert "After AT-2027-00001 comes AT-2027-110002." in office.json("alert", "list")[-1]["text"]

    day = "2027-03-11"
    (right,) = office.json("rights", A)
    assert right["cai"] == f"{A}-M270301-1"
    assert office.send(A, schedule(A, series("S1", right["cai"], 40, day), day=day)).codes == [
        "A01"
    ]
    office.create("MAY", "2027-05", 1, "2027-03-10", "2027-03-11")
    office.bid(A, "MAY", (2, "1.00"), now="2027-03-10T12:00")
    office.run("2027-03-11")
    assert office.json("invoice", "list")[-1]["number"] == "AT-2027-110002"
    number = 110_000 + len(office.json("auction", "list"))
    assert office.cai(A, "MAY") == f"{A}-M270501-{number}"
    office.audit()


def test_on_the_real_clock_later_years_begin_at_one_again(tmp_path, monkeypatch):
    year = datetime.now(UTC).year + 1
    office = RealClockOffice.found_at(
        f"{year}-06-01T12:00", tmp_path / "a", monkeypatch, traders=()
    )
    office.do("backup", file := tmp_path / "backup.tar.gz")
    twin = restored(file, tmp_path / "b")
    with Runner(Home(twin.home)) as runner, runner.database.reading() as db:
        assert invoices.number_of(db, f"AT-DD-{year}", 1) == f"AT-DD-{year}-10001"
        assert invoices.number_of(db, f"AT-{year + 1}", 1) == f"AT-{year + 1}-00001"
        assert [restores.revision(db, 1, date(year + n, 1, 1)) for n in (1, 3)] == [101, 1]


@pytest.mark.parametrize(("earlier", "revision"), [(7, 805), (8, 825), (16, 985), (99, 999)])
def test_a_revision_keeps_its_three_digits(tmp_path, earlier, revision):
    Office.found(tmp_path / "a", traders=()).do("backup", file := tmp_path / "backup.tar.gz")
    twin = restored(file, tmp_path / "b", "--earlier-restores", earlier)
    with Runner(Home(twin.home)) as runner, runner.database.reading() as db:
        assert restores.revision(db, 5, date(2027, 3, 1)) == revision
