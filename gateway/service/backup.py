"""Writing a backup of a running office."""

import os
import sqlite3
import tarfile
import tempfile
from contextlib import closing, suppress
from pathlib import Path

from sqlalchemy import Connection, select

from gateway.config.home import Home
from gateway.config.office import Config
from gateway.engine import audit
from gateway.errors import Refusal
from gateway.files import sync
from gateway.office.handlers import HANDLERS
from gateway.store.copying import copy_all
from gateway.store.database import Database
from gateway.store.outbox import OUTBOX


def back_up(config: Config, database: Database, target: Path) -> audit.Report:
    """Write a backup, which appears whole or not at all. Return the audit of the copy."""
    home = config.home
    if target.exists():
        raise Refusal(f"{target} exists. A backup never replaces a file; choose another name.")
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".backup-") as folder:
        copy = Home(Path(folder))
        _snapshot(database, home, copy)
        with Database(copy) as copied, copied.reading() as db:
            report = audit.verify(db, HANDLERS)
            files = _uncollected_documents(home, db) | _settings_and_keys(config)
        unfinished = copy.root / "backup"
        unfinished.touch(0o600)
        with tarfile.open(unfinished, "w:gz", compresslevel=3, dereference=True) as archive:
            archive.add(copy.database, copy.database.relative_to(copy.root))
            for path in sorted(files):
                with suppress(FileNotFoundError):  # its party has just collected it
                    _add_unnoticed(archive, path, path.relative_to(home.root))
        sync(unfinished)
        unfinished.rename(target)
        sync(target.parent)
    return report


def _add_unnoticed(archive: tarfile.TarFile, path: Path, name: Path) -> None:
    """Leave the file's access time as it was. `pruning` would take it for the party's reading."""
    before = path.stat()
    archive.add(path, name)
    if before.st_atime_ns <= before.st_mtime_ns:
        with suppress(OSError):
            os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def _snapshot(database: Database, home: Home, into: Home) -> None:
    """Copy one instant of either kind of database into an SQLite file. No writer waits for it."""
    into.data.mkdir()
    if database.is_shared:
        with (
            Database(into, create=True) as copy,
            database.reading() as db,
            copy.writing() as target,
        ):
            copy_all(db, target)
        return
    try:
        with (
            closing(sqlite3.connect(home.database)) as source,
            closing(sqlite3.connect(into.database)) as copied,
        ):
            source.backup(copied)
    except sqlite3.Error as error:
        raise OSError(f"{into.database}: {error}") from None


def _uncollected_documents(home: Home, db: Connection) -> set[Path]:
    """The files in the outbox folders that the snapshot `db` knows, with the PDFs beside them."""
    known = set()
    for party, name in db.execute(select(OUTBOX.c.party, OUTBOX.c.name)):
        known.add((party, Path(name).stem))
    return {path for path in home.outbox.glob("*/*") if (path.parent.name, path.stem) in known}


def _settings_and_keys(config: Config) -> set[Path]:
    """The configuration with the files that it names, the SSH keys, and oversize arrivals."""
    home = config.home
    places = [home.config.parent, home.data / "oversize", *home.data.glob("ssh_*")]
    for name in _paths_named_in(config):
        if name and not name.startswith(("/", "..")):  # only those inside the office's folder
            places.append(home.root / name)
    files = set()
    for place in places:
        for path in (place, *place.rglob("*")):
            if path.is_file():
                files.add(path)
    return files


def _paths_named_in(config: Config) -> list[str | None]:
    settings = config.file
    paths = [settings.documents.official_schemas, settings.database.password_file]
    for mail_server in (settings.imap, settings.smtp):
        if mail_server:
            paths += [mail_server.ca_file, mail_server.password_file]
    for key in settings.smime.keys:
        paths += [key.certificate, key.key, key.password_file]
    return paths
