"""Keeping the desk's steps, so that each has one effect and can wait for a second operator."""

from datetime import timedelta
from typing import Any

from sqlalchemy import Connection

from gateway.engine.command import Command
from gateway.office.handlers import HANDLERS
from gateway.store.desk_steps import DESK_STEPS, DeskStep, StepState

__all__ = ["DeskStep", "StepState"]

_REVIEWS_KEPT = timedelta(days=7)


def named(db: Connection, key: str) -> DeskStep | None:
    return DESK_STEPS.first(db, key=key)


def waiting(db: Connection) -> list[DeskStep]:
    """The steps that wait for a second operator, the oldest first."""
    return DESK_STEPS.all(db, state=StepState.WAITING, order=(DESK_STEPS.c.at,))


def ended(db: Connection, window: range) -> list[DeskStep]:
    """A page of the steps that are done or declined, the newest first."""
    has_ended = DESK_STEPS.c.state.in_((StepState.DONE, StepState.DECLINED))
    return DESK_STEPS.page(db, has_ended, order=(DESK_STEPS.c.at.desc(),), window=window)


def keep(db: Connection, step: DeskStep) -> None:
    """Store a step in place of its earlier state, and forget reviews that nobody has confirmed."""
    old = DESK_STEPS.c.at < step.at - _REVIEWS_KEPT
    for abandoned in DESK_STEPS.all(db, old, state=StepState.IN_REVIEW):
        DESK_STEPS.remove(db, abandoned)
    earlier = named(db, step.key)
    if earlier:
        DESK_STEPS.remove(db, earlier)
    DESK_STEPS.add(db, step)


def as_content(command: Command) -> dict[str, Any]:
    """A command in the form that a step keeps."""
    arguments = command.model_dump(mode="json", exclude_defaults=True)
    return {"command": type(command).__name__, "arguments": arguments}


def command_of(step: DeskStep) -> Command:
    model = next(each for each in HANDLERS.commands if each.__name__ == step.content["command"])
    return model.model_validate(step.content["arguments"])
