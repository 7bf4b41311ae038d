"""The trading pages: grids, the review before anything binds, and the receipt after it."""

import io
import json

import openpyxl
import pytest

from gateway.web.portal.bid_form import in_their_places
from tests.support.files import APG, ELES, TSOS, A, B
from tests.support.web import Client, Page, add_user, website
from tests.web.conftest import APRIL, WAY

BIDS, SCHEDULE, UPLOAD = f"/portal/bids/{APRIL}", "/portal/schedule", "/portal/upload"


def press(client, page, label, values=()):
    """Post the form of the button with this label, as a browser does."""
    page = client.get(page) if isinstance(page, str) else page
    button = page.tree.xpath("//button[.=$label]", label=label)[0]
    form = next(button.iterancestors("form"))
    data = dict(form.form_values()) | dict(values) | {"do": button.get("value")}
    return Page(client.request("POST", form.action, data=data))


def confirm(client, review):
    return press(client, review, "Confirm and send")


def rows(page, title):
    found = page.tree.xpath("//section[.//h2=$title]//tbody/tr", title=title)
    return [[cell.text_content() for cell in row] for row in found]


def changes(page):
    """Each series' state, with its values before and after."""
    return [row[-4:-1] for row in rows(page, "What changes")]


def column(page, title):
    """The values of the grid's first column with this title, and the rows that are marked."""
    (table,) = page.tree.xpath("//form[@class='sheet']//table")
    place = [cell.text for cell in table.xpath("thead/tr[last()]/*")].index(title)
    cells = [row[place] for row in table.xpath("tbody/tr")]
    marked = [n for n, cell in enumerate(cells, 1) if cell.find("mark") is not None]
    return [cell.text_content() for cell in cells], marked


def figure(page, name):
    (found,) = page.tree.xpath("//dt[.=$name]/following-sibling::dd", name=name)
    return found.text_content().replace("\u202f", "").split()[0]


def sent_by(office, party):
    return len(office.json("message", "list", "--party", party))


@pytest.mark.parametrize(
    ("used", "places"),
    [
        ([], "1 2 3 4"),
        (["2", "1"], "1 2 3 4"),
        (["3"], "1 2 3 4"),
        (["7", "1"], "1 2 3 4 5 6 7"),
        (["4", "3", "2", "1"], "1 2 3 4 5"),
        (["B10", "2", "B9"], "B9 B10 1 2"),
    ],
)
def test_a_bid_keeps_its_place(used, places):
    assert in_their_places(used, 4) == places.split()


@pytest.mark.both_databases
def test_bids_bind_only_after_their_review_and_only_once(site):
    office, bert = site.office, site.client("bert")
    typed = {"mw.1": "10", "price.1": "410", "mw.2": "20", "price.2": "2"}
    review = press(bert, BIDS, "Review bids", typed)
    assert (review.title, figure(review, "Highest price")) == ("Review the bids", "410.00")
    form = press(bert, review, "Back")
    assert form.form(BIDS).fields["price.1"] == "410" and sent_by(office, B) == 0

    review = press(bert, form, "Review bids", {"price.1": "4.10"})
    assert figure(review, "Costs at most") == "43200.00"  # 30 MW at 2.00 for 720 hours
    first, second = confirm(bert, review), confirm(bert, review)
    assert first.title == second.title == "Accepted" and "It counts once" in second.text
    assert rows(first, "What changes") == rows(review, "What changes")
    assert APRIL in first.text and "10 MW at 4.10" in first.text and sent_by(office, B) == 1

    review = press(bert, BIDS, "Review bids", {"mw.1": "11"})
    assert changes(review) == [
        ["changed", "10 MW at 4.10", "11 MW at 4.10"],
        ["unchanged", "20 MW at 2.00", "20 MW at 2.00"],
    ]
    withdrawal = press(bert, BIDS, "Withdraw all")
    assert [row[0] for row in changes(withdrawal)] == ["withdrawn"] * 2
    confirm(bert, review)
    assert [bert.get(BIDS).form(BIDS).fields[f"mw.{n}"] for n in (1, 2)] == ["11", "20"]
    assert "out of date, so nothing was sent" in confirm(bert, withdrawal).text

    late = press(bert, BIDS, "Review bids", {"mw.1": "12"})
    office.run("2027-03-16T12:00")
    refused = confirm(bert, late)
    assert "out of date" in refused.text and "(A57)" in refused.text
    assert refused.form(BIDS).fields["mw.1"] == "12"
    assert office.result(APRIL)[0] == [[20], [11]]  # in time order
    assert site.client("anna").get(first.response.url.removeprefix(site.base)).status == 404


def test_a_partys_own_limits_hold_on_the_page_and_for_files(site):
    office, bert, limits = site.office, site.client("bert"), "/portal/limits"
    wanted = {"highest_mw": "30", "warn_price": "5", "refuse_price": "50"}
    wrong = bert.submit(limits, limits, wanted | {"warn_price": "60"})
    assert wrong.marked == ["warn_price"] and wrong.form(limits).fields["highest_mw"] == "30"
    assert "above 30 MW is refused" in bert.submit(limits, limits, wanted).text

    refused = press(bert, BIDS, "Review bids", {"mw.1": "10", "price.1": "50.01"})
    assert "your own limit of 50.00" in refused.text and refused.marked == ["mw.1", "price.1"]
    review = press(bert, refused, "Review bids", {"price.1": "50"})
    assert "asked to be warned above 5.00" in review.text

    assert office.bid(B, APRIL, (30, "5.00"), (5, "5.01"), name="F") == ["A01"]
    number = office.json("message", "list", "--party", B)[-1]["id"]
    assert "Warning: you bid 5.01" in bert.get(f"/portal/receipts/{number}").text
    sealed = office.json("message", "show", number)
    assert (sealed["note"], sealed["codes"]) == (None, [])
    assert office.bid(B, APRIL, (31, "5.00"), (5, "5.01"), name="F", revision=2)[:2] == [
        "A02",
        "A59",
    ]
    shown = office.json("party", "limits", B, "--highest-mw", "20")
    assert shown == {"highest_mw": 20, "warn_price": "5.00", "refuse_price": "50.00"}
    assert office.bid(B, APRIL, (30, "5.00"), (6, "5.01"), name="F", revision=2) == ["A01"]
    assert set(office.json("party", "limits", B, "--clear").values()) == {None}
    office.run("2027-03-16T12:00")
    assert office.result(APRIL)[0] == [[30], [6]]


def test_a_schedule_to_one_tso_says_what_the_gate_will_do(site):
    office, anna = site.office, site.client("anna")
    office.run("2027-03-09T07:00")
    filled = press(anna, anna.get(SCHEDULE, to=APG), "Nominate all")
    assert column(filled, "Right")[0] == ["40"] * 24 and sent_by(office, A) == 1
    review = press(anna, filled, "Review schedule")
    assert "Slovenia needs the same values" in review.text and figure(review, "In all") == "960"
    assert "ELES is missing; this will be 0 at 08:00" in confirm(anna, review).text
    page = anna.get(SCHEDULE, to=APG)
    assert "ELES is missing; this will be 0 at 08:00" in page.text
    assert column(page, "At the gate") == (["0"] * 24, list(range(1, 25)))
    assert anna.table(SCHEDULE, "series", to=APG)[0]["Confirmed MWh"] == "0"

    filled = press(anna, anna.get(SCHEDULE, to=ELES), "Nominate all")
    over = press(anna, filled, "Review schedule", {"mw1.9": "41"})
    assert over.marked == ["mw1.9"] and over.form(SCHEDULE).fields["mw1.9"] == "41"
    confirm(anna, press(anna, over, "Review schedule", {"mw1.9": "30"}))
    page = anna.get(SCHEDULE, to=APG)
    assert column(page, "Other side") == (["40"] * 8 + ["30"] + ["40"] * 15, [9])
    foreseen = column(page, "At the gate")[0]
    office.run("2027-03-09T08:00")
    assert [str(mw) for mw in office.netted(APG).net(WAY)] == foreseen
    closed = anna.get(SCHEDULE, to=APG)
    assert column(closed, "Confirmed")[0] == foreseen
    assert len(closed.tree.xpath("//input[@readonly]")) == 24


def test_intraday_shows_what_is_left_and_locks_what_is_closed(site):
    office, bert, cleo = site.office, site.client("bert"), site.client("cleo")
    office.run("2027-03-10T09:30")
    (address,) = bert.get("/portal/bids").tree.xpath("//a/@href[contains(., 'AT-SI-I')]")
    page = bert.get(address)
    left = column(page, "Left")[0]
    assert left[:10] == ["closed"] * 10 and left[20] == "100"
    assert page.tree.xpath("//input[@name='mw1.10']/@readonly")
    stale = press(cleo, address, "Review requests", {"mw1.21": "30"})
    assert (
        "got 100 of 100 MWh"
        in confirm(bert, press(bert, page, "Review requests", {"mw1.21": "100"})).text
    )

    assert column(cleo.get(address), "Left")[0][20] == "0"
    again = confirm(cleo, stale)
    assert again.status == 409 and "sold out: request 1 would get 0 of 30 MWh" in again.text
    assert bert.get(address).tree.xpath("//input[@name='mw1.21']/@readonly")


def test_trades_are_chosen_by_name_and_reviewed(site):
    office, anna, bert = site.office, site.client("anna"), site.client("bert")
    page = anna.get("/portal/trades")
    to = page.form("/portal/trades/transfers").inputs["to"]
    assert B in to.value_options and not {A, APG} & set(to.value_options)

    what = {"from": "2027-03-10T08:00", "until": "2027-03-10T20:00", "mw": "15"}
    review = press(anna, page, "Review transfer", what | {"to": B})
    assert figure(review, "In all") == "180" and office.json("transfer", "list") == []
    assert press(anna, review, "Back").form("/portal/trades/transfers").fields["to"] == B
    assert [confirm(anna, review).title for _ in range(2)] == ["Accepted"] * 2
    answer = press(bert, "/portal/trades", "Confirm")
    assert [each["state"] for each in office.json("transfer", "list")] == ["pending"]
    confirm(bert, answer)
    assert office.held(B, site.cai) == [0] * 8 + [15] * 12 + [0] * 4

    confirm(anna, press(anna, "/portal/trades", "Review resale", what | {"mw": "5"}))
    withdrawal = press(anna, "/portal/trades", "Withdraw")
    assert changes(withdrawal)[0][:2] == ["withdrawn", "5 MW"]
    before = sent_by(office, A)
    assert [confirm(anna, withdrawal).title for _ in range(2)] == ["Accepted"] * 2
    assert sent_by(office, A) == before + 1
    assert office.held(A, site.cai) == [40] * 8 + [25] * 12 + [40] * 4


def test_the_resale_form_offers_only_auctions_that_take_the_right(site):
    office, times = site.office, ("2027-12-08", "2027-12-15T12:00")
    office.create("YEAR", "2028", 50, "2027-03-02T10:00", "2027-03-03T12:00", WAY)
    office.bid(A, "YEAR", (20, "1.00"), period="2028")
    office.run("2027-03-03T12:00")
    office.create("SAME-WAY", "2028-01", 10, *times, WAY)
    office.create("OTHER-WAY", "2028-01", 10, *times, "SI-AT")
    anna, year = site.client("anna"), office.cai(A, "YEAR")
    page = anna.get("/portal/trades")
    form = page.form("/portal/trades/resales")
    assert form.inputs["auction"].value_options == ["", "SAME-WAY"]
    assert json.loads(form.get("data-fits")) == {site.cai: [""], year: ["", "SAME-WAY"]}
    review = press(anna, page, "Review resale", {"cai": year, "auction": "SAME-WAY", "mw": "5"})
    assert figure(review, "In all") == "3720"  # all 744 hours of January


def test_a_netted_programme_stands_beside_the_nomination_that_it_follows(offices):
    office = offices("at-ch-2011")
    office.open_auction("M", "2027-03", 50, "AT-CH")
    office.bid(A, "M", (40, "1.00"))
    office.close_auction()
    office.pay_all()
    office.run("2027-03-09T07:00")
    add_user(office, "anna", A)
    with website(office) as base:
        anna = Client(base, "anna")
        filled = press(anna, anna.get(SCHEDULE, to=APG), "Nominate all")
        confirm(anna, press(anna, filled, "Review schedule"))
        programme = {f"mw1.{hour}": "35" if hour == 2 else "40" for hour in range(1, 25)}
        page = anna.get(SCHEDULE, to=f"{TSOS['CH']} netted")
        confirm(anna, press(anna, page, "Review schedule", programme))
        page = anna.get(SCHEDULE, to=APG)
        assert column(page, "Other side") == (["40", "35"] + ["40"] * 22, [2])
        assert column(page, "At the gate") == (["40"] * 24, [])  # the Austrian side leads


def test_the_sheet_that_the_site_hands_out_is_uploaded_through_the_review(site):
    office, bert = site.office, site.client("bert")

    def upload(name, content):
        return bert.submit(UPLOAD, UPLOAD, files={"file": (name, content)})

    confirm(bert, press(bert, BIDS, "Review bids", {"mw.1": "5", "price.1": "1"}))
    blank = bert.request("GET", "/downloads/sheet", params={"auction": APRIL}).content
    assert "has no MW filled in" in upload("bids.xlsx", blank).text
    book, filled = openpyxl.load_workbook(io.BytesIO(blank)), io.BytesIO()
    header = next(row[0].row for row in book.active.rows if row[0].value == "bid")
    book.active.cell(header + 1, 2, 7)
    book.active.cell(header + 1, 3, 2.5)
    book.save(filled)
    review = upload("bids.xlsx", filled.getvalue())
    assert changes(review)[0] == ["changed", "5 MW at 1.00", "7 MW at 2.50"]
    assert [confirm(bert, review).title for _ in range(2)] == ["Accepted"] * 2

    foreign = upload("b.csv", f"sender,{A}\nauction,{APRIL}\nmw,price\n1,1.00\n")
    assert f"names {A} as its sender" in foreign.text and sent_by(office, B) == 2
    office.run("2027-03-16T12:00")
    assert office.result(APRIL)[0] == [[7]]

    anna, hours = site.client("anna"), "".join(f"{hour};20\n" for hour in range(1, 25))
    text = f"day;2027-03-20\ndirection;{WAY}\ncai;{site.cai}\nhour;MW\n{hours}"
    for mw in ("20", "25"):
        sheet = {"file": ("plan.csv", text.replace(";20\n", f";{mw}\n"))}
        assert confirm(anna, anna.submit(UPLOAD, UPLOAD, files=sheet)).title == "Accepted"
    (stored,) = office.json("schedule", "list", "--day", "2027-03-20")
    assert (stored["revision"], stored["sent_mwh"]) == (2, "600")


def test_standing_orders_and_the_long_day(offices):
    office, day = offices("cable-example", traders=(A, B)), "2027-10-31"
    office.run("2027-10-29T12:00")
    office.do("party", "limits", B, "--refuse-price", "9")
    add_user(office, "bea", B)
    with website(office) as base:
        bea, address = Client(base, "bea"), "/portal/default-bids/GB-NL-D-DEFAULT"
        typed = {"from": day, "until": "2027-11-30", "mw1.3": "5", "price1.3": "9.01"}
        refused = confirm(bea, press(bea, address, "Review default bid", typed))
        assert "your own limit of 9.00" in refused.text
        confirm(bea, press(bea, refused, "Review default bid", {"price1.3": "2"}))
        office.create("D", day, 10, "2027-10-30T08:30", "2027-10-30T09:30", "GB-NL")
        office.run("2027-10-30T08:30")

        page = bea.get("/portal/bids/D")
        times = [cell.text_content() for cell in page.tree.xpath("//tbody//th")]
        assert times[1:5] == [
            "2 01:00-02:00",
            "3 02:00-03:00 CEST",
            "4 02:00-03:00 CET",
            "5 03:00-04:00",
        ]
        fields = page.form("/portal/bids/D").fields
        assert [fields[f"mw1.{n}"] for n in (2, 3, 4, 5)] == ["", "5", "5", ""]
        assert figure(page, "Costs at most, EUR") == "20.00"
        confirm(bea, press(bea, page, "Review bids", {"mw1.4": "6"}))
        office.run("2027-10-30T09:30")
        assert [mw[2:4] for mw in office.result("D")[0]] == [[5, 6]]

        orders = "/portal/default-nominations"
        order = {"direction": "GB-NL", "horizon": "daily", "amount": "100", "from": day}
        review = press(bea, orders, "Review default nomination", order)
        assert office.json("party", "default-nominations") == []
        assert "100 % of each daily right" in confirm(bea, review).text
        assert "confirmed before" in confirm(bea, review).text
        assert column(bea.get(SCHEDULE), "At the gate")[0][1:5] == ["0", "5", "6", "0"]
        confirm(bea, press(bea, orders, "End"))
        assert office.json("party", "default-nominations") == []

        (link,) = bea.get("/portal/default-bids").tree.xpath("//td//a/@href")
        assert bea.get(link).form(address).fields["mw1.3"] == "5"
        confirm(bea, press(bea, link, "Withdraw all"))
        assert "You have none." in bea.get("/portal/default-bids").text
