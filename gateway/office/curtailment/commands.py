"""The operator's commands about curtailment orders."""

from datetime import datetime

from gateway.engine.command import Command


class Curtail(Command):
    """`limit` is one value, or one for each hour."""

    direction: str
    start: datetime
    end: datetime
    limit: tuple[int, ...]
    cause: str
    tso: str | None = None
    order: str | None = None
