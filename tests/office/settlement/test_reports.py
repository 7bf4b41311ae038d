"""The accountant's reports, as JSON, CSV and xlsx."""

import csv
from datetime import datetime

import openpyxl
import pytest

from tests.support.bank import with_accounts
from tests.support.files import APG, ELES, A, B, order

NAMES = ["=SUM(A1:A9)", "+Müller", "-Brook", "@Crest"]


@pytest.fixture
def office(offices):
    office = with_accounts(offices("at-si-2010"))
    office.sell({A: 10}, "AT-SI", price="1.00", pay=False)
    office.do("payment", "record", "AT-2027-00001", "--amount", "916")
    office.do(
        "invoice", "hold", "AT-2027-00001", "--until", "2027-03-03T00:00", "--reason", "Asked"
    )
    return office


def test_a_closed_month_keeps_its_figures(office):
    february = [
        office.json("report", name, "--month", "2027-02") for name in ("trial-balance", "ledger")
    ]
    office.do("payment", "record", "AT-2027-00001", "--date", "2027-02-22", now="2027-03-02T10:00")
    office.send(APG, order(5, direction="AT-SI"))
    assert [
        office.json("report", name, "--month", "2027-02") for name in ("trial-balance", "ledger")
    ] == february
    (item,) = office.json("report", "open-items", "--month", "2027-02")
    assert (item["open"], item["days_overdue"]) == ("8000.00", 6)
    march = office.json("report", "trial-balance", "--month", "2027-03", "--payee", APG)
    rows = {
        row["account"]: [row[key] for key in ("opening", "debit", "credit", "closing")]
        for row in march
    }
    assert rows["bank"] == ["916.00", "8000.00", "0.00", "8916.00"]
    assert rows["payable"] == ["0.00", "0.00", "120.00", "-120.00"]
    assert rows["total"][0] == rows["total"][3] == "0.00"
    # February's interest was invoiced on 1 March, and is taken back as the money had come in time.
    lines = office.json("report", "statement", A, "--month", "2027-03")
    assert [(line["kind"], line["balance"]) for line in lines] == [
        ("balance", "8000.00"),
        ("interest", "8009.53"),
        ("payment", "9.53"),
        ("interest", "0.00"),
        ("curtailment", "-120.00"),
    ]
    assert office.json("report", "open-items") == []
    assert office.json("report", "ledger", "--payee", ELES) == []
    assert "is no TSO" in office.refused("report", "ledger", "--payee", B)


def test_every_entry_names_its_auction_its_right_and_its_article(office):
    entries = office.json("report", "ledger")
    assert [(each["debit"], each["credit"], each["amount"]) for each in entries] == [
        ("not-yet-invoiced", "congestion-income", "7430.00"),
        ("receivable", "not-yet-invoiced", "7430.00"),
        ("receivable", "vat", "1486.00"),
        ("bank", "receivable", "916.00"),
    ]
    traces = {(each["auction"], each["cai"], each["article"]) for each in entries}
    assert traces == {("AT-SI-2027-03", f"{A}-M270301-1", "at-si-2010, 11.1")}


@pytest.mark.parametrize("name", NAMES)
def test_a_name_that_looks_like_a_formula_stays_text(office, name):
    office.do("party", "update", A, f"--name={name}")
    for file in ("open.csv", "open.XLSX"):
        office.do("report", "open-items", "--out", office.home / file)
    (row,) = csv.DictReader((office.home / "open.csv").read_text("utf-8-sig").splitlines())
    assert (row["name"], row["open"], row["due"]) == (f"'{name}", "8000.00", "2027-02-22")
    heading, cells = openpyxl.load_workbook(office.home / "open.XLSX").active.rows
    cell = {head.value: each for head, each in zip(heading, cells, strict=True)}
    assert (cell["name"].value, cell["name"].data_type) == (name, "s")
    assert (cell["open"].value, cell["due"].value) == (8000, datetime.fromisoformat("2027-02-22"))


@pytest.mark.parametrize(
    "report", ["open-items", "trial-balance", "income", "ledger", f"statement {A}"]
)
def test_every_report_comes_as_a_table_a_csv_file_and_a_workbook(office, report):
    call = ("report", *report.split())
    records = office.json(*call)
    assert len(office.do(*call).out.splitlines()) == len(records) + 2 > 2
    for file in ("r.csv", "r.xlsx"):
        office.do(*call, "--out", office.home / file)
    text = [{key: "" if v is None else str(v) for key, v in each.items()} for each in records]
    assert list(csv.DictReader((office.home / "r.csv").read_text("utf-8-sig").splitlines())) == text
    assert openpyxl.load_workbook(office.home / "r.xlsx").active.max_row == len(records) + 1
    assert office.call(*call, "--out", "r.pdf").code == 2


def test_a_rulebook_sets_the_tsos_shares(offices):
    office = offices("at-si-2010")
    shares = (
        f'shares = [{{ tso = "{APG}", percent = 33.33 }}, {{ tso = "{ELES}", percent = 66.67 }}]'
    )
    office.edit(office.rulebook, "[payment]\n", f"[payment]\n{shares}\n")
    office.sell({A: 1}, "AT-SI", price="1.00")
    assert [row["share"] for row in office.json("report", "income")] == ["247.64", "495.36"]
    office.edit(office.rulebook, "66.67", "66")
    assert "add up to 100" in office.refused("run", "--once")
    office.edit(office.rulebook, "66", "66.67")
