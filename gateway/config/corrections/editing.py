"""Writing corrections into a rulebook's copy. The operator's edits and comments stay."""

import re
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array, InlineTable, Item, Table

from gateway.config.corrections import differences
from gateway.config.corrections.comparison import Comparison
from gateway.config.corrections.differences import Difference, Entry, Place, parts_of, values_of
from gateway.errors import Refusal

# A comment begins at a line's first # outside a string.
_COMMENT = re.compile(r"""^(?:[^#"'\n]|"(?:\\.|[^"\\\n])*"|'[^'\n]*')*(#.*?)\s*$""", re.MULTILINE)
_ORPHANS = "# Your comments from places that `gateway rulebook upgrade` has changed:"


def corrected(comparison: Comparison, corrections: list[Difference]) -> str:
    """The copy's text with these corrections, and with the edition of the shipped file."""
    if comparison.copy == comparison.base and corrections == comparison.differences:
        return comparison.shipped
    own_comments = _comments(comparison.copy, unless_in=comparison.base)
    document = tomlkit.parse(comparison.copy)
    for correction in corrections:
        _apply(document, correction, comparison.shipped, own_comments)
        document = tomlkit.parse(tomlkit.dumps(document))  # tomlkit's views of a table go stale
    document["edition"] = tomlkit.parse(comparison.shipped)["edition"]
    text = tomlkit.dumps(document)

    lost = [comment for comment in own_comments if comment not in _comments(text)]
    if lost:
        text = "\n".join([text.rstrip("\n"), "", _ORPHANS, *lost, ""])
    _check(comparison, corrections, text)
    return text


def _comments(text: str, unless_in: str = "") -> list[str]:
    known = _COMMENT.findall(unless_in)
    return [comment for comment in _COMMENT.findall(text) if comment not in known]


def _apply(document: Any, correction: Difference, shipped: str, own_comments: list[str]) -> None:
    *around, part = correction.place
    parent = _at(document, tuple(around))
    if correction.shipped is None:
        del parent[_position(parent, part) if isinstance(part, Entry) else part]
        return
    shipped_parent = _at(tomlkit.parse(shipped), tuple(around))
    if isinstance(part, Entry):
        _insert_entry(parent, shipped_parent, part)
        return
    item = _item(shipped_parent, part)
    if isinstance(parent, InlineTable):
        item = _inline(item)
    elif part in parent:
        old = _item(parent, part).trivia
        if old.comment.strip() in own_comments:
            item.trivia.comment_ws = old.comment_ws
            item.trivia.comment = old.comment
    parent[part] = item


def _insert_entry(entries: Any, shipped_entries: Any, entry: Entry) -> None:
    """Add a shipped entry to a list, behind those that it follows in the shipped file."""
    index = _position(shipped_entries, entry)
    earlier = _names(shipped_entries)[:index]
    behind = [n for n, name in enumerate(_names(entries), 1) if name in earlier]
    item = shipped_entries[index]
    if isinstance(entries, Array):
        item = _inline(item)
    elif isinstance(item, InlineTable):
        item = tomlkit.item(item.unwrap())
    entries.insert(max(behind, default=0), item)


def _at(value: Any, place: Place) -> Any:
    for part in place:
        value = value[_position(value, part) if isinstance(part, Entry) else part]
    return value


def _names(entries: Any) -> list[str | Entry]:
    return list(parts_of(entries.unwrap()) or ())


def _position(entries: Any, entry: Entry) -> int:
    return _names(entries).index(entry)


def _item(table: Any, key: str) -> Item:
    """A key's value with its comment. tomlkit's plain look-up drops that of `true` and `false`."""
    found: Item = table.item(key) if hasattr(table, "item") else tomlkit.item(table[key])
    return found


def _inline(item: Item) -> Item:
    """The same value, written so that it can stand inside { } or [ ]."""
    if isinstance(item, Table):
        table = tomlkit.inline_table()
        for key in item:
            table[key] = _inline(_item(item, key))
        return table
    if isinstance(item, AoT):
        array = tomlkit.array()
        array.extend(_inline(entry) for entry in item)
        return array
    return tomlkit.value(item.as_string())


def _check(comparison: Comparison, corrections: list[Difference], text: str) -> None:
    """Read the new text back: these corrections must be in it, and nothing else changed."""
    wanted = [each for each in comparison.differences if each not in corrections]
    base, shipped = values_of(comparison.base), values_of(comparison.shipped)
    left = differences.between(base, values_of(text), shipped)
    wrong = [each.key for each in left + wanted if each not in left or each not in wanted]
    if wrong:
        raise Refusal(f"{wrong[0]} cannot be corrected as your copy lays it out. Edit it by hand.")
