"""Debit files that banks take, payouts, and withdrawing either."""

import pytest
from lxml import etree

from tests.support.bank import (
    ACCOUNTS,
    PARTY_IBAN,
    alerts,
    assert_official,
    balances,
    entry,
    load,
    papers,
    standing,
    transfer,
    with_accounts,
)
from tests.support.files import APG, ELES, A, B, order
from tests.support.replies import Node

FIRST, SECOND, TODAY = "AT-2027-00001", "AT-2027-00002", "2027-02-15"
DEBITS, PAYOUTS = "AT-DD-2027-00001", "AT-CT-2027-00001"
NOTE, REPAYMENT = "AT-CN-2027-00001", "AT-RP-2027-00001"
SWISS_IBAN = "CH9300762011623852957"
MANDATE = ("--iban", PARTY_IBAN, "--mandate", "M-1", "--mandate-signed", "2026-11-02")
WHY = ("--reason", "Refused by the bank")


@pytest.fixture
def office(offices):
    """A owes APG 8,916.00 and B 891.60, and both have given a mandate."""
    office = with_accounts(offices("at-ch-2011"))
    office.sell({A: 10, B: 1}, "AT-CH", price="1.00", pay=False)
    for party in (A, B):
        office.do("party", "billing", party, *MANDATE)
    return office


def write(office, command, *options, now=None, direction="AT-CH"):
    """What the command prints, and then each file that it writes."""
    folder = office.home / f"files-{len(list(office.home.glob('files-*')))}"
    folder.mkdir()
    call = ("bank", command, "--direction", direction, "--out", folder / "a.xml", *options)
    found = [office.do(*call, now=now).out]
    for path in sorted(folder.iterdir(), key=lambda path: len(path.name)):
        assert_official(path.read_bytes())
        found.append(Node(etree.fromstring(path.read_bytes())[0]))
    return found


@pytest.mark.parametrize("version", ["02", "08"])
def test_a_swiss_account_needs_a_bic_and_an_address_and_each_scheme_has_its_file(office, version):
    office.do("party", "billing", B, "--iban", SWISS_IBAN, "--scheme", "CORE")
    out, _ = write(office, "debit")
    assert "give --bic and --town and --country" in out
    assert f"{SECOND} of {B} is not collected" in alerts(office)
    office.do("bank", "withdraw", DEBITS, *WHY)
    address = ("--street", "Weg 1", "--postcode", "8001", "--town", "Zürich", "--country", "CH")
    office.do("party", "billing", B, "--bic", "EXAMCHZZ", *address)

    _, b2b, core = write(office, "debit", "--version", version)
    assert [each["PmtInf/PmtTpInf/LclInstrm/Cd"] for each in (b2b, core)] == ["B2B", "CORE"]
    assert [each["GrpHdr/CtrlSum"] for each in (b2b, core)] == ["8916.00", "891.60"]
    (debit,) = core.all("PmtInf/DrctDbtTxInf")
    fields = [debit[f"Dbtr/PstlAdr/{name}"] for name in ("StrtNm", "PstCd", "TwnNm", "Ctry")]
    assert fields == ["Weg 1", "8001", "Zurich", "CH"]
    assert debit["DbtrAgt/FinInstnId/" + ("BIC" if version == "02" else "BICFI")] == "EXAMCHZZ"
    assert not debit.all("DrctDbtTx/MndtRltdInf/AmdmntInd")
    assert alerts(office) == ""


def test_a_changed_mandate_is_announced_until_a_debit_has_carried_it(office):
    def mandates(period):
        office.pay_all()
        office.sell({A: 1, B: 1}, "AT-CH", period, "1.00", pay=False)
        return write(office, "debit")[1].all("PmtInf/DrctDbtTxInf/DrctDbtTx/MndtRltdInf")

    write(office, "debit")
    office.do("party", "billing", A, "--iban", "AT611904300234573201")
    office.do("party", "billing", B, "--mandate", "M-2")
    of_a, of_b = mandates("2027-04")
    assert (of_a["AmdmntInd"], of_a["AmdmntInfDtls/OrgnlDbtrAcct/Id/Othr/Id"]) == ("true", "SMNDA")
    assert (of_b["MndtId"], of_b["AmdmntInfDtls/OrgnlMndtId"]) == ("M-2", "M-1")
    office.do("bank", "withdraw", "AT-DD-2027-00002", *WHY)
    assert len(write(office, "debit")[1].all("PmtInf/DrctDbtTxInf/DrctDbtTx/*/AmdmntInd")) == 2

    office.edit(office.config, "Example Grid AG", "New Grid AG")
    of_a, _ = mandates("2027-05")
    assert of_a["AmdmntInfDtls/OrgnlCdtrSchmeId/Nm"] == "Example Grid AG"
    assert not of_a.all("AmdmntInfDtls/OrgnlDbtrAcct")


def test_no_debit_is_dated_on_good_friday(office):
    office.do("invoice", "hold", FIRST, "--until", "2027-04-30T00:00", "--reason", "Agreed")
    office.do("payment", "record", SECOND)
    _, file = write(office, "debit", now="2027-03-25T10:00")
    assert file["PmtInf/ReqdColltnDt"] == "2027-03-30"


@pytest.mark.both_databases
def test_a_refused_debit_file_is_made_again_and_nobody_defaults(office):
    write(office, "debit")
    office.do("bank", "withdraw", DEBITS, *WHY, now="2027-02-22T16:00")
    assert f"The debit for {FIRST} is withdrawn" in alerts(office)
    assert "already withdrawn" in office.refused("bank", "withdraw", DEBITS, *WHY)
    assert "no bank file X" in office.refused("bank", "withdraw", "X", *WHY)
    again = ("bank", "debit", "--again", DEBITS, "--out", office.home / "again.xml")
    assert "must not go to the bank again" in office.refused(*again)

    load(office, entry("-1", "2027-02-25"), name="S0", now="2027-02-26T08:00")
    _, file = write(office, "debit", now="2027-02-26T10:00")
    assert (file["GrpHdr/CtrlSum"], file["PmtInf/ReqdColltnDt"]) == ("9807.60", "2027-03-01")
    collected = entry("8916.00", "2027-03-01", transfer(end_to_end=FIRST))
    assert load(office, collected, now="2027-03-03T23:00") == {"matched": 1}
    assert (standing(office, A), standing(office, B)) == ("admitted", "admitted")
    second = ("bank", "withdraw", file["GrpHdr/MsgId"], *WHY)
    assert "has collected" in office.refused(*second, "--invoice", FIRST)
    assert [each["withdrawn"] for each in office.json("bank", "files")] == [2, 0]
    office.run("2027-03-10T00:00")
    assert (standing(office, A), standing(office, B)) == ("admitted", "excluded")


@pytest.fixture
def owing(office):
    """APG owes A a credit note of 8,916.00. It owes B one of 891.60, and a repayment of 8.40."""
    load(office, entry("8916.00", TODAY, transfer(FIRST)), entry("900", TODAY, transfer(SECOND)))
    office.do("payment", "repay", B, "--direction", "AT-CH")
    office.do("auction", "cancel", "AT-CH-2027-03", "--reason", "A fault")
    return office


@pytest.mark.parametrize("version", ["03", "09"])
def test_credits_are_paid_out_once_and_settled_by_the_statement(owing, version):
    office = owing
    _, file = write(office, "payout", "--version", version)
    assert (file["GrpHdr/CtrlSum"], file["PmtInf/DbtrAcct/Id/IBAN"]) == ("9816.00", ACCOUNTS[APG])
    assert file["PmtInf/ReqdExctnDt" + ("/Dt" if version == "09" else "")] == "2027-02-16"
    keys = ("PmtId/EndToEndId", "Amt/InstdAmt", "CdtrAcct/Id/IBAN")
    assert {tuple(each[key] for key in keys) for each in file.all("PmtInf/CdtTrfTxInf")} == {
        (NOTE, "8916.00", PARTY_IBAN),
        ("AT-CN-2027-00002", "891.60", PARTY_IBAN),
        (REPAYMENT, "8.40", PARTY_IBAN),
    }
    (out,) = write(office, "payout")
    assert f"It is in {PAYOUTS}" in out
    paid = entry("-9816.00", "2027-02-16", batch=file["PmtInf/PmtInfId"])
    assert load(office, paid, name="S2", now="2027-02-17T08:00") == {"matched": 3}
    assert (set(papers(office, "open")), balances(office), alerts(office)) == ({"0.00"}, {}, "")
    assert write(office, "payout") == ["Nothing to pay out.\n"]
    assert "has carried out" in office.refused("bank", "withdraw", PAYOUTS, *WHY)


@pytest.mark.both_databases
def test_a_payout_is_made_again_only_after_it_is_withdrawn(owing):
    office = owing
    write(office, "payout")
    office.do("bank", "withdraw", PAYOUTS, *WHY)
    _, file = write(office, "payout", "--invoice", NOTE)
    assert file["GrpHdr/CtrlSum"] == "8916.00"
    gone = entry("-8916.00", "2027-02-16", transfer(end_to_end=NOTE))
    back = entry("8916.00", "2027-02-17", transfer(end_to_end=NOTE, returned=True))
    unnamed = entry("-891.60", "2027-02-17", transfer("Refund"))
    load(office, gone, back, unnamed, name="S2", now="2027-02-18T08:00")

    out, rest = write(office, "payout")
    assert rest["GrpHdr/CtrlSum"] == "8.40"
    assert "is open again" in out
    assert "waits, and may have paid it" in out
    office.do("bank", "withdraw", file["GrpHdr/MsgId"], "--invoice", NOTE, *WHY)
    assert write(office, "payout")[1]["GrpHdr/CtrlSum"] == "8916.00"
    office.do("payment", "record", NOTE)
    assert "only 0.00 are owed. Recall that transfer" in alerts(office)
    call = ("bank", "payout", "--direction", "AT-CH", "--out", office.home / "x.xml")
    assert f"owes nothing on {FIRST}" in office.refused(*call, "--invoice", FIRST)


def test_a_withdrawn_file_that_the_bank_pays_after_all_raises_an_alert(owing):
    office = owing
    _, first = write(office, "payout")
    office.do("bank", "withdraw", PAYOUTS, *WHY, now="2027-02-17T08:00")
    write(office, "payout")
    paid = entry("-9816.00", "2027-02-16", batch=first["PmtInf/PmtInfId"])
    assert load(office, paid, name="S2") == {"matched": 3}
    assert f"AT-CT-2027-00002 pays 8916.00 EUR for {NOTE}" in alerts(office)
    office.do("bank", "withdraw", "AT-CT-2027-00002", *WHY)
    assert alerts(office) == ""


@pytest.mark.article("at-si-2010", "11.2 g")
def test_a_credit_advice_is_paid_only_against_the_holders_invoice(offices):
    office = with_accounts(offices("at-si-2010"))
    office.do("party", "billing", A, "--iban", PARTY_IBAN)
    office.sell({A: 10}, "SI-AT", price="1.00")
    office.send(ELES, order(6, direction="SI-AT", sender=ELES), now="2027-03-08T10:00")
    (out,) = write(office, "payout", direction="SI-AT", now="2027-04-01T10:00")
    assert "own invoice for it has not been recorded" in out
    office.do("invoice", "received", "SI-CA-2027-00001")
    _, file = write(office, "payout", direction="SI-AT")
    assert file["GrpHdr/CtrlSum"] == "96.00"  # 4 MW for 24 hours at 1.00


def test_only_what_is_left_after_set_off_is_paid_and_a_payout_is_not_set_off(owing):
    office = owing
    write(office, "payout", "--invoice", NOTE)
    office.sell({A: 1}, "AT-CH", "2027-04", "1.00", pay=False)  # 720 hours and 20 % VAT
    debt = papers(office, "id", party=A)[-1]
    office.do("invoice", "hold", debt, "--until", "2027-06-30T00:00", "--reason", "Agreed")
    office.run("2027-03-31T10:00")
    assert papers(office, "open", party=A)[-1] == "864.00"
    office.do("bank", "withdraw", PAYOUTS, *WHY)
    _, file = write(office, "payout", "--invoice", NOTE)
    assert (file["GrpHdr/CtrlSum"], papers(office, "open", party=A)[-1]) == ("8052.00", "0.00")
