"""A Markdown page that is built block by block."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass
class Page:
    """`undescribed` names each command, option or key for which the code has no description."""

    blocks: list[str] = field(default_factory=list)
    undescribed: list[str] = field(default_factory=list)

    def add(self, *blocks: str) -> None:
        self.blocks.extend(block.strip() for block in blocks if block.strip())

    def add_table(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        if rows:
            lines = [header, ["---"] * len(header), *rows]
            self.add("\n".join(map(_table_line, lines)))

    def require(self, description: str | None, subject: str) -> str:
        """Returns the description, and notes its subject if there is none."""
        if not (description and description.strip()):
            self.undescribed.append(subject)
        return description or ""

    def text(self) -> str:
        return "\n\n".join(self.blocks) + "\n"


def _table_line(cells: Sequence[str]) -> str:
    escaped = [" ".join(cell.split()).replace("|", "\\|") for cell in cells]
    return f"| {' | '.join(escaped)} |"


def link_to(heading: str, text: str | None = None) -> str:
    """A link to a heading of the same page, by the anchor that GitHub gives it."""
    anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
    return f"[{text or heading}](#{anchor})"


def first_sentence(text: str) -> str:
    return re.split(r"(?<=\.)\s", text.strip(), maxsplit=1)[0]


def one_of(words: Sequence[str]) -> str:
    """Such as `a, b or c`."""
    return f"{', '.join(words[:-1])} or {words[-1]}" if len(words) > 1 else words[0]
