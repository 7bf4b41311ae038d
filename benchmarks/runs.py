"""Timing `gateway` processes on a prepared office, and the floor that they are held against."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from lxml import etree

from benchmarks.figure import measured
from benchmarks.office import Office
from gateway import resources
from gateway.config.home import Home


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    written: dict[str, bytes]

    def count(self, tag: str) -> int:
        return sum(f"_{tag}_" in name for name in self.written)


@contextmanager
def copy_of(office: Office) -> Iterator[Home]:
    """A copy of the office with empty outboxes, in the place that is in use."""
    root = office.runner.home.root
    with tempfile.TemporaryDirectory() as folder:
        with office.runner.database.writing():  # no checkpoint while its files are copied
            shutil.copytree(root, folder, dirs_exist_ok=True, ignore=_sent)
        yield Home(Path(folder))


def run_once(
    office: Office, now: datetime | None = None, prepare: Callable[[Home], object] = lambda _: None
) -> Run:
    """A new process, start-up included, on a copy of the office that `prepare` may change first."""
    with copy_of(office) as home:
        prepare(home)
        os.sync()
        clock = ["--now", now.isoformat()] if now else []
        seconds, megabytes, _ = measured("--home", home.root, *clock, "run", "--once")
        written = {path.name: path.read_bytes() for path in home.outbox.glob("*/*")}
    assert not any(b"<code>A02<" in data for name, data in written.items() if "_ACK_" in name)
    return Run(seconds, megabytes, written)


def _sent(folder: str, names: list[str]) -> list[str]:
    return names if Path(folder).parent.name == "outbox" else []


def writing(contents: Iterable[bytes]) -> float:
    """The seconds in which one thread writes each into a file, with fsync."""
    with tempfile.TemporaryDirectory() as folder:
        os.sync()
        start = time.perf_counter()
        for number, content in enumerate(contents):
            with Path(folder, str(number)).open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        return time.perf_counter() - start


def floor(files: Iterable[Path], schema: str) -> float:
    """The same, for parsing and validating each file and writing it and a reply of 1 kB."""
    validator = etree.XMLSchema(file=resources.SCHEMAS / schema)

    def contents() -> Iterator[bytes]:
        for path in files:
            validator.assertValid(etree.fromstring(content := path.read_bytes()))
            yield from (content, b"x" * 1000)

    return writing(contents())


@contextmanager
def serving(office: Office, now: datetime, listener: str) -> Iterator[int]:
    """The port of its `listener`, which is "SFTP" or "HTTP". The clock runs on from `now`."""
    root = office.runner.home.root
    call = [sys.executable, "-m", "gateway", "--home", str(root), "--now", now.isoformat()]
    call += ["serve", f"--{listener.lower()}-port", "0"]
    ready, log = re.compile(rf"{listener} on \S+:(\d+)(?s:.*)Serving"), root / "log"
    with log.open("w") as out, subprocess.Popen(call, stderr=out) as service:
        try:
            while not (port := ready.search(log.read_text())):
                assert service.poll() is None, log.read_text()
                time.sleep(0.1)
            yield int(port[1])
        finally:
            service.terminate()
