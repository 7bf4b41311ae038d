"""`gateway rulebook diff` and `upgrade`, in offices that earlier releases have left."""

import json
import shutil
from pathlib import Path

import pytest

from gateway.config.corrections.comparison import RELEASED
from gateway.config.corrections.differences import values_of
from tests.support.files import A, B, rights, share
from tests.support.office import Office, gateway

OFFICES = Path(__file__).parents[1] / "product" / "offices"


def stored(tmp_path, stored_format):
    shutil.unpack_archive(OFFICES / f"{stored_format}.tar.xz", tmp_path)
    return Office(tmp_path)


def keys(office, kind):
    return [each["key"] for report in office.json("rulebook", "diff") for each in report[kind]]


def config_files(office):
    return {path.name: path.read_bytes() for path in office.rulebook.parent.iterdir()}


def doctors_word(office):
    findings = json.loads(office.call("doctor", "--json").out)
    return next(each["detail"] for each in findings if each["check"].startswith("rulebook"))


@pytest.mark.parametrize("stored_format", ["0002", "0004", "0005"])
def test_an_unedited_copy_gets_every_correction(tmp_path, stored_format):
    office = stored(tmp_path, stored_format)
    assert keys(office, "own_edits") == keys(office, "conflicts") == []
    office.do("rulebook", "upgrade")
    shipped = gateway("rulebook", "show", "at-ch-2011").out
    assert values_of(office.rulebook.read_text()) == values_of(shipped)
    assert "has every correction" in office.do("rulebook", "upgrade").out
    assert office.json("audit", "replay")["valid"]


def test_an_upgrade_keeps_own_edits_enters_the_journal_and_can_be_undone(tmp_path):
    """The rulebook of format 0001 has no transfers."""
    office = stored(tmp_path, "0001")
    office.do("party", "add", B, "--name", "Brook", "--admitted")
    office.edit(office.rulebook, 'daily_gate = "14:30"', 'daily_gate = "14:15"  # agreed with APG')
    office.run()
    before = config_files(office)
    assert keys(office, "own_edits") == ["nomination.daily_gate"]
    assert "transfer" in keys(office, "corrections")
    shown = office.do("rulebook", "diff", "at-ch-2011").out
    assert 'your copy:    "14:15"\n    this release: "14:30"' in shown
    assert doctors_word(office).startswith("warning: lacks")

    entries = office.json("audit", "verify")["entries"]
    assert "would apply" in office.do("rulebook", "upgrade", "--dry-run").out
    assert config_files(office) == before
    assert office.json("audit", "verify")["entries"] == entries

    office.do("rulebook", "upgrade")
    assert office.json("audit", "verify")["entries"] == entries + 1
    assert 'daily_gate = "14:15"  # agreed with APG' in office.rulebook.read_text()
    assert (keys(office, "corrections"), keys(office, "own_edits")) == (
        [],
        ["nomination.daily_gate"],
    )
    assert doctors_word(office) == "has every correction"
    (right,) = office.json("rights", A)
    notice = rights(A, "A21", share(A, right["cai"], 5, "2027-03-20", B))
    assert office.send(A, notice).codes == ["A01"]

    (backup,) = office.rulebook.parent.glob("*.before-*")
    backup.replace(office.rulebook)
    assert config_files(office) == before
    second = rights(A, "A21", share(A, right["cai"], 5, "2027-03-21", B), name="SECOND")
    assert office.send(A, second).codes == ["A02", "A59"]
    office.audit()


def test_a_conflict_stops_every_rulebook_until_the_operator_decides(tmp_path):
    office = Office.found(tmp_path / "office", rulebooks=["at-ch-2011", "fr-de"])
    folder = office.home / "config" / "rulebooks"
    shutil.copyfile(RELEASED / "0002" / "fr-de.toml", folder / "fr-de.toml")
    own = '\n[transfer]\narticle = "13.1"\ndeadline = { days = 5, at = "12:00" }\n'
    (folder / "at-ch-2011.toml").write_text(
        (RELEASED / "0001" / "at-ch-2011.toml").read_text() + own
    )
    before = config_files(office)
    key = "transfer.deadline.days"
    assert key in keys(office, "conflicts")
    assert "warning: lacks" in office.do("doctor").out  # and it exits with 0

    for call in (["upgrade"], ["upgrade", "--dry-run"]):
        said = office.refused("rulebook", *call)
        assert f"{key}. You have set it to 5, and this release has set it to 3" in said
    assert "lists no such key" in office.refused("rulebook", "upgrade", "--keep", "transfer.day")
    assert "It has at-ch-2011, fr-de" in office.refused("rulebook", "upgrade", "cz-sk-2005")
    settings = office.home / "config" / "office.toml"
    keep = [word for each in keys(office, "conflicts") for word in ("--keep", each)]
    office.edit(settings, '"bgb"', '"other"')
    assert "no rate for 'bgb'" in office.refused("rulebook", "upgrade", *keep)
    office.edit(settings, '"other"', '"bgb"')
    (folder / ".fr-de.toml.tmp").mkdir()  # so the second file cannot be written
    assert ".fr-de.toml.tmp" in office.refused("rulebook", "upgrade", *keep)
    (folder / ".fr-de.toml.tmp").rmdir()
    assert config_files(office) == before

    office.do("rulebook", "upgrade", *keep)
    assert keys(office, "corrections") == keys(office, "conflicts") == []
    assert key in keys(office, "own_edits")


def test_an_edit_that_contradicts_a_correction_is_refused(tmp_path):
    """The daily auction, which is added, would close after this nomination gate."""
    office = stored(tmp_path, "0001")
    office.edit(office.rulebook, 'daily_gate = "14:30"', 'daily_gate = "09:00"')
    before = config_files(office)
    assert "daily.closes must lie between" in office.refused("rulebook", "upgrade")
    assert config_files(office) == before


def test_a_file_is_compared_only_with_an_edition_of_its_own_rulebook(tmp_path):
    text, file = gateway("rulebook", "show", "at-si-2010").out, tmp_path / "own.toml"
    for own in (text.replace("at-si-2010", "mine"), text.replace("SI", "HR")):
        file.write_text(own.replace("10YHR-ELES", "10YSI-ELES").replace("10XHR-ELES", "10XSI-ELES"))
        (report,) = json.loads(gateway("rulebook", "diff", file, "--json").out)
        assert (report["ships"], report["corrections"], report["own_edits"]) == (False, [], [])
    file.write_text(text.replace('edition = "0', 'edition = "9'))
    result = gateway("rulebook", "diff", file)
    assert (result.code, "knows no edition 9" in result.err) == (1, True)
    assert "is not an office" in gateway("--home", tmp_path, "rulebook", "diff").err
