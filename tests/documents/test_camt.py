"""The forms in which banks write their statements."""

import gzip
from datetime import date
from decimal import Decimal

import pytest

from gateway.documents.camt import reading
from tests.support.bank import ACCOUNTS, PARTY_IBAN, assert_official, camt, entry, transfer, zipped
from tests.support.files import APG

DAY = "2027-02-15"
ONE = entry("20.50", DAY, transfer("Text"))


def read(content):
    content = content.encode() if isinstance(content, str) else content
    return reading.read(content, [ACCOUNTS[APG]], 100_000)


def entry_of(text):
    """The only entry of a file that the official schema accepts."""
    assert_official(text.encode())
    ((found,),) = [each.entries for each in read(text).statements]
    return found


def parts(text):
    return [(str(each.amount), each.reference) for each in entry_of(text).transfers]


@pytest.mark.parametrize("written", ["000000000000020.50", "+20.5", "20.50000", "\n 20.5 "])
def test_each_form_of_an_amount(written):
    assert entry_of(camt(ONE).replace(">20.50<", f">{written}<")).amount == Decimal("20.50")


@pytest.mark.parametrize(
    ("written", "day"),
    [
        ("<Dt>2027-02-15+01:00</Dt>", 15),
        ("<Dt>2027-02-15Z</Dt>", 15),
        ("<DtTm>2027-02-15T23:30:00</DtTm>", 15),
        ("<DtTm>2027-02-15T23:30:00.1234567+01:00</DtTm>", 15),
        ("<DtTm>2027-02-15T23:30:00Z</DtTm>", 16),
        ("<DtTm>2027-02-14T23:00:00Z</DtTm>", 15),
        ("<DtTm>2027-02-16T00:30:00+02:00</DtTm>", 15),
        ("<DtTm>2027-02-15T00:00:00+02:00</DtTm>", 15),
        ("<DtTm>2027-02-15T24:00:00+01:00</DtTm>", 15),
    ],
)
def test_a_time_counts_on_its_day_in_market_time(written, day):
    assert entry_of(camt(ONE).replace(f"<Dt>{DAY}</Dt>", written)).day == date(2027, 2, day)


def test_an_entry_without_a_booking_date_takes_its_value_date_or_its_statements():
    assert entry_of(camt(ONE).replace("BookgDt", "ValDt")).day == date(2027, 2, 15)
    undated = camt(ONE).replace(f"<BookgDt><Dt>{DAY}</Dt></BookgDt>", "")
    assert entry_of(undated.replace("<Dt>2027-01-01", "<Dt>2027-02-12")).day == date(2027, 2, 12)


@pytest.mark.parametrize("version", ["02", "08"])
@pytest.mark.parametrize("form", ["052", "053", "054"])
def test_only_booked_entries_are_read(form, version):
    text = camt(ONE, entry("7", DAY, status="PDNG"), kind=form, version=version)
    (found,) = read(text).statements
    assert (found.form, len(found.entries), found.pending) == (form, 1, 1)


def test_a_status_of_the_banks_own_is_not_booked():
    text = camt(ONE, kind="054").replace("<Cd>BOOK</Cd>", "<Prtry>HELD</Prtry>")
    assert read(text).statements[0].pending == 1


@pytest.mark.parametrize("where", ["InstdAmt", "TxAmt", "CntrValAmt"])
def test_the_amounts_of_a_batch_are_found_wherever_they_stand(where):
    text = camt(entry("30", DAY, transfer("a", "10"), transfer("b", "20"), transfer("c", "0")))
    assert parts(text.replace("TxAmt>", f"{where}>")) == [("10.00", "a"), ("20.00", "b")]


def test_stated_charges_explain_what_a_batch_lacks():
    text = camt(entry("28.50", DAY, transfer("a", "10"), transfer("b", "20")))
    assert entry_of(text).transfers[0].unclear
    charged = '<BkTxCd/><Chrgs><Rcrd><Amt Ccy="EUR">1.50</Amt></Rcrd></Chrgs>'
    assert parts(text.replace("<BkTxCd/>", charged)) == [
        ("10.00", "a"),
        ("20.00", "b"),
        ("-1.50", "The bank's charges"),
    ]


def test_a_code_alone_may_mark_a_return():
    code = "<Domn><Cd>PMNT</Cd><Fmly><Cd>IDDT</Cd><SubFmlyCd>UPDD</SubFmlyCd></Fmly></Domn>"
    text = camt(entry("-5", DAY, transfer("a"))).replace("<BkTxCd/>", f"<BkTxCd>{code}</BkTxCd>")
    assert entry_of(text).transfers[0].returned


def joined(first, second):
    """One message with the statements of two."""
    return first.replace("</Stmt>", "</Stmt>" + second[second.index("<Stmt>") :].split("</Bk")[0])


def test_other_accounts_and_currencies_are_passed_over_unread():
    francs = camt(ONE, iban=PARTY_IBAN).replace("EUR", "CHF")
    our_dollars = camt(ONE).replace("</Id></Acct>", "</Id><Ccy>USD</Ccy></Acct>")
    ours = camt(ONE).replace(
        f"<IBAN>{ACCOUNTS[APG]}</IBAN>", f"<Othr><Id>{ACCOUNTS[APG]}</Id></Othr>"
    )
    found = read(joined(joined(francs, our_dollars), ours).replace("</Stmt>", "</Stmt>\n"))
    assert {each.iban for each in found.statements} == {ACCOUNTS[APG]}
    assert "belongs to no TSO" in found.passed_over[0]
    assert "is in USD" in found.passed_over[1]


def test_parts_of_one_message_with_the_same_id_are_pages():
    found = read(joined(camt(ONE), camt(ONE))).statements
    assert [(each.page, each.last_page) for each in found] == [(1, False), (2, True)]


def test_a_page_is_checked_only_by_balances_of_its_own():
    for page in ("1/2", "2/2"):
        assert read(camt(ONE, closing="41", page=page)).statements
    for page, balance in (("1/2", "CLBD"), ("2/2", "OPBD")):
        assert read(camt(ONE, page=page).replace(balance, "ITBD")).statements
        with pytest.raises(ValueError, match=r"entries add up to 20\.50"):
            read(camt(ONE, closing="41", page=page).replace(balance, "ITBD"))


def test_an_archive_is_read_oldest_first_and_without_its_copies_for_people():
    later = camt(entry("1", "2027-02-16"), name="later")
    found = read(zipped({"a.xml": later, "in/b": camt(ONE), "b.PDF": "%PDF"})).statements
    assert [each.id for each in found] == ["S1", "later"]
    assert read(gzip.compress(later.encode())).statements[0].id == "later"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (zipped({"a.xml": camt(ONE)})[:-30], "cannot be unpacked"),
        (zipped({}), "empty zip"),
        (zipped({"a.pdf": "%PDF"}), "a.pdf: The file is a PDF"),
        (zipped({"a.xml": " " * 200_000}), "larger than"),
        (camt(ONE).replace(">20.50<", ">-20.50<"), "'-20.50' is not an amount"),
        (camt(ONE).replace(">20.50<", ">20,50<"), "'20,50' is not an amount"),
        (camt(ONE).replace(DAY, "2027-02-30"), "must be like 2027-03-10"),
        (camt(ONE, page="1/2").replace("<PgNb>1", "<PgNb>one"), "<PgNb> is 'one'"),
    ],
    ids=range(8),
)
def test_a_fault_is_named(content, words):
    with pytest.raises(ValueError, match=words):
        read(content)
