"""Reading what an operator has typed into a form."""

import re
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from gateway.config.office import Config
from gateway.documents.sheets import cells
from gateway.errors import Refusal
from gateway.market.time import Horizon
from gateway.office.common.step import Step
from gateway.web import forms
from gateway.web.blocks import Field
from gateway.web.forms import Form, Invalid

Value = TypeVar("Value")
_LONGEST_REASON = 350


@dataclass(frozen=True)
class Ask(Field):
    """A field with the value that it starts with. An `optional` one may stay empty."""

    value: str = ""
    optional: bool = False


@dataclass
class Typed:
    """A sent form. `about` names the party, auction or invoice on whose page it stood.

    A faulty field is marked and reads as None, and so does an optional one that is empty. Call
    `form.check()` before computing with a value.
    """

    step: Step
    config: Config
    about: str
    form: Form
    fields: Sequence[Ask]
    warnings: list[str] = field(default_factory=list)

    def _field(self, name: str) -> Ask | None:
        return next((each for each in self.fields if each.name == name), None)

    def read(self, name: str, parse: Callable[[str], Value]) -> Value:
        asked = self._field(name)
        if (asked is None or asked.optional) and not self.form[name]:
            return None  # type: ignore[return-value]
        return self.form.take(name, parse)

    def text(self, name: str) -> str:
        return self.read(name, str)

    def reason(self) -> str:
        def explanation(text: str) -> str:
            if len(text) > _LONGEST_REASON or not text.isprintable():
                raise ValueError(f"write plain text of at most {_LONGEST_REASON} characters")
            return text

        return self.read("reason", explanation)

    def choice(self, name: str) -> Any:
        asked = self._field(name)
        options = (asked and asked.options) or {}
        return self.read(name, forms.one_of({key: key for key in options}))

    def euro(self, name: str) -> Decimal:
        return self.read(name, lambda text: cells.amount("it", text, 2))

    def megawatts(self, name: str) -> tuple[int, ...]:
        """One value, or several with spaces or semicolons between them, as a pasted row has."""
        return self.read(name, lambda text: tuple(map(forms.megawatts, values_in(text))))

    def instant(self, name: str) -> datetime:
        return self.read(name, forms.instant)

    def day(self, name: str) -> date:
        return self.read(name, forms.day)

    def month(self, name: str) -> date:
        return self.read(name, month)

    def ticked(self, name: str) -> bool:
        asked = self._field(name)
        return bool(asked.value if asked and self._is_newer_than_page(name) else self.form[name])

    def _is_newer_than_page(self, name: str) -> bool:
        """Whether a form that edits has got this field only since the operator opened it."""
        shown = [key for key in self.form.values if key.startswith("was.")]
        return bool(shown) and f"was.{name}" not in shown

    def ticks(self, group: str) -> tuple[str, ...]:
        """The keys that are ticked among the boxes named `<group>.<key>`."""
        boxes = [each.name for each in self.fields if each.name.startswith(f"{group}.")]
        return tuple(name.partition(".")[2] for name in boxes if self.ticked(name))

    def changed(self, name: str) -> bool:
        """Whether the operator has changed a field. So an old page undoes no colleague's change."""
        if self._is_newer_than_page(name):
            return False
        asked = self._field(name)
        before = self.form.values.get(f"was.{name}", asked.value if asked else "")
        return self.form[name] != " ".join(before.split())

    @property
    def has_file(self) -> bool:
        return bool(self.form.file and self.form.file[0])

    @contextmanager
    def file(self) -> Iterator[Path]:
        """The uploaded file on disk, for a reader that the command line uses too."""
        if self.form.file is None or not self.has_file:
            self.form.mark("file", "choose a file")
            raise Invalid
        name, content = self.form.file
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, re.sub(r"[^\w .()-]", "_", name[-60:]).lstrip(". ") or "file")
            path.write_bytes(content)
            try:
                yield path
            except Refusal as refusal:
                self.form.problems += str(refusal).replace(f"{folder}/", "").splitlines()
                raise Invalid from None
            self.warnings[:] = [text.replace(f"{folder}/", "") for text in self.warnings]


def values_in(text: str) -> list[str]:
    """A comma alone does not part values, as it may be a decimal mark."""
    return re.split(r"[,;]? +|;", text.strip(" ;"))


def month(text: str) -> date:
    """A month such as 2027-03, as its first day."""
    period = cells.period("it", text)
    if period.horizon is not Horizon.MONTHLY:
        raise ValueError("write a month such as 2027-03")
    return period.first_day
