"""`gateway init`."""

import shutil

import pytest

from tests.support import oracle
from tests.support.files import APG, OFFICE, SWISSGRID, E
from tests.support.office import Office, gateway

INIT = ("--eic", OFFICE, "--rulebook", "at-ch-2011")


def test_a_new_office_has_its_tsos_as_parties(tmp_path):
    office = Office.found(tmp_path / "new", traders=())
    parties = [
        (each["eic"], each["role"], each["channel"]) for each in office.json("party", "list")
    ]
    assert parties == [(APG, "tso", "folder"), (SWISSGRID, "tso", "folder")]
    assert (office.home / "inbox" / APG).is_dir()
    assert "already an office" in gateway("init", office.home, *INIT).err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--eic", "10XTIELINE-----T", "--rulebook", "at-ch-2011"), "check character"),
        (("--eic", OFFICE, "--rulebook", "at-xx"), "at-ch-2011"),
    ],
)
def test_a_refused_init_leaves_nothing(tmp_path, arguments, words):
    result = gateway("init", tmp_path / "new", *arguments)
    assert (result.code, list(tmp_path.iterdir())) == (1, [])
    assert words in result.err


def test_init_in_a_checkout_keeps_the_other_settings(tmp_path):
    shutil.copytree(oracle.ROOT / "config", tmp_path / "config")
    office = Office(tmp_path)
    office.edit(office.config, "max_file_mb = 20", "max_file_mb = 3")
    assert "gateway init" in office.refused("party", "list")
    assert gateway("init", tmp_path, "--eic", E, "--rulebook", "at-ch-2011").code == 0
    assert f'eic = "{E}"' in office.config.read_text()
    assert "max_file_mb = 3" in office.config.read_text()
