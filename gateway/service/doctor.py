"""Trying every configured connection, certificate and folder. It sends and collects nothing."""

import posixpath
import shutil
import ssl
import stat
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from cryptography.x509 import Certificate

from gateway.channels import smtp
from gateway.channels.imap import Mailbox
from gateway.channels.sftp_server import load_host_key
from gateway.config.office import Config, Imap, Smtp
from gateway.errors import Refusal
from gateway.service import certificate_expiry, delivery_routes
from gateway.service.runner import Runner
from gateway.store.outbox import OUTBOX, Held
from gateway.store.parties import PARTIES, SERVERS, Party, Server
from gateway.text import printable

_LEAST_FREE_MB = 500
# It returns what it has found, or raises what is wrong.
_Check = Callable[[], str]


class Finding(NamedTuple):
    check: str
    ok: bool
    detail: str


def examine(runner: Runner) -> list[Finding]:
    with ThreadPoolExecutor(16) as pool:
        return list(pool.map(lambda each: _run(*each), list(_checks(runner))))


def _run(name: str, check: _Check) -> Finding:
    try:
        return Finding(name, True, check())
    except (OSError, Refusal) as error:
        return Finding(name, False, printable(f"{error}{_advice(error)}"))


def _advice(error: Exception) -> str:
    text = str(error).lower()
    for signs, advice in (
        (("certificate verify",), "check the host's name, or set ca_file"),
        (("wrong_version", "starttls"), "check that port and tls fit each other"),
        (("authenticat", "login"), "check the user and the secret"),
        (
            ("refused", "timed out", "errno -", "error connecting"),
            "check host, port and the firewall",
        ),
        (
            ("permission denied", "no such file", "not a directory"),
            "create it, for the office's account to use",
        ),
    ):
        if any(sign in text for sign in signs):
            return f"; {advice}"
    return "; check the tls setting" if isinstance(error, ssl.SSLError) else ""


def _checks(runner: Runner) -> Iterator[tuple[str, _Check]]:
    config, home, now = runner.config, runner.home, runner.clock.now()
    with runner.database.reading() as db:
        parties, servers = PARTIES.all(db), SERVERS.all(db)
        holders = list(certificate_expiry.holders(config, db))
        stuck = OUTBOX.all(
            db,
            OUTBOX.c.error.is_not(None),
            OUTBOX.c.held.is_distinct_from(Held.SKIPPED),
            delivered_at=None,
        )
    yield (
        "settings",
        lambda: "changed, and can be adopted" if runner.check_settings() else "in force",
    )
    yield "data folder", partial(_data, home.data)
    for root in (home.inbox, home.outbox):
        yield (
            f"{root.name} folders",
            partial(_writable, root, *(root / party.eic for party in parties)),
        )
    yield "SFTP host key", lambda: load_host_key(home.host_key).fingerprint
    if config.file.imap:
        yield "IMAP", partial(_imap, config, config.file.imap)
    if config.file.smtp:
        yield "SMTP", partial(_smtp, config, config.file.smtp)
    if config.file.smime.keys:
        yield (
            "S/MIME keys",
            lambda: f"{len(delivery_routes.identities(config))} fit their certificates",
        )
    for holder, found in holders:
        yield f"certificates of {holder}", partial(_certificates, config, holder, found, now)
    for party in (
        each for each in parties if each.unsigned_mail or each.certificates or each.email
    ):
        yield f"mail with {party.eic}", partial(_mail_set_up, config, party)
    for server in servers:
        yield f"server of {server.party}", partial(_server, config, server)
    yield "outbox", partial(_outbox, len(stuck))


def _writable(*folders: Path) -> str:
    for folder in folders:
        try:
            with tempfile.NamedTemporaryFile(dir=folder, prefix=".doctor-"):
                next(folder.iterdir())
        except OSError as error:
            raise OSError(f"{folder}: {error.strerror}") from None
    return "can be read and written"


def _data(folder: Path) -> str:
    _writable(folder)
    if folder.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO):
        raise OSError(f"others can reach the bids and keys in {folder}; run chmod 700 on it")
    if (free := shutil.disk_usage(folder).free // 10**6) < _LEAST_FREE_MB:
        raise OSError(f"only {free} MB are free; make room")
    return f"private, with {free} MB free"


def _encryption(settings: Imap | Smtp) -> str:
    return "without TLS" if settings.tls == "none" else "over verified TLS"


def _imap(config: Config, settings: Imap) -> str:
    with Mailbox(config, settings).session() as (client, _):
        return (
            f"logged in {_encryption(settings)}; "
            f"{'with' if client.has_capability('IDLE') else 'without'} IDLE"
        )


def _smtp(config: Config, settings: Smtp) -> str:
    smtp.send(config, settings, None)
    return f"takes mail from {settings.sender} {_encryption(settings)}"


def _certificates(config: Config, holder: str, found: list[Certificate], now: datetime) -> str:
    if text := certificate_expiry.warning(config, holder, found, now):
        raise OSError(text)
    return f"valid until {certificate_expiry.covered_until(found, now):%Y-%m-%d}"


def _mail_set_up(config: Config, party: Party) -> str:
    sends = party.unsigned_mail or party.certificates
    if "mail" in (party.channel, party.fallback) and not config.file.smtp:
        raise OSError("its documents go by mail; add an [smtp] section")
    if sends and not config.file.imap:
        raise OSError("it may send mail, but no mailbox is read; add an [imap] section")
    if party.certificates and not config.file.smime.keys:
        raise OSError("it uses S/MIME, but the office has no key; add [[smime.keys]]")
    return (
        "may send unsigned mail"
        if party.unsigned_mail
        else "must sign"
        if sends
        else "only receives"
    )


def _server(config: Config, server: Server) -> str:
    with delivery_routes.connect(config, server) as client:
        for folder in filter(None, (server.deliver_to, server.collect_from)):
            probe = posixpath.join(folder, ".doctor.part")
            try:
                client.listdir(folder)
                client.open(probe, "wb").close()
                client.remove(probe)
            except (FileNotFoundError, PermissionError) as error:
                raise OSError(f"{folder}: {error.strerror}") from None
    return "has the pinned key, and its folders can be written"


def _outbox(stuck: int) -> str:
    if stuck:
        raise OSError(f"{stuck} documents have failed; see `gateway outbox list --undelivered`")
    return "no delivery has failed"
