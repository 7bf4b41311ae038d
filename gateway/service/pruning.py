"""Deleting the files in the outbox folders that their parties have collected long ago."""

import logging
import os
import time
from contextlib import suppress
from pathlib import Path

from gateway.config.office import Config
from gateway.store.database import Database
from gateway.store.outbox import OUTBOX

log = logging.getLogger(__name__)

_SECONDS_A_DAY = 86_400


def prune_outbox(config: Config, database: Database) -> None:
    """Delete each delivered document that has been read, once it is old enough.

    A file that nobody has read stays, however old it is. So does one that the office did not write.
    """
    days = config.file.outbox.prune_after_days
    if days is None:
        return
    written_before = time.time() - days * _SECONDS_A_DAY
    deleted = 0
    for folder in config.home.outbox.glob("*/"):
        for path in _read_and_old(folder, written_before):
            stem = path.stem.removesuffix(".ubl")  # an invoice's copies go by the name of its XML
            with database.reading() as db:
                outgoing = OUTBOX.first(db, party=folder.name, name=f"{stem}.xml")
            if outgoing and outgoing.delivered_at:
                with suppress(FileNotFoundError):
                    path.unlink()
                    deleted += 1
    if deleted:
        log.info("Pruned %d collected files from the outbox folders", deleted)


def _read_and_old(folder: Path, written_before: float) -> list[Path]:
    """The file system notes the first reading of a file in its access time."""
    found = []
    # Delivery reports a folder that cannot be used.
    with suppress(OSError), os.scandir(folder) as files:
        for file in files:
            if not (file.name.isascii() and file.name.endswith((".xml", ".pdf"))):
                continue
            with suppress(FileNotFoundError):
                times = file.stat(follow_symlinks=False)
                if times.st_mtime < written_before and times.st_atime_ns > times.st_mtime_ns:
                    found.append(Path(file.path))
    return found
