"""Making an office from a backup."""

import gzip
import os
import shutil
import tarfile
import tempfile
import zlib
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

import tomlkit

from gateway.config.home import Home
from gateway.engine import audit, entries
from gateway.engine.clock import Clock
from gateway.errors import Refusal
from gateway.files import read_text, sync, write_whole
from gateway.office.handlers import HANDLERS
from gateway.office.workflows.restoration import NoteRestore
from gateway.service.restore_log import RestoreLog
from gateway.service.runner import operator_name
from gateway.store import journal
from gateway.store.database import Database
from gateway.store.parties import PARTIES

_DAMAGED = (tarfile.TarError, EOFError, zlib.error, gzip.BadGzipFile)


@dataclass(frozen=True)
class Restored:
    """The audit of the backup as it was, and what the operator must know of the new office."""

    audit: audit.Report
    notes: list[str]


def restore(
    source: Path, home: Home, *, trial: bool = False, earlier_restores: int = 0
) -> Restored:
    """Make an SQLite office in a new folder, whole or not at all.

    Unless it is a `trial`, the office skips the numbers that may have gone out since the backup.
    """
    if home.root.exists() and any(home.root.iterdir()):
        raise Refusal(f"{home.root} is not empty. Restore into a new folder.")
    home.root.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=home.root, prefix=".restoring-") as folder:
        draft = Home(Path(folder))
        draft.data.mkdir(mode=0o700)
        _unpack(source, draft.root)
        if not (draft.database.is_file() and draft.config.is_file()):
            raise Refusal(f"{source} is no backup of an office.")
        made = datetime.fromtimestamp(draft.database.stat().st_mtime, UTC)
        _remove_database_section(draft.config)
        with Database(draft) as database:
            with database.reading() as db:
                report = audit.verify(db, HANDLERS)
                parties = PARTIES.all(db)
            notes = [] if trial else _skip_numbers(database, source, made, earlier_restores)
        for party in parties:
            for root in (draft.inbox, draft.outbox):
                (root / party.eic).mkdir(parents=True, exist_ok=True)
        os.sync()
        # The data folder moves last, as it is what makes the folder an office.
        for path in sorted(draft.root.iterdir(), key=lambda path: path == draft.data):
            path.rename(home.root / path.name)
    sync(home.root)
    return Restored(report, notes)


def _skip_numbers(
    database: Database, source: Path, made: datetime, earlier_restores: int
) -> list[str]:
    """Put the restore into the journal, and into the list beside the backup."""
    now = max(datetime.now(UTC), made)
    clock = Clock(database)
    lost_until = None if clock.simulated else max(now, clock.now())
    with database.writing() as db:
        at = journal.last_time(db)  # so that it overtakes no deadline that is still to be run
        log = RestoreLog(source, HANDLERS.step(db, at, 0).own_eic)
        listed = log.count_since(made)
        command = NoteRestore(
            hours=(now - made) // timedelta(hours=1),
            earlier_restores=max(listed, earlier_restores),
            lost_until=lost_until,
        )
        notes = [entries.run_command(db, HANDLERS, at, command, operator_name())]
    restores = command.earlier_restores + 1
    try:
        log.add(now, times=restores - listed)
    except OSError as error:
        notes.append(
            f"{log.path} cannot be written: {error.strerror}. If you restore this backup again, "
            f"give --earlier-restores {restores}."
        )
    return notes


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
    os.utime(path, (member.mtime, member.mtime))
