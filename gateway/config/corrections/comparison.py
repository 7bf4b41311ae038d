"""Finding the edition from which a rulebook's copy comes, and how the copy differs."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gateway import resources
from gateway.config import rulebooks
from gateway.config.corrections import differences
from gateway.config.corrections.differences import Difference, Kind, parts_of, values_of
from gateway.errors import Refusal
from gateway.files import read_text

# A folder for each released edition, with the rulebooks as that release shipped them
RELEASED = resources.CONFIG / "released-rulebooks"


@dataclass(frozen=True)
class Comparison:
    """The three texts of a rulebook, and where the copy differs from the shipped one."""

    copy: str
    base: str
    shipped: str
    differences: list[Difference]

    def of_kind(self, kind: Kind) -> list[Difference]:
        return [each for each in self.differences if each.kind is kind]

    @property
    def lacking(self) -> list[Difference]:
        """The corrections that the copy lacks, also those that conflict with an edit."""
        return [each for each in self.differences if each.kind is not Kind.OWN_EDIT]


def compare(path: Path) -> Comparison | None:
    """Compare a rulebook file with the shipped one of its name and border. None if none ships."""
    rules, copy = rulebooks.load(path)
    if rules.name not in rulebooks.shipped():
        return None
    shipped_rules, shipped = rulebooks.load(rulebooks.shipped()[rules.name])
    if shipped_rules.border != rules.border:
        return None

    released = {file.parent.name: read_text(file) for file in RELEASED.glob(f"*/{rules.name}.toml")}
    if rules.edition is None:
        base = _nearest_without_edition(copy, released) or shipped
    elif rules.edition == shipped_rules.edition:
        base = shipped
    elif rules.edition in released:
        base = released[rules.edition]
    else:
        raise Refusal(
            f"{path}: this release knows no edition {rules.edition} of {rules.name}; its own is "
            f"{shipped_rules.edition}. Set `edition` back, or install the release that has it."
        )
    found = differences.between(values_of(base), values_of(copy), values_of(shipped))
    return Comparison(copy, base, shipped, found)


def _nearest_without_edition(copy: str, released: dict[str, str]) -> str | None:
    """Of the early releases, whose files state no edition, the one most like the copy.

    Of two that are equally near, the later is taken.
    """
    latest_first = [released[edition] for edition in sorted(released, reverse=True)]
    early = [text for text in latest_first if rulebooks.from_text(text).edition is None]
    return min(early, key=lambda text: _distance(text, copy), default=None)


def _distance(base: str, copy: str) -> int:
    """How many single settings an operator would have had to edit."""
    values = values_of(base)
    edits = differences.between(values, values_of(copy), values)
    return sum(max(_size(edit.base), _size(edit.copy)) for edit in edits)


def _size(value: Any) -> int:
    parts = parts_of(value)
    return 1 if parts is None else sum(_size(part) for part in parts.values())
