"""In headless Chromium, which also enforces the content policy."""

import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import files
from tests.support.files import A, B, C
from tests.support.servers import BIN, wait_for
from tests.support.web import PASSWORD
from tests.web.conftest import DAILY, WAY

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def page(browser):
    context, complaints = browser.new_context(permissions=["clipboard-write"]), []
    page = context.new_page()
    page.on("pageerror", complaints.append)
    page.on("console", lambda said: "Content Security" in said.text and complaints.append(said))
    yield page
    context.close()
    assert complaints == []


def log_in(page, base, login, password=PASSWORD):
    """By the keyboard alone."""
    page.goto(f"{base}/login")
    for key in ("Tab", "Enter", "Tab"):  # the link that skips the menus
        page.keyboard.press(key)
    page.keyboard.type(login)
    page.keyboard.press("Tab")
    page.keyboard.type(f"{password}\n")
    page.wait_for_url(re.compile("/(portal|desk)$"))


def paste(page, label, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.get_by_label(label, exact=True).focus()
    page.keyboard.press("Control+V")


def test_logging_in_pasting_a_bid_and_reading_its_result(site, page):
    site.office.run("2027-03-09T08:30")
    site.office.bid(C, DAILY, (80, "2.00"))
    log_in(page, site.base, "bert")
    expect(page.locator("time.countdown").first).to_have_text(re.compile(r"00:(49:\d\d|50:00)"))
    page.get_by_role("link", name=DAILY).click()
    rows = "".join(f"15\t{hour},50\t10\t0,10\r\n" for hour in range(1, 25))
    paste(page, "Bid 1 MW, Hour 2", rows)
    expect(page.locator(".pasted")).to_contain_text("Nothing was pasted")
    paste(page, "Bid 1 MW, Hour 1", "MW\tPrice\tMW\tPrice\r\n" + rows.replace("3,50", "3,505", 1))
    page.get_by_role("button", name="Review bids").click()

    faulty = page.locator("[aria-invalid]")
    expect(faulty).to_have_value("3,505")
    expect(page.get_by_role("alert")).to_be_focused()
    faulty.fill("3,50")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Bid 1 EUR/MWh, Hour 4", exact=True)).to_be_focused()
    page.get_by_role("button", name="Review bids").click()
    page.get_by_role("button", name="Confirm and send").click()
    expect(page.locator("h1")).to_have_text("Accepted")

    site.office.run("2027-03-09T09:20")
    page.get_by_role("link", name="Results").click()
    page.get_by_role("link", name=DAILY).click()
    first, second = page.locator("tbody tr").nth(0), page.locator("tbody tr").nth(1)
    expect(first).to_contain_text("Served in full at the marginal price of 0.10")
    expect(second).to_contain_text("10 MW were bid at this price for the last 5 MW")
    assert site.office.held(B, site.office.cai(B, DAILY)) == [20] * 24


def test_uploading_a_transfer_and_confirming_it(site, page):
    notice = files.rights(A, "A21", files.share(A, site.cai, 15, to=B, direction=WAY))
    log_in(page, site.base, "anna")
    page.get_by_role("link", name="Upload").click()
    file = {"name": "transfer.xml", "mimeType": "text/xml", "buffer": notice.encode()}
    page.get_by_label("File").set_input_files(file)
    page.get_by_role("button", name="Upload").click()
    expect(page.locator("h1")).to_have_text("Accepted")
    page.get_by_role("button", name="Log out").click()
    expect(page.get_by_role("status")).to_have_text("You are logged out.")

    log_in(page, site.base, "bert")
    page.get_by_role("button", name="Confirm").click()
    page.get_by_role("button", name="Confirm and send").click()
    expect(page.locator("h1")).to_have_text("Accepted")
    assert [site.office.held(party, site.cai) for party in (A, B)] == [[25] * 24, [15] * 24]


def test_the_demo_prints_logins_and_each_page_fits_a_phone(page, tmp_path):
    log = tmp_path / "log"
    call = [BIN / "gateway", "demo", tmp_path / "demo", "--serve", "--http-port", "0"]
    with log.open("wb") as out, subprocess.Popen(call, stdout=out, stderr=out) as demo:
        try:
            base = wait_for(lambda: re.search(r"Open (\S+)/ ", log.read_text()), 180)[1]
            passwords = dict(re.findall(r"^(\w+) +(\w{5}-\S+)", log.read_text(), re.M))
            page.set_viewport_size({"width": 390, "height": 800})
            seen = []
            for login in ("", "brook", "operator"):
                log_in(page, base, login, passwords[login]) if login else page.goto(base)
                for link in [a.get_attribute("href") for a in page.locator(".menu a").all()]:
                    assert page.goto(base + link).status == 200
                    assert page.evaluate("document.documentElement.scrollWidth") <= 390, link
                    seen.append(link)
            assert len(seen) >= 28
        finally:
            demo.terminate()
    assert demo.returncode == 0 and "Traceback" not in log.read_text()
