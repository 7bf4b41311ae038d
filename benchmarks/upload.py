"""From the end of an SFTP upload to its acknowledgement, against `gateway serve` on loopback."""

import random
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date, timedelta
from datetime import time as clock
from statistics import median, quantiles

import paramiko

from benchmarks.figure import Figure
from benchmarks.office import AREAS, OFFICE, Office, made_up
from benchmarks.runs import serving
from gateway.channels.ssh_keys import create_key_pair, read_public_keys
from gateway.demo import partners
from gateway.market.time import DAY, at
from gateway.office.parties.commands import UpdateParty

_UPLOADS, _DAY = 500, date(2027, 3, 1)


def give_keys(office: Office) -> paramiko.PKey:
    create_key_pair(path := office.runner.home.root / "key")
    keys = tuple(read_public_keys(path.with_suffix(".pub")))
    for party in office.parties:
        office.runner.command(UpdateParty(eic=party, ssh_keys=keys))
    for sent in office.runner.home.outbox.glob("*/*"):
        sent.unlink()
    return paramiko.PKey.from_path(path)


@contextmanager
def session(port: int, party: str, key: paramiko.PKey) -> Iterator[paramiko.SFTPClient]:
    with paramiko.Transport(("127.0.0.1", port)) as transport:
        transport.connect(username=party, pkey=key)
        sftp = transport.open_sftp_client()
        assert sftp is not None
        yield sftp


def answer_time(sftp: paramiko.SFTPClient, content: bytes, pause: float) -> float:
    """The clock starts before the file is closed, and stops once the answer is listed."""
    with sftp.open("inbox/document.xml", "wb") as file:
        file.write(content)
        file.flush()
        start = time.perf_counter()
    while not (answers := [name for name in sftp.listdir("outbox") if "_ACK_" in name]):
        time.sleep(pause)
    taken = time.perf_counter() - start
    sftp.remove(f"outbox/{answers[0]}")
    return taken


def alone() -> Iterator[Figure]:
    with made_up(1) as office:
        (party,), now, times = office.parties, at(_DAY - 2 * DAY), []
        office.run(now)
        office.open_daily("D", _DAY, now + DAY)
        key = give_keys(office)
        with serving(office, now, "SFTP") as port, session(port, party, key) as sftp:
            for number in range(1, _UPLOADS + 1):
                lots = [(5, f"{number}.00")] * 10
                bids = partners.bids("D", number, str(_DAY), AREAS["AT-SI"], lots)
                times.append(answer_time(sftp, partners.addressed(bids, party, OFFICE, now), 0.002))
                time.sleep(0.02)
    yield Figure("from an upload's end to its acknowledgement, median", median(times) * 1000, "ms")
    yield Figure("  99th percentile", quantiles(times, n=100)[-1] * 1000, "ms", 250)


def rush() -> Iterator[Figure]:
    """Each party logs in at a random moment from 60 to 2 seconds before the gate.

    `made_up` fails if one file is rejected, as a late one would be.
    """
    rng, start = random.Random(2027), at(_DAY - DAY, clock(8)) - timedelta(seconds=61)
    with made_up(430) as office:
        holdings = office.sell("2027-03", at(date(2027, 2, 8)), 10)
        office.run(start)
        key = give_keys(office)
        files = {
            party: partners.addressed(office.schedule(_DAY, held), party, OFFICE, start)
            for party, held in holdings.items()
        }

        def send(party: str) -> float:
            with session(port, party, key) as sftp:
                return answer_time(sftp, files[party], 0.05)

        with serving(office, start, "SFTP") as port, ThreadPoolExecutor(430) as threads:
            began, uploads = time.monotonic(), []
            for moment, party in sorted((rng.uniform(1, 59), party) for party in files):
                time.sleep(max(0, began + moment - time.monotonic()))
                uploads.append(threads.submit(send, party))
            times = [upload.result() for upload in uploads]
    yield Figure("430 schedules over SFTP in a gate's last minute, median", median(times), "s")
    yield Figure("  99th percentile", quantiles(times, n=100)[-1], "s", 2)
