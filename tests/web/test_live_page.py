"""In Chromium, the first page updates by itself, and says when it cannot."""

from playwright.sync_api import expect

from tests.support import files
from tests.support.files import APG, A
from tests.web.conftest import WAY
from tests.web.test_browser import browser, log_in, page  # noqa: F401


def test_the_first_page_updates_and_admits_when_it_is_out_of_date(site, page):  # noqa: F811
    page.clock.install()
    log_in(page, site.base, "anna")
    expect(page.locator("#needs")).to_contain_text("Nothing is nominated")
    series = files.series("S1", site.cai, 40, direction=WAY)
    site.office.nominate(A, series, to=APG, now="2027-03-09T07:00")
    page.clock.fast_forward(20_000)
    expect(page.locator("#needs")).to_contain_text("ELES is missing; this will be 0 at 08:00.")

    page.context.set_offline(True)
    page.clock.fast_forward(20_000)
    expect(page.locator(".stale")).to_contain_text("The office cannot be reached")
    page.context.set_offline(False)
    page.context.clear_cookies()
    page.clock.fast_forward(20_000)
    expect(page.locator(".stale")).to_contain_text("Your session has ended")
