"""Statements in, and direct debits out."""

import pytest
from lxml import etree

from tests.support import oracle
from tests.support.bank import (
    ACCOUNTS,
    PARTY_IBAN,
    alerts,
    assert_official,
    balances,
    camt,
    entry,
    load,
    papers,
    saved,
    standing,
    transfer,
    with_accounts,
)
from tests.support.files import ELES, A, B, series
from tests.support.replies import Node

FIRST, SECOND, TODAY = "AT-2027-00001", "AT-2027-00002", "2027-02-15"
MANDATE = ("--iban", PARTY_IBAN, "--mandate", "M-1", "--mandate-signed", "2026-11-02")


@pytest.fixture
def office(offices):
    """A owes APG 8,916.00 and B 891.60, due on 22 February."""
    office = with_accounts(offices("at-ch-2011", "at-si-2010"))
    office.cais = office.sell({A: 10, B: 1}, "AT-CH", price="1.00", pay=False)
    return office


def debit(office, name="debits.xml", *options):
    out = office.do(
        "bank", "debit", "--direction", "AT-CH", "--out", office.home / name, *options
    ).out
    content = (office.home / name).read_bytes()
    assert_official(content)
    return out, Node(etree.fromstring(content)[0])


@pytest.mark.parametrize("kind", ["053", "054"])
@pytest.mark.parametrize("version", ["02", "08"])
def test_a_statement_settles_by_reference_and_a_second_import_changes_nothing(
    office, kind, version
):
    entries = (
        entry("8916.00", TODAY, transfer("Rechnung at 2027 00001, danke")),
        entry("100", TODAY, transfer("Part of AT-2027-00\n002")),
        entry("100", TODAY, transfer("Part of AT202700002")),
        entry("691.60", TODAY, transfer(SECOND), status="PDNG"),
    )
    assert load(office, *entries, kind=kind, version=version) == {"matched": 3, "pending": 1}
    assert load(office, *entries, kind=kind, version=version) == {"known": 3, "pending": 1}
    assert papers(office, "open") == ["0.00", "691.60"]
    assert office.nominate(A, series("S", office.cais[A], 10)) == ["A01"]
    assert office.nominate(B, series("S", office.cais[B], 1)) == ["A02", "A27"]


def test_a_notification_and_the_statement_of_the_same_entry_count_once(office):
    known, bare = entry("500", TODAY, transfer(FIRST), ref="R1"), entry("7", TODAY, transfer(FIRST))
    assert load(office, known, bare, kind="054", name="N1") == {"matched": 2}
    other = entry("500", TODAY, transfer(FIRST), ref="R2")
    assert load(office, known, bare, other) == {"known": 2, "matched": 1}
    assert (balances(office)["bank"], alerts(office)) == ("1007.00", "")


def test_a_sum_waits_until_its_details_come(office):
    assert load(office, entry("9807.60", TODAY, ref="R1")) == {"waiting": 1}
    parts = (
        transfer(amount="8916.00", end_to_end=FIRST),
        transfer(amount="891.60", end_to_end=SECOND),
    )
    assert load(office, entry("9807.60", TODAY, *parts, ref="R1"), kind="054", name="N") == {
        "matched": 2
    }
    assert load(office, entry("9807.60", TODAY, ref="R1")) == {"known": 1}
    assert (papers(office, "open"), balances(office)["bank"]) == (["0.00", "0.00"], "9807.60")


@pytest.mark.both_databases
def test_an_overpayment_goes_to_the_next_invoice_or_back(office):
    load(
        office, entry("10000.00", TODAY, transfer(FIRST)), entry("900.00", TODAY, transfer(SECOND))
    )
    assert balances(office)["on-account"] == "-1092.40"
    office.do("payment", "repay", B, "--direction", "AT-CH")
    assert load(office, entry("-8.40", TODAY, transfer("AT-RP-2027-00001")), name="S2") == {
        "matched": 1
    }
    office.sell({A: 1}, "SI-AT", "2027-04", "1.00", pay=False)  # ELES gets nothing of it
    office.pay_all()
    office.sell({A: 2}, "AT-CH", "2027-05", "1.00", pay=False)
    assert papers(office, "gross", "open", party=A)[-1] == ("1785.60", "701.60")
    assert balances(office, ELES)["bank"] == "878.40"


def test_what_does_not_match_waits_for_the_operator(office):
    office.do("payment", "record", SECOND)
    entries = (
        entry("5000.00", TODAY, transfer("AT-2027-00077")),
        entry("4000.00", TODAY, transfer("capacity", name="=cmd()")),
        entry("891.60", TODAY, transfer(SECOND)),
        entry("-2.50", TODAY),
        entry("50", TODAY, transfer(f"{FIRST} {SECOND}")),
    )
    assert load(office, *entries) == {"waiting": 5}
    assert load(office, entry("8916.00", TODAY, transfer(FIRST)), iban=ACCOUNTS[ELES]) == {
        "waiting": 1
    }
    notes = [line["note"] for line in office.json("bank", "list")]
    for note, words in zip(
        notes,
        (
            "no invoice AT-2027-00077",
            "names no",
            "by hand",
            "names no",
            "several parties",
            "in the books of",
        ),
        strict=True,
    ):
        assert words in note
    assert papers(office, "open")[0] == "8916.00"
    assert "never settles" in office.refused("bank", "assign", 6, "--invoice", FIRST)
    assert "There is no invoice X" in office.refused("bank", "assign", 1, "--invoice", "X")
    assert "nothing that line 4" in office.refused("bank", "assign", 4, "--invoice", FIRST)
    office.do("bank", "assign", 1, "--invoice", FIRST)
    office.do("bank", "assign", 2, "--invoice", FIRST, "--amount", "3916")
    office.do("bank", "assign", 2, "--deposit-of", A)
    assert "No bank line 2 waits" in office.refused("bank", "assign", 2, "--invoice", FIRST)
    assert papers(office, "open")[0] == "0.00"
    assert (balances(office)["deposit"], balances(office)["suspense"]) == ("-84.00", "-939.10")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: text.replace('"EUR">7<', '"CHF">7<'), "line 7: the amount is in CHF"),
        (
            lambda text: text.replace("</Id></Acct>", "</Id><Ccy>USD</Ccy></Acct>"),
            "account is in USD",
        ),
        (lambda text: text.replace("AT04", "AT05"), "check digits are wrong"),
        (lambda text: text.replace("AT049999900000000001", PARTY_IBAN), "belongs to no TSO"),
        (lambda text: text[:-40], "not well-formed"),
        (lambda text: text.replace(">7<", ">7.001<"), "'7.001' is not an amount"),
        (lambda text: text.replace(">7<", ">8<"), "entries add up to 8924.00"),
        (lambda text: text.replace("2027-02-14", "2027-02-16"), "yet to come"),
        (lambda text: text.replace("2027-02-14", "14.02.2027"), "must be like 2027-03-10"),
        (lambda _: (oracle.ROOT / "docs/examples/bid.xml").read_text(), "no statement"),
    ],
    ids=range(10),
)
def test_a_faulty_statement_books_nothing(office, change, words):
    text = camt(
        entry("8916.00", TODAY, transfer(FIRST)), entry("7", "2027-02-14", transfer(SECOND))
    )
    assert words in office.refused("bank", "import", saved(office, change(text)))
    assert (office.json("bank", "list", "--all"), papers(office, "open")) == (
        [],
        ["8916.00", "891.60"],
    )


@pytest.mark.article("at-ch-2011", "10.1")
@pytest.mark.parametrize("version", ["02", "08"])
def test_a_direct_debit_file_collects_each_invoice_once(office, version):
    office.do("party", "update", A, "--name", "Žiga & Söhne <Straße>")
    office.do("party", "billing", A, *MANDATE)
    out, file = debit(office, "one.xml", "--version", version)
    assert f"No mandate for {SECOND}" in out
    assert (file["GrpHdr/NbOfTxs"], file["GrpHdr/CtrlSum"]) == ("1", "8916.00")
    assert (file["PmtInf/ReqdColltnDt"], file["PmtInf/CdtrAcct/Id/IBAN"]) == (
        "2027-02-19",
        "AT049999900000000001",
    )
    (one,) = file.all("PmtInf/DrctDbtTxInf")
    keys = (
        "PmtId/EndToEndId",
        "InstdAmt",
        "DrctDbtTx/MndtRltdInf/MndtId",
        "Dbtr/Nm",
        "DbtrAcct/Id/IBAN",
    )
    assert [one[key] for key in keys] == [
        FIRST,
        "8916.00",
        "M-1",
        "Ziga + Sohne .Strasse.",
        PARTY_IBAN,
    ]
    again = office.home / "again.xml"
    assert (
        "Nothing to collect"
        in office.do("bank", "debit", "--direction", "AT-CH", "--out", again).out
    )
    office.do("bank", "debit", "--again", "AT-DD-2027-00001", "--out", again)
    assert again.read_bytes() == (office.home / "one.xml").read_bytes()
    assert "exists" in office.refused("bank", "debit", "--direction", "AT-CH", "--out", again)
    assert "creditor_id" in office.refused(
        "bank", "debit", "--direction", "SI-AT", "--out", office.home / "x"
    )


def test_a_returned_debit_opens_its_invoice_again_and_the_default_follows(office):
    for party in (A, B):
        office.do("party", "billing", party, *MANDATE)
    _, file = debit(office)
    collected = entry("9807.60", "2027-02-18", batch=file["PmtInf/PmtInfId"])
    assert load(office, collected, now="2027-02-19T08:00") == {"matched": 2}
    back = entry("-8919.00", "2027-02-23", transfer(end_to_end=FIRST, returned=True))
    assert load(office, back, name="S2", now="2027-02-24T08:00") == {"waiting": 1}  # the bank's fee
    assert (papers(office, "open"), balances(office)["suspense"]) == (["8916.00", "0.00"], "3.00")
    office.run("2027-03-01T23:59")  # it may pay until the 25th, and the bank has two days more
    assert standing(office, A) == "admitted"
    office.run("2027-03-02T00:00")
    assert (standing(office, A), office.held(A, office.cais[A])) == ("excluded", [0] * 24)


def test_a_guarantors_payment_does_not_restore_the_guarantee(offices):
    office = with_accounts(offices("at-ch-har", guarantee="10000"))
    office.sell({A: 10}, "AT-CH", price="1.00", pay=False)
    office.do("invoice", "enforce", FIRST, now="2027-02-27T08:00")  # the notice has run out
    call = entry("8916.00", "2027-02-27", transfer(f"CALL {FIRST}"))
    assert load(office, call, now="2027-02-27T18:00") == {"matched": 1}
    books = balances(office)
    assert books["interest-income"] == "-100.00"  # the least interest on a late payment
    assert not {"guarantor", "on-account", "suspense"} & set(books)
    assert (standing(office, A), office.json("cover", A)[0]["guarantee"]) == (
        "suspended",
        "1084.00",
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--iban", "AT759999900000000002"), "no IBAN: its check digits"),
        (("--iban", "AT74"), "is no IBAN"),
        (("--bic", "X"), "is no BIC"),
        (("--vat-id", "ATU12345678"), "is no VAT number"),
        (("--vat", "reverse-charge"), "needs the party's VAT number"),
        (("--mandate", "M-1"), "needs --iban"),
    ],
    ids=range(6),
)
def test_wrong_billing_details_are_refused_whole(bare_office, options, words):
    assert words in bare_office.refused("party", "billing", A, "--address", "Ring 1", *options)
    assert bare_office.json("party", "show", A)["billing"] == []


def test_a_wrong_iban_in_the_configuration_is_named(bare_office):
    with_accounts(bare_office).edit(bare_office.config, "AT04", "AT40")
    assert "payee[1].iban: 'AT409999900000000001' is no IBAN" in bare_office.refused(
        "run", "--once"
    )


def test_only_what_the_bank_calls_a_return_opens_an_invoice_again(office):
    load(office, entry("8916.00", TODAY, transfer(FIRST)), entry("1000", TODAY, transfer(SECOND)))
    fee = entry("-3.50", TODAY, transfer(f"Fee for {FIRST}"))
    back = entry("-1000", TODAY, transfer(SECOND, returned=True))
    assert load(office, fee, back, name="S2") == {"waiting": 1, "matched": 1}
    assert papers(office, "open") == ["0.00", "891.60"]
    assert "on-account" not in balances(office)
    office.do("auction", "cancel", "AT-CH-2027-03", "--reason", "A fault")
    refund = entry("-8916.00", TODAY, transfer(f"Refund of {FIRST}, AT-CN-2027-00001"))
    assert load(office, refund, name="S3") == {"matched": 1}
    assert set(papers(office, "open")) == {"0.00"}


def test_a_batch_that_repeats_notified_payments_waits(office):
    singles = [entry("400", TODAY, transfer(name), ref=name) for name in (FIRST, SECOND)]
    assert load(office, *singles, kind="054", name="N") == {"matched": 2}
    batch = entry("800", TODAY, transfer(FIRST, "400"), transfer(SECOND, "400"), ref="B1")
    assert load(office, batch) == {"waiting": 2}
    assert load(office, batch) == {"known": 2}
    assert papers(office, "open") == ["8516.00", "491.60"]


@pytest.mark.parametrize("ref", [None, "1"])
def test_the_next_page_of_a_statement_is_no_repeat(office, ref):
    for name in (FIRST, SECOND):
        assert load(office, entry("400", TODAY, transfer(name), ref=ref)) == {"matched": 1}
    assert papers(office, "open") == ["8516.00", "491.60"]


def test_what_may_be_booked_twice_or_is_half_understood_waits(office):
    office.do("party", "collateral", A, "--direction", "AT-CH", "--deposit", "5000")
    for amount in ("400", "491.60"):
        office.do("payment", "record", SECOND, "--amount", amount)
    entries = (
        entry("5000", TODAY, transfer(f"DEPOSIT {A}")),
        entry("891.60", TODAY, transfer(SECOND)),
        entry("9000", TODAY, transfer(f"{FIRST} AT-2027-00099")),
        entry("197", TODAY, transfer(FIRST, "100"), transfer(SECOND, "100")),
    )
    assert load(office, *entries) == {"waiting": 4}
    last = office.json("bank", "list")[-1]
    assert "do not add up" in last["note"]
    assert f"100.00 A payer {SECOND}" in last["reference"]


def test_a_payment_for_the_wrong_invoice_is_moved(office):
    load(office, entry("891.60", TODAY, transfer(FIRST)))
    office.do("payment", "reverse", FIRST, "--reason", "The wrong number")
    (line,) = office.json("bank", "list")
    office.do("bank", "assign", line["line"], "--invoice", SECOND)
    assert (papers(office, "open"), balances(office)["bank"]) == (["8916.00", "0.00"], "891.60")


def test_the_operator_learns_of_a_debit_that_has_become_too_high_or_has_failed(office):
    for party in (A, B):
        office.do("party", "billing", party, *MANDATE)
    debit(office)
    office.do("payment", "record", SECOND)
    assert f"collects 891.60 EUR for {SECOND} on 2027-02-19" in alerts(office)
    again = ("bank", "debit", "--direction", "AT-CH", "--out", office.home / "more.xml")
    assert f"{FIRST} was in AT-DD-2027-00001" in office.do(*again, now="2027-02-22T10:00").out


def test_a_folder_or_a_stray_byte_is_named(office):
    assert "is a folder" in office.refused("invoice", "show", FIRST, "--pdf", office.home)
    assert "is not text" in office.call("invoice", "show", "AT\udcff").err


def test_the_example_statement(office):
    path = oracle.ROOT / "docs/examples/bank/statement.xml"
    assert_official(path.read_bytes())
    assert "1 matched, 1 waiting" in office.do("bank", "import", path).out
