"""The steps that operators take on the desk, from their review to their end.

They are no part of the journal. A step that is carried out enters it as its command.
"""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import JSON, Index, Text

from gateway.store.columns import INSTANT
from gateway.store.rows import Rows, key, optional, required


class StepState(StrEnum):
    IN_REVIEW = "in review"
    WAITING = "waiting"
    DONE = "done"
    DECLINED = "declined"


@dataclass(frozen=True, kw_only=True)
class DeskStep:
    """One sending of a form. The same form sent again has the same `key`.

    `action` names the form, and `about` the party, auction or invoice on whose page it stood.
    `content` holds the command and what was typed. `effect` is a digest of what its author saw.
    """

    key: str
    action: str
    about: str
    state: str
    author: str
    at: datetime
    content: dict[str, Any]
    effect: str = ""
    decided_by: str | None = None
    outcome: str = ""


DESK_STEPS = Rows(
    "desk_steps",
    DeskStep,
    key("key", Text),
    required("action", Text),
    required("about", Text),
    required("state", Text),
    required("author", Text),
    required("at", INSTANT),
    required("content", JSON),
    required("effect", Text),
    optional("decided_by", Text),
    required("outcome", Text),
    Index(None, "state", "at"),
)
