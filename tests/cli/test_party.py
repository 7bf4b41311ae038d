"""`gateway party add`, `show` and `update`."""

from tests.support.files import OFFICE, A, B, E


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
