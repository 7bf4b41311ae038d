"""Backups of a running office, restoring one, and moving an office to PostgreSQL."""

import gzip
import os
import shutil
import sqlite3
import tarfile
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from itertools import product
from pathlib import Path

import tomlkit
from sqlalchemy import select

from gateway.config import office as office_config
from gateway.config.home import Home
from gateway.config.office import Config
from gateway.errors import Refusal
from gateway.files import locked, read_text, sync, write_whole
from gateway.office import audit
from gateway.store import journal
from gateway.store.copying import copy_all
from gateway.store.database import Database
from gateway.store.outbox import OUTBOX
from gateway.store.parties import PARTIES
from gateway.store.postgres_url import database_url

_DAMAGED = (tarfile.TarError, EOFError, zlib.error, gzip.BadGzipFile)


def _snapshot(database: Database, home: Home, into: Home) -> None:
    """One instant of either kind of database, as an SQLite file. No writer waits for it."""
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


def _beside_the_database(config: Config) -> Iterator[Path]:
    """The configuration with the files that it names, the SSH keys, and oversize files."""
    home, file = config.home, config.file
    named = [file.documents.official_schemas, file.database.password_file]
    named += [path for s in (file.imap, file.smtp) if s for path in (s.ca_file, s.password_file)]
    named += [
        path for key in file.smime.keys for path in (key.certificate, key.key, key.password_file)
    ]
    places = [home.config.parent, home.data / "oversize", *home.data.glob("ssh_*")]
    places += [home.root / each for each in named if each and not each.startswith(("/", ".."))]
    for place in places:
        yield from (path for path in (place, *place.rglob("*")) if path.is_file())


def back_up(config: Config, database: Database, target: Path) -> audit.Report:
    """The file appears whole or not at all. Returns the audit of the copy."""
    home = config.home
    if target.exists():
        raise Refusal(f"{target} exists. A backup never replaces a file; choose another name.")
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".backup-") as folder:
        copy = Home(Path(folder))
        _snapshot(database, home, copy)
        with Database(copy) as copied, copied.reading() as db:
            report = audit.verify(db)
            sent = {
                (party, Path(name).stem)
                for party, name in db.execute(select(OUTBOX.c.party, OUTBOX.c.name))
            }
        uncollected = (p for p in home.outbox.glob("*/*") if (p.parent.name, p.stem) in sent)
        partial = copy.root / "backup"
        partial.touch(0o600)
        with tarfile.open(partial, "w:gz", compresslevel=3, dereference=True) as archive:
            archive.add(copy.database, copy.database.relative_to(copy.root))
            for path in sorted({*_beside_the_database(config), *uncollected}):
                with suppress(FileNotFoundError):  # its party has just collected it
                    archive.add(path, path.relative_to(home.root))
        sync(partial)
        partial.rename(target)
        sync(target.parent)
    return report


def _unpack(source: Path, into: Path) -> None:
    try:
        with gzip.open(source) as packed:
            with tarfile.open(fileobj=packed, mode="r|") as archive:
                for member in archive:
                    path, content = (
                        (into / member.name).resolve(),
                        member.isfile() and archive.extractfile(member),
                    )
                    if not (content and path.is_relative_to(into.resolve())):
                        raise tarfile.TarError
                    path.parent.mkdir(parents=True, exist_ok=True)
                    path.touch(member.mode & 0o666)
                    with path.open("wb") as file:
                        shutil.copyfileobj(content, file)
            while packed.read(2**20):  # gzip checks its sum at the end
                pass
    except _DAMAGED:
        raise Refusal(f"{source} is no backup of an office, or is damaged.") from None


def restore(source: Path, home: Home) -> audit.Report:
    """Into a new folder, as an SQLite office. It appears whole or not at all."""
    if home.root.exists() and any(home.root.iterdir()):
        raise Refusal(f"{home.root} is not empty. Restore into a new folder.")
    home.root.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=home.root, prefix=".restoring-") as folder:
        draft = Home(Path(folder))
        draft.data.mkdir(mode=0o700)
        _unpack(source, draft.root)
        if not (draft.database.is_file() and draft.config.is_file()):
            raise Refusal(f"{source} is no backup of an office.")
        settings = tomlkit.parse(read_text(draft.config))
        if (
            settings.pop("database", None) is not None
        ):  # or it would join the office that still runs
            write_whole(draft.config, tomlkit.dumps(settings).encode())
        with Database(draft) as database, database.reading() as db:
            report, parties = audit.verify(db), PARTIES.all(db)
        for place, party in product((draft.inbox, draft.outbox), parties):
            (place / party.eic).mkdir(parents=True, exist_ok=True)
        os.sync()
        for path in sorted(draft.root.iterdir(), key=lambda path: path == draft.data):
            path.rename(home.root / path.name)
    sync(home.root)
    return report


def move_to_postgres(home: Home) -> tuple[int, str]:
    """Returns how many rows were copied, and where to. The SQLite file is then set aside."""
    url = database_url(office_config.load(home))
    if url is None:
        raise Refusal(f"Set database.url in {home.config} first, to an empty PostgreSQL database.")
    if not home.database.is_file():
        raise Refusal(f"There is no {home.database} to copy.")
    with ExitStack() as stack:
        # Locks of their own, so that the office's can keep every other process out meanwhile.
        scratch = Home(Path(stack.enter_context(tempfile.TemporaryDirectory())))
        scratch.data.mkdir()
        try:
            stack.enter_context(locked(home.lock("open"), wait=False))
        except BlockingIOError:
            raise Refusal("Another process has this office open. Stop it first.") from None
        scratch.database.symlink_to(home.database.resolve())
        with (
            Database(scratch) as source,
            Database(scratch, url, create=True) as target,
            source.reading() as db,
            target.writing() as copy,
        ):
            count = 0
            if not journal.head(copy)[0]:
                count = copy_all(db, copy)
            elif journal.head(copy) != journal.head(db):  # else an earlier try got this far
                raise Refusal(f"{target.name} already holds an office. Name an empty database.")
            if (report := audit.verify(copy)) != audit.verify(db):
                raise Refusal("\n".join(["The copy differs, and is undone.", *report.problems]))
        home.database.rename(home.database.with_suffix(".db.copied"))
        sync(home.data)
    return count, target.name
