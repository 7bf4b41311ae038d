"""From application to deregistration; memberships and partnerships; the CSV import."""

import pytest

from gateway.channels.ssh_keys import create_key_pair
from tests.support.files import APG, ELES, MARCH, A, B, C, D, E, series

WHY = ("--reason", "It broke the rules")


def standings(office, party):
    return [border["standing"] for border in office.json("party", "show", party)["borders"]]


def told(office, party):
    return " ".join(each["Details/text"] for each in office.news(party).tagged("NOT"))


def test_admission_needs_every_requirement_of_that_rulebook(offices):
    office = offices("at-ch-2011", "cz-sk-2005", traders=[B])
    office.open_auction()
    office.open_auction("CZ", direction="CZ-SK")
    office.do("party", "add", E, "--name", "Newcomer")
    assert "standing is none" in office.refused("party", "refuse", E, *WHY)
    assert "no requirement" in office.refused("party", "apply", E, "--meets", "charm")
    office.do("party", "apply", E, "--rulebook", "at-ch-2011", "--meets", "form")
    assert "still needs: no insolvency" in told(office, E)
    assert office.bid(E, MARCH, (1, 1))[:2] == ["A02", "A05"]

    admit = ("party", "admit", E, "--meets", "solvent", "--meets", "direct-debit")
    assert office.refused(*admit).count("lacks") == 2
    office.do("party", "update", E, "--balance-group-in", "CH")
    office.do(
        "party", "join", E, "--balance-group", B, "--from", "2027-03", "--rulebook", "at-ch-2011"
    )
    met = {each["key"]: each["met"] for each in office.json("party", "requirements", E)}
    assert [key for key in met if not met[key]] == ["solvent", "direct-debit", "grid-access"]
    office.do(*admit)
    assert standings(office, E) == ["admitted", "none"]
    assert [each["mRID"] for each in office.news(E).tagged("SPC")] == [MARCH]
    assert (office.bid(E, MARCH, (1, 1)), office.bid(E, "CZ", (1, 1))) == (["A01"], ["A02", "A05"])

    office.do("party", "apply", E)
    office.do("party", "refuse", E, "--reason", "No access agreement")
    assert "CZ-SK is refused. The reason: No access agreement" in told(office, E)
    assert standings(office, E) == ["admitted", "refused"]


@pytest.mark.parametrize(
    ("name", "keys", "zones"),
    [
        ("at-si-2010", "form acceptance solvent payment-authority", ["SI"]),
        ("fr-de", "form acceptance guarantee-fr guarantee-de", ["FR", "DE"]),
        ("cz-sk-2005", "", ["CZ"]),
        ("at-ch-har", "agreement solvent account", []),
    ],
)
def test_each_rulebooks_requirements(offices, name, keys, zones):
    office = offices(name, traders=())
    office.do("party", "add", E, "--name", "Newcomer")
    assert office.refused("party", "admit", E).count("lacks") == len(keys.split()) + len(zones)
    office.do(
        "party", "update", E, *(word for zone in zones for word in ("--balance-group-in", zone))
    )
    office.do("party", "admit", E, *(word for key in keys.split() for word in ("--meets", key)))
    assert standings(office, E) == ["admitted"]


def test_a_suspension_voids_open_bids_and_can_end_by_itself(office, auction):
    for party in (A, B):
        office.bid(party, auction, (10, 2))
        office.do("party", "suspend", party, *WHY, "--until", "2027-02-12T00:00")
    assert "suspended from the auctions on AT-CH until 2027-02-12" in told(office, A)
    assert "stays suspended" in office.do("party", "update", A, "--admitted").err
    assert office.bid(A, auction, (10, 2)) == ["A02", "A05"]
    assert office.bid(A, auction, (10, 2), now="2027-02-12T00:00") == ["A01"]
    office.close_auction()
    assert [each["party"] for each in office.json("auction", "show", auction)["bids"]] == [A]


def test_an_excluded_party_keeps_its_rights_and_returns_without_debts(offices):
    office = offices("at-si-2010")
    cai = office.sell({A: 10}, "AT-SI")[A]
    office.open_auction("APRIL", "2027-04", 10, "SI-AT")
    office.bid(A, "APRIL", (11, 1))
    office.close_auction("2027-04")
    assert "--approved-by" in office.refused("party", "exclude", A, *WHY)
    office.do("party", "exclude", A, *WHY, "--approved-by", ELES)
    day = "2027-03-20"
    assert office.nominate(A, series("S", cai, 10, day, direction="AT-SI"), day=day) == ["A01"]
    assert "owes 8784.00 EUR" in office.refused("party", "readmit", A)  # 10 MW x 720 h, and 22 %
    office.pay_all()
    office.do("party", "readmit", A)
    assert standings(office, A) == ["admitted"]


def test_under_fr_de_a_suspended_party_cannot_nominate(offices):
    office = offices("fr-de", any_size=True)
    line = series("S", office.sell({A: 10}, "DE-FR")[A], 10, direction="DE-FR")
    office.do("party", "suspend", A, *WHY)
    assert office.nominate(A, line) == ["A02", "A05"]
    office.do("party", "readmit", A)
    assert office.nominate(A, line) == ["A01"]


def test_deregistration_needs_no_rights_and_no_debts(office):
    office.award({A: 10}, "2027-03-10", pay=False)
    assert "holds 11XEXAMPLE-A---Y-D270310-1 and it owes 576.00" in office.refused(
        "party", "deregister", A
    )
    office.run("2027-03-11T00:00")
    assert "holds" not in office.refused("party", "deregister", A)
    office.pay_all()
    office.do("party", "deregister", A)
    assert (standings(office, A), office.json("party", "show", A)["admitted"]) == (
        ["deregistered"],
        False,
    )
    office.news(A)
    office.open_auction("MAY", "2027-05")
    assert office.news(A) == []
    assert "lacks" in office.refused("party", "admit", A)
    assert "is a TSO" in office.refused("party", "apply", APG)


def test_membership_needs_five_working_days_notice(office):
    def join(month, *more):
        return "party", "join", A, "--balance-group", B, "--from", month, *more

    # Before 1 January 2028 the 31st and the 24th are no working days, so the fifth is the 23rd.
    assert "due before 2027-12-23 12:00" in office.refused(*join("2028-01"), now="2027-12-23T12:00")
    office.do(*join("2028-01", "--received", "2027-12-23T11:59"))
    office.do("party", "join", A, "--balance-group", C, "--from", "2028-03", "--until", "2028-06")
    office.do("party", "leave", A, "--from", "2028-05")
    listed = office.json("party", "show", A)["arrangements"]
    assert [(x["zone"], x["nominator"], x["from"], x["until"]) for x in listed] == [
        ("AT", B, "2028-01", "2028-02"),
        ("AT", C, "2028-03", "2028-04"),
    ]
    assert "no longer nominates" in told(office, B)
    office.do("party", "add", E, "--name", "No balance group")
    assert "no balance group in AT" in office.refused(
        "party", "join", A, "--balance-group", E, "--from", "2028-08"
    )
    assert "no 1:1" in office.refused(
        "party", "partner", A, "--zone", "AT", "--with", B, "--from", "2028-08"
    )
    assert office.call(*join("2028-08-01")).code == 2


def test_a_partnership_is_exclusive_and_needs_notice(offices):
    office = offices("cz-sk-2005")

    def partner(party, other, month):
        return "party", "partner", party, "--zone", "CZ", "--with", other, "--from", month

    office.do(*partner(A, B, "2027-03"), now="2027-02-22T23:00")
    assert "was due" in office.refused(*partner(C, D, "2027-03"), now="2027-02-23T00:00")
    assert "exclusive" in office.refused(*partner(C, B, "2027-05"))
    office.do("party", "leave", B, "--from", "2027-05")
    office.do(*partner(C, B, "2027-05"))
    assert [x["until"] for x in office.json("party", "show", A)["arrangements"]] == ["2027-04"] * 2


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
            f"{D};D;maybe;;;;\n{E};E;;50.000;;;\n{B};B;;;;;\n",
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
    assert standings(office, E) == ["admitted"]


def test_an_exclusion_does_not_run_out_while_there_are_debts(offices):
    office = offices("at-ch-har")
    office.sell({A: 10}, "AT-CH", pay=False)
    office.do("party", "exclude", A, *WHY, "--until", "2027-02-20")
    assert "cannot be readmitted" in office.run("2027-02-20").err
    assert standings(office, A) == ["excluded"]
