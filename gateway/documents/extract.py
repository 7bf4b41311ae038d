"""Taking from an XML tree what a format's mapping names."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice
from operator import attrgetter
from typing import Any

from lxml import etree

from gateway.documents.mapping import Element, Format, Group, Value
from gateway.documents.messages import (
    Anomaly,
    Attribute,
    Bill,
    BillLine,
    BillVat,
    Column,
    Document,
    Notice,
    Period,
    Point,
    Reason,
    Series,
    Status,
)
from gateway.market.time import Interval

Lines = dict[str, int | None]


def _interval(start: Any = None, end: Any = None) -> Interval | None:
    return Interval(start, end) if start and end else None


@lru_cache(maxsize=16)
def _counted(count: int) -> list[str]:
    return list(map(str, range(1, count + 1)))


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
_LINE = attrgetter("sourceline")
_WITH_SERIES = ("series", "imposed", "anomalies")


class Extractor:
    """It goes by local names and passes over what it does not know, so it can also salvage."""

    @staticmethod
    @cache
    def of(form: Format) -> "Extractor":
        return Extractor(form)

    def __init__(self, form: Format) -> None:
        self._form = form
        groups = {each.name: each for each in form.body.types() if isinstance(each, Group)}
        self._period = groups.get("Period")
        self._columns: list[tuple[Element, etree.XPath]] = []
        if self._period:
            point, prefix = self._period.by_field["points"].name, "x:" if form.namespace else ""
            names = {"x": form.namespace} if form.namespace else None
            for element in groups["Point"].elements:
                value = "" if element.repeats else "/@v" if form.legacy else "/text()"
                path = "|".join(f"{prefix}{point}/{prefix}{n}{value}" for n in element.names)
                query = etree.XPath(path, namespaces=names, smart_strings=False, regexp=False)
                self._columns += [(element, query)] if element.field else []

    def document(self, root: etree._Element, *, valid: bool) -> Document:
        lines: Lines = {}
        return self._document(self._fields(root, self._form.body, valid, lines), lines)

    def header(self, root: etree._Element) -> Document:
        lines: Lines = {}
        fields = self._fields(root, self._form.body, False, lines, without=_WITH_SERIES)
        return self._document(fields, lines)

    def _document(self, fields: dict[str, Any], lines: Lines) -> Document:
        return Document(kind=self._form.kind, version=self._form.version, lines=lines, **fields)

    def outline(self, root: etree._Element) -> tuple[int, Iterator[tuple[Interval | None, str]]]:
        """How many series there are, and each period's time and resolution."""
        body = self._form.body.by_field
        tags = [f"{{*}}{body[field].name}" for field in _WITH_SERIES if field in body]
        return sum(1 for _ in root.iterchildren(tags)) if tags else 0, self._frames(root)

    def _frames(self, root: etree._Element) -> Iterator[tuple[Interval | None, str]]:
        for period in root.iter("{*}Period") if self._period else ():
            frame = self._frame(period)
            yield frame.get("interval"), frame.get("resolution", "")

    def _frame(self, period: etree._Element) -> dict[str, Any]:
        """In a valid period these stand first."""
        assert self._period is not None
        return self._fields(list(islice(period, 2)), self._period, False, without=("points",))

    def _fields(
        self,
        children: "etree._Element | list[etree._Element]",
        group: Group,
        valid: bool,
        lines: Lines | None = None,
        without: tuple[str, ...] = (),
    ) -> dict[str, Any]:
        parts: dict[str | None, dict[str, Any]] = defaultdict(dict)
        repeated: dict[Element, list[Any]] = defaultdict(list)
        point_lines, first_line = [], None
        for child in children:
            element = group.by_name.get(str(child.tag).rpartition("}")[2])
            if element is None or element.field is None or element.field in without:
                continue
            if lines is not None:
                lines.setdefault(element.part or element.field, child.sourceline)
            if isinstance(element.type, Value):
                value = self._value(child, element.type)
            else:
                value = self._group(child, element.type, valid)
            if element.part:
                first_line = first_line or child.sourceline
            if element.listed:
                repeated[element].append(value)
                point_lines += [child.sourceline] if element.field == "points" else []
            elif value is not None:
                parts[element.part][element.field] = value
        for element, values in repeated.items():
            parts[element.part][str(element.field)] = tuple(values)
        fields = parts.pop(None, {}) | ({"lines": tuple(point_lines)} if point_lines else {})
        for name, own in parts.items():
            fields[str(name)] = (
                Series(line=first_line, **own) if name == "series" else Status(**own)
            )
        return fields

    def _group(self, node: etree._Element, group: Group, valid: bool) -> Any:
        build = _CLASSES[group.name]
        fields = self._by_columns(node) if valid and build is Period else None
        fields = fields or self._fields(node, group, valid)
        return (
            build(line=node.sourceline, **fields) if build in (Period, Series) else build(**fields)
        )

    def _by_columns(self, period: etree._Element) -> dict[str, Any] | None:
        """A valid period whose points are all alike is read in a few calls, not in thousands."""
        lines = tuple(map(_LINE, islice(period, 2, None)))
        columns: dict[str, list[Any]] = {}
        for element, query in self._columns:
            texts = query(period)
            if not texts or (element.field == "position" and texts == _counted(len(lines))):
                continue
            if len(texts) != len(lines) or not isinstance(element.type, Value):
                return None
            try:
                read = map(element.type.kind.read, map(str.strip, texts))
                columns[str(element.field)] = list(read)
            except ValueError:
                return None
        points: Sequence[Point]
        if "quantity" in columns and columns.keys() <= {"quantity", "price"}:
            points = Column(columns["quantity"], columns.get("price", ()))
        else:
            columns.setdefault("position", list(range(1, len(lines) + 1)))
            rows = zip(*columns.values(), strict=True)
            points = tuple(Point(**dict(zip(columns, row, strict=True))) for row in rows)
        return self._frame(period) | {"points": points, "lines": lines}

    def _value(self, node: etree._Element, value: Value) -> Any:
        """None for an empty or faulty value; validation has reported the latter."""
        text = ((node.get("v") if self._form.legacy else node.text) or "").strip()
        if not text or (value.codes and text not in value.codes):
            return None
        try:
            return value.kind.read(text)
        except ValueError:
            return None
