"""How the cost of a schedule grows with its series, from receipt to the gate."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, time
from decimal import Decimal

from benchmarks.figure import Figure, measured
from benchmarks.office import AREAS, OFFICE, Office, made_up
from gateway.config.office.limits import Limits
from gateway.demo import partners
from gateway.documents import codes, curves
from gateway.documents.messages import Attribute, Document, Kind
from gateway.market.profile import Profile
from gateway.market.time import DAY, HOUR, Interval, at

TSOS = ("10XAT-APG------Z", "10XSI-ELES-----1")
_DAY = date(2027, 3, 10)


def small_series(day: date, held: tuple[str, str], count: int, revision: int = 1) -> Document:
    """A schedule in few bytes. Each series has 1 MW in one hour, until the right is used up."""
    span = Interval.of_day(day)
    hours = span.split(HOUR)
    way, cai = held
    document = partners.schedule(day, revision, [(AREAS[way], cai, 0)])
    series = []
    for number in range(count):
        hour = hours[(number + revision) % len(hours)]
        mw = Profile.over([hour], [Decimal(number < 50 * len(hours))])
        periods = curves.changes_only(mw, span)
        curve = codes.CURVE["changes_only"]
        series.append(replace(document.series[0], id=f"S{number}", curve=curve, periods=periods))
    return replace(document, series=tuple(series))


def status_request(day: date = _DAY) -> Document:
    return Document(
        kind=Kind.STATUS_REQUEST,
        id="STATUS",
        type=codes.DOCUMENT["status_request"],
        sender_role=codes.ROLE["balance_group"],
        attributes=(Attribute("day", str(day)),),
    )


def _run(office: Office, *now: str) -> tuple[float, float]:
    seconds, megabytes, _ = measured("--home", office.runner.home.root, *now, "run", "--once")
    return seconds, megabytes


def _costs(count: int) -> list[tuple[float, float]]:
    """The seconds and MB of an idle run, the two schedules, a status request and the gate."""
    with made_up(1, {"limits": Limits().model_dump()}) as office:
        (party,) = office.parties
        (held,) = office.sell("2027-03", at(date(2027, 2, 8)), 1)[party]
        office.run(now := at(_DAY - DAY, time(7)))
        inbox, costs = office.runner.home.inbox / party, [_run(office)]
        for tso in TSOS:
            content = partners.addressed(small_series(_DAY, held, count), party, tso, now)
            (inbox / f"{tso}.xml").write_bytes(content)
        costs.append(_run(office))
        (inbox / "status.xml").write_bytes(partners.addressed(status_request(), party, OFFICE, now))
        costs.append(_run(office))
        costs.append(_run(office, "--now", at(_DAY - DAY, time(8)).isoformat()))
        return costs


def run() -> Iterator[Figure]:
    """The time of an idle run is taken off, so that starting the process hides no growth."""
    (idle, *small), (_, *large) = _costs(1000), _costs(10_000)
    steps = ("a schedule of 1,000 series to both TSOs", "  a status request", "  its gate")
    for step, (few, _), (many, megabytes) in zip(steps, small, large, strict=True):
        yield Figure(step, few - idle[0], "s")
        yield Figure("    with 10,000 series", (many - idle[0]) / (few - idle[0]), "times", 15)
        yield Figure("    at its peak", megabytes, "MB", 500)
