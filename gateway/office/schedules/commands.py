"""The operator's commands about schedules."""

from datetime import date
from decimal import Decimal
from typing import Literal

from gateway.engine.command import Command


class SetDefaultNomination(Command):
    """Let the office nominate `percent` of each of a holder's rights, or else up to `mw`."""

    eic: str
    direction: str
    horizon: Literal["long-term", "daily"]
    first_day: date
    last_day: date | None = None
    percent: Decimal | None = None
    mw: Decimal | None = None


class EndDefaultNomination(Command):
    """Nominate nothing for a holder from `first_day` on; by default from the next gate."""

    eic: str
    direction: str
    horizon: Literal["long-term", "daily"]
    first_day: date | None = None
