"""Writing a backup of a running office, and restoring an office from one."""

import gzip
import os
import shutil
import sqlite3
import tarfile
import tempfile
import zlib
from contextlib import closing, suppress
from pathlib import Path

import tomlkit
from sqlalchemy import Connection, select

from gateway.config.home import Home
from gateway.config.office import Config
from gateway.engine import audit
from gateway.errors import Refusal
from gateway.files import read_text, sync, write_whole
from gateway.office.handlers import HANDLERS
from gateway.store.copying import copy_all
from gateway.store.database import Database
from gateway.store.outbox import OUTBOX
from gateway.store.parties import PARTIES

_DAMAGED = (tarfile.TarError, EOFError, zlib.error, gzip.BadGzipFile)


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
                    archive.add(path, path.relative_to(home.root))
        sync(unfinished)
        unfinished.rename(target)
        sync(target.parent)
    return report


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


def restore(source: Path, home: Home) -> audit.Report:
    """Make an SQLite office in a new folder, whole or not at all. Return its audit."""
    if home.root.exists() and any(home.root.iterdir()):
        raise Refusal(f"{home.root} is not empty. Restore into a new folder.")
    home.root.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=home.root, prefix=".restoring-") as folder:
        draft = Home(Path(folder))
        draft.data.mkdir(mode=0o700)
        _unpack(source, draft.root)
        if not (draft.database.is_file() and draft.config.is_file()):
            raise Refusal(f"{source} is no backup of an office.")
        _remove_database_section(draft.config)
        with Database(draft) as database, database.reading() as db:
            report = audit.verify(db, HANDLERS)
            parties = PARTIES.all(db)
        for party in parties:
            for root in (draft.inbox, draft.outbox):
                (root / party.eic).mkdir(parents=True, exist_ok=True)
        os.sync()
        # The data folder moves last, as it is what makes the folder an office.
        for path in sorted(draft.root.iterdir(), key=lambda path: path == draft.data):
            path.rename(home.root / path.name)
    sync(home.root)
    return report


def _remove_database_section(config_file: Path) -> None:
    """Take [database] out of office.toml, or the restored office would join the running one."""
    settings = tomlkit.parse(read_text(config_file))
    if "database" in settings:
        del settings["database"]
        write_whole(config_file, tomlkit.dumps(settings).encode())


def _unpack(source: Path, into: Path) -> None:
    try:
        with gzip.open(source) as packed:
            with tarfile.open(fileobj=packed, mode="r|") as archive:
                for member in archive:
                    _unpack_file(archive, member, into)
            while packed.read(2**20):  # gzip checks its sum at the end
                pass
    except _DAMAGED:
        raise Refusal(f"{source} is no backup of an office, or is damaged.") from None


def _unpack_file(archive: tarfile.TarFile, member: tarfile.TarInfo, into: Path) -> None:
    """Write one member of the archive. It must be a plain file that lies inside `into`."""
    path = (into / member.name).resolve()
    content = archive.extractfile(member) if member.isfile() else None
    if content is None or not path.is_relative_to(into.resolve()):
        raise tarfile.TarError
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch(member.mode & 0o666)
    with path.open("wb") as file:
        shutil.copyfileobj(content, file)
