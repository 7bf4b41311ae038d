"""Offices on the real clock, at times that a test chooses."""

import os
import subprocess
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from gateway.store.database import Sqlite
from gateway.store.postgres import Postgres
from tests.support.office import Office
from tests.support.servers import BIN


class RealClockOffice(Office):
    """`now=` moves the system's clock as this process sees it, where `Office` passes --now."""

    system_time = None

    @classmethod
    def found_at(cls, now, home, monkeypatch, **options):
        cls.set_clock(now)
        for backend in (Sqlite, Postgres):
            monkeypatch.setattr(backend, "now", lambda _: cls.system_time)
        return cls.found(home, simulated=False, **options)

    @classmethod
    def set_clock(cls, now):
        local = datetime.fromisoformat(now).replace(tzinfo=ZoneInfo("Europe/Vienna"))
        cls.system_time = local.astimezone(ZoneInfo("UTC"))

    def call(self, *arguments, now=None):
        if now:
            self.set_clock(now)
        return super().call(*arguments)


class FakedClock:
    """The clock of other processes, moved by libfaketime. Their monotonic clock stays true."""

    def __init__(self, folder):
        library = next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"), None)
        if library is None:
            pytest.skip("libfaketime is not installed")
        self._file = folder / "faketime"
        self.shift(0)
        self.environment = {
            "LD_PRELOAD": str(library),
            "FAKETIME_TIMESTAMP_FILE": str(self._file),
            "FAKETIME_NO_CACHE": "1",
            "FAKETIME_DONT_FAKE_MONOTONIC": "1",
            "NO_FAKE_STAT": "1",
        }

    def shift(self, seconds):
        """From now on, the clock is this far ahead of the true one."""
        draft = self._file.with_suffix(".new")
        draft.write_text(f"{seconds:+d}\n")
        draft.replace(self._file)

    def gateway(self, office, *arguments):
        command = [BIN / "gateway", "--home", office.home, *arguments]
        environment = os.environ | self.environment
        return subprocess.run(command, env=environment, capture_output=True, text=True)
