"""A typed message into bytes. The same message always gives the same bytes.

The text is joined directly: a netted file has some 200,000 points, and a tree of them is slow.
"""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import chain, repeat
from operator import is_
from typing import Any

from gateway.documents.mapping import Element, Group, Value, format_of
from gateway.documents.messages import Column, Document, Point
from gateway.market.time import Interval

# Stand-ins for the values of a point, which are replaced in its text
_MARK = Decimal("0.123456789")
_POSITION_MARK = 987654
# Values that come again and again, so that their elements are worth remembering
_RECURRING = (str, int, Interval)
_Columns = Mapping[str, Sequence[Any]]
_EIC_SCHEME = ' codingScheme="A01"'
_IN_TEXT = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"}
_IN_ATTRIBUTE = _IN_TEXT | {'"': "&quot;", "\n": "&#10;", "\t": "&#9;"}
_ESCAPES = {False: str.maketrans(_IN_TEXT), True: str.maketrans(_IN_ATTRIBUTE)}


def write(document: Document) -> bytes:
    """A ValueError names what the format requires and the message lacks."""
    form = format_of(document.kind, document.version)
    marks = 'DtdVersion="{}" DtdRelease="{}"'.format(*form.number.split("."))
    marks = f'xmlns="{form.namespace}"' if form.namespace else marks
    head = f"<?xml version='1.0' encoding='UTF-8'?>\n<{form.root} {marks}>\n"
    body = _children(form.body, document, "  ", form.legacy)
    return "".join([head, *body, f"</{form.root}>\n"]).encode()


def _children(group: Group, source: object, indent: str, legacy: bool) -> list[str]:
    texts = []
    for element in group.elements:
        owner = getattr(source, element.part) if element.part else source
        value = getattr(owner, element.field, None) if element.field and element.written else None
        if value is None or (not element.required and value == ""):
            value = element.default
        if value is None or (element.listed and not value):
            if element.required:
                raise ValueError(f"<{element.name}> is required in {group.name}")
        elif isinstance(value, _RECURRING):
            texts.append(_recurring_element(element, indent, legacy, value))
        elif element.listed:
            texts.append(_elements(element, indent, legacy, value))
        else:
            texts.append(_element(element, indent, legacy, value))
    return texts


def _elements(element: Element, indent: str, legacy: bool, items: Sequence[Any]) -> str:
    """An element that repeats, once for each item."""
    if element.field == "series":
        return _all_series(element, _ByIdentity(items), indent, legacy)
    if element.field == "points" and (columns := _columns_of(items)):
        return _points(element, indent, legacy, columns)
    return "".join([_element(element, indent, legacy, item) for item in items])


class _ByIdentity(tuple[object, ...]):
    def __hash__(self) -> int:
        return id(self[0])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, tuple) and list(map(id, self)) == list(map(id, other))


@lru_cache(maxsize=1)
def _all_series(element: Element, series: _ByIdentity, indent: str, legacy: bool) -> str:
    """Several receivers often get the very same series, which are then written once."""
    return "".join([_element(element, indent, legacy, each) for each in series])


def _element(element: Element, indent: str, legacy: bool, item: object) -> str:
    name, kind = element.name, element.type
    if isinstance(kind, Value):
        # Cut to length, so that a reply stays valid whatever it echoes.
        text = kind.kind.write(item)[: kind.length].translate(_ESCAPES[legacy])
        scheme = _EIC_SCHEME if kind.scheme == "required" else ""
        if legacy:
            return f'{indent}<{name} v="{text}"{scheme}/>\n'
        return f"{indent}<{name}{scheme}>{text}</{name}>\n"
    inner = "".join(_children(kind, item, f"{indent}  ", legacy))
    return f"{indent}<{name}>\n{inner}{indent}</{name}>\n" if inner else f"{indent}<{name}/>\n"


_recurring_element = lru_cache(maxsize=1024, typed=True)(_element)


def _columns_of(points: Sequence[Point]) -> _Columns | None:
    """The points column by column, if they all have the same fields and no reasons."""
    if isinstance(points, Column):
        return points.by_field()
    *values, reasons = zip(*points, strict=True)
    columns = {}
    for field, column in zip(Point._fields, values, strict=False):
        absent = sum(map(is_, column, repeat(None)))
        if 0 < absent < len(points):
            return None
        if not absent:
            columns[field] = column
    return columns if "position" in columns and not any(reasons) else None


def _points(element: Element, indent: str, legacy: bool, columns: _Columns) -> str:
    """Fill the values into one form for all the points."""
    count = len(next(iter(columns.values())))
    form, writers = _form_of_point(element, indent, legacy, tuple(columns))
    if "position" in columns:
        form *= count
    else:
        form = _numbered(form, count)
    texts = [map(write_value, columns[field]) for field, write_value in writers]
    if len(texts) == 1:
        return form % tuple(texts[0])
    return form % tuple(chain.from_iterable(zip(*texts, strict=True)))


@lru_cache(maxsize=32)
def _numbered(form: str, count: int) -> str:
    """A point's form so many times, at the positions from 1."""
    return "".join([form.replace(str(_POSITION_MARK), str(n)) for n in range(1, count + 1)])


@lru_cache(maxsize=64)
def _form_of_point(
    element: Element, indent: str, legacy: bool, fields: tuple[str, ...]
) -> tuple[str, list[tuple[str, Callable[[Any], str]]]]:
    """A point with %s for each of these fields that the format has, and how each is written."""
    assert isinstance(element.type, Group)
    marks: dict[str, Any] = {"position": _POSITION_MARK} | dict.fromkeys(fields, _MARK)
    writers = [
        (each.field, each.type.kind.write)
        for each in element.type.elements
        if isinstance(each.type, Value) and each.written and each.field in fields
    ]
    return _element(element, indent, legacy, Point(**marks)).replace(str(_MARK), "%s"), writers
