"""A real office under at-si-2010, with made-up parties."""

import random
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import tomlkit
from stdnum.eu.eic import calc_check_digit

from gateway.config.home import Home
from gateway.demo import partners
from gateway.documents import curves
from gateway.documents.messages import Document, Point
from gateway.market.profile import Profile
from gateway.market.time import DAY, QUARTER, DeliveryPeriod, Interval
from gateway.office.auctions.commands import CreateAuction
from gateway.office.parties.commands import AddParty
from gateway.office.settlement.commands import RecordPayment
from gateway.office.views import messages, money, rights
from gateway.service.init import create_office
from gateway.service.runner import Runner

OFFICE = "10XTIELINE-----S"
AREAS = {
    "AT-SI": ("10YAT-APG------L", "10YSI-ELES-----O"),
    "SI-AT": ("10YSI-ELES-----O", "10YAT-APG------L"),
}


class Office:
    def __init__(self, runner: Runner, count: int) -> None:
        self.runner, self._rng, self._files = runner, random.Random(2027), 0
        stems = (f"11XBENCH-{number:06}" for number in range(2 * count))
        codes = (stem + calc_check_digit(stem) for stem in stems)
        self.parties = [code for code in codes if not code.endswith("-")][:count]
        for eic in self.parties:
            runner.command(AddParty(eic=eic, name=eic, admitted=True))

    def run(self, now: datetime | None = None) -> None:
        if now:
            self.runner.clock.set(now)
        self.runner.run_once()

    def drop(self, party: str, document: Document) -> None:
        self._files += 1
        content = partners.addressed(document, party, OFFICE, self.runner.clock.now())
        (self.runner.home.inbox / party / f"{self._files:07}.xml").write_bytes(content)

    def sell(
        self, period: str, opens: datetime, count: int, *, scarce: bool = False
    ) -> dict[str, list[tuple[str, str]]]:
        """In each of so many auctions every party gets 50 MW. Returns directions and CAIs.

        If they are `scarce`, the last party gets one less, and all pay a price.
        """
        self.run(opens)
        names = {f"{period}-{number}": list(AREAS)[number % 2] for number in range(count)}
        for name, way in names.items():
            self.runner.command(
                CreateAuction(
                    id=name,
                    direction=way,
                    period=period,
                    offered=(50 * len(self.parties) - scarce,),
                    opens=opens,
                    closes=opens + 7 * DAY,
                )
            )
            for party in self.parties:
                self.drop(party, partners.bids(name, 1, period, AREAS[way], [(50, "1.00")]))
        self.run()
        self.run(opens + 7 * DAY)
        with self.runner.database.reading() as db:
            held = [
                each for each in rights.holdings(db, None, None, None) if each["auction"] in names
            ]
        return {
            p: [(r["direction"], r["cai"]) for r in held if r["holder"] == p] for p in self.parties
        }

    def pay_all(self) -> None:
        with self.runner.database.reading() as db:
            unpaid = money.invoices(db, only_open=True)
        for invoice in unpaid:
            self.runner.command(RecordPayment(invoice=invoice["id"]))

    def open_daily(
        self, name: str, day: date, closes: datetime, way: str = "AT-SI", mw: int = 1000
    ) -> None:
        terms = {"id": name, "direction": way, "period": str(day), "offered": (mw,)}
        times = {"opens": self.runner.clock.now(), "closes": closes}
        self.runner.command(CreateAuction.model_validate(terms | times))

    def daily_bids(self, auction: str, day: date, count: int = 10, way: str = "AT-SI") -> Document:
        """Each hour of each bid has random MW and a random price of its own."""
        document, draw = (
            partners.bids(auction, 1, str(day), AREAS[way], [(1, "0")] * count),
            self._rng.randint,
        )
        period = DeliveryPeriod.parse(str(day))

        def points() -> list[Point]:
            hours = range(1, len(period.slots()) + 1)
            return [Point(n, Decimal(draw(1, 20)), Decimal(draw(1, 5000)) / 100) for n in hours]

        series = (replace(s, periods=curves.by_slot(period, points())) for s in document.series)
        return replace(document, series=tuple(series))

    def nominate(self, party: str, day: date, held: Sequence[tuple[str, str]]) -> None:
        self.drop(party, self.schedule(day, held))

    def schedule(self, day: date, held: Sequence[tuple[str, str]], most: int = 50) -> Document:
        """Each quarter hour of each series has a random value of its own."""
        span = Interval.of_day(day)
        quarters = span.split(QUARTER)
        document = partners.schedule(day, 1, [(AREAS[way], cai, 0) for way, cai in held])
        profiles = (
            Profile.over(quarters, [self._rng.randint(0, most) for _ in quarters]) for _ in held
        )
        series = (
            replace(each, periods=curves.every_point(mw, span, QUARTER))
            for each, mw in zip(document.series, profiles, strict=True)
        )
        return replace(document, series=tuple(series))


@contextmanager
def made_up(
    parties: int, settings: Mapping[str, object] | None = None, *, may_fail: int = 0
) -> Iterator[Office]:
    """`settings` replace tables of office.toml. The first `may_fail` parties may be rejected."""
    with tempfile.TemporaryDirectory() as folder:
        home = Home(Path(folder))
        create_office(home, OFFICE, ["at-si-2010"], simulated=True)
        file = tomlkit.parse(home.config.read_text())
        file.update(settings or {})
        home.config.write_text(tomlkit.dumps(file))
        with Runner(home) as runner:
            office = Office(runner, parties)
            yield office
            with runner.database.reading() as db:
                judged = messages.messages(db, None, None)
            excused = office.parties[:may_fail]
            verdicts = {each["verdict"] for each in judged if each["sender"] not in excused}
            assert verdicts <= {"accepted"}, verdicts
