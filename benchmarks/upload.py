"""From the end of an SFTP upload to its acknowledgement, against `gateway serve` on loopback."""

import re
import subprocess
import sys
import time
from collections.abc import Iterator
from datetime import date
from statistics import median, quantiles

import paramiko

from benchmarks.figure import Figure
from benchmarks.office import AREAS, OFFICE, made_up
from gateway.channels.ssh_keys import create_key_pair, read_public_keys
from gateway.demo import partners
from gateway.market.time import DAY, at
from gateway.office.commands import CreateAuction, UpdateParty

_UPLOADS, _DAY = 500, "2027-03-10"


def _upload(sftp: paramiko.SFTPClient, content: bytes) -> float:
    """The clock starts before the file is closed, and stops once the answer is listed."""
    with sftp.open("inbox/bid.xml", "wb") as file:
        file.write(content)
        file.flush()
        start = time.perf_counter()
    while not (answers := [name for name in sftp.listdir("outbox") if "_ACK_" in name]):
        time.sleep(0.002)
    taken = time.perf_counter() - start
    sftp.remove(f"outbox/{answers[0]}")
    return taken


def run() -> Iterator[Figure]:
    with made_up(1) as office:
        (party,), root, now = office.parties, office.runner.home.root, at(date(2027, 3, 8))
        create_key_pair(root / "key")
        office.run(now)
        office.runner.command(
            UpdateParty(eic=party, ssh_keys=tuple(read_public_keys(root / "key.pub")))
        )
        office.runner.command(
            CreateAuction(
                id="D", direction="AT-SI", period=_DAY, offered=(100,), opens=now, closes=now + DAY
            )
        )
        call = [sys.executable, "-m", "gateway", "--home", str(root), "--now", now.isoformat()]
        log = root / "log"
        with (
            log.open("w") as out,
            subprocess.Popen([*call, "serve", "--sftp-port", "0"], stderr=out) as service,
        ):
            try:
                while not (port := re.search(r"SFTP on \S+:(\d+)(?s:.*)Serving", log.read_text())):
                    assert service.poll() is None, log.read_text()
                    time.sleep(0.1)
                with paramiko.Transport(("127.0.0.1", int(port[1]))) as transport:
                    transport.connect(username=party, pkey=paramiko.PKey.from_path(root / "key"))
                    sftp, times = transport.open_sftp_client(), []
                    assert sftp is not None
                    for number in range(1, _UPLOADS + 1):
                        bids = partners.bids(
                            "D", number, _DAY, AREAS["AT-SI"], [(5, f"{number}.00")] * 10
                        )
                        times.append(_upload(sftp, partners.addressed(bids, party, OFFICE, now)))
                        time.sleep(0.02)
            finally:
                service.terminate()
    yield Figure("from an upload's end to its acknowledgement, median", median(times) * 1000, "ms")
    yield Figure("  99th percentile", quantiles(times, n=100)[-1] * 1000, "ms", 250)
