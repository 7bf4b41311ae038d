"""Bytes into a typed message: parse, identify, validate, and take what the mapping names."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lxml import etree

from gateway.documents import mapping
from gateway.documents.mapping import Group, Value
from gateway.documents.messages import (
    Anomaly,
    Attribute,
    Bill,
    BillLine,
    BillVat,
    Document,
    Kind,
    Notice,
    Period,
    Point,
    Reason,
    Series,
    Status,
)
from gateway.documents.parse import parse
from gateway.documents.validate import validate
from gateway.market.findings import Code, Finding
from gateway.market.time import Interval


@dataclass(frozen=True)
class Reading:
    """With `faults`, `document` holds only what could be salvaged and must have no effect."""

    root: str | None
    document: Document | None
    faults: list[Finding]

    @property
    def is_acknowledgement(self) -> bool:
        """In any dialect, readable or not."""
        return self.root is not None and self.root.lower().startswith("acknowledg")


def read(content: bytes, official_schemas: Path | None = None) -> Reading:
    root, fault = parse(content)
    faults = [fault] if fault else []
    if root is None:
        return Reading(None, None, faults)
    namespace, _, name = str(root.tag).removeprefix("{").rpartition("}")
    name = name.rpartition(":")[2]
    kind = mapping.kind_of(name)
    if kind is None:
        known = ", ".join(mapping.format_of(k).root for k in (Kind.BID, Kind.SCHEDULE))
        text = f"<{name}> is not a document that is read here. Send a CIM document ({known})."
        return Reading(name, None, faults or [Finding(Code.UNREADABLE, text, root.sourceline)])

    version = mapping.version_of(kind, namespace)
    form = mapping.format_of(kind, version)
    if version is None:
        text = (
            f"<{name}> has the namespace {namespace!r}. Use {form.namespace}; "
            f"the versions read here are {', '.join(mapping.versions(kind))}."
        )
        faults.append(Finding(Code.UNREADABLE, text, root.sourceline))
    faults = faults or validate(root, form, official_schemas)
    lines: dict[str, int | None] = {}
    fields = _fields(root, form.body, lines)
    return Reading(name, Document(kind=kind, version=form.version, lines=lines, **fields), faults)


def _interval(start: Any = None, end: Any = None) -> Interval | None:
    return Interval(start, end) if start and end else None


_CLASSES: dict[str, Callable[..., Any]] = {
    "Anomaly": Anomaly,
    "Attribute": Attribute,
    "Bill": Bill,
    "BillLine": BillLine,
    "BillVat": BillVat,
    "ImposedSeries": Series,
    "Interval": _interval,
    "Notice": Notice,
    "Period": Period,
    "Point": Point,
    "Reason": Reason,
    "Series": Series,
    "Status": Status,
}
_WITH_LINE = (Period, Point, Series)


def _fields(
    parent: etree._Element, group: Group, lines: dict[str, int | None] | None = None
) -> dict[str, Any]:
    single: dict[str, Any] = {}
    repeated: dict[str, list[Any]] = {}
    for child in parent.iterchildren(etree.Element):
        element = group.by_name.get(str(child.tag).rpartition("}")[2])
        if element is None or element.field is None:
            continue
        if lines is not None:
            lines.setdefault(element.field, child.sourceline)
        if isinstance(element.type, Value):
            value = _value(child, element.type)
        else:
            build, fields = _CLASSES[element.type.name], _fields(child, element.type)
            if build in _WITH_LINE:
                fields["line"] = child.sourceline
            value = build(**fields)
        if element.repeats:
            repeated.setdefault(element.field, []).append(value)
        elif value is not None:
            single[element.field] = value
    return single | {name: tuple(values) for name, values in repeated.items()}


def _value(element: etree._Element, value: Value) -> Any:
    """None for an empty or faulty value; validation has reported the latter."""
    text = (element.text or "").strip()
    if not text or (value.codes and text not in value.codes):
        return None
    try:
        return value.kind.read(text)
    except ValueError:
        return None
