"""A whole morning in two minutes: schedules, their gate, bids and their gate, on many borders.

The parties use SFTP, and meanwhile visitors use the website.
"""

import itertools
import random
import re
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from datetime import time as clock
from pathlib import Path
from statistics import median, quantiles

import paramiko
import requests

from benchmarks import cables, upload
from benchmarks.figure import Figure
from benchmarks.office import OFFICE
from benchmarks.places import REAL
from gateway.config.home import Home
from gateway.demo import partners
from gateway.market.time import DAY, MINUTE, at, parse_instant
from gateway.office.parties import logins

_DAY = date(2027, 3, 1)
_NOMINATION_GATE = at(_DAY - DAY, clock(8))
_AUCTION_GATE = _NOMINATION_GATE + MINUTE
_START = _NOMINATION_GATE - MINUTE * 1.1  # with a few seconds for the service to start
_READY = re.compile(r"Serving \S+ at (\S+ \S+) CET")
_PASSWORD = "a password for a benchmark"
# What each visitor opens in turn, by its login
_PAGES = {
    "": ["/", "/auctions"],
    "trader": ["/portal", "/portal/messages", "/portal/schedule"],
    "operator": ["/desk"],
}


@dataclass(frozen=True)
class _Service:
    """A running `gateway serve`. `started` is the `time.monotonic()` at which it showed _START."""

    home: Home
    pid: int
    sftp_port: int
    website: str
    started: float

    def seconds_past(self, instant: datetime) -> float:
        return time.monotonic() - self.started - (instant - _START).total_seconds()

    def wait_until(self, instant: datetime) -> None:
        time.sleep(max(0, -self.seconds_past(instant)))

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6


@contextmanager
def _serving(home: Home) -> Iterator[_Service]:
    call = [sys.executable, "-m", "gateway", "--home", str(home.root), "--now", _START.isoformat()]
    call += ["serve", "--sftp-port", "0", "--http-port", "0"]
    log = home.root / "log"
    with log.open("w") as out, subprocess.Popen(call, stderr=out) as process:
        try:
            while not (shown := _READY.search(log.read_text())):
                assert process.poll() is None, log.read_text()
                time.sleep(0.02)
            # The log drops the fraction of a second, so gates seem up to a second later.
            running = (parse_instant(shown[1]) - _START).total_seconds() + 1
            started = time.monotonic() - running
            sftp, http = re.findall(r"(?:SFTP|HTTP) on \S+:(\d+)", log.read_text())
            yield _Service(home, process.pid, int(sftp), f"http://127.0.0.1:{http}", started)
        finally:
            process.terminate()


def _browse(service: _Service, login: str, over: threading.Event) -> list[float]:
    """Open a page each second until the morning is over. Returns how long each took."""
    session, times = requests.Session(), []
    session.trust_env = False
    if login:
        address = f"{service.website}/login"
        token = re.findall(r'name="csrf" value="([^"]*)"', session.get(address).text)[0]
        session.post(address, {"csrf": token, "login": login, "password": _PASSWORD})
    for path in itertools.cycle(_PAGES[login]):
        start = time.perf_counter()
        page = session.get(service.website + path, allow_redirects=False)
        times.append(time.perf_counter() - start)
        assert page.status_code == 200, (path, page.status_code)
        if over.wait(1):
            break
    return times


def _send(service: _Service, party: str, key: paramiko.PKey, content: bytes) -> float:
    with upload.session(service.sftp_port, party, key) as sftp:
        return upload.answer_time(sftp, content, 0.1)


def _rush(
    service: _Service, key: paramiko.PKey, files: dict[str, bytes], gate: datetime
) -> list[float]:
    """Each party sends its file at a random moment from 50 to 5 seconds before the gate."""
    rng = random.Random(2027)
    moments = sorted((gate - MINUTE * rng.uniform(5, 50) / 60, party) for party in files)
    with ThreadPoolExecutor(len(files)) as threads:
        uploads = []
        for moment, party in moments:
            service.wait_until(moment)
            uploads.append(threads.submit(_send, service, party, key, files[party]))
    return [each.result() for each in uploads]


def _lateness(service: _Service, gate: datetime, tag: str, receivers: list[str]) -> float:
    """The seconds from a gate until all these have a file with this tag."""
    service.wait_until(gate)
    for receiver in receivers:
        while not any((service.home.outbox / receiver).glob(f"{_DAY:%Y%m%d}_*_{tag}_*")):
            assert service.seconds_past(gate) < 60, f"{receiver} has no {tag} file"
            time.sleep(0.05)
    return service.seconds_past(gate)


def _prepare(market: cables.Market) -> tuple[dict[str, bytes], dict[str, bytes]]:
    """Sell the month and open the daily auctions. Returns each party's schedule and bid file."""
    cais = market.sell(f"{_DAY:%Y-%m}")
    market.office.run(_START)
    schedules, bids = {}, {}
    for cable in market.cables:
        auction = market.open_daily(cable, _DAY, _AUCTION_GATE)
        for party in cable.parties:
            schedule = market.schedule(cable, _DAY, cais[cable.direction, party])
            schedules[party] = partners.addressed(schedule, party, OFFICE, _START)
            bids[party] = partners.addressed(market.bids(auction), party, OFFICE, _START)
    with market.office.runner.database.writing() as db:
        for name, owner in (("trader", market.office.parties[0]), ("operator", None)):
            logins.add(db, name, owner, logins.hashed(_PASSWORD), provisional=False)
    return schedules, bids


def _spread(what: str, times: list[float], target: float) -> Iterator[Figure]:
    yield Figure(f"  {what}, median", median(times), "s")
    yield Figure(
        "    99th percentile", quantiles(times, n=100, method="inclusive")[-1], "s", target
    )


def run(borders: int = 40, parties: int = 400) -> Iterator[Figure]:
    """A rejected file, as a late one would be, gets no confirmation or result, and fails this."""
    with REAL.used(), cables.made_up(borders, parties, at(date(2027, 2, 8)), each_on=1) as market:
        schedules, bids = _prepare(market)
        key = upload.give_keys(market.office)
        tsos = [tso for cable in market.cables for tso in cable.tsos]
        over = threading.Event()
        with (
            _serving(market.office.runner.home) as service,
            ThreadPoolExecutor(len(_PAGES) + 1) as threads,
        ):
            visitors = [threads.submit(_browse, service, login, over) for login in _PAGES]
            try:
                netted = threads.submit(_lateness, service, _NOMINATION_GATE, "NET", tsos)
                nominating = _rush(service, key, schedules, _NOMINATION_GATE)
                bidding = _rush(service, key, bids, _AUCTION_GATE)
                results = _lateness(service, _AUCTION_GATE, "RES", list(bids))
                _lateness(service, _AUCTION_GATE, "CNF", list(schedules))
            finally:
                over.set()
            pages = [taken for visitor in visitors for taken in visitor.result()]
            megabytes = service.peak_megabytes()
    yield Figure(f"a morning of {borders} borders and {parties} parties", megabytes, "MB", 300)
    yield from _spread("a schedule's acknowledgement", nominating, 2)
    yield Figure("  from the nomination gate to the last netted file", netted.result(), "s", 5)
    yield from _spread("a bid file's acknowledgement", bidding, 2)
    yield Figure("  from the auctions' gate to the last result", results, "s", 15)
    yield from _spread("a page of the website", pages, 2)
