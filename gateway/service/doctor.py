"""Trying every configured connection, certificate and folder. It sends and collects nothing."""

import shutil
import ssl
import stat
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from cryptography.x509 import Certificate

from gateway.config import rulebooks
from gateway.config.corrections.comparison import compare
from gateway.config.office import Config
from gateway.errors import Refusal
from gateway.market.rulebook import versions
from gateway.market.time import day_of
from gateway.service import (
    billing_warnings,
    certificate_expiry,
    channel_checks,
    ecp_connection,
    smime_keys,
)
from gateway.service.runner import Runner
from gateway.store.ecp import ECP_ADDRESSES, EcpAddress
from gateway.store.outbox import OUTBOX, Held
from gateway.store.parties import PARTIES, SERVERS, Party
from gateway.text import printable

_LEAST_FREE_MB = 500
# Each advice, with the words in an error's text that call for it. The first that fits is given.
_ADVICE = {
    "check the host's name, or set ca_file": ("certificate verify",),
    "check that port and tls fit each other": ("wrong_version", "starttls"),
    "check the user and the secret": ("authenticat", "login"),
    "check host, port and the firewall": ("refused", "timed out", "errno -", "error connecting"),
    "create it, for the office's account to use": (
        "permission denied",
        "no such file",
        "not a directory",
    ),
}

# A check returns what it has found, or raises OSError or Refusal with what is wrong.
_Check = Callable[[], str]


class Finding(NamedTuple):
    check: str
    ok: bool
    detail: str


def examine(runner: Runner) -> list[Finding]:
    """Run all checks side by side, and return a finding for each."""
    checks = _checks(runner)
    with ThreadPoolExecutor(16) as pool:
        return list(pool.map(_run_check, checks.keys(), checks.values()))


def _run_check(name: str, check: _Check) -> Finding:
    try:
        return Finding(name, True, check())
    except (OSError, Refusal) as error:
        advice = _advice_for(error)
        return Finding(name, False, printable(f"{error}; {advice}" if advice else str(error)))


def _advice_for(error: Exception) -> str | None:
    text = str(error).lower()
    for advice, signs in _ADVICE.items():
        if any(sign in text for sign in signs):
            return advice
    return "check the tls setting" if isinstance(error, ssl.SSLError) else None


def _checks(runner: Runner) -> dict[str, _Check]:
    """The checks that this office needs, by their names."""
    config = runner.config
    home = runner.home
    database = runner.database
    now = runner.clock.now()
    with database.reading() as db:
        parties = PARTIES.all(db)
        servers = SERVERS.all(db)
        ecp_addresses = ECP_ADDRESSES.all(db)
        billing_findings = billing_warnings.findings(config, db)
        certificates_by_holder = certificate_expiry.certificates_by_holder(config, db)
        failed_documents = OUTBOX.all(
            db,
            OUTBOX.c.error.is_not(None),
            OUTBOX.c.held.is_distinct_from(Held.SKIPPED),
            delivered_at=None,
        )

    checks: dict[str, _Check] = {}
    checks["settings"] = partial(_check_settings, runner)
    checks["clock"] = runner.outages.describe_clock
    for name in config.file.office.rulebooks:
        checks[f"rulebook {name}"] = partial(_check_rulebook, home.rulebook(name), day_of(now))
    checks["data folder"] = partial(_check_data_folder, home.data)
    for root in (home.inbox, home.outbox):
        party_folders = [root / party.eic for party in parties]
        checks[f"{root.name} folders"] = partial(_check_folders, root, *party_folders)
    checks["SFTP host key"] = partial(channel_checks.check_host_keys, home)
    if config.file.imap:
        checks["IMAP"] = partial(channel_checks.check_imap, config, database, config.file.imap)
    if config.file.smtp:
        checks["SMTP"] = partial(
            channel_checks.check_smtp, config, database, config.file.smtp, parties
        )
    if config.file.ecp:
        checks["ECP"] = partial(ecp_connection.check, config)
    for address in ecp_addresses:
        checks[f"ECP with {address.party}"] = partial(_check_ecp_settings, config, address)
    if config.file.smime.keys:
        checks["S/MIME keys"] = partial(_check_smime_keys, config)
    for holder, certificates in certificates_by_holder.items():
        check = partial(_check_certificates, config, holder, certificates, now)
        checks[f"certificates of {holder}"] = check
    for party in parties:
        if party.unsigned_mail or party.certificates or party.email:
            checks[f"mail with {party.eic}"] = partial(_check_mail_settings, config, party)
    for server in servers:
        checks[f"server of {server.party}"] = partial(
            channel_checks.check_server, config, database, server
        )
    for name, finding in billing_findings.items():
        checks[name] = partial(str, finding)
    checks["outbox"] = partial(_check_outbox, len(failed_documents))
    return checks


def _check_settings(runner: Runner) -> str:
    changed = runner.check_settings()
    return "changed, and can be adopted" if changed else "in force"


def _check_rulebook(file: Path, today: date) -> str:
    """A version's corrections and its days. One whose days are over needs no corrections."""
    rules, _ = rulebooks.load(file)
    if rules.valid_until and rules.valid_until < today:
        return f"ended on {rules.valid_until}"
    found = _check_corrections(file)
    if rules.valid_from or rules.valid_until:
        found += f"; it holds for delivery {versions.days_of(rules)}"
    return found


def _check_corrections(file: Path) -> str:
    """A copy that lacks a correction still works, so this check warns and never fails."""
    try:
        comparison = compare(file)
    except Refusal as refusal:
        return f"warning: {refusal}"
    if comparison is None:
        return "is the office's own"
    if not comparison.lacking:
        return "has every correction"
    return (
        f"warning: lacks {len(comparison.lacking)} correction(s); "
        "see `gateway rulebook diff`, and run `gateway rulebook upgrade`"
    )


def _check_folders(*folders: Path) -> str:
    for folder in folders:
        try:
            with tempfile.NamedTemporaryFile(dir=folder, prefix=".doctor-"):
                next(folder.iterdir())  # the folder can be listed, too
        except OSError as error:
            raise OSError(f"{folder}: {error.strerror}") from None
    return "can be read and written"


def _check_data_folder(folder: Path) -> str:
    _check_folders(folder)
    if folder.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO):
        raise OSError(f"others can reach the bids and keys in {folder}; run chmod 700 on it")
    free_mb = shutil.disk_usage(folder).free // 10**6
    if free_mb < _LEAST_FREE_MB:
        raise OSError(f"only {free_mb} MB are free; make room")
    return f"private, with {free_mb} MB free"


def _check_smime_keys(config: Config) -> str:
    return f"{len(smime_keys.office_identities(config))} fit their certificates"


def _check_certificates(
    config: Config, holder: str, certificates: list[Certificate], now: datetime
) -> str:
    warning = certificate_expiry.warning(config, holder, certificates, now)
    if warning:
        raise OSError(warning)
    return f"valid until {certificate_expiry.covered_until(certificates, now):%Y-%m-%d}"


def _check_mail_settings(config: Config, party: Party) -> str:
    """Check that office.toml has the sections which mail with this party needs."""
    may_send = party.unsigned_mail or party.certificates
    if "mail" in (party.channel, party.fallback) and not config.file.smtp:
        raise OSError("its documents go by mail; add an [smtp] section")
    if may_send and not config.file.imap:
        raise OSError("it may send mail, but no mailbox is read; add an [imap] section")
    if party.certificates and not config.file.smime.keys:
        raise OSError("it uses S/MIME, but the office has no key; add [[smime.keys]]")
    if party.unsigned_mail:
        return "may send unsigned mail"
    return "must sign" if may_send else "only receives"


def _check_ecp_settings(config: Config, address: EcpAddress) -> str:
    if not config.file.ecp:
        raise OSError("it has an ECP code, but the office has no endpoint; add an [ecp] section")
    return f"is known by the code {address.code}"


def _check_outbox(failed: int) -> str:
    if failed:
        raise OSError(f"{failed} documents have failed; see `gateway outbox list --undelivered`")
    return "no delivery has failed"
