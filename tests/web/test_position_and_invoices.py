"""A party's position by month, and its invoices as pages and files."""

import io

import pytest
from pypdf import PdfReader

from tests.support import files
from tests.support.files import APG, ELES, A, B, C
from tests.web.conftest import DAILY, MARCH, WAY


@pytest.mark.both_databases
def test_the_position_adds_up_to_the_rights_and_the_statement(site):
    office, anna = site.office, site.client("anna")
    given = files.share(A, site.cai, 15, to=B, direction=WAY)
    assert office.send(A, files.rights(A, "A21", given)).codes == ["A01"]
    assert office.send(B, files.rights(B, "A20", given)).codes == ["A01"]
    resold = files.share(A, site.cai, 5, direction=WAY, name="R1")
    assert office.send(A, files.rights(A, "A19", resold)).codes == ["A01"]
    office.run("2027-03-09T07:00")
    for tso in (APG, ELES):
        assert office.nominate(A, files.series("S", site.cai, 20, direction=WAY), to=tso) == ["A01"]
    office.run("2027-03-09T08:30")
    office.bid(B, DAILY, (50, "2.00"))
    office.bid(C, DAILY, (50, "2.00"))
    office.run("2027-03-09T12:00")

    # March has 743 hours. The gates of its first ten days have closed.
    (energy,) = anna.table("/portal/position", "energy")
    assert energy == {
        "Month": "2027-03",
        "Direction": WAY,
        "Bought": f"{40 * 743}",
        "Transfers": f"{-15 * 24}",
        "Resold": f"{5 * 24}",
        "Cut or forfeited": "0",
        "Held": f"{40 * 743 - 20 * 24}",
        "Nominated": f"{20 * 24}",
        "Not used": f"{40 * 9 * 24}",
        "Gate to come": f"{40 * (743 - 10 * 24)}",
    }
    (money,) = anna.table("/portal/position", "money")
    paid = money["Price of capacity"], money["Earned by resales"], money["Balance"]
    assert paid == ("37150.00", "150.00", "-37000.00")  # a resale pays at most the first 1.25
    statement = anna.table("/portal/money/statement", "statement")
    assert (statement[0]["Day"], statement[0]["Net EUR"]) == ("2027-03-09", "-150.00")
    assert anna.table("/portal/position", "energy", direction="SI-AT") == []
    assert anna.table("/portal/position", "energy", year=2028) == []

    result = anna.get(f"/portal/results/{MARCH}")
    assert result.title == "Austria → Slovenia, March 2027" and MARCH in result.text
    (row,) = anna.table("/portal/results", "results")
    assert list(row.values()) == [MARCH, WAY, "2027-03", "40", "40", "1.25", "EUR/MWh"]
    (right,) = anna.table("/portal/rights", "rights")
    assert ",".join(right) == "CAI,Direction,Auction,Highest MW,MWh from today,State,Why"


def test_an_invoice_offers_its_files_or_says_what_they_lack(site):
    office, anna = site.office, site.client("anna")
    (row,) = anna.table("/portal/money", "invoices")
    address = f"/portal/invoices/{row['Number']}"
    page = anna.get(f"{address}/page")
    assert page.title == f"Invoice {row['Number']}" and "settled" in page.text
    assert "no UBL or Factur-X until the office has entered" in page.text
    assert anna.get(f"{address}/ubl").status == 409
    assert anna.request("GET", address).content.startswith(b"%PDF")

    with office.config.open("a") as config:
        config.write(f'[[payee]]\ntso = "{APG}"\nstreet = "Ring 1"\npostcode = "1010"\n')
        config.write('town = "Wien"\ncountry = "AT"\nvat_id = "ATU12345675"\n')
        config.write('iban = "AT04 9999 9000 0000 0001"\n')
    place = ("--street", "Weg 1", "--postcode", "8010", "--town", "Graz", "--country", "AT")
    office.do("party", "billing", A, *place)
    offered = anna.get(f"{address}/page").tree.xpath("//a[contains(@class, 'button')]/@href")
    assert offered == [address, f"{address}/ubl", f"{address}/factur-x"]
    assert b">44580.00<" in anna.request("GET", offered[1]).content  # 37,150 and 20 % VAT
    hybrid = PdfReader(io.BytesIO(anna.request("GET", offered[2]).content))
    assert b">44580.00<" in hybrid.attachments["factur-x.xml"][0]
    cleo = site.client("cleo")
    assert {cleo.get(each).status for each in (*offered, f"{address}/page")} == {404}
