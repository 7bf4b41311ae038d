"""The office's verdict on a file, and the entries of its list of documents."""

from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True)
class Listed:
    """A document that the office has for you. `number` counts yours, without gaps."""

    number: int
    name: str
    kind: str
    created: datetime
    sha256: str


@dataclass(frozen=True)
class Fault:
    """One cause of a rejection, or a warning, with its reason code."""

    code: str
    text: str
    line: int | None


@dataclass(frozen=True)
class Receipt:
    """The verdict on one file: "accepted", "partly-accepted" or "rejected".

    `received` is the time that counts against the gate.
    """

    message: int
    name: str
    received: datetime
    verdict: str
    note: str | None
    errors: tuple[Fault, ...]
    replies: tuple[Listed, ...]

    @property
    def accepted(self) -> bool:
        """Whether all of the file was accepted."""
        return self.verdict == "accepted"
