"""The settings in force: the part of the configuration that decides outcomes."""

import json
from functools import lru_cache

from sqlalchemy import Connection

from gateway.config.office import InterestRate, Limits, Payee, VatRate
from gateway.engine.command import Command
from gateway.store import meta
from gateway.store.statements import memory


class AdoptSettings(Command):
    """The part of the configuration that decides outcomes, with the text of each rulebook."""

    eic: str
    name: str
    official_schemas: str | None
    vat: tuple[VatRate, ...]
    rulebooks: tuple[str, ...]
    remind_minutes: int | None = None
    interest: tuple[InterestRate, ...] = ()
    payees: tuple[Payee, ...] = ()
    limits: Limits | None = None  # None in settings from before there were any


def settings_in_force(db: Connection) -> AdoptSettings | None:
    """The settings that were adopted last, or None in an office that is just being founded."""
    stored = meta.get(db, "settings")
    remembered = memory(db, "settings")  # every step asks, so a transaction parses them once
    if remembered.get("stored") is not stored:
        remembered["stored"] = stored
        remembered["parsed"] = _parse(json.dumps(stored)) if stored else None
    parsed: AdoptSettings | None = remembered.get("parsed")
    return parsed


@lru_cache(maxsize=8)
def _parse(text: str) -> AdoptSettings:
    return AdoptSettings.model_validate_json(text)
