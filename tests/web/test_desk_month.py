"""An operator's month in Chromium. After its login, the command line only moves the clock."""

import csv
import io
import re

from playwright.sync_api import expect

from tests.support import bank, files
from tests.support.files import A, B
from tests.support.office import Office
from tests.support.web import add_user, website
from tests.web.test_browser import browser, log_in, page  # noqa: F401

MARCH = "AT-SI-M-BASE-------270301-01"
CALENDAR = "direction;period;opens;closes\nAT-SI;März 2027;08.02.2027 12:00;15.02.2027 12:00\n"


class Operator:
    """Finds its way by what the pages say, as a person would."""

    def __init__(self, page):  # noqa: F811
        self.page, self.main = page, page.locator("main")

    def go(self, menu, *links):
        self.page.get_by_label("Pages").get_by_role("link", name=menu, exact=True).click()
        for link in links:
            self.main.get_by_role("link", name=link).first.click()

    def fill(self, title, values=(), tick=None, file=None):
        """Without a title, it is the page's only form."""
        form = self.main
        if title:
            form = form.locator("details", has=self.page.get_by_text(title, exact=True)).first
            if form.get_attribute("open") is None:
                form.locator("summary").click()
        for label, value in dict(values).items():
            field = form.get_by_label(label, exact=True)
            is_choice = field.evaluate("field => field.tagName") == "SELECT"
            field.select_option(label=value) if is_choice else field.fill(value)
        for box in form.get_by_label(tick).all() if tick else ():
            box.check()
        if file:
            upload = {"name": file[0], "mimeType": "text/plain", "buffer": file[1].encode()}
            form.locator("input[type=file]").set_input_files(upload)
        form.locator("button").click()

    def sees(self, text):
        expect(self.main).to_contain_text(text)

    def confirm(self, foreseen, done):
        self.sees("Nothing is done yet")
        self.sees(foreseen)
        self.main.get_by_role("button", name="Confirm").click()
        expect(self.main.locator(".notice.good")).to_contain_text(done)


def admit_two_parties(otto):
    for eic, name in ((A, "Alpine Power"), (B, "Brook Energy")):
        otto.go("Parties")
        otto.fill("Add a party", {"EIC": eic, "Name": name})
        otto.fill("Admit")
        otto.sees("lacks")
        otto.main.get_by_role("link", name="Back").click()
        otto.fill("Change its name, relatives or balance groups", tick="It is a balance group")
        otto.confirm("Slovenia", "changed")
        otto.fill("Admit", tick="It has shown")
        otto.sees("The party is admitted")
        otto.fill("Record a guarantee or deposit with a TSO", {"Guarantee in EUR": "200000"})
        otto.confirm("200\u202f000.00", "recorded")


def sell_march(otto, office):
    otto.go("Auctions")
    otto.fill("Load a calendar", file=("calendar.csv", CALENDAR))
    otto.confirm(MARCH, "Auctions: 1")
    office.run("2027-02-08T13:00")
    otto.go("Today")
    expect(otto.main.locator("#gates")).to_contain_text("waits for its offer")
    otto.main.get_by_role("link", name=MARCH).click()
    otto.sees("It has not opened")
    otto.fill("Enter the offer", {"Offered MW": "50"})
    otto.confirm("open", "the TSO is told")
    assert office.bid(A, MARCH, (40, "3.10")) == office.bid(B, MARCH, (20, "1.25")) == ["A01"]
    later = {"New gate": "2027-02-16T12:00", "Reason": "A TSO has asked for it"}
    otto.fill("Postpone", later, tick="Keep the bids")
    otto.confirm("16 Feb 2027, 12:00", "The gate is moved")
    office.run("2027-02-16T12:30")
    otto.page.reload()
    contest = {"Bidder": f"Brook Energy ({B})", "Grounds": "We asked for 20 MW"}
    otto.fill("Record a contest of the result", contest)
    otto.sees("The contest is recorded")
    otto.go("Today", "A contest to answer")
    otto.fill("Answer a contest", {"The contest is": "Dismissed", "Reason": "10 MW were left"})
    otto.sees("The party has the answer")


def collect(otto, office):
    first, second = office.json("invoice", "list")
    # 40 and 10 MW for 743 hours at 1.25
    assert (first["net"], second["net"]) == ("37150.00", "9287.50")
    statement = bank.camt(
        bank.entry(first["gross"], "2027-02-16", bank.transfer(first["number"]), ref="1"),
        bank.entry("1000.00", "2027-02-16", bank.transfer("Thanks", name="BE Ltd"), ref="2"),
    )
    otto.go("Bank")
    otto.fill("Import a bank statement", file=("statement.xml", statement))
    otto.confirm("1 matched, 1 waiting", "1 matched, 1 waiting")
    otto.go("Today", "1 payment to assign", re.compile("^Invoice$"))
    otto.fill(None, {"Open invoice": f"Brook Energy: {second['number']}, {second['gross']} EUR"})
    otto.confirm("owes less", "The payment is booked")
    otto.go("Invoices")
    otto.main.get_by_role("button", name="Record payment").click()
    otto.fill(None)
    otto.confirm("Open on the invoice, in EUR0.00", "The payment is recorded")
    otto.fill("Record a dispute", {"Grounds": "One hour too many"})
    otto.confirm("One hour too many", "The dispute is recorded")
    otto.fill("Uphold the dispute", {"Credit in EUR, before VAT": "12.50", "Reason": "Goodwill"})
    otto.confirm("This has no undo", "the credit note is issued")


def deliver(otto, office):
    office.run("2027-03-08T10:00")
    otto.go("Capacity")
    otto.fill("Enter an NTC", {"NTC in MW": "400"})
    otto.confirm("AT-SI-D-DAILYPRODU-270310-01", "The values are entered")
    order = {"From": "2027-03-10T10:00", "Until": "2027-03-10T14:00", "MW that may remain": "5"}
    otto.go("Curtail")
    otto.fill("Curtail on a TSO's word", order | {"The TSO's reference": "APG/17"})
    otto.confirm("2 holding(s) for 225.00 EUR", "Order APG/17 has cut")  # 45 MW for 4 hours
    otto.go("Curtail", "APG/17")
    otto.fill("Revoke the order", {"Reason": "5 MW were typed for 50"})
    otto.confirm("gains", "The order is revoked")
    cai = office.cai(A, MARCH)
    office.nominate(A, files.series(A, cai, 40, direction="AT-SI"), to=files.APG)
    otto.go("Rights")
    otto.page.get_by_label("Delivery day").fill(files.DAY)
    otto.page.get_by_role("button", name="Show").click()
    otto.sees("ELES is missing")
    otto.main.get_by_role("link", name=cai).click()
    otto.sees("curtailed")


def close_the_month(otto):
    otto.go("Reports")
    otto.page.get_by_label("Report", exact=True).select_option(label="Congestion income")
    otto.page.get_by_role("button", name="Show").click()
    with otto.page.expect_download() as download:
        otto.main.get_by_role("link", name="Download CSV").click()
    text = download.value.path().read_text("utf-8-sig")
    # 50 MW for 743 hours at 1.25, less the credit. The revoked order has cost nothing.
    assert {row["income"] for row in csv.DictReader(io.StringIO(text))} == {"46425.00"}


def test_an_operators_month(page, tmp_path):  # noqa: F811
    office = Office.found(tmp_path / "office", traders=(), rulebooks=["at-si-2010"])
    bank.with_accounts(office).run("2027-02-01T09:00")
    add_user(office, "otto")
    with website(office) as base:
        log_in(page, base, "otto")
        otto = Operator(page)
        admit_two_parties(otto)
        sell_march(otto, office)
        collect(otto, office)
        deliver(otto, office)
        close_the_month(otto)
    office.audit()
