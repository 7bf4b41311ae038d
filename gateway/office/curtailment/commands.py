"""The operator's commands about curtailment orders."""

from datetime import datetime

from gateway.engine.command import Command


class Curtail(Command):
    """Curtail on a TSO's word. `limit` is the MW that may remain: one value, or one an hour."""

    direction: str
    start: datetime
    end: datetime
    limit: tuple[int, ...]
    cause: str
    tso: str | None = None
    order: str | None = None
