"""The operator's commands, the clock and the configuration."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from tests.support import oracle
from tests.support.files import APG, MARCH, OFFICE, SWISSGRID, A, B, E, bid, lot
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


def test_the_simulated_clock_stands_and_never_goes_back(office):
    office.do("party", "list", now="2027-07-01T12:00")
    assert "never goes back" in office.refused("run", "--once", now="2027-07-01T09:59Z")
    assert office.send(A, "x").one("ACK")["createdDateTime"] == "2027-07-01T10:00:00Z"
    for wrong in ("tomorrow", "2027-10-31T02:30", "2028-03-26T02:30"):
        assert office.call("run", "--once", now=wrong).code == 2
    office.run("2027-10-31T02:30+01:00")


def test_a_real_clock_cannot_be_set(tmp_path):
    office = Office.found(tmp_path / "real", traders=[A], simulated=False)
    assert "--simulated-clock" in office.refused("run", "--once", now="2127-01-01T00:00")
    office.create("Y", "2190", 10, "2020-01-01T00:00", "2189-11-01T12:00")
    assert office.send(A, bid(A, lot("B1", 1, 1, "Y", "2190"), period="2190")).codes == ["A01"]
    office.audit()


def test_parties_are_added_shown_and_changed(office):
    office.do("party", "add", E, "--name", "Žár [b]", "--related-to", A, "--guarantee", "50000")
    shown = office.json("party", "show", E)
    assert (shown["admitted"], shown["guarantee"], shown["related_to"]) == (False, "50000.00", [A])
    assert office.json("party", "show", A)["related_to"] == [E]
    assert "Žár [b]" in office.do("party", "list").out
    office.do("party", "update", E, "--related-to", "", "--email", "Desk@example.com")
    shown = office.json("party", "show", E)
    assert (shown["related_to"], shown["email"], shown["name"]) == (
        [],
        "desk@example.com",
        "Žár [b]",
    )
    assert f"belongs to {E}" in office.refused("party", "update", B, "--email", "desk@example.com")


def test_auctions_and_rights_are_listed_and_shown(office):
    cai = office.award({A: 10})[A]
    (listed,) = office.json("auction", "list")
    assert (listed["status"], listed["allocated"], listed["price"]) == ("cleared", [10], ["2.00"])
    bids = office.json("auction", "show", listed["id"])["bids"]
    assert [each["awarded"] for each in bids] == [[10], [0]]
    (right,) = office.json("rights", "--cai", cai)
    assert [(m["from"], m["to"], m["mw"]) for m in right["movements"]] == [("auction", A, "10")]
    for call in (["rights"], ["rights", "--cai", cai], ["rights", A, "--day", "2027-03-28"]):
        assert cai in office.do(*call).out
    assert office.do("rights", B).out == "No rights.\n"
    for call in (["auction", "show", "X"], ["rights", "--cai", "X"], ["statement", E]):
        assert "There is no" in office.refused(*call)
    assert "partly-accepted" in office.refused("message", "list", "--verdict", "good")


def test_a_refused_party_is_not_stored(office, tmp_path):
    (tmp_path / "key").write_text("ssh-ed25519 nonsense")
    for arguments, words in [
        ((A,), "already a party"),
        ((OFFICE,), "office's own"),
        (("11XEXAMPLE-E---F",), "check character"),
        (("../outside",), "not an EIC"),
        ((E, "--related-to", "11XNOBODY"), "not a party"),
        ((E, "--channel", "mail"), "no mail address"),
        ((E, "--email", "a b"), "not a mail address"),
        ((E, "--ssh-key", tmp_path / "key"), "line 1: not an OpenSSH public key"),
        ((E, "--ssh-key", office.home / "data" / "ssh_host_ed25519_key"), "private key"),
    ]:
        assert words in office.refused("party", "add", *arguments, "--name", "X")
    assert len(office.json("party", "list")) == 6


def test_an_auction_that_cannot_be_held_is_refused(office, auction):
    terms = {"--direction": "AT-CH", "--period": "2027-04", "--offered": "10"}
    terms |= {"--opens": "2027-03-01T12:00", "--closes": "2027-03-08T12:00"}
    for name, change, code, words in [
        (MARCH, {}, 1, "already exists"),
        ("a/b", {}, 1, "up to 35"),
        ("X", {"--direction": "AT-SI"}, 1, "serves AT-CH, CH-AT"),
        ("X", {"--product": "peak"}, 1, "sells base"),
        ("X", {"--closes": "2027-03-01T12:00"}, 1, "later than --opens"),
        ("X", {"--closes": "2027-04-02T12:00"}, 1, "after delivery starts"),
        ("X", {"--opens": "2027-01-01", "--closes": "2027-01-02"}, 1, "has passed"),
        ("X", {"--period": "2027-03-28", "--offered": "1," * 23 + "1"}, 1, "23 hours"),
        ("X", {"--period": "2027-03-09", "--closes": "2027-03-08T14:30"}, 1, "no time to nominate"),
        ("X", {"--offered": "-5"}, 2, "whole MW"),
        ("X", {"--period": "March"}, 2, "not a period"),
    ]:
        options = [word for pair in (terms | change).items() for word in pair]
        result = office.call("auction", "create", name, *options)
        assert (result.code, words in result.err) == (code, True), result.err
    assert [(each["id"], each["status"]) for each in office.json("auction", "list")] == [
        (MARCH, "open")
    ]
    assert office.json("deadline", "list")[0]["due"] == "2027-02-15T11:00:00Z"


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


def test_an_auction_that_closes_after_its_first_gate_draws_an_alert(office):
    office.create(MARCH, "2027-03", 10, "2027-02-20", "2027-02-28T12:00", now="2027-02-20")
    assert "cannot use it" in office.json("alert", "list")[0]["text"]
    office.send(A, bid(A, lot("B1", 10, 1)))
    office.run("2027-02-28T12:00")
    assert office.news(A).one("RGT").series[0].mw == [0] * 24 + [10] * 719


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


@pytest.mark.sqlite
def test_a_database_of_a_newer_release_is_refused(bare_office):
    with closing(sqlite3.connect(bare_office.home / "data" / "office.db")) as db, db:
        db.execute("UPDATE alembic_version SET version_num = '9999'")
    assert "newer release" in bare_office.refused("party", "list")


@pytest.mark.sqlite
def test_a_damaged_database_is_named(bare_office):
    (bare_office.home / "data" / "office.db").write_text("not a database, " * 100)
    assert "file is not a database" in bare_office.refused("audit", "verify")


def commands(*path):
    text = gateway(*path, "--help").out
    yield path, text
    listing = text.partition("Commands:\n")[2].partition("\n\n")[0]
    for line in listing.splitlines():
        yield from commands(*path, line.split()[0])


def test_every_help_text_has_an_example():
    found = dict(commands())
    assert {("run",), ("party", "add"), ("audit", "verify")} <= found.keys()
    for path, text in found.items():
        assert " ".join(path) in text.partition("Examples:")[2].strip() != "", path


@pytest.mark.parametrize(
    "call", [["run"], ["party", "add"], ["nonsense"], ["rights", "--day", "x"]]
)
def test_a_wrong_call_exits_with_2(bare_office, call):
    assert bare_office.call(*call).code == 2
