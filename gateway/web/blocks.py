"""The parts that pages are made of. `templates/blocks.html` has a macro for each."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from gateway.web.forms import Form

_TONES = {
    "good": ("accepted", "open", "done", "delivered", "served", "working", "admitted", "usable"),
    "bad": (
        "rejected",
        "cancelled",
        "set-aside",
        "parked",
        "bounced",
        "failing",
        "overdue",
        "blocked",
        "overrun",
        "one-sided",
        "mismatch",
        "suspended",
        "excluded",
        "waits for its offer",
        "waits for you",
    ),
    "warn": (
        "partly-accepted",
        "pending",
        "waiting",
        "unknown-sender",
        "marginal",
        "unpaid",
        "disputed",
        "unread",
        "sides differ",
        "applied",
        "no offer yet",
    ),
}


@dataclass(frozen=True)
class Link:
    """An `id` stands small beside the text, and takes its place in a CSV file."""

    text: str
    href: str
    id: str = ""

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Named:
    """Words for people with the id that they stand for, like a link that leads nowhere."""

    text: str
    id: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Badge:
    text: str

    @property
    def tone(self) -> str:
        return next((tone for tone, words in _TONES.items() if self.text in words), "plain")

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Countdown:
    until: datetime


@dataclass(frozen=True)
class Buttons:
    """Each label posts its `do` to `action`."""

    action: str
    labels: Mapping[str, str]
    hidden: Mapping[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        return ""


@dataclass
class Block:
    title: str
    note: str = field(default="", kw_only=True)
    half: bool = field(default=False, kw_only=True)
    links: Sequence[Link] = field(default=(), kw_only=True)


@dataclass
class Table(Block):
    """`key` names its CSV file. With a `window` it is one page of a longer list.

    The file has the `records`, or else `export`. Programs read it, so its columns never change.
    A table without a key has no file.
    """

    key: str
    records: Sequence[Mapping[str, Any]]
    empty: str
    window: range | None = None
    export: Sequence[Mapping[str, Any]] | None = field(default=None, kw_only=True)


@dataclass
class Facts(Block):
    facts: Mapping[str, Any]


@dataclass
class Figures(Block):
    """A few large numbers, each with its unit."""

    figures: Mapping[str, tuple[Any, str]]


@dataclass
class Text(Block):
    """Paragraphs, each under its own heading if it has one."""

    parts: Sequence[tuple[str, str]]


@dataclass
class Links(Block):
    items: Sequence[Link]


@dataclass
class Source(Block):
    text: str


@dataclass(frozen=True)
class Field:
    name: str
    label: str = ""
    kind: str = "text"
    options: Mapping[str, str] | None = None
    hint: str = ""
    autocomplete: str = "off"


def choices(values: Iterable[object], none: str | None = None) -> dict[str, str]:
    return ({"": none} if none else {}) | {str(value): str(value) for value in values}


@dataclass
class Entry(Block):
    """A form that is posted."""

    action: str
    fields: Sequence[Field]
    form: Form
    submit: str
    picture: str = ""
