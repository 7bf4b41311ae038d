"""Payments as payers word them and as banks repeat them."""

import pytest

from tests.support.bank import (
    PARTY_IBAN,
    alerts,
    balances,
    camt,
    entry,
    load,
    papers,
    transfer,
    with_accounts,
    zipped,
)
from tests.support.files import A, B

FIRST, SECOND, TODAY = "AT-2027-00001", "AT-2027-00002", "2027-02-15"
MANDATE = ("--iban", PARTY_IBAN, "--mandate", "M-1", "--mandate-signed", "2026-11-02")


@pytest.fixture
def office(offices):
    """A owes APG 8,916.00 and B 891.60."""
    office = with_accounts(offices("at-ch-2011"))
    office.sell({A: 10, B: 1}, "AT-CH", price="1.00", pay=False)
    return office


def test_our_number_is_found_whatever_else_the_payer_wrote(office):
    payments = {
        f"{FIRST} Kundennummer 123456789": "16",
        f"Order PO-2027-00002, {FIRST}, {PARTY_IBAN} ATU12345675": "900",
        f"{FIRST} Rabat 202712345": "8000",  # like a number of ours, but the amount is exact
        f"{SECOND}15.02.2027": "891.60",
        f"Deposit for {B.replace('-', '')}, customer 123456789": "5",
    }
    entries = [entry(amount, TODAY, transfer(text)) for text, amount in payments.items()]
    assert load(office, *entries) == {"matched": 5}
    assert (papers(office, "open"), balances(office)["deposit"]) == (["0.00", "0.00"], "-5.00")


def test_a_booking_in_each_form_of_message_counts_once(office):
    short, bare = entry("100", TODAY, transfer(FIRST), ref="R1"), entry("7", TODAY, transfer(FIRST))
    assert load(office, short, bare, kind="052", name="10:00") == {"matched": 2}
    monday = entry("1", "2027-02-16", transfer(FIRST))
    assert load(office, short, bare, monday, kind="052", name="11:00") == {"known": 2, "pending": 1}
    wordy = entry("100", TODAY, transfer(f"{FIRST} Kundennummer 123456789"), ref="R1")
    assert load(office, wordy, bare, kind="054", name="N") == {"known": 2}
    # The statement lists R1 in a batch, and shows that 7 EUR came twice.
    part = transfer(FIRST, "100").replace("<Refs>", "<Refs><AcctSvcrRef>R1</AcctSvcrRef>")
    batch = entry("150", TODAY, part, transfer(SECOND, "50"), ref="B1")
    assert load(office, batch, bare, bare) == {"known": 2, "matched": 2}
    assert load(office, batch, bare, bare) == {"known": 4}
    assert load(office, short, bare, bare, kind="052", name="12:00") == {"known": 3}
    assert (balances(office)["bank"], alerts(office)) == ("164.00", "")


@pytest.mark.both_databases
def test_equal_entries_on_two_pages_are_both_kept(office):
    same = entry("400", TODAY, transfer(FIRST))
    assert load(office, same, kind="054", name="N") == {"matched": 1}
    assert load(office, same, page="3/3") == {"known": 1}
    assert "Page 1 of the statement S1" in alerts(office)
    pages = {f"{n}.xml": camt(same, page=f"{n}/3") for n in (1, 2, 3)}
    path = office.home / "ebics.zip"
    path.write_bytes(zipped(pages))
    assert "2 matched, 0 waiting, 1 already known" in office.do("bank", "import", path).out
    path.write_bytes(zipped(pages | {"4.xml": camt(same, iban=PARTY_IBAN)}))
    assert alerts(office) == ""
    assert "0 matched, 0 waiting, 3 already known" in office.do("bank", "import", path).out
    assert f"{PARTY_IBAN} belongs to no TSO" in alerts(office)
    assert papers(office, "open")[0] == "7716.00"


def test_a_sum_of_our_debits_is_split_wherever_it_names_them(office):
    for party in (A, B):
        office.do("party", "billing", party, *MANDATE)
    office.do("bank", "debit", "--direction", "AT-CH", "--out", office.home / "debits.xml")
    file = "AT-DD-2027-00001"
    block = (office.home / "debits.xml").read_text().split("<PmtInfId>")[1].split("<")[0]
    ways = [
        f"<TxDtls><Refs><PmtInfId>{block}</PmtInfId></Refs></TxDtls>",
        f"<TxDtls><Refs><MsgId>{file}</MsgId></Refs><RtrInf/></TxDtls>",
        f"<Btch><MsgId>{file.lower()}</MsgId></Btch>",
        transfer(f"Sammler {block}", returned=True),
    ]
    for number, details in enumerate(ways):
        amount, left = ("-9807.60", "891.60") if number % 2 else ("9807.60", "0.00")
        assert load(office, entry(amount, TODAY, details, ref=f"R{number}")) == {"matched": 2}
        assert papers(office, "open")[1] == left
    assert load(office, entry("9000", TODAY, ways[0], ref="R9")) == {"waiting": 1}
