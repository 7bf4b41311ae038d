"""A PostgreSQL server on loopback with its default durability, and offices moved to it."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psycopg
import tomlkit

from gateway.config.home import Home
from gateway.service.database_copy import move_to_postgres

# It refuses to run as root.
_USER: dict[str, Any] = {"user": 65534, "group": 65534} if os.geteuid() == 0 else {}


class Server:
    def __init__(self, port: int) -> None:
        self.port, self._databases = port, 0

    def ask(self, query: str, database: str = "postgres") -> None:
        with psycopg.connect(url(self.port, database), autocommit=True) as db:
            db.execute(query)

    def take_over(self, home: Home) -> str:
        """Move a closed office from SQLite into a new database. Returns that one's name."""
        self._databases += 1
        name = f"office_{self._databases}"
        self.ask(f"CREATE DATABASE {name}")
        connect(home, self.port, name)
        move_to_postgres(home)
        self.ask("ANALYZE", name)
        self.ask("CHECKPOINT")
        return name


def url(port: int, database: str) -> str:
    return f"postgresql://tieline@127.0.0.1:{port}/{database}"


def connect(home: Home, port: int, database: str) -> None:
    """Name the database in the office's settings."""
    file = tomlkit.parse(home.config.read_text())
    file["database"] = {"url": url(port, database)}
    home.config.write_text(tomlkit.dumps(file))


@contextmanager
def running() -> Iterator[Server]:
    """A new server, whose files lie in the place that is in use."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    programs = Path(found).resolve().parent
    with socket.create_server(("127.0.0.1", 0)) as free:
        server = Server(free.getsockname()[1])
    with tempfile.TemporaryDirectory() as folder:
        if _USER:
            os.chown(folder, *_USER.values())
        create = [f"{programs}/initdb", "-D", folder, "-U", "tieline", "-A", "trust", "-E", "UTF8"]
        subprocess.run([*create, "--no-sync"], check=True, capture_output=True, cwd=folder, **_USER)
        start = [f"{programs}/postgres", "-D", folder, "-h", "127.0.0.1", "-k", ""]
        start += ["-p", str(server.port)]
        with subprocess.Popen(start, stderr=subprocess.DEVNULL, cwd=folder, **_USER) as process:
            try:
                _wait_for(server, process)
                yield server
            finally:
                process.send_signal(signal.SIGQUIT)


def _wait_for(server: Server, process: "subprocess.Popen[bytes]") -> None:
    while True:
        try:
            return server.ask("SELECT 1")
        except psycopg.OperationalError:
            assert process.poll() is None, "PostgreSQL did not start"
            time.sleep(0.05)
