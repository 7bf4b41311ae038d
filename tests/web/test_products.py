"""New periods and market time units in sheets, on the website and in the API."""

import csv
import json

from tests.support.cable import Sale, between
from tests.support.files import OFFICE, A, B
from tests.support.office import gateway
from tests.support.web import Client, add_user, website

DAY = "2027-10-31"


def filled_template(office, path, auction, row):
    """The bid document of the auction's template, with 7 MW at 2.50 in that row of its table."""
    office.do("template", "--auction", auction, "--sender", A, "--series", "2", "--out", path)
    rows = list(csv.reader(path.read_text("utf-8-sig").splitlines()))
    header = next(n for n, cells in enumerate(rows) if cells and {"MW", "MW 1"} & set(cells))
    column = next(n for n, name in enumerate(rows[header]) if name.startswith("MW"))
    rows[header + row][column : column + 2] = ["7", "2.50"]
    with path.open("w", newline="") as out:
        csv.writer(out).writerows(rows)
    return office.do("convert", path).raw


def test_sheets_forms_and_the_api_follow_the_product(offices, tmp_path):
    office = offices("cable-example", traders=(A, B))
    times = "2027-10-30T08:30", "2027-10-30T09:30"
    day = Sale(office, "D", DAY, between(DAY, "2027-11-01"), "PT15M")
    day.create(10, *times, "--mtu", "15", "--reserve-price", "1.25")
    office.create("I", f"{DAY}T01:00/{DAY}T04:00", 10, *times, "GB-NL", None, "--mtu", "30")
    office.create("W", "2027-W45", 10, *times, "GB-NL")
    for auction, row, mwh in (("D", 13, "1.75"), ("I", 8, "3.5"), ("W", 1, "1176")):
        document = tmp_path / "bid.xml"
        document.write_bytes(filled_template(office, tmp_path / "bid.csv", auction, row))
        assert office.send(A, document.read_bytes()).codes == ["A01"]
        # As a table and back, with no office to ask
        assert gateway("convert", document, "--out", tmp_path / "flat.csv").code == 0
        again = gateway("convert", tmp_path / "flat.csv", "--out", document)
        assert again.code == 0, again.err
        checked = json.loads(gateway("check", document, "--json").out)
        assert (checked["valid"], checked["series"][0]["mwh"]) == (True, mwh)

    add_user(office, "bea", B)
    add_user(office, "olga")
    with website(office) as base:
        trader, operator = Client(base, "bea"), Client(base, "olga")
        typed = {"mw1.13": "5", "price1.13": "3.00", "do": "send"}
        assert "Accepted" in trader.submit("/portal/bids/D", "/portal/bids/D", typed).text.title()
        plan = {"direction": "NL-GB", "period": "2028-Q1", "offered": "5", "reserve": "0.50"}
        plan |= {"opens": "2027-12-01T12:00", "closes": "2027-12-02T12:00"}
        planned = operator.submit("/desk/auctions", "/desk/auctions", plan)
        assert planned.title == "NL-GB-Q-BASE-------280101-01"
        office.run("2027-10-30T09:30")

        page = trader.get("/auctions/D")
        assert "Prices by the quarter hour" in page.text
        assert "Reserve price1.25" in page.text
        assert trader.table("/auctions/D", "hours")[12]["Allocated MW"] == "10"
        for path in ("/auctions/I", "/auctions/W", "/portal/results/D", "/results", "/prices"):
            assert trader.get(path).status == 200
        assert trader.get("/capacity", direction="GB-NL", day=DAY).status == 200

        def listed(horizon, since):
            query = {"corridor": "GB-NL", "horizon": horizon, "fromdate": since}
            return trader.request("GET", "/OWSMP/getauctions", params=query).json()

        results = listed("Daily", "2027-10-30")[0]["results"]
        assert len(results) == 100
        assert [(r["productHour"], r["auctionPrice"]) for r in results[11:13]] == [
            ("02:45-03:00", 1.25),
            ("02:00-02:15*", 2.5),
        ]
        assert [each["identification"] for each in listed("Weekly", "2027-11-07")] == ["W"]
        assert len(listed("Intraday", "2027-10-30")[0]["results"]) == 8


def test_an_id_tells_a_sheet_its_period_without_an_office(tmp_path):
    sheet = tmp_path / "bids.csv"
    sheet.write_text("mw,price\n10,2.00\n")
    for name, step in (("Q-BASE-------270401", "P3M"), ("E-BASE-------270403", "P2D")):
        who = "--sender", A, "--receiver", OFFICE
        made = gateway("convert", sheet, "--auction", f"GB-NL-{name}-01", *who)
        assert f"<resolution>{step}</resolution>" in made.out, made.err


def test_a_sheet_of_hours_is_not_taken_for_quarter_hours(tmp_path):
    sheet = tmp_path / "bids.csv"
    terms = ["--auction", "GB-NL-D-DAILYPRODU-270310-01", "--sender", A, "--receiver", OFFICE]
    for table, reason in (
        ("hour,mw,price\n1,10,2.00\n2,10,2.00\n", "number it in a column named position"),
        ("from,mw,price\n00:00,10,2.00\n01:00,10,2.00\n", "these look like hours"),
        ("from,mw,price\n00:00,10,2.00\n00:15,10,2.00\n", None),
    ):
        sheet.write_text(f"resolution,PT15M\n{table}")
        made = gateway("convert", sheet, *terms)
        assert reason in made.err if reason else made.out.count("<Point>") == 96


def test_clear_takes_the_unit_and_the_reserve_price(tmp_path):
    sheet = tmp_path / "bids.csv"
    sheet.write_text("participant,hour,mw,price\na,92,8,3.00\nb,92,8,2.00\nb,1,8,0.99\n")
    terms = ["--rulebook", "cable-example", "--direction", "NL-GB", "--period", "2027-03-28"]
    terms += ["--offered", "10", "--mtu", "15", "--reserve-price", "1", "--json"]
    result = json.loads(gateway("clear", sheet, *terms).out)
    assert [each["price"] for each in result["slots"]] == ["1.00"] * 91 + ["2.00"]
    assert [each["awarded"] for each in result["bids"]] == [8, 2, 0]
