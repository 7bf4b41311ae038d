"""Comparing a rulebook's copy and its shipped file key by key, against their common base."""

import tomllib
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from typing import Any

Values = dict[str, Any]
# The keys that tell the entries of a list apart. Entries are matched by these, not by position.
_NAMING_KEYS = ("key", "eic", "zone", "direction", "horizons")


class Kind(Enum):
    CORRECTION = auto()
    OWN_EDIT = auto()
    CONFLICT = auto()


@dataclass(frozen=True)
class Entry:
    """The name of one entry in a list of tables, such as "AT-SI,yearly"."""

    name: str


Place = tuple[str | Entry, ...]


@dataclass(frozen=True)
class Difference:
    """A place where the copy and the shipped file differ. A value of None is not set."""

    place: Place
    base: Any
    copy: Any
    shipped: Any

    @property
    def kind(self) -> Kind:
        if self.copy == self.base:
            return Kind.CORRECTION
        return Kind.OWN_EDIT if self.shipped == self.base else Kind.CONFLICT

    @property
    def key(self) -> str:
        """The place in words, such as `payment.terms[AT-SI,yearly].due_days`."""
        parts = [f"[{part.name}]" if isinstance(part, Entry) else f".{part}" for part in self.place]
        return "".join(parts).removeprefix(".")


def values_of(text: str) -> Values:
    """A rulebook's settings. Its edition is no setting, and is left out."""
    values = tomllib.loads(text, parse_float=Decimal)
    values.pop("edition", None)
    return values


def between(base: Any, copy: Any, shipped: Any, place: Place = ()) -> list[Difference]:
    """Every difference between the copy and the shipped values, each as deep down as it can be."""
    if copy == shipped:
        return []
    base_parts = {} if base is None else parts_of(base)
    copy_parts = parts_of(copy)
    shipped_parts = parts_of(shipped)
    if base_parts is None or copy_parts is None or shipped_parts is None:
        return [Difference(place, base, copy, shipped)]
    found = []
    for part in shipped_parts | copy_parts:
        found += between(
            base_parts.get(part), copy_parts.get(part), shipped_parts.get(part), (*place, part)
        )
    return found


def parts_of(value: Any) -> dict[str | Entry, Any] | None:
    """A table's values by key, or a list's entries by name. None for a value without parts.

    A list in which two entries have the same name has no parts either. It is compared whole, so
    that no correction can reach the wrong entry.
    """
    if isinstance(value, dict):
        return {key: value[key] for key in value}
    if not isinstance(value, list) or not value or not all(isinstance(e, dict) for e in value):
        return None
    entries: dict[str | Entry, Any] = {_name_of(entry): entry for entry in value}
    return entries if len(entries) == len(value) else None


def _name_of(entry: Values) -> Entry:
    words = []
    for key in _NAMING_KEYS:
        value = entry.get(key, [])
        words += sorted(value, reverse=True) if isinstance(value, list) else [value]
    return Entry(",".join(words) or "all")
