"""The largest usual grid: ten bids for the 100 quarter hours of the day with 25 hours."""

import random
import tempfile
from collections.abc import Callable, Iterator
from datetime import date, time
from pathlib import Path
from statistics import median

import lxml.html
import requests

from benchmarks.figure import Figure, seconds
from benchmarks.office import OFFICE, Office
from benchmarks.runs import serving
from gateway.config.home import Home
from gateway.market.time import at
from gateway.office.auctions.commands import CreateAuction
from gateway.office.parties import logins
from gateway.service.init import create_office
from gateway.service.runner import Runner

_PASSWORD = "a password for a benchmark"
_EVE = date(2027, 10, 30)


def _prepare(office: Office) -> None:
    office.run(at(_EVE, time(8)))
    terms = {"id": "DAY", "direction": "GB-NL", "period": "2027-10-31", "offered": (500,)}
    times = {"opens": at(_EVE, time(8)), "closes": at(_EVE, time(9, 30)), "mtu": 15}
    office.runner.command(CreateAuction.model_validate(terms | times))
    office.run()
    with office.runner.database.writing() as db:
        logins.add(db, "trader", office.parties[0], logins.hashed(_PASSWORD), provisional=False)


def _fields(page: requests.Response) -> dict[str, str]:
    """The values of a page's last form."""
    assert page.status_code == 200, (page.url, page.status_code)
    inputs = lxml.html.fromstring(page.content).findall(".//form")[-1].iter("input")
    return {each.attrib["name"]: each.get("value", "") for each in inputs}


def _figure(name: str, request: Callable[[], object]) -> Figure:
    taken = median(seconds(request) for _ in range(5))
    return Figure(f"100 quarter hours and ten bids: {name}", taken * 1000, "ms", 200)


def _pages(base: str) -> Iterator[Figure]:
    session, address, draw = requests.Session(), f"{base}/portal/bids/DAY", random.Random(2027)
    session.trust_env = False
    login = _fields(session.get(f"{base}/login")) | {"login": "trader", "password": _PASSWORD}
    session.post(f"{base}/login", login)
    typed = _fields(session.get(f"{address}?bids=10")) | {"do": "review-send"}
    for bid in range(1, 11):
        for row in range(1, 101):
            typed[f"mw{bid}.{row}"] = str(draw.randint(1, 20))
            typed[f"price{bid}.{row}"] = f"{bid}.{draw.randint(0, 99):02}"
    yield _figure("the review", lambda: session.post(address, typed))
    receipt = session.post(address, _fields(session.post(address, typed)) | {"do": "reviewed-send"})
    assert "/portal/receipts/" in receipt.url, receipt.url
    yield _figure("the receipt", lambda: session.get(receipt.url))
    assert _fields(session.get(address))["mw10.100"] == typed["mw10.100"]
    yield _figure("the grid", lambda: session.get(address))


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        home = Home(Path(folder))
        create_office(home, OFFICE, ["cable-example"], simulated=True)
        with Runner(home) as runner:
            office = Office(runner, 1)
            _prepare(office)
            with serving(office, runner.clock.now(), "HTTP") as port:
                yield from _pages(f"http://127.0.0.1:{port}")
