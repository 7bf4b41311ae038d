"""Warning the operator before an S/MIME certificate runs out."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from gateway.config.office import Config
from gateway.engine.loop import Engine
from gateway.market.time import DAY
from gateway.service import smime_keys
from gateway.store import alerts
from gateway.store.parties import PARTIES

if TYPE_CHECKING:
    from cryptography.x509 import Certificate


def update_alerts(config: Config, engine: Engine) -> None:
    """Keep an alert open for each holder whose certificates run out soon, and close the others."""
    now = engine.clock.now()
    with engine.database.writing() as db:
        warnings = []
        for holder, certificates in certificates_by_holder(config, db).items():
            text = warning(config, holder, certificates, now)
            if text:
                warnings.append(text)
        alerts.keep_open(db, now, "certificate", warnings)


def certificates_by_holder(config: Config, db: Connection) -> dict[str, list["Certificate"]]:
    """The certificates of "the office", and those of each party under its EIC."""
    by_holder = {}
    if config.file.smime.keys:
        with suppress(OSError):  # reading and sending mail report a key that cannot be read
            identities = smime_keys.office_identities(config)
            by_holder["the office"] = [identity.certificate for identity in identities]
    for party in PARTIES.all(db, PARTIES.c.certificates != ()):
        from gateway.channels import certificates  # slow to load, and most offices have none

        by_holder[party.eic] = [certificates.stored(each) for each in party.certificates]
    return by_holder


def warning(
    config: Config, holder: str, certificates: Sequence["Certificate"], now: datetime
) -> str | None:
    """The text of a warning, or None if the certificates last longer than smime.warn_days."""
    until = covered_until(certificates, now)
    if until - now > DAY * config.file.smime.warn_days:
        return None
    state = f"is valid after {until:%Y-%m-%d %H:%M} UTC" if until > now else "is valid"
    return f"No S/MIME certificate of {holder} {state}. Add a new one beside the old."


def covered_until(certificates: Sequence["Certificate"], now: datetime) -> datetime:
    """The first time from `now` on at which none of the certificates is valid."""
    until = now
    for certificate in sorted(certificates, key=lambda each: each.not_valid_before_utc):
        if certificate.not_valid_before_utc <= until:
            until = max(until, certificate.not_valid_after_utc)
    return until
