"""What the office tells the public."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Boolean, Integer, Text

from gateway.store.columns import INSTANT
from gateway.store.rows import Rows, key, required


@dataclass(frozen=True)
class Announcement:
    id: int
    at: datetime
    title: str
    text: str
    withdrawn: bool = False


ANNOUNCEMENTS = Rows(
    "announcements",
    Announcement,
    key("id", Integer),
    required("at", INSTANT),
    required("title", Text),
    required("text", Text),
    required("withdrawn", Boolean),
)
