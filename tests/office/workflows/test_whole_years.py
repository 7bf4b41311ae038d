"""A year of each rulebook, with the amounts worked out from its articles."""

from decimal import Decimal

import pytest

from tests.support.bank import HOURS, balances, papers, told
from tests.support.files import APG, ELES, RWE, SEPS, SWISSGRID, A, capacity, order, rights, share

MONTHS = [f"2027-{month:02}" for month in range(1, 13)]


def eur(amount):
    return f"{Decimal(amount):.2f}"


def pay_monthly(office, months):
    for month in months:
        office.run(f"{month}-02T09:00")
        office.pay_all()


@pytest.mark.article("at-ch-2011", "10.2", "12.1")
@pytest.mark.both_databases
def test_a_year_under_at_ch_2011(offices):
    office = offices("at-ch-2011", any_size=True)
    office.sell({A: 10}, "AT-CH", "2027", "2.00")
    assert papers(office, "id", "net", "gross", "due") == [
        ("AT-2026-00001", "175200.00", "210240.00", "2026-12-30")  # 24 and 25 December do not count
    ]
    office.send(APG, order(4), now="2027-03-08T10:00")  # 6 MW x 24 h x 2.00
    office.run("2027-04-01T00:00")
    assert "curtailment 288.00 EUR" in told(office, A, "credits")[0]
    office.sell({A: 5}, "AT-CH", "2027-05", "1.00")
    assert papers(office, "id", "net", "gross")[1] == ("AT-2027-00001", "3432.00", "4118.40")

    office.send(APG, order(9, "2027-07-10", name="JULY"), now="2027-07-08T10:00")
    office.run("2027-08-31T23:59")
    assert len(papers(office, "id")) == 2
    office.run("2027-09-01T00:00")  # no invoice has netted it
    assert papers(office, "id", "kind", "open")[2] == ("AT-CN-2027-00001", "credit-note", "-57.60")
    office.pay_all()
    office.run("2028-01-05T00:00")
    earned = 175200 + 3720 - 288 - 48
    assert balances(office) == {
        "bank": eur(earned * Decimal("1.2")),
        "congestion-income": eur(-earned),
        "vat": eur(-earned * Decimal("0.2")),
    }
    march = office.json("report", "income", "--month", "2027-03")
    assert [(r["revenue"], r["credits"], r["tso"], r["share"], r["to_receive"]) for r in march] == [
        ("14860.00", "-288.00", APG, "7286.00", "-7286.00"),
        ("14860.00", "-288.00", SWISSGRID, "7286.00", "7286.00"),
    ]


@pytest.mark.article("at-si-2010", "3.4", "11.1")
def test_a_year_from_austria_to_slovenia(offices):
    office = offices("at-si-2010")
    cai = office.sell({A: 7}, "AT-SI", "2027", "1.37")[A]
    assert office.amounts(A, "capacity") == ["84008.40"]
    assert office.held(A, cai, "2027-03-10") == [7] * 24
    usable = [
        office.json("rights", A, "--day", d)[0]["usable"] for d in ("2027-02-28", "2027-03-01")
    ]
    assert usable == [True, False]
    pay_monthly(office, MONTHS[:3])
    office.send(APG, order(2, direction="AT-SI"), now="2027-03-08T10:00")
    pay_monthly(office, MONTHS[3:])

    price = [hours * 7 * Decimal("1.37") for hours in HOURS]
    price[5] -= 5 * 24 * Decimal("1.37")  # March's cut comes off the invoice of 1 April, for June
    assert papers(office, "net") == [eur(price[0] + price[1]), *map(eur, price[2:])]
    assert papers(office, "issued") == ["2026-12-18", *(f"{month}-01" for month in MONTHS[:10])]
    sundays = {"2027-01": 11, "2027-10": 11}
    assert papers(office, "due")[1:] == [f"{m}-{sundays.get(m, 10)}" for m in MONTHS[:10]]
    assert papers(office, "id")[1:] == [f"AT-2027-{number:05}" for number in range(1, 11)]
    assert balances(office)["congestion-income"] == "-83844.00"
    assert balances(office, ELES) == {}


@pytest.mark.article("at-si-2010", "11.2 e", "11.2 g")
def test_a_year_from_slovenia_to_austria(offices):
    office = offices("at-si-2010")
    march = ("M3", "2027-03", 5, "2027-02-11T18:00", "2027-02-16T12:00", "SI-AT")
    office.create(*march, "2026-12-01T10:00")
    cai = office.sell({A: 10}, "SI-AT", "2027", "1.00", pay=False)[A]
    first = office.news(A).one("INV")
    assert (first["number"], first["Details/kind"]) == ("SI-PF-2026-00001", "pro-forma")
    assert balances(office, ELES)["pro-forma-vat"] == "-3115.20"
    office.pay_all()
    final = office.news(A).one("INV")
    facts = [final[key] for key in ("number", "Details/refersTo", "Details/gross", "Details/open")]
    assert facts == ["SI-2026-00001", "SI-PF-2026-00001", "17275.20", "0.00"]

    pay_monthly(office, MONTHS[:3])
    office.send(ELES, order(6, direction="SI-AT", sender=ELES), now="2027-03-08T10:00")
    resale = rights(A, "A19", share(A, cai, 10, "2027-03-20", direction="SI-AT"))
    assert office.send(A, resale).codes == ["A01"]
    office.create("DAY", "2027-03-20", 5, "2027-03-19T08:00", "2027-03-19T09:15", "SI-AT")
    assert office.bid("11XEXAMPLE-B---T", "DAY", (9, "0.50"), now="2027-03-19T08:30") == ["A01"]
    office.run("2027-04-01T00:00")
    advice = office.news(A).one("CRN")  # 96.00 for the cut without VAT, 120.00 for the resale with
    assert [advice[f"Details/{key}"] for key in ("kind", "net", "vat")] == [
        "credit-advice",
        "-216.00",
        "-26.40",
    ]
    assert (
        "2027-04-20"
        in office.do("invoice", "received", advice["number"], now="2027-04-05T10:00").out
    )
    office.pay_all()
    pay_monthly(office, MONTHS[4:])

    own = [p for p in papers(office, "kind", "net", "issued", "due", party=A) if p[0] == "invoice"]
    assert [p[1] for p in own] == ["14160.00", *(eur(10 * hours) for hours in HOURS[2:])]
    assert [p[2] for p in own[1:]] == [f"{month}-01" for month in MONTHS[1:11]]
    # Two working days before March's monthly auction, and before April's first daily one.
    assert [p[3] for p in own[1:3]] == ["2027-02-09", "2027-03-25"]
    assert set(balances(office, ELES)) == {"bank", "congestion-income", "vat"}
    assert balances(office, ELES)["congestion-income"] == eur(-87600 + 216 - 60)


@pytest.mark.article("fr-de", "6.01", "6.02")
def test_a_year_under_fr_de(offices):
    office = offices("fr-de", any_size=True)
    office.sell({A: 10}, "DE-FR", "2027", "8760.00", pay=False)
    assert papers(office, "id", "net", "gross", "due") == [
        ("DE-2026-00001", "87600.00", "104244.00", "2027-01-04")  # two weeks end on New Year's Day
    ]
    office.do("payment", "record", "DE-2026-00001", now="2027-01-14T10:00")
    assert office.amounts(A, "interest") == ["181.56"]  # 104,244 x 6.27 % x 10 / 360
    office.send(RWE, order(5, direction="DE-FR", sender=RWE), now="2027-01-20T10:00")
    office.run("2027-02-01T00:00")
    office.pay_all()
    office.run("2028-01-01T00:00")
    assert papers(office, "id", "net", "gross", "issued")[1:] == [
        ("DE-2027-00001", "181.56", "181.56", "2027-02-01"),
        ("DE-CN-2027-00001", "-132.00", "-157.08", "2027-04-01"),  # 5 MW x 24 h x 1.00 x 110 %
    ]
    assert balances(office, RWE) == {
        "bank": "104425.56",
        "congestion-income": "-87468.00",
        "interest-income": "-181.56",
        "receivable": "-157.08",
        "vat": "-16618.92",
    }
    shares = [row["share"] for row in office.json("report", "income", "--month", "2027-03")]
    assert sorted(shares) == ["1824.50", "1824.50", "3649.00"]


@pytest.mark.article("cz-sk-2005", "8")
def test_a_year_under_cz_sk_2005(offices):
    office = offices("cz-sk-2005")
    for number, month in enumerate(MONTHS, 1):
        office.sell({A: number}, "CZ-SK", month, "100.01", pay=month != "2027-06")
    office.run("2028-01-01T00:00")
    invoices = [p for p in papers(office, "kind", "net", "due") if p[0] == "invoice"]
    assert [p[1] for p in invoices] == [eur(n * Decimal("100.01")) for n in range(1, 13)]
    assert [p[2] for p in invoices[:3]] == ["2026-12-23", "2027-01-25", "2027-02-22"]
    assert office.amounts(A, "forfeiture") == ["-600.06"]
    assert set(papers(office, "open")) == {"0.00"}
    assert balances(office, SEPS)["congestion-income"] == "-7200.72"  # 72 MW, without June's six


@pytest.mark.article("at-ch-har", "annex 3.4", "main text: invoices")
def test_a_year_under_the_har(offices):
    office = offices("at-ch-har")
    office.sell({A: 10}, "AT-CH", "2027", "1.00")
    office.send(APG, capacity(APG, {"AT-CH": 5}, "2027-01-10"), now="2027-01-01T10:00")
    pay_monthly(office, MONTHS)
    office.run("2028-01-01T00:00")
    # Nothing is nominated, so each month's claims are its price, up to the cap of 7,300. On
    # 10 January a daily auction offered 5 of the 10 MW, and paid nothing for those.
    back = [min(mwh, 7300) for mwh in (7440 - 5 * 24, *(10 * hours for hours in HOURS[1:]))]
    nets = [7440, 6720, *(10 * hours - b for hours, b in zip(HOURS[2:], back, strict=False))]
    assert papers(office, "net") == [*map(eur, nets), eur(-back[10]), eur(-back[11])]
    assert papers(office, "issued")[:3] == ["2026-12-18", "2027-01-01", "2027-02-01"]
    assert papers(office, "due")[2] == "2027-02-08"
    assert balances(office)["congestion-income"] == eur(sum(back) - 87600)
