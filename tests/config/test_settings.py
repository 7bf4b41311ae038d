"""An office's configuration: what is read, and what is refused."""

import shutil

import pytest

from tests.support import oracle
from tests.support.files import MARCH, OFFICE, A, E, bid, lot


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("config", "max_file_mb", "max_file_mg", "documents.max_file_mg is not a setting. Did you"),
        ("config", "= 1000", '= "soon"', "folder.settle_ms cannot be 'soon'. It should be"),
        ("config", f'eic = "{OFFICE}"', "", "office.eic is missing"),
        ("config", OFFICE, "10XTIELINE-----T", "office.eic: 10XTIELINE-----T has a wrong check"),
        ("config", OFFICE, E, "office.eic is"),
        ("config", '"127.0.0.1"', '"127.0.0..1"', "sftp.host: '127.0.0..1' is not a host"),
        ("config", "[sftp]", "[sftp", "not valid TOML"),
        ("config", '["at-ch-2011"]', '["at-si"]', "office.rulebooks names 'at-si'"),
        ("config", 'country = "AT"', 'country = "CH"', "vat has no rate for AT"),
        ("config", "# official_schemas", "official_schemas", "documents.official_schemas names"),
        ("rulebook", "earliest-first", "dice", "clearing.ties cannot be 'dice'. It should be"),
        ("rulebook", 'long_term_gate = "08:00"', "", "nomination.long_term_gate is missing"),
        ("rulebook", '"08:00"', '"15:00"', "long_term_gate must be earlier than daily_gate"),
        ("rulebook", 'leading_zone = "AT"', 'leading_zone = "SI"', "leading_zone must be AT or CH"),
        ("rulebook", "tso_name", "tso_nam", "areas[1].tso_nam is not a setting"),
    ],
    ids=range(15),
)
def test_a_bad_config_names_the_file_the_key_and_the_fix(bare_office, file, old, new, words):
    path = getattr(bare_office, file)
    bare_office.edit(path, old, new)
    waiting = bare_office.drop(A, "x")
    message = bare_office.refused("run", "--once")
    assert path.name in message
    assert words in message
    assert waiting.exists()


def test_an_open_auction_keeps_its_vat_rate_in_the_config(bare_office):
    bare_office.open_auction()
    bare_office.edit(bare_office.rulebook, 'collecting_zone = "AT"', 'collecting_zone = "CH"')
    bare_office.edit(bare_office.config, 'country = "AT"', 'country = "CH"')
    assert f"no rate for AT, where the open auction {MARCH}" in bare_office.refused("run", "--once")


def test_official_schemas_that_do_not_load_are_refused(bare_office, tmp_path):
    (tmp_path / "xsd").mkdir()
    bare_office.edit(
        bare_office.config, '# official_schemas = "entsoe-xsd"', 'official_schemas = "../xsd"'
    )
    assert "holds no XSD files" in bare_office.refused("run", "--once")
    shutil.copy(oracle.ROOT / "schemas" / "cim-bid-7.1.xsd", tmp_path / "xsd")
    assert "with its code lists" in bare_office.refused("run", "--once")


def test_a_config_saved_on_windows_is_read(office):
    office.config.write_bytes(office.config.read_text().replace("\n", "\r\n").encode("utf-16"))
    assert office.send(A, "x").codes == ["A02", "A94"]


def test_validation_uses_the_official_schemas_when_they_are_named(bare_office, shared, tmp_path):
    folder = shutil.copytree(oracle.OFFICIAL, tmp_path / "xsd", copy_function=shutil.copyfile)
    bare_office.edit(folder / "iec62325-451-3-bidDocument_v7_1.xsd", 'value="60"', 'value="30"')
    bare_office.edit(
        bare_office.config, '# official_schemas = "entsoe-xsd"', 'official_schemas = "../xsd"'
    )
    bare_office.open_auction()
    assert bare_office.send(A, bid(A, lot("B1", 1, 1), name="X" * 31)).codes == ["A02", "A94"]
    assert bare_office.send(A, bid(A, lot("B1", 1, 1), name="X" * 30)).codes == ["A01"]
