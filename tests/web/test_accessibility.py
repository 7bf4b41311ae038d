"""axe-core in Chromium, on every page that the application's routes give."""

from axe_playwright_python.sync_playwright import Axe

from tests.support.routes import is_page
from tests.support.web import Client
from tests.web.test_browser import browser, log_in, page  # noqa: F401
from tests.web.test_routes import stocked  # noqa: F401

NARROW = {"width": 375, "height": 700}


def violations(page):  # noqa: F811
    """Only these are fetched from the browser: axe's whole report would double the test's time."""
    page.evaluate(Axe().axe_script)
    found = page.evaluate("axe.run({resultTypes: ['violations']}).then(all => all.violations)")
    return [f"{page.url} {each['id']}: {each['nodes'][0]['html'][:200]}" for each in found]


def one_page_of_each_route(stocked, login, area):  # noqa: F811
    client = Client(stocked.base, login)
    for (method, path), addresses in stocked.addresses.items():
        own = next((name for name in ("/portal", "/desk") if path.startswith(name)), "/")
        if method == "GET" and own == area:
            pages = (each for each in addresses if is_page(client.request("GET", each)))
            yield from filter(None, [next(pages, None)])


def test_axe_finds_nothing_on_any_page(stocked, page):  # noqa: F811
    found, seen = [], 0
    for login, area in (
        (None, "/"),
        ("a-administrator", "/portal"),
        ("desk-administrator", "/desk"),
    ):
        if login:
            log_in(page, stocked.base, login)
        for address in one_page_of_each_route(stocked, login, area):
            page.goto(stocked.base + address)
            found += violations(page)
            seen += 1

    # An error page, and on a telephone a list and a form with errors
    page.goto(f"{stocked.base}/nothing")
    found += violations(page)
    page.set_viewport_size(NARROW)
    page.goto(f"{stocked.base}/results")
    found += violations(page)
    page.goto(f"{stocked.base}/apply")
    page.get_by_role("button", name="Apply").click()
    page.wait_for_selector("[aria-invalid]")
    found += violations(page)
    assert seen > 40
    assert not found, "\n".join(found)
