"""What was typed into a form, and what is wrong with it."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import TypeVar

from gateway.documents.sheets import cells
from gateway.errors import Refusal
from gateway.market.time import parse_instant

Value = TypeVar("Value")


class Invalid(Exception):
    """The form has errors, which it holds itself."""


@dataclass
class Form:
    """`errors` are by field; `problems` concern the whole."""

    values: dict[str, str] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    file: tuple[str, bytes] | None = None

    def __getitem__(self, name: str) -> str:
        return " ".join(self.values.get(name, "").split())

    @property
    def failed(self) -> bool:
        return bool(self.errors or self.problems)

    def mark(self, name: str, text: str) -> None:
        self.errors.setdefault(name, f"{text[:1].upper()}{text[1:].removesuffix('.')}.")

    def take(self, name: str, parse: Callable[[str], Value]) -> Value:
        """A faulty field is marked and has no value, so call `check` before using any."""
        try:
            if not self[name]:
                raise ValueError("fill this in")
            return parse(self[name])
        except (ValueError, Refusal) as error:
            self.mark(name, str(error))
            return None  # type: ignore[return-value]

    def check(self) -> None:
        if self.failed:
            raise Invalid

    @contextmanager
    def trying(self, fields: Mapping[str, str] | None = None) -> Iterator[None]:
        """Ends at a fault, and keeps it. `fields` has a field for words of a refusal."""
        try:
            yield
        except Invalid:
            pass
        except Refusal as refusal:
            for line in str(refusal).splitlines():
                about = [(line.find(w), name) for w, name in (fields or {}).items() if w in line]
                text = line.replace("--", "") if " --" in f" {line}" else line
                if about:
                    self.mark(min(about)[1], text)
                else:
                    self.problems.append(text)


def day(text: str) -> date:
    return cells.day("the day", text)


def instant(text: str) -> datetime:
    return parse_instant(cells.instant("the time", text))


def megawatts(text: str) -> int:
    return int(cells.amount("MW", text, 0))


def one_of(options: Mapping[str, Value]) -> Callable[[str], Value]:
    def choose(text: str) -> Value:
        if text not in options:
            raise ValueError("choose one of the list")
        return options[text]

    return choose
