"""Warning before a certificate runs out."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from gateway.config.office import Config
from gateway.market.time import DAY
from gateway.office.engine import Office
from gateway.service import delivery_routes
from gateway.store import alerts
from gateway.store.parties import PARTIES

if TYPE_CHECKING:
    from cryptography.x509 import Certificate


def covered_until(found: Sequence["Certificate"], now: datetime) -> datetime:
    """How long one certificate follows another without a gap; `now` if none is valid."""
    until = now
    for each in sorted(found, key=lambda each: each.not_valid_before_utc):
        if each.not_valid_before_utc <= until:
            until = max(until, each.not_valid_after_utc)
    return until


def holders(config: Config, db: Connection) -> Iterator[tuple[str, list["Certificate"]]]:
    if config.file.smime.keys:
        with suppress(OSError):  # reading and sending mail report that
            yield "the office", [each.certificate for each in delivery_routes.identities(config)]
    for party in PARTIES.all(db, PARTIES.c.certificates != ()):
        from gateway.channels import certificates

        yield party.eic, [certificates.stored(each) for each in party.certificates]


def warning(
    config: Config, holder: str, found: Sequence["Certificate"], now: datetime
) -> str | None:
    until = covered_until(found, now)
    if until - now > DAY * config.file.smime.warn_days:
        return None
    state = f"is valid after {until:%Y-%m-%d %H:%M} UTC" if until > now else "is valid"
    return f"No S/MIME certificate of {holder} {state}. Add a new one beside the old."


def watch(config: Config, office: Office) -> None:
    now = office.clock.now()
    with office.database.writing() as db:
        texts = [warning(config, holder, found, now) for holder, found in holders(config, db)]
        alerts.keep_open(db, now, "certificate", filter(None, texts))
