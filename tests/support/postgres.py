"""A PostgreSQL server of the tests' own, on loopback."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import psycopg

from tests.support.servers import free_port, wait_for

_FOUND = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default="")
BIN = Path(_FOUND).resolve().parent if _FOUND else None
# It refuses to run as root.
_USER = {"user": 65534, "group": 65534} if os.geteuid() == 0 else {}


class Cluster:
    """It sorts by a language's rules, as most servers do, and unlike SQLite."""

    def __init__(self):
        self.port, self._count = free_port(), 0
        self._root = Path(tempfile.mkdtemp(prefix="postgres-"))
        if _USER:
            os.chown(self._root, *_USER.values())
        options = "-U tieline -A trust -E UTF8 --no-sync --locale C"
        options += " --locale-provider icu --icu-locale en-u-ka-shifted"
        command = [BIN / "initdb", "-D", self._root, *options.split()]
        subprocess.run(command, check=True, capture_output=True, cwd=self._root, **_USER)
        self.start()

    def start(self):
        """Without syncs, which only a power cut would miss."""
        options = ["-D", self._root, "-h", "127.0.0.1", "-p", str(self.port), "-k", "", "-F"]
        with (self._root / "log").open("ab") as log:
            self._process = subprocess.Popen(
                [BIN / "postgres", *options], stderr=log, cwd=self._root, **_USER
            )
        wait_for(self._answers)

    def _answers(self):
        with suppress(psycopg.OperationalError):
            return self.ask("SELECT 1")

    def stop(self):
        """At once, so that the next start has to recover."""
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()

    def close(self):
        self.stop()
        shutil.rmtree(self._root)

    def url(self, name):
        return f"postgresql://tieline@127.0.0.1:{self.port}/{name}"

    def ask(self, query, url=None):
        with psycopg.connect(url or self.url("postgres"), autocommit=True) as db:
            cursor = db.execute(query)
            return cursor.fetchall() if cursor.description else cursor.rowcount

    def new_database(self, like="template1"):
        self._count += 1
        self.ask(f"CREATE DATABASE office_{self._count} TEMPLATE {like.rpartition('/')[2]}")
        return self.url(f"office_{self._count}")
