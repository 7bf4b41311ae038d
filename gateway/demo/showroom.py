"""What the demo's office gets for its website: some history, open gates, and logins."""

import random
from dataclasses import replace
from datetime import date, time
from decimal import Decimal

from gateway.demo import partners
from gateway.demo.slovenia import AT_SI, DELIVERY
from gateway.demo.stage import ALPINE, BROOK, CREST, DUNE, ELES, OFFICE, TRADERS
from gateway.documents import curves
from gateway.documents.messages import Document, Point
from gateway.market.time import DAY, DeliveryPeriod, Interval, at
from gateway.office.auctions.commands import CreateAuction
from gateway.office.parties import logins
from gateway.office.parties.commands import Announce, UpdateParty
from gateway.office.views import portfolio
from gateway.service.runner import Runner

_DAYS = 8
# How dear each hour of a day is
_SHAPE = [3, 2, 2, 2, 2, 3, 6, 9, 10, 8, 6, 5, 4, 4, 5, 6, 8, 10, 12, 11, 8, 6, 4, 3]


def _drop(runner: Runner, party: str, document: Document) -> None:
    content = partners.addressed(document, party, OFFICE, runner.clock.now())
    (runner.home.inbox / party / f"{document.id}.xml").write_bytes(content)


def _wait(runner: Runner, day: date, clock: time) -> None:
    runner.clock.set(at(day, clock))
    runner.run_once()


def _daily_bids(day: date, chance: random.Random) -> Document:
    period, name = DeliveryPeriod.parse(str(day)), f"AT-SI-D-DAILYPRODU-{day:%y%m%d}-01"
    document, series = partners.bids(name, 1, str(day), AT_SI, [(1, "0")] * 4), []
    for each in document.series:
        mw, level = (
            Decimal(chance.randint(8, 30)),
            chance.randint(4, 20 if day.weekday() > 4 else 45),
        )
        prices = (Decimal(level * dear + chance.randint(0, 20)) / 100 for dear in _SHAPE)
        points = [Point(n, mw, price) for n, price in enumerate(prices, 1)]
        series.append(replace(each, periods=curves.by_slot(period, points)))
    return replace(document, series=tuple(series))


def furnish(runner: Runner) -> list[dict[str, str]]:
    """Returns the logins, each with a new random password."""
    chance, today = random.Random(2027), DELIVERY + DAY * _DAYS
    for eic in TRADERS:
        runner.command(UpdateParty(eic=eic, guarantee=Decimal(500_000)))
    ahead = Interval(at(DELIVERY + DAY), at(today + 3 * DAY))
    _drop(runner, ELES, replace(partners.capacity(AT_SI, ahead, 160), id="NTC-2"))
    runner.run_once()
    for day in (DELIVERY + DAY * n for n in range(_DAYS)):
        _wait(runner, day, time(8, 30))
        for eic in TRADERS:
            _drop(runner, eic, _daily_bids(day + DAY, chance))
        runner.run_once()
    _wait(runner, today, time(7, 5))
    for way, mw, opens in (("AT-CH", 120, 0), ("AT-SI", 60, 2)):
        start = at(today + DAY * opens, time(7, 5))
        terms = {"direction": way, "period": "2027-05", "offered": (mw,), "opens": start}
        name, closes = f"{way}-M-BASE-------270501-01", at(today + DAY * (opens + 5), time(12))
        runner.command(CreateAuction.model_validate(terms | {"id": name, "closes": closes}))
    next_week = Interval.of_day(today + 7 * DAY)
    with runner.database.reading() as db:
        (right,) = portfolio.rights_of(db, BROOK, next_week)
    offer = partners.trade("transfer_notice", AT_SI, right.cai, BROOK, ALPINE, next_week, 10)
    _drop(runner, BROOK, replace(offer, id="TO-ALPINE"))
    text = "Its parties and prices are made up, and its clock runs on from a morning in April 2027."
    runner.command(Announce(title="This is a demo office", text=text))
    runner.run_once()
    return _logins(runner)


def _logins(runner: Runner) -> list[dict[str, str]]:
    people = {TRADERS[eic].lower(): eic for eic in (ALPINE, BROOK, CREST, DUNE)}
    made = []
    with runner.database.writing() as db:
        for login, party in [*people.items(), ("operator", None)]:
            password = logins.random_password()
            hashed = logins.hashed(password)
            logins.add(db, login, party, hashed, provisional=False, with_roles=["administrator"])
            made.append({"login": login, "password": password, "for": party or "the desk"})
    return made
