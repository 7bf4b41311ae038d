"""Alerting the operator to files that a party has left under a temporary name."""

import socket
import time
from contextlib import suppress

from gateway.channels.folder import may_be_unfinished_document
from gateway.config.office import Config
from gateway.engine.loop import Engine
from gateway.store import alerts


def update_alerts(config: Config, engine: Engine) -> None:
    """Keep an alert open for each such file in the inbox folders or on our SFTP server."""
    long_ago = time.time() - config.file.folder.unfinished_alert_seconds
    texts = []
    for root in (config.home.inbox, config.home.data / "sftp"):
        for path in sorted(root.glob("*/*")):
            with suppress(OSError):  # it has just been renamed
                if may_be_unfinished_document(path.name) and path.lstat().st_mtime <= long_ago:
                    texts.append(
                        f"{path} still has a temporary name, and is not taken. "
                        f"Ask {path.parent.name} to rename or delete it."
                    )
    now = engine.clock.now()
    with engine.database.writing() as db:
        # Each node has uploads of its own, and must not close the alerts of another.
        alerts.keep_open(db, now, f"unfinished on {socket.gethostname()}", texts)
