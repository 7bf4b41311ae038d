"""A typed message into bytes. The same message always gives the same bytes.

The text is joined directly: a netted file has some 200,000 points, and a tree of them is slow.
"""

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache

from gateway.documents.mapping import Element, Group, Value, format_of
from gateway.documents.messages import Column, Document, Point
from gateway.market.profile import plain

_MANY = 100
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
        elif element.field == "series" and len(items) > _MANY:
            yield _many_series(element, _ByIdentity(items), indent, legacy)
        elif isinstance(items, Column) and not items.prices:
            yield _form_of_points(element, indent, legacy, len(items)) % tuple(
                map(plain, items.quantities)
            )
        else:
            yield "".join([_element(element, indent, legacy, item) for item in items])


class _ByIdentity(tuple[object, ...]):
    def __hash__(self) -> int:
        return id(self[0])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, tuple) and list(map(id, self)) == list(map(id, other))


@lru_cache(maxsize=1)
def _many_series(element: Element, series: _ByIdentity, indent: str, legacy: bool) -> str:
    """Both TSOs get the very same series, which are then written once."""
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
