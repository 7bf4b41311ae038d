"""A trader's day and a nominator's day, in Chromium on a laptop's screen."""

# ruff: noqa: F811

from playwright.sync_api import expect

from tests.support import files
from tests.support.files import APG, ELES, B, C
from tests.web.conftest import APRIL, DAILY, WAY
from tests.web.test_browser import browser, log_in, page, paste  # noqa: F401

LAPTOP = {"width": 1366, "height": 768}


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def cell(page, name):
    return page.locator(f'input[name="{name}"]')


def test_a_traders_day(site, page):
    office = site.office
    page.set_viewport_size(LAPTOP)
    log_in(page, site.base, "bert")
    page.goto(f"{site.base}/portal/bids/{APRIL}")
    paste(page, "Bid MW, Bid 1", "Price\tMW\n4\t30\n")
    expect(cell(page, "mw.1")).to_have_value("30")
    expect(cell(page, "price.1")).to_have_value("4")
    expect(page.locator('[data-figure="Costs at most, EUR"]')).to_have_text("86\u202f400.00")
    paste(page, "Bid MW, Bid 1", "Colour\tMW\n4\t31\n")
    expect(page.locator(".pasted")).to_contain_text('Nothing was pasted: the column "Colour"')

    office.run("2027-03-09T08:30")
    office.bid(C, DAILY, (80, "2.00"))
    page.goto(f"{site.base}/portal/bids/{DAILY}")
    for part in (cell(page, "mw1.1"), page.locator("tfoot"), page.get_by_text("Review bids")):
        expect(part).to_be_in_viewport(ratio=1)
    paste(page, "Bid 1 MW, Hour 1", "Time (UTC)\tMW\n07:00\t1\n")
    expect(page.locator(".pasted")).to_contain_text("Nothing was pasted: its times are in UTC")
    french = "Heure\tQuantité (kW)\tPrix (ct/kWh)\n2027-03-10T08:00Z\t30000\t0,41\n"
    paste(page, "Bid 1 MW, Hour 1", french)
    expect(cell(page, "mw1.10")).to_have_value("30")
    expect(cell(page, "price1.10")).to_have_value("4.1")
    lines = "".join(f"{hour}\t4,10\t25\n" for hour in range(9, 21))
    paste(page, "Bid 1 MW, Hour 1", f"Stunde\tPreis\tMenge\n\tEUR/MWh\tMW\n{lines}")
    expect(cell(page, "mw1.8")).to_have_value("")
    expect(cell(page, "mw1.9")).to_have_value("25")
    expect(page.locator('[data-figure="MWh in all"]')).to_have_text("300")
    cell(page, "price1.9").fill("410")
    press(page, "Review bids")
    expect(page.locator(".figures")).to_contain_text("410.00")
    press(page, "Back")
    cell(page, "price1.9").fill("4.10")
    press(page, "Review bids")
    press(page, "Confirm and send")
    expect(page.locator("h1")).to_have_text("Accepted")
    expect(page.locator("main")).to_contain_text("25 MW at 4.10")

    office.run("2027-03-09T09:20")
    assert office.held(B, office.cai(B, DAILY)) == [0] * 8 + [25] * 12 + [0] * 4


def test_a_nominators_day(site, page):
    office = site.office
    office.run("2027-03-09T07:00")
    page.set_viewport_size(LAPTOP)
    log_in(page, site.base, "anna")
    page.goto(f"{site.base}/portal/schedule?day={files.DAY}&to={APG}")
    for label in ("Nominate all", "Review schedule", "Confirm and send"):
        press(page, label)
    expect(page.locator("main")).to_contain_text("ELES is missing; this will be 0 at 08:00")

    page.goto(f"{site.base}/portal/schedule?day={files.DAY}&to={ELES}")
    cell(page, "mw1.1").fill("45")
    expect(page.locator(".cell.over")).to_have_count(1)
    cell(page, "mw1.1").fill("40")
    page.keyboard.press("Control+D")
    expect(page.locator('[data-figure="MWh in all"]')).to_have_text("960")
    for label in ("Review schedule", "Confirm and send"):
        press(page, label)
    page.get_by_role("link", name="Your schedule").click()
    expect(page.locator(".state")).to_contain_text("960 MWh will be confirmed at 08:00")
    expect(page.locator("mark")).to_have_count(0)
    expect(page.locator("svg.chart")).to_have_count(1)
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    office.run("2027-03-09T08:00")
    assert office.netted(APG).net(WAY) == [40] * 24
