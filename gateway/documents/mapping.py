"""The descriptions under `mappings/`, resolved for each version of each document."""

import tomllib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

from gateway import resources
from gateway.documents.messages import Kind
from gateway.documents.values import KINDS, ValueKind

CIM = "cim"
LEGACY = "etso"
# What a party can be registered with
DIALECTS = (CIM, "ess-2.3", "ess-3.0", "ess-3.1", "ess-3.2", "ess-3.3", "ess-4.1", "ecan-4.0")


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
    """It is read under any of its `names`, and written under the first if it is `written`.

    With a `part`, its field belongs to the message's field of that name.
    """

    names: tuple[str, ...]
    type: "Value | Group"
    part: str | None
    field: str | None
    required: bool
    repeats: bool
    default: str | None
    written: bool

    @cached_property
    def name(self) -> str:
        return self.names[0]

    @cached_property
    def listed(self) -> bool:
        """Whether its field is a tuple, as a series' periods are even where only one is allowed."""
        return self.repeats or self.field == "periods"


@dataclass(frozen=True, eq=False)
class Group:
    """A type of element that holds other elements, in this order."""

    name: str
    elements: tuple[Element, ...]

    @cached_property
    def by_name(self) -> dict[str, Element]:
        return {name: element for element in self.elements for name in element.names}

    @cached_property
    def by_field(self) -> dict[str, Element]:
        return {each.field: each for each in self.elements if each.field and each.written}

    def types(self) -> Iterator["Group | Value"]:
        """This one, and all within it."""
        yield self
        for element in self.elements:
            yield from element.type.types() if isinstance(element.type, Group) else [element.type]


@dataclass(frozen=True, eq=False)
class Format:
    """One version of one document. `family` is its folder under `mappings/`.

    A CIM version is named by its number, and one of ETSO's like `ess-2.3`. Without a namespace,
    the root's attributes state that number.
    """

    kind: Kind
    version: str
    family: str
    dialect: str
    root: str
    namespace: str | None
    body: Group
    replies: dict[str, str]

    @property
    def legacy(self) -> bool:
        return self.family == LEGACY

    @property
    def number(self) -> str:
        return _number(self.version)

    @property
    def schema_file(self) -> str:
        standard = self.version.partition("-")[0] if self.legacy else self.family
        return f"{standard}-{self.kind}-{self.number}.xsd"

    def __str__(self) -> str:
        return f"{self.root} {self.number}"


def _number(version: str) -> str:
    return version.rpartition("-")[2]


@cache
def _load(name: str) -> dict[str, Any]:
    return tomllib.loads((resources.MAPPINGS / name).read_text("utf-8"))


@cache
def _versions(kind: Kind) -> dict[str, dict[str, Any]]:
    """Each version's description, with its differences laid over it."""
    found = {}
    for path in sorted(resources.MAPPINGS.glob(f"*/{kind}.toml")):
        family = path.parent.name
        description = _load(f"{family}/{path.name}")
        for version, differences in description["versions"].items():
            stem = description.get("namespace")
            found[version] = {
                **description,
                "family": family,
                "dialect": version if family == LEGACY else CIM,
                "namespace": stem and f"{stem}:{version.replace('.', ':')}",
                **differences,
            }
    return found


@cache
def value_types(*, legacy: bool) -> dict[str, Value]:
    specs = _load("values.toml") | (_load(f"{LEGACY}/values.toml") if legacy else {})
    return {
        name: Value(
            name,
            KINDS[spec["kind"]],
            spec.get("length"),
            spec.get("scheme"),
            tuple(_codes(spec.get("codes", ""))),
        )
        for name, spec in specs.items()
    }


def _codes(text: str) -> Iterator[str]:
    for word in text.split():
        first, _, last = word.partition("..")
        if last:
            yield from (f"{first[0]}{n:02}" for n in range(int(first[1:]), int(last[1:]) + 1))
        else:
            yield first


def versions(kind: Kind) -> list[str]:
    """CIM's, oldest first, and then ETSO's."""
    return list(_versions(kind))


def format_of(kind: Kind, version: str | None = None) -> Format:
    return _format(kind, version or next(iter(_versions(kind).values()))["default"])


@cache
def _format(kind: Kind, version: str) -> Format:
    description = _versions(kind)[version]
    legacy = description["family"] == LEGACY
    types = _load(f"{LEGACY}/common.toml" if legacy else "common.toml")["types"]
    types = types | description["types"]
    age = versions(kind).index

    @cache
    def resolve(name: str) -> Value | Group:
        if name in types:
            return Group(name, tuple(elements(name)))
        value = value_types(legacy=legacy)[name]
        return replace(value, length=description.get("lengths", {}).get(name, value.length))

    def elements(type_name: str, within: str = "") -> Iterator[Element]:
        for line in types[type_name].splitlines():
            if line.startswith("@"):
                inserted, _, part = line[1:].partition(" ")
                yield from elements(inserted, part or within)
                continue
            name, element_type, path, *rest = line.split()
            options = dict(option.split("=") for option in rest)
            since, until, written = (
                age(options.get(key, version)) for key in ("since", "until", "written")
            )
            part, _, field = path.rpartition(".")
            if since <= age(version) <= until:
                yield Element(
                    tuple(name.rstrip("?*+").split("|")),
                    resolve(element_type),
                    part or within or None,
                    None if field == "-" else field,
                    required=name[-1] not in "?*",
                    repeats=name[-1] in "*+",
                    default=options.get(""),
                    written=written <= age(version),
                )

    return Format(
        kind,
        version,
        description["family"],
        description["dialect"],
        description["root"],
        description["namespace"],
        Group("Document", tuple(elements("Document"))),
        description.get("replies", {}),
    )


def all_formats() -> list[Format]:
    return [format_of(kind, version) for kind in Kind for version in versions(kind)]


@cache
def _by_root() -> dict[str, list[tuple[Kind, str, str | None]]]:
    found = defaultdict(list)
    for kind in Kind:
        for version, description in _versions(kind).items():
            found[description["root"]].append((kind, version, description["namespace"]))
    return dict(found)


def identify(root: str, namespace: str | None, number: str) -> Format | None:
    """The format with this root that fits best; the caller compares the namespaces.

    ETSO's schemas take any `number`. An unknown one is read as the nearest that is known.
    """

    def fit(candidate: tuple[Kind, str, str | None]) -> tuple[bool, ...]:
        kind, version, own = candidate
        stated = _number(version) if own is None else ""
        usual = version == _versions(kind)[version]["default"]
        return own == namespace, stated == number, stated[:2] == number[:2], usual

    best = max(_by_root().get(root, ()), key=fit, default=None)
    return best and format_of(best[0], best[1])


@cache
def version_in(dialect: str, kind: Kind) -> str:
    """The version of a document for a party that speaks this dialect; CIM if ETSO has none."""
    old = {v: d for v, d in _versions(kind).items() if d["family"] == LEGACY and dialect != CIM}
    if dialect in old:
        return dialect
    fitting = [version for version in old if old[version]["dialect"] == dialect]
    return next(iter(fitting + [d["default"] for d in old.values()]), format_of(kind).version)


def reply_version(kind: Kind, version: str | None, reply: Kind) -> str:
    """The version of `reply` that goes with the version of the document that it answers."""
    form = format_of(kind, version)
    return form.replies.get(reply) or version_in(form.dialect, reply)
