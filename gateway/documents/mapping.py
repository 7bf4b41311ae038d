"""The descriptions under `mappings/`, resolved for each version of each document."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

from gateway import resources
from gateway.documents.messages import Kind
from gateway.documents.values import KINDS, ValueKind


@dataclass(frozen=True)
class Value:
    """A type of element that holds text."""

    name: str
    kind: ValueKind
    length: int | None = None
    scheme: str | None = None
    codes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Element:
    name: str
    type: "Value | Group"
    field: str | None
    required: bool
    repeats: bool
    default: str | None


@dataclass(frozen=True)
class Group:
    """A type of element that holds other elements, in this order."""

    name: str
    elements: tuple[Element, ...]

    @cached_property
    def by_name(self) -> dict[str, Element]:
        return {element.name: element for element in self.elements}


@dataclass(frozen=True)
class Format:
    """One version of one document."""

    kind: Kind
    version: str
    dialect: str
    root: str
    namespace: str
    body: Group
    replies: dict[str, str]

    @property
    def schema_file(self) -> str:
        return f"{self.dialect}-{self.kind}-{self.version}.xsd"


def _load(name: str) -> dict[str, Any]:
    return tomllib.loads((resources.MAPPINGS / name).read_text("utf-8"))


@cache
def _common_types() -> dict[str, str]:
    return dict(_load("common.toml")["types"])


@cache
def _descriptions() -> dict[Kind, dict[str, Any]]:
    return {
        Kind(path.stem): _load(f"{path.parent.name}/{path.name}") | {"dialect": path.parent.name}
        for path in sorted(resources.MAPPINGS.glob("*/*.toml"))
    }


@cache
def value_types() -> dict[str, Value]:
    return {
        name: Value(
            name,
            KINDS[spec["kind"]],
            spec.get("length"),
            spec.get("scheme"),
            tuple(_codes(spec.get("codes", ""))),
        )
        for name, spec in _load("values.toml").items()
    }


def _codes(text: str) -> Iterator[str]:
    for word in text.split():
        first, _, last = word.partition("..")
        if last:
            yield from (f"{first[0]}{n:02}" for n in range(int(first[1:]), int(last[1:]) + 1))
        else:
            yield first


def versions(kind: Kind) -> list[str]:
    """Oldest first."""
    return list(_descriptions()[kind]["versions"])


@cache
def format_of(kind: Kind, version: str | None = None) -> Format:
    description = _descriptions()[kind]
    chosen: str = version or description["default"]
    differences = description["versions"][chosen]
    types = _common_types() | description["types"]
    age = versions(kind).index

    def resolve(name: str) -> Value | Group:
        if name in types:
            return Group(name, tuple(elements(name)))
        value = value_types()[name]
        return replace(value, length=differences.get("lengths", {}).get(name, value.length))

    def elements(type_name: str) -> Iterator[Element]:
        for line in types[type_name].splitlines():
            if line.startswith("@"):
                yield from elements(line[1:])
                continue
            name, element_type, field, *rest = line.split()
            options = dict(option.split("=") for option in rest)
            if (
                age(options.get("since", chosen))
                <= age(chosen)
                <= age(options.get("until", chosen))
            ):
                yield Element(
                    name.rstrip("?*+"),
                    resolve(element_type),
                    None if field == "-" else field,
                    required=name[-1] not in "?*",
                    repeats=name[-1] in "*+",
                    default=options.get(""),
                )

    return Format(
        kind,
        chosen,
        description["dialect"],
        description["root"],
        _namespace(kind, chosen),
        Group("Document", tuple(elements("Document"))),
        differences.get("replies", {}),
    )


def _namespace(kind: Kind, version: str) -> str:
    return f"{_descriptions()[kind]['namespace']}:{version.replace('.', ':')}"


def all_formats() -> list[Format]:
    return [format_of(kind, version) for kind in Kind for version in versions(kind)]


def kind_of(root: str) -> Kind | None:
    return next((kind for kind, d in _descriptions().items() if d["root"] == root), None)


def version_of(kind: Kind, namespace: str | None) -> str | None:
    return next((v for v in versions(kind) if _namespace(kind, v) == namespace), None)


def reply_version(kind: Kind, version: str | None, reply: Kind) -> str:
    """The version of `reply` that goes with the version of the document that it answers."""
    return format_of(kind, version).replies.get(reply) or format_of(reply).version
