"""`gateway template` and `gateway convert`."""

import csv
import io
import json
from datetime import date, datetime, time
from decimal import Decimal

import openpyxl
import pytest
import xlsxwriter

from gateway.documents.sheets import cells
from tests.support import files, oracle
from tests.support.files import APG, OFFICE, A
from tests.support.legacy import translated
from tests.support.office import gateway
from tests.support.replies import Reply

DAILY = "AT-CH-D-DAILYPRODU-270310-01"
WHO = ("--sender", A, "--receiver", OFFICE)
AUCTION = f"auction,{DAILY}\n"
PLAIN = f"{AUCTION}hour,mw,price\n1,30,4.10\n2,45,1250.5\n2,5,0.99\n"


@pytest.fixture
def convert(tmp_path):
    def run(content, *options, code=0):
        path = tmp_path / "input"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        result = gateway("--now", "2027-01-01", "convert", path, *options)
        assert result.code == code, result.err
        if code == 0 and result.raw.startswith(b"<"):
            oracle.assert_valid(result.raw)
        return result.err if code else result.raw

    return run


def parsed(content):
    return Reply("a_b_c_d_e_f", content)


def workbook(rows, **others):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for title, more in others.items():
        sheet = book.create_sheet(title)
        for row in more:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def uncalculated():
    """XlsxWriter stores 0 as every formula's result."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate([["auction", DAILY], ["hour", "mw", "price"], [1, "=5*2", 1]]):
            sheet.write_row(line, 0, row)
    return out.getvalue()


def test_a_price_unit_in_the_header_counts(convert):
    content = f"Revision: 3\nauction,{files.MARCH}\nmw,Price (EUR/MW)\n10,743\nTotal MW,10"
    document = parsed(convert(content.replace("mw,", "bid,mw,").replace("\n10", "\nB,10"), *WHO))
    assert document.texts("Bid_TimeSeries/price_Measurement_Unit.name") == ["MAW"]
    assert document["revisionNumber"] == "3"


def test_a_list_of_bids_becomes_a_daily_bid_document(convert):
    first, second = parsed(convert(PLAIN, *WHO)).all("Bid_TimeSeries")
    assert (first.mw, second.mw) == ([30, 45] + [0] * 22, [0, 5] + [0] * 22)
    assert first.texts("Period/Point/price.amount")[:2] == ["4.10", "1250.50"]
    assert (first["out_Domain.mRID"], first["auction.mRID"]) == (files.AREAS["AT"], DAILY)


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", "\t").encode("utf-16"),
        "sep=;\r\nGebote für März;;\r\n\r\n".encode("cp1252") + PLAIN.replace(",", ";").encode(),
        PLAIN.replace("hour,mw,price", " HOUR , MW ,Price (EUR/MWh)\n,,") + "Total,80,\n",
        PLAIN.replace("1250.5", '"1,250.50"').replace(",45,", ",45.000,"),
        PLAIN.replace(",", ";").replace(".", ",").replace("1250,5", "1.250,50 €"),
        '"Best" bids of PKW\n' + PLAIN.replace("1250.5", "1'250.50"),
        PLAIN.replace("hour", "from").replace("\n1,", "\n0:00,").replace("\n2,", "\n01:00-02:00,"),
        workbook(
            [
                ["auction", DAILY],
                [],
                ["Hour", "MW", "Price"],
                [1, 30, 4.1],
                [2.0, "45", 1250.5],
                [2, 5, 0.1 + 0.89],
            ],
            Notes=[["nothing"]],
        ),
    ],
    ids=range(9),
)
def test_untidy_sheets_give_the_clean_result(convert, content):
    assert convert(content, *WHO) == convert(PLAIN, *WHO)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f'{AUCTION}hour,mw,price\n1,5,4\n2,5,"1,250"', ("cell C4", "thousands or decimals")),
        (f"auction;{DAILY}\nhour;mw;price\n1;1.000;4\n", ("cell B3", "thousands or decimals")),
        (f"day,03/10/2027\n{PLAIN}", ("cell B1", "2027-03-10 or 2027-10-03")),
        (f"id,Caf\xe8\n{PLAIN}".encode("latin-1"), ("cell B1", "'Cafè' or 'Cafč'", "--encoding")),
        (PLAIN + "25,1,1\n", ("cell A6", "from 1 to 24")),
        (PLAIN + "3,1,\n", ("cell C6", "price is missing")),
        (PLAIN + "3,1.5,1\n", ("cell B6", "whole MW")),
        (PLAIN.replace("4.10", "4,10"), ("cell D3", "no named column")),
        (workbook([["auction", DAILY], ["hour", "mw", "price"], [1, "=2*3", 1]]), ("cell B3",)),
        (workbook([["mw", "price"]], Copy=[["mw", "price"]]), ("'Sheet' and 'Copy'",)),
        (workbook([["mw"]])[:-30], ("not a readable",)),
        ("just words\n", ("gateway template",)),
        (PLAIN.replace("price", "Price (CHF)"), ("cell C2", "use MW, EUR")),
        (PLAIN.replace("1250.5", "1.250"), ("cell C4", "thousands or decimals")),
        (f"{AUCTION}from,to,mw,price\n08:00,20:00,1,1", ("cell B3", "for one hour")),
        (f"{AUCTION}time,mw,price\n08:00-08:15,1,1", ("cell A3", "for one hour")),
        (f"{AUCTION}position,hour,mw,price\n1,8,1,1", ("do not agree",)),
        (f"{AUCTION}from,mw,price\n02:00,1,1".replace("0310", "1031"), ("02:00 twice",)),
        (f"{AUCTION}hour,mw,price,note\n8,30,4,10", ("cell D3", "cents")),
        (f"{AUCTION}bid,hour,mw,price\nX,8,1,1\n,9,1,1", ("cell A4", "which series")),
        (f"Date,01.02.2027\n{PLAIN}", ("cell B1", "is for 2027-03-10")),
        (f"Direction: CH-AT\n{PLAIN}", ("cell A1", "is for AT-CH")),
        (uncalculated(), ("cell B3", "no stored result")),
    ],
    ids=range(23),
)
def test_what_is_ambiguous_or_wrong_names_its_cell(convert, content, words):
    message = convert(content, *WHO, code=1)
    assert all(each in message for each in words), message


def test_a_named_code_page_settles_it(convert):
    content = f"id,Poč\n{PLAIN}".encode("cp1250")
    assert parsed(convert(content, *WHO, "--encoding", "windows-1250"))["mRID"] == "Poč"


@pytest.mark.parametrize(
    "text",
    [
        "2027-03-25",
        "25.03.2027",
        "25. 3. 2027",
        "25.3.27",
        "2027/03/25",
        "25/03/2027",
        "3/25/2027",
        "20270325",
        "25-Mar-27",
        "March 25, 2027",
        "25. März 2027",
        "Do., 25.03.2027",
        "25 mars 2027",
        "25th March 2027",
    ],
)
def test_local_spellings_of_a_day(text):
    assert cells.day("day", text) == date(2027, 3, 25)
    assert cells.instant("opens", f"{text} 1:30 PM") == "2027-03-25T12:30:00+00:00"


@pytest.mark.parametrize(("day", "hours"), [("2027-03-28", 23), ("2027-10-31", 25)])
@pytest.mark.parametrize("minutes", [15, 60])
def test_a_schedule_template_has_the_days_own_hours(convert, day, hours, minutes):
    blank = gateway("template", "--day", day, "--direction", "at-ch", "--minutes", minutes, *WHO)
    rows = list(csv.reader(io.StringIO(blank.raw.decode("utf-8-sig"))))
    timed = [row for row in rows if row[0].isdigit()]
    assert len(timed) == hours * 60 // minutes
    assert sum(row[1] == "02:00" for row in timed) == hours - 23
    for row in timed:
        row[4] = row[0]
    text = "\n".join(",".join(f'"{cell}"' for cell in row) for row in rows)
    (only,) = parsed(convert(text)).series
    assert (only["businessType"], only.mw) == ("A06", list(range(1, len(timed) + 1)))
    assert "starts at" in convert(text, "--day", "2027-03-10", code=1)
    assert "mw is empty" in convert(text.replace('"","7",', '"","",'), code=1)


def test_from_templates_to_an_accepted_bid_and_schedule(office, auction, tmp_path):
    sheet, document = tmp_path / "sheet.xlsx", tmp_path / "document.xml"

    def fill(values, *options):
        office.do("template", *options, "--sender", A, "--out", sheet)
        book = openpyxl.load_workbook(sheet)
        for row in book.active.iter_rows():
            for column, value in values.get(row[0].value, {}).items():
                row[column].value = value
        book.save(sheet)
        assert gateway("convert", sheet, "--out", document).code == 0
        return office.send(A, document.read_bytes())

    assert fill({1: {1: 20, 2: 4.1}, 3: {1: 5, 2: 2}}, "--auction", auction).codes == ["A01"]
    office.close_auction()
    assert office.awarded(A) == [20, 5]
    office.pay_all()
    values = {hour: {1: time(hour - 1), 3: hour} for hour in range(1, 25)}
    replies = fill(values | {"day": {1: datetime.fromisoformat(files.DAY)}}, "--day", files.DAY)
    assert replies.one("CNF").by_cai == {office.cai(A, auction): list(range(1, 25))}


def test_a_daily_bid_template_takes_blocks(convert):
    text = gateway("template", "--auction", DAILY, "--series", 2, *WHO).out.replace("\r", "")
    text = text.replace("\n9,08:00,09:00,,,,", "\n9,08:00,09:00,7,1.5,3,2")
    text = text.replace("\nblock,,(yes above a bid's MW),,,,", "\nblock,,,,,yes,")
    found = parsed(convert(text)).all("Bid_TimeSeries")
    assert [(s["divisible"], s["blockBid"], s.mw[8]) for s in found] == [
        ("A01", "A02", 7),
        ("A02", "A01", 3),
    ]


SCHEDULE = files.schedule(A, files.series("S1", "CAI", {1: 40, 9: "55.5"}), revision=2)
DOCUMENTS = {
    "bid": files.bid(A, files.lot("B1", 5, "4.10"), files.lot("B2", 1, 0, form="whole")),
    "schedule": SCHEDULE,
    "capacity": files.order({1: 10, 3: 0}),
    "rights": files.rights(A, "A19", files.share(A, "CAI", 5, auction="X")),
}


@pytest.mark.parametrize("target", ["cim", "ess-2.3", "ess-3.3", "ess-4.1", "ecan-4.0"])
@pytest.mark.parametrize("kind", DOCUMENTS)
def test_a_round_trip_through_each_dialect_keeps_every_value(convert, kind, target):
    back = convert(convert(DOCUMENTS[kind], "--to", target), "--to", "cim")
    assert convert(back, "--to", "csv") == convert(DOCUMENTS[kind], "--to", "csv")


def test_converting_to_ess_gives_what_a_partner_would_write(convert):
    flat = files.schedule(A, files.series("S1", "CAI", [40] * 8 + ["55.5"] * 16), revision=2)
    expected = convert(translated(flat, "ess-2.3"), "--to", "ess-2.3")
    assert convert(SCHEDULE, "--to", "ess-2.3") == expected
    assert expected.count(b'<Qty v="55.5"/>') == 16


def test_what_a_dialect_cannot_hold_is_refused(convert):
    assert "too long" in convert(SCHEDULE.replace("S1", "S" * 36), "--to", "cim-5.0", code=1)
    subject = (
        f'<subject_MarketParticipant.mRID codingScheme="A01">{APG}</subject_MarketParticipant.mRID>'
    )
    for_other = SCHEDULE.replace("<TimeSeries>", f"{subject}<TimeSeries>")
    assert "subject" in convert(for_other, "--to", "ess-2.3", code=1)
    assert "cim-7.0" in convert(DOCUMENTS["bid"], "--to", "cim-5.0", code=1)
    assert "Position 1" in convert(SCHEDULE.replace("<position>1<", "<position>2<"), code=1)


@pytest.mark.parametrize("kind", ["bid", "schedule"])
def test_a_documents_table_can_be_turned_back(convert, kind, tmp_path):
    table = convert(DOCUMENTS[kind], "--to", "csv")
    convert(DOCUMENTS[kind], tmp_path / "table.xlsx")
    for sheet in (table, (tmp_path / "table.xlsx").read_bytes()):
        assert convert(convert(sheet), "--to", "csv") == table


def test_every_document_of_the_demo_becomes_a_table(convert, tmp_path):
    assert gateway("demo", tmp_path / "demo").code == 0
    by_tag = {path.name.split("_")[5]: path for path in tmp_path.glob("demo/outbox/*/*.xml")}
    assert {"ACK", "ANO", "CNF", "CUR", "INV", "NET", "PUB", "RES", "SPC"} <= set(by_tag)
    for tag, path in by_tag.items():
        text = convert(path.read_bytes(), "--to", "csv").decode("utf-8-sig")
        rows = list(csv.DictReader(io.StringIO(text)))
        assert rows[0]["receiver"] == path.parent.name
        if tag in ("NET", "CUR", "CNF"):
            stated = json.loads(gateway("check", path, "--json").out)["series"]
            energy = sum(Decimal(r["mw"]) * int(r["resolution"][2:4]) for r in rows if r["mw"]) / 60
            assert energy == sum(Decimal(each["mwh"]) for each in stated)


def test_the_operators_sheets_may_be_workbooks_or_windows_csv(office, tmp_path):
    (tmp_path / "p.csv").write_bytes(f"EIC;Name;Guarantee\n{A};Müller;50.000,00\n".encode("cp1252"))
    office.do("party", "import", tmp_path / "p.csv")
    shown = office.json("party", "show", A)
    assert (shown["name"], shown["guarantee"]) == ("Müller", "50000.00")
    rows = [["direction", "period", "opens", "closes"]]
    rows += [["AT-CH", "Apr 2027", "15/03/2027 9:00", datetime.fromisoformat("2027-03-17 12:00")]]
    (tmp_path / "c.xlsx").write_bytes(workbook(rows))
    office.do("calendar", "load", tmp_path / "c.xlsx", now="2027-01-01")
    (auction,) = office.json("auction", "list")
    assert (auction["period"], auction["closes"]) == ("2027-04", "2027-03-17T11:00:00Z")


def test_without_an_office_the_errors_point_to_one(convert):
    assert "--home" in convert(PLAIN, "--sender", A, code=1)
    assert "--home" in convert(PLAIN.replace(DAILY, "X-1"), *WHO, code=1)
    assert "--home" in convert(PLAIN.replace("AT-CH", "XX-YY"), *WHO, code=1)
    assert "--home" in gateway("template", "--auction", "X-1").err
    assert "--home" not in convert(PLAIN, "--receiver", OFFICE, code=1)
