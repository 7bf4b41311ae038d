"""Importing parties from a CSV file."""

from gateway.channels.ssh_keys import create_key_pair
from tests.support.files import A, B, C, D, E


def test_parties_are_imported_all_or_none(offices, tmp_path):
    office, path = offices("at-ch-2011", traders=[A]), tmp_path / "parties.csv"
    create_key_pair(tmp_path / "key")
    header = "EIC;Name;Admitted;Guarantee;Related to;Email;SSH key\n"
    good = (
        f"{B};Müller & "
        f"Söhne;yes;50000,50;{C};;key.pub\n{C};Crest;no;;;Desk@example.com;\n{A};;;7;;;\n"
    )
    for rows, faults in (
        (
            f"{D};D;maybe;;;;\n{E};E;;50,005;;;\n{B};B;;;;;\n",
            ["5: admitted is", "6: guarantee is", "7: 11X"],
        ),
        (
            f"{D[:-1]}X;D;;;;;\n{E};;;;;;\n",
            ["5: 11XEXAMPLE-D---X has a wrong check", "6: A party's name"],
        ),
    ):
        path.write_text(header + good + rows)
        message = office.refused("party", "import", path)
        assert [f"line {fault}" in message for fault in faults] == [True] * len(faults), message
    assert len(office.json("party", "list")) == 3

    path.write_bytes((header + good).encode("utf-8-sig"))
    assert office.do("party", "import", path).out == "Parties: 2 added, 1 updated.\n"
    shown = {party: office.json("party", "show", party) for party in (A, B, C)}
    assert [(x["name"], x["admitted"], x["guarantee"], x["channel"]) for x in shown.values()] == [
        ("Trader A", True, "7.00", "folder"),
        ("Müller & Söhne", True, "50000.50", "folder"),
        ("Crest", False, "0.00", "mail"),
    ]
    assert (shown[C]["related_to"], len(shown[B]["ssh_keys"])) == ([B], 1)
    assert (office.home / "inbox" / B).is_dir()


def test_importing_again_undoes_no_admission(offices, tmp_path):
    office, path = offices("at-ch-har", traders=()), tmp_path / "parties.csv"
    path.write_text(f"eic,name,admitted\n{E},Newcomer,no\n")
    office.do("party", "import", path)
    office.do(
        "party", "admit", E, "--meets", "agreement", "--meets", "solvent", "--meets", "account"
    )
    office.do("party", "import", path)
    assert office.standings(E) == ["admitted"]
