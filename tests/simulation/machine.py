"""The machine that an office runs on: the process and the system's clock."""

import shutil
from contextlib import contextmanager
from datetime import datetime
from functools import cache

from gateway.config import toml
from gateway.store import database
from tests.support.real_clock import RealClockOffice

# The settings of [outage] as `gateway init` writes them, and those that overlook a pause
_WATCHFUL = "\nminutes = 10 ", "\nclock_gap_days = 7 "
_PATIENT = "\nminutes = 10080 ", "\nclock_gap_days = 0 "


def share_work_between_commands(patch):
    """A market runs hundreds of commands in one process. They need not each compile their SQL and
    parse the same configuration. Each still opens the database and closes it again.
    """
    patch.setattr(toml, "parse", cache(toml.parse))
    create_engine, engines = database.create_engine, {}

    def same_engine(url, **options):
        if url not in engines:
            engines[url] = create_engine(url, **options)
        return engines[url]

    patch.setattr(database, "create_engine", same_engine)


class ServedOffice(RealClockOffice):
    """An office on the real clock that stands for one under `gateway serve`.

    The simulation runs it only when something happens. So that those pauses are no outages, the
    office counts only those above a week, and believes any clock, except while it is `watchful`.
    """

    @classmethod
    def found_at(cls, now, home, monkeypatch, **options):
        office = super().found_at(now, home, monkeypatch, **options)
        office._change(_WATCHFUL, _PATIENT)
        return office

    @classmethod
    def set_clock(cls, now):
        cls.system_time = datetime.fromisoformat(now)

    def copy(self, home):
        return ServedOffice(shutil.copytree(self.home, home))

    @contextmanager
    def watchful(self):
        self._change(_PATIENT, _WATCHFUL)
        yield
        self._change(_WATCHFUL, _PATIENT)

    def _change(self, old_lines, new_lines):
        for old, new in zip(old_lines, new_lines, strict=True):
            self.edit(self.config, old, new)
