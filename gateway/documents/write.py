"""A typed message into bytes. The same message always gives the same bytes.

The text is joined directly: a netted file has some 200,000 points, and a tree of them is slow.
"""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import repeat
from operator import is_
from typing import Any

from gateway.documents.mapping import Element, Group, Value, format_of
from gateway.documents.messages import Column, Document, Point
from gateway.market.profile import plain

_MARK = Decimal("0.123456789")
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


def _children(group: Group, source: object, indent: str, legacy: bool) -> Iterator[str]:
    for element in group.elements:
        owner = getattr(source, element.part) if element.part else source
        value = getattr(owner, element.field, None) if element.field and element.written else None
        if value is None or (not element.required and value == ""):
            value = element.default
        items = () if value is None else value if element.listed else (value,)
        if not items:
            if element.required:
                raise ValueError(f"<{element.name}> is required in {group.name}")
        elif isinstance(value, str):
            yield _text_element(element, indent, legacy, value)
        elif element.field == "series":
            yield _all_series(element, _ByIdentity(items), indent, legacy)
        elif isinstance(items, Column) and not items.prices:
            yield _form_of_points(element, indent, legacy, len(items)) % tuple(
                map(plain, items.quantities)
            )
        elif element.field == "points" and (text := _like_points(element, indent, legacy, items)):
            yield text
        else:
            yield "".join([_element(element, indent, legacy, item) for item in items])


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


_text_element = lru_cache(maxsize=1024)(_element)


@lru_cache(maxsize=16)
def _form_of_points(element: Element, indent: str, legacy: bool, count: int) -> str:
    """So many points, with %s for each quantity."""
    points = (Point(position, _MARK) for position in range(1, count + 1))
    return "".join([_element(element, indent, legacy, p) for p in points]).replace(str(_MARK), "%s")


def _like_points(element: Element, indent: str, legacy: bool, points: Sequence[Any]) -> str:
    """Points that all have the same fields and no reasons, column by column. Else nothing."""
    *columns, reasons = zip(*points, strict=True)
    absent = [sum(map(is_, column, repeat(None))) for column in columns]
    if any(reasons) or set(absent) - {0, len(points)} or absent[0]:
        return ""
    form, fields = _form_of_point(element, indent, legacy, tuple(map(bool, absent)))
    texts = [map(write_value, columns[place]) for place, write_value in fields]
    return "".join(map(form.__mod__, zip(*texts, strict=True)))


@lru_cache(maxsize=64)
def _form_of_point(
    element: Element, indent: str, legacy: bool, absent: tuple[bool, ...]
) -> tuple[str, list[tuple[int, Callable[[Any], str]]]]:
    """A point with %s for each value, and for each its place in a `Point` and how it is written."""
    assert isinstance(element.type, Group)
    marked = Point._make([*(None if lacks else _MARK for lacks in absent), ()])
    fields = [
        (Point._fields.index(each.field), each.type.kind.write)
        for each in element.type.elements
        if isinstance(each.type, Value)
        and each.field
        and each.written
        and getattr(marked, each.field, None)
    ]
    return _element(element, indent, legacy, marked).replace(str(_MARK), "%s"), fields
