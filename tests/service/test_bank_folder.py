"""Statements that appear in the watched folder."""

import pytest

from tests.support.bank import alerts, camt, entry, papers, transfer, with_accounts, zipped
from tests.support.files import A, B
from tests.support.servers import serving, wait_for

FIRST, SECOND, TODAY = "AT-2027-00001", "AT-2027-00002", "2027-02-15"


@pytest.fixture
def office(offices):
    """A owes APG 8,916.00 and B 891.60."""
    office = with_accounts(offices("at-ch-2011"))
    office.sell({A: 10, B: 1}, "AT-CH", price="1.00", pay=False)
    return office


def files(office):
    folder = office.home / "bank"
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())


@pytest.mark.both_databases
def test_a_run_books_good_files_and_keeps_bad_ones_with_their_cause(office):
    folder = office.home / "bank"
    good = camt(entry("8916.00", TODAY, transfer(FIRST)))
    other = camt(entry("891.60", TODAY, transfer(SECOND)), name="S2")
    half_good = zipped({"1.xml": other, "2.xml": good[:-40]})
    (folder / "a.zip").write_bytes(half_good)
    (folder / "b.xml").write_text(good)
    (folder / "c.xml.part").write_text(other)
    (folder / "d.xml").write_text(other.replace(TODAY, "2027-02-16"))
    office.run()
    assert papers(office, "open") == ["0.00", "891.60"]
    assert files(office) == ["c.xml.part", "d.xml", "imported/b.xml", "refused/a.zip"]
    assert (folder / "refused/a.zip").read_bytes() == half_good
    assert "a.zip: 2.xml: Line 6" in alerts(office)
    assert "booked on 2027-02-16, which is yet to come" in alerts(office)

    (folder / "b.xml").write_text(good)
    (folder / "old").mkdir()
    office.run("2027-02-16T08:00")
    assert papers(office, "open") == ["0.00", "0.00"]
    assert len(office.json("bank", "list", "--all")) == 2
    assert files(office)[1:4] == ["imported/b-2.xml", "imported/b.xml", "imported/d.xml"]
    assert "yet to come" not in alerts(office)
    assert "not well-formed" in alerts(office)
    assert "old is not a plain file" in alerts(office)


def test_the_service_imports_a_statement_once_it_is_written_whole(office):
    text = camt(entry("8916.00", TODAY, transfer(FIRST)))
    with (office.home / "bank/slow.xml").open("w") as slow:
        slow.write(text[:200])
        slow.flush()
        with serving(office):
            (office.home / "bank/empty.xml").touch()
            wait_for(lambda: "refused/empty.xml" in files(office))
            slow.write(text[200:])
            slow.close()
            wait_for(lambda: "imported/slow.xml" in files(office))
    assert papers(office, "open") == ["0.00", "891.60"]


def test_the_folder_is_watched_only_by_a_setting_and_is_nobody_elses(bare_office):
    office = bare_office
    office.edit(office.config, 'folder = "bank"', 'folder = "inbox/bank"')
    assert "bank.folder overlaps" in office.refused("run", "--once")
    office.edit(office.config, 'folder = "inbox/bank"', "")
    (office.home / "bank").mkdir(exist_ok=True)
    (office.home / "bank/a.xml").touch()
    office.run()
    assert files(office) == ["a.xml"]
