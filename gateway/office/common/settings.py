"""The settings in force: the part of the configuration that decides outcomes."""

import json
from functools import lru_cache

from sqlalchemy import Connection

from gateway.config.office import InterestRate, Payee, VatRate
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


def settings_in_force(db: Connection) -> AdoptSettings | None:
    stored, known = meta.get(db, "settings"), memory(db, "settings")
    if known.get("stored") is not stored:
        known.update(stored=stored, parsed=stored and _settings(json.dumps(stored)))
    parsed: AdoptSettings | None = known.get("parsed")
    return parsed


@lru_cache(maxsize=8)
def _settings(text: str) -> AdoptSettings:
    return AdoptSettings.model_validate_json(text)
