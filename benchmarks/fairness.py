"""What other parties notice while one sends all that the limits of a new office admit.

The one party floods the inbox folder, where nothing turns a file away. The others use SFTP.
"""

import io
import itertools
import threading
import time
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date, datetime, timedelta
from datetime import time as clock
from statistics import median, quantiles

import paramiko

from benchmarks import large_schedule, upload
from benchmarks.figure import Figure
from benchmarks.office import AREAS, OFFICE, Office, made_up
from benchmarks.runs import serving
from gateway.demo import partners
from gateway.files import write_whole
from gateway.market.time import DAY, at
from gateway.store.messages import MESSAGES

_DAY = date(2027, 3, 10)
_GATE = at(_DAY - DAY, clock(8))
_SECONDS = 40  # from the start of the flood to the gate
_OTHERS = 5
_Held = tuple[str, str]
# Prepares the files of a flood. Each comes with the seconds to wait after it.
_Flood = Callable[[Office, _Held, datetime], list[tuple[bytes, float]]]


def _zipped(files: list[bytes]) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, content in enumerate(files):
            archive.writestr(f"{number:04}.xml", content)
    return out.getvalue()


def _large_bids(office: Office, _: _Held, now: datetime) -> list[tuple[bytes, float]]:
    """Archives of six files of 7 MB. The second comes just before the gate."""
    bids = office.daily_bids("D", _DAY + DAY, 2500)
    files = [
        partners.addressed(replace(bids, id=f"BIDS-{number}"), office.parties[0], OFFICE, now)
        for number in range(6)
    ]
    return [(_zipped(files), _SECONDS - 2)] * 2


def _small_files(office: Office, _: _Held, now: datetime) -> list[tuple[bytes, float]]:
    """Archives of 500 revisions of a bid document, 3,000 files in all."""
    archives = []
    for name in range(6):
        revisions = (
            partners.bids("D", number, str(_DAY + DAY), AREAS["AT-SI"], [(1, f"{number}.00")])
            for number in range(1, 501)
        )
        named = (replace(each, id=f"BIDS-{name}") for each in revisions)
        files = [partners.addressed(each, office.parties[0], OFFICE, now) for each in named]
        archives.append((_zipped(files), (_SECONDS - 2) / 5))
    return archives


def _large_schedules(office: Office, held: _Held, now: datetime) -> list[tuple[bytes, float]]:
    """Revisions of 2,000 series to both TSOs, each pair with 20 status requests."""
    party, archives = office.parties[0], []
    request = partners.addressed(large_schedule.status_request(_DAY), party, OFFICE, now)
    for revision in range(1, 7):
        schedule = large_schedule.small_series(_DAY, held, 2000, revision)
        files = [partners.addressed(schedule, party, tso, now) for tso in large_schedule.TSOS]
        archives.append((_zipped([*files, *[request] * 20]), (_SECONDS - 2) / 5))
    return archives


_FLOODS: dict[str, _Flood] = {
    "large bid files": _large_bids,
    "small files": _small_files,
    "large schedules": _large_schedules,
}


def _send_flood(office: Office, files: list[tuple[bytes, float]]) -> None:
    inbox = office.runner.home.inbox / office.parties[0]
    for number, (content, seconds) in enumerate(files, 1):
        write_whole(inbox / f"{number}.zip", content)
        time.sleep(seconds if number < len(files) else 0)


def _keep_sending(
    office: Office, sftp: paramiko.SFTPClient, party: str, held: _Held, until: float
) -> list[float]:
    """A bid and a schedule in turn, five times a second. Returns how long each answer took."""
    times: list[float] = []
    for revision in itertools.count(1):
        bids = partners.bids("D", revision, str(_DAY + DAY), AREAS["AT-SI"], [(5, "1.00")])
        schedule = partners.schedule(_DAY + DAY, revision, [(AREAS[held[0]], held[1], 1)])
        for document in (bids, schedule):
            if time.monotonic() > until:
                return times
            content = partners.addressed(document, party, OFFICE, _GATE)
            times.append(upload.answer_time(sftp, content, 0.05))
            time.sleep(0.2)
    return times


def _moment_of_gate(office: Office, port: int, key: paramiko.PKey) -> float:
    """The `time.monotonic()` of the gate. One file's time of receipt tells the service's clock."""
    with upload.session(port, office.parties[0], key) as sftp:
        sent = time.monotonic()
        upload.answer_time(sftp, b"What time is it?", 0.05)
    with office.runner.database.reading() as db:
        probe = MESSAGES.one(db, channel="sftp")
    return sent + (_GATE - probe.received_at).total_seconds()


def _under(flood: _Flood) -> tuple[list[float], float]:
    """The others' waits for an acknowledgement, and how late the gate's netted file comes."""
    start = _GATE - timedelta(seconds=_SECONDS + 5)
    with made_up(1 + _OTHERS, may_fail=1) as office:
        holdings = office.sell("2027-03", at(date(2027, 2, 8)), 1)
        office.run(start)
        office.open_daily("D", _DAY + DAY, _GATE + DAY)
        key = upload.give_keys(office)
        files = flood(office, holdings[office.parties[0]][0], start)
        outbox = office.runner.home.outbox / large_schedule.TSOS[0]

        with serving(office, start, "SFTP") as port, ThreadPoolExecutor(_OTHERS) as threads:
            gate = _moment_of_gate(office, port, key)

            def send(party: str) -> list[float]:
                with upload.session(port, party, key) as sftp:
                    return _keep_sending(office, sftp, party, holdings[party][0], gate + 5)

            time.sleep(max(0, gate - _SECONDS - time.monotonic()))
            threading.Thread(target=_send_flood, args=(office, files), daemon=True).start()
            others = [threads.submit(send, party) for party in office.parties[1:]]
            while not any(outbox.glob(f"{_DAY:%Y%m%d}_*_NET_*")):
                assert time.monotonic() < gate + 120, "the gate has not run"
                time.sleep(0.05)
            late = time.monotonic() - gate
            times = [seconds for other in others for seconds in other.result()]
        office.runner.work()
    return times, late


def run() -> Iterator[Figure]:
    for name, flood in _FLOODS.items():
        times, late = _under(flood)
        yield Figure(
            f"others' acknowledgements under a flood of {name}, median", median(times), "s"
        )
        yield Figure("  99th percentile", quantiles(times, n=100)[-1], "s", 2)
        yield Figure("  the gate is late by", late, "s", 5)
