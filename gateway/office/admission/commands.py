"""The operator's commands about a party's admission to a border's auctions."""

from datetime import datetime
from typing import Literal

from gateway.engine.command import Command, Explanation


class OnBorders(Command):
    """A command about one party. Without `rulebooks`, it holds on every border where it can."""

    eic: str
    rulebooks: tuple[str, ...] = ()


class Apply(OnBorders):
    meets: tuple[str, ...] = ()


class Admit(Apply):
    """Admit a party. `meets` are the requirements that it has now shown to meet."""


class Refuse(OnBorders):
    reason: Explanation


class Bar(OnBorders):
    standing: Literal["suspended", "excluded"]
    reason: Explanation
    until: datetime | None = None
    approved_by: tuple[str, ...] = ()


class Readmit(OnBorders):
    """End a suspension or an exclusion."""


class RevokeBar(OnBorders):
    """Undo a suspension or an exclusion that the operator has entered in error."""

    reason: Explanation


class Deregister(OnBorders):
    """Let a party leave at its own wish."""


class ConfirmRegistration(OnBorders):
    """Send a party the confirmation of its registration that it has asked for."""
