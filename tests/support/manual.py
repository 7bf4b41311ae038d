"""The manual's pages, read as GitHub shows them."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt

from tests.support.oracle import ROOT

DOCS = ROOT / "docs"


@cache
def _parsed(text):
    return MarkdownIt().enable("table").parse(text)


@dataclass
class ManualPage:
    path: Path

    @property
    def _blocks(self):
        return _parsed(self.path.read_text())

    @property
    def _inline(self):
        return [token for block in self._blocks for token in block.children or ()]

    @property
    def anchors(self):
        """A heading's anchor is its text in lower case, with hyphens and without punctuation."""
        anchors, seen = set(), Counter()
        for opening, heading in zip(self._blocks, self._blocks[1:], strict=False):
            if opening.type == "heading_open":
                text = "".join(token.content for token in heading.children)
                name = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")
                anchors.add(f"{name}-{seen[name]}" if seen[name] else name)
                seen[name] += 1
        return anchors

    @property
    def links(self):
        """The file and the anchor of each link and image that stays within the project."""
        links = []
        for token in self._inline:
            target = token.attrs.get("href") or token.attrs.get("src")
            if target and ":" not in target:
                file, _, anchor = target.partition("#")
                links.append(((self.path.parent / file).resolve() if file else self.path, anchor))
        return links

    @property
    def code(self):
        """The text of each code block, and of each piece of code within a sentence."""
        tokens = [*self._blocks, *self._inline]
        return [t.content for t in tokens if t.type in ("fence", "code_block", "code_inline")]

    @property
    def steps(self):
        """A tutorial's shell commands, under the heading of their step."""
        steps, title = {}, None
        for before, block in zip(self._blocks, self._blocks[1:], strict=False):
            if before.type == "heading_open":
                title = block.content
            if block.type == "fence" and block.info == "sh":
                steps[title] = steps.get(title, "") + block.content
        return steps


def all_pages():
    return [ManualPage(path) for path in (ROOT / "README.md", *sorted(DOCS.rglob("*.md")))]
