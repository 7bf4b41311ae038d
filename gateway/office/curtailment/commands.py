"""The operator's commands about curtailment orders."""

from datetime import datetime

from gateway.engine.command import Command, Explanation


class Curtail(Command):
    """Curtail on a TSO's word. `limit` is the MW that may remain: one value, or one an hour."""

    direction: str
    start: datetime
    end: datetime
    limit: tuple[int, ...]
    cause: str
    tso: str | None = None
    order: str | None = None


class RevokeOrder(Command):
    """Revoke a curtailment order. `tso` is needed only where two TSOs have used its id."""

    order: str
    reason: Explanation
    tso: str | None = None
