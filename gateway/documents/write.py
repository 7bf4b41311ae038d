"""A typed message into bytes. The same message always gives the same bytes.

The text is joined directly: a netted file has some 200,000 points, and a tree of them is slow.
"""

from collections.abc import Iterator
from functools import lru_cache

from gateway.documents.mapping import Element, Group, Value, format_of
from gateway.documents.messages import Document, Point

_MANY = 100
_EIC_SCHEME = ' codingScheme="A01"'
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})


def write(document: Document) -> bytes:
    form = format_of(document.kind, document.version)
    head = f"<?xml version='1.0' encoding='UTF-8'?>\n<{form.root} xmlns=\"{form.namespace}\">\n"
    return "".join([head, *_children(form.body, document, "  "), f"</{form.root}>\n"]).encode()


def _children(group: Group, source: object, indent: str) -> Iterator[str]:
    for element in group.elements:
        value = getattr(source, element.field) if element.field else None
        if value is None or (not element.required and value == ""):
            value = element.default
        items = () if value is None else value if element.repeats else (value,)
        if element.required and not items:
            raise ValueError(f"<{element.name}> is required in {group.name}")
        if element.field == "series" and len(items) > _MANY:
            yield _many_series(element, _ByIdentity(items), indent)
        elif items:
            render = _point if isinstance(items[0], Point) else _element
            yield "".join([render(element, item, indent) for item in items])


class _ByIdentity(tuple[object, ...]):
    def __hash__(self) -> int:
        return id(self[0])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, tuple) and list(map(id, self)) == list(map(id, other))


@lru_cache(maxsize=1)
def _many_series(element: Element, series: _ByIdentity, indent: str) -> str:
    """Both TSOs get the very same series, which are then written once."""
    return "".join([_element(element, each, indent) for each in series])


def _element(element: Element, item: object, indent: str) -> str:
    name, kind = element.name, element.type
    if isinstance(kind, Value):
        # Cut to length, so that a reply stays valid whatever it echoes.
        text = kind.kind.write(item)[: kind.length].translate(_ESCAPES)
        return f"{indent}<{name}{_EIC_SCHEME if kind.scheme else ''}>{text}</{name}>\n"
    inner = "".join(_children(kind, item, f"{indent}  "))
    return f"{indent}<{name}>\n{inner}{indent}</{name}>\n" if inner else f"{indent}<{name}/>\n"


_point = lru_cache(maxsize=65536)(_element)
