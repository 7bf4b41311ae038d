"""A real office with many borders. Each is a made-up cable under the rules of cable-example."""

import random
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from itertools import count, product
from pathlib import Path
from string import ascii_uppercase

from stdnum.eu.eic import calc_check_digit

from benchmarks.office import OFFICE, Office
from gateway import resources
from gateway.config import rulebooks
from gateway.config.home import Home
from gateway.demo import partners
from gateway.documents import curves
from gateway.documents.messages import Document, Point
from gateway.files import write_whole
from gateway.market.profile import Profile
from gateway.market.time import DAY, QUARTER, DeliveryPeriod, Interval
from gateway.office.admission.commands import Admit
from gateway.office.auctions.commands import CreateAuction
from gateway.office.parties.commands import AddParty
from gateway.office.views import messages, rights
from gateway.service.init import create_office
from gateway.service.runner import Runner


def _codes(prefix: str) -> Iterator[str]:
    """Valid EICs that start like this."""
    for number in count():
        stem = f"{prefix}{number:06}"
        if (check := calc_check_digit(stem)) != "-":
            yield stem + check


@dataclass
class Cable:
    """A border, with the parties that are admitted on it. Capacity is sold in one direction."""

    zones: tuple[str, str]
    areas: tuple[str, str]
    tsos: tuple[str, str]
    parties: list[str] = field(default_factory=list)

    @property
    def direction(self) -> str:
        return "-".join(self.zones)

    @property
    def name(self) -> str:
        return self.direction.lower()

    def rulebook(self) -> str:
        rules, text = rulebooks.load(rulebooks.locate("cable-example"))
        text = text.replace('"cable-example"', f'"{self.name}"')
        for area, zone, eic, tso in zip(
            rules.areas, self.zones, self.areas, self.tsos, strict=True
        ):
            text = text.replace(area.eic, eic).replace(area.tso, tso)
            text = text.replace(f'zone = "{area.zone}"', f'zone = "{zone}"')
        return text.replace('zones = ["GB", "NL"]', f"zones = {list(self.zones)}")


class Market:
    """The office, its cables, and the documents that their parties send."""

    def __init__(self, office: Office, cables: list[Cable]) -> None:
        self.office, self.cables = office, cables
        self._auctions: dict[str, tuple[Cable, date, int]] = {}
        self._draw = random.Random(2027).randint

    def _create(
        self, name: str, cable: Cable, period: str, mw: int, closes: datetime, mtu: int = 60
    ) -> None:
        terms = {"id": name, "direction": cable.direction, "period": period, "offered": (mw,)}
        times = {"opens": self.office.runner.clock.now(), "closes": closes, "mtu": mtu}
        self.office.runner.command(CreateAuction.model_validate(terms | times))

    def sell(self, month: str) -> dict[tuple[str, str], str]:
        """Each party gets 50 MW on its cables. Returns the CAIs by direction and party."""
        closes = self.office.runner.clock.now() + 7 * DAY
        for cable in self.cables:
            name = f"{cable.direction}-{month}"
            self._create(name, cable, month, 50 * len(cable.parties), closes)
            for party in cable.parties:
                self.office.drop(party, partners.bids(name, 1, month, cable.areas, [(50, "1.00")]))
        self.office.run()
        self.office.run(closes)
        with self.office.runner.database.reading() as db:
            held = rights.holdings(db, None, None, None)
        return {(each["direction"], each["holder"]): each["cai"] for each in held}

    def open_daily(self, cable: Cable, day: date, closes: datetime, mtu: int = 60) -> str:
        """Open an auction for about a third of what will be bid, and return its id."""
        name = f"{cable.direction}-{day}"
        mw = max(35 * len(cable.parties), 200)  # nobody may bid more than is offered
        self._create(name, cable, str(day), mw, closes, mtu)
        self._auctions[name] = cable, day, mtu
        return name

    def bids(self, auction: str) -> Document:
        """Ten bids, with random MW and a random price in each market time unit."""
        cable, day, mtu = self._auctions[auction]
        period = DeliveryPeriod.parse(str(day))
        document = partners.bids(auction, 1, str(day), cable.areas, [(1, "0")] * 10)
        series = []
        for each in document.series:
            points = [
                Point(position, Decimal(self._draw(1, 20)), Decimal(self._draw(1, 5000)) / 100)
                for position, _ in enumerate(period.slots(mtu), 1)
            ]
            series.append(replace(each, periods=curves.by_slot(period, points)))
        return replace(document, series=tuple(series))

    def schedule(self, cable: Cable, day: date, cai: str) -> Document:
        """One series, with a random value in each quarter hour."""
        span = Interval.of_day(day)
        quarters = span.split(QUARTER)
        mw = Profile.over(quarters, [self._draw(0, 50) for _ in quarters])
        document = partners.schedule(day, 1, [(cable.areas, cai, 0)])
        series = replace(document.series[0], periods=curves.every_point(mw, span, QUARTER))
        return replace(document, id=f"TPS-{cable.direction}-{day}", series=(series,))


def _lay_cables(number: int) -> list[Cable]:
    zones = ("".join(letters) for letters in product("QXYZ", ascii_uppercase))
    areas, tsos = _codes("10YBENCH-"), _codes("10XBENCH-")
    return [
        Cable((next(zones), next(zones)), (next(areas), next(areas)), (next(tsos), next(tsos)))
        for _ in range(number)
    ]


def _write_settings(home: Home, cables: list[Cable]) -> None:
    """The usual office.toml, with a VAT rate for each made-up zone that invoices."""
    text = (resources.CONFIG / "office.toml").read_text()
    for cable in cables:
        text += f'\n[[vat]]\ncountry = "{cable.zones[1]}"\nsince = 2020-01-01\npercent = 20\n'
    write_whole(home.config, text.encode())


def _admit(market: Market, parties: int, each_on: int) -> None:
    codes, cables, runner = _codes("11XBENCH-"), market.cables, market.office.runner
    for number in range(parties):
        eic = next(codes)
        own = [cables[(number + step) % len(cables)] for step in range(each_on)]
        zones = tuple(zone for cable in own for zone in cable.zones)
        runner.command(
            AddParty(eic=eic, name=eic, guarantee=Decimal(10**7), balance_group_in=zones)
        )
        names = tuple(cable.name for cable in own)
        runner.command(Admit(eic=eic, rulebooks=names, meets=("agreement", "solvent", "account")))
        for cable in own:
            cable.parties.append(eic)
        market.office.parties.append(eic)


@contextmanager
def made_up(borders: int, parties: int, now: datetime, *, each_on: int) -> Iterator[Market]:
    """Each party is admitted on `each_on` borders. It fails if one of their files is rejected."""
    cables = _lay_cables(borders)
    with tempfile.TemporaryDirectory() as folder:
        home = Home(Path(folder))
        files = [home.root / f"{cable.name}.toml" for cable in cables]
        for file, cable in zip(files, cables, strict=True):
            file.write_text(cable.rulebook())
        _write_settings(home, cables)
        create_office(home, OFFICE, [str(file) for file in files], simulated=True)
        with Runner(home, now) as runner:
            market = Market(Office(runner, 0), cables)
            _admit(market, parties, each_on)
            yield market
            with runner.database.reading() as db:
                verdicts = {each["verdict"] for each in messages.messages(db, None, None)}
            assert verdicts == {"accepted"}, verdicts
