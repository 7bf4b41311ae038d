"""An office with a year of daily auctions: its intake beside a new one's, and its pages."""

import re
from collections.abc import Iterator
from datetime import date, time
from decimal import Decimal
from functools import partial
from statistics import median

import requests

from benchmarks.figure import Figure, seconds
from benchmarks.intake import drop_bids
from benchmarks.office import AREAS, Office, made_up
from benchmarks.runs import run_once, serving
from gateway.market.time import DAY, Interval, at
from gateway.office.parties import logins
from gateway.office.parties.commands import UpdateParty
from gateway.office.views.open_data import Item

_PASSWORD = "a password for a benchmark"
_OWSMP = "corridor=AT-SI&horizon=Daily&fromdate=2027-12-01&todate=2027-12-31"
# The portal's pages that a filter leads to, and no link
_FILTERED = (
    "/portal/messages?delivery=2027-01-02",
    "/portal/messages?q=nothing",
    "/portal/messages?box=in&kind=allocation",
    "/portal/messages?box=in&kind=invoice",
    "/portal/messages?box=in&day=2027-01-02",
)


Holdings = dict[str, list[tuple[str, str]]]


def prepare(office: Office) -> Holdings:
    """From now on only ten of the parties trade. Each buys a yearly right in both directions."""
    office.parties = office.parties[:10]
    for party in office.parties:
        office.runner.command(UpdateParty(eic=party, guarantee=Decimal(10**8)))
    return office.sell("2027", at(date(2026, 12, 1)), 2)


def live(office: Office, holdings: Holdings, span: Interval) -> None:
    """Each day, both ways, ten parties send three bids each; five nominate a yearly right."""
    for day in span.days():
        office.run(at(day - DAY, time(7)))
        for way in AREAS:
            office.open_daily(f"{way}-{day}", day, at(day - DAY, time(9, 30)), way, 200)
            for party in office.parties:
                office.drop(party, office.daily_bids(f"{way}-{day}", day, 3, way))
        for party in office.parties[:5]:
            office.nominate(party, day, holdings[party])
        office.run()
        if day.day == 10:
            office.pay_all()


def _live_a_year(office: Office) -> None:
    everyone = office.parties
    live(office, prepare(office), Interval(at(date(2027, 1, 1)), at(date(2028, 1, 1))))
    office.run(at(date(2027, 12, 31)))
    office.parties = everyone


def _pages(base: str, login: str | None, start: list[str]) -> Iterator[tuple[float, str]]:
    """One page of each shape that links lead to, with the median of five requests."""
    session, waiting, seen = requests.Session(), list(start), set()
    session.trust_env = False
    if login:
        token = re.findall(r'name="csrf" value="([^"]*)"', session.get(f"{base}/login").text)
        session.post(f"{base}/login", {"csrf": token[0], "login": login, "password": _PASSWORD})
    while waiting:
        path = waiting.pop(0)
        if (shape := re.sub(r"[^/=]*\d[^/&]*", "N", path)) in seen:
            continue
        seen.add(shape)
        page = session.get(base + path, allow_redirects=False)
        assert page.status_code == 200, (path, page.status_code)
        yield median(seconds(lambda: session.get(base + path)) for _ in range(5)), path  # noqa: B023
        links = (
            link.replace("&amp;", "&") for link in re.findall(r'href="([/?][^"#]*)', page.text)
        )
        links = (path.split("?")[0] * link.startswith("?") + link for link in links)
        waiting += [link for link in links if not login or link.startswith(start[0])]


def _open_data(base: str) -> Figure:
    """The slowest item of the Transparency Platform, for one direction and the whole year."""
    session, (out_area, in_area) = requests.Session(), AREAS["AT-SI"]
    session.trust_env = False
    query = {"out_Domain": out_area, "in_Domain": in_area}
    query |= {"periodStart": "202612312300", "periodEnd": "202712312300"}

    def ask(item: Item) -> None:
        types = {"documentType": item.document_type, "businessType": item.business_type}
        answer = session.get(f"{base}/transparency/api", params=query | types)
        assert b"<TimeSeries>" in answer.content, (item, answer.text)

    items = [item for item in Item if item is not Item.NTC]  # this office gets no NTC
    times = {item.name: median(seconds(partial(ask, item)) for _ in range(3)) for item in items}
    slowest = max(times, key=times.__getitem__)
    return Figure(f"a year of open data, the slowest item, {slowest}", times[slowest], "s", 1)


def _website(office: Office) -> Iterator[Figure]:
    now, areas = office.runner.clock.now(), []
    with office.runner.database.writing() as db:
        for name, party in (("trader", office.parties[0]), ("operator", None)):
            logins.add(db, name, party, logins.hashed(_PASSWORD), provisional=False)
    with serving(office, now, "HTTP") as port:
        yield _open_data(f"http://127.0.0.1:{port}")
        for area, login, start in (
            ("public", None, ["/", f"/OWSMP/getauctions?{_OWSMP}"]),
            ("portal", "trader", ["/portal", *_FILTERED]),
            ("desk", "operator", ["/desk"]),
        ):
            areas.append((area, sorted(_pages(f"http://127.0.0.1:{port}", login, start))))
    for area, found in areas:
        pages = [each for each in found if "csv=" not in each[1]]
        taken, path = pages[-1]
        yield Figure(
            f"the slowest of {len(pages)} {area} pages, {path[:32]}", taken * 1000, "ms", 200
        )
    taken, path = max(each for _, found in areas for each in found if "csv=" in each[1])
    yield Figure(f"the slowest CSV download, {path[:40]}", taken * 1000, "ms")


def run() -> Iterator[Figure]:
    with made_up(40) as old, made_up(40) as new:
        _live_a_year(old)
        yield from _website(old)
        new.run(old.runner.clock.now())
        for office in (old, new):
            drop_bids(office, 1000)
        rounds = [(run_once(old), run_once(new)) for _ in range(3)]
    ratio = median(aged.seconds / fresh.seconds for aged, fresh in rounds)
    yield Figure("1,000 bid files after a year, against a new office", ratio, "times", 1.3)
    yield Figure("  peak memory", max(aged.megabytes for aged, _ in rounds), "MB", 300)
