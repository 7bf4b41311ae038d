"""Bytes into a typed message: parse, identify, validate, and take what the mapping names."""

from dataclasses import dataclass
from pathlib import Path

from lxml import etree

from gateway.documents import limits, mapping
from gateway.documents.extract import Extractor
from gateway.documents.messages import Document
from gateway.documents.parse import parse
from gateway.documents.validate import validate
from gateway.market.findings import Code, Finding


@dataclass(frozen=True)
class Reading:
    """With `faults`, `document` holds only what could be salvaged and must have no effect.

    It is `whole` if they are the schema's alone. A `note` tells the sender of an assumption.
    """

    root: str | None
    document: Document | None
    faults: list[Finding]
    whole: bool = False
    note: str | None = None

    @property
    def is_acknowledgement(self) -> bool:
        """In any dialect, readable or not."""
        return self.root is not None and self.root.lower().startswith("acknowledg")


def read(content: bytes, official_schemas: Path | None = None) -> Reading:
    root, fault, note, size = parse(content)
    if root is None:
        return Reading(None, None, [fault] if fault else [])
    namespace, _, name = str(root.tag).removeprefix("{").rpartition("}")
    name = name.rpartition(":")[2]
    number = ".".join(root.get(each, "").strip() for each in ("DtdVersion", "DtdRelease"))
    form = mapping.identify(name, namespace or None, number)
    if form is None:
        text = (
            f"<{name[:60]}> is not a document that is read here. Send one such as "
            "Bid_MarketDocument, Schedule_MarketDocument or ScheduleMessage."
        )
        return Reading(name, None, [fault or Finding(Code.UNREADABLE, text, root.sourceline)])

    faults = [fault] if fault else []
    if (namespace or None) != form.namespace:
        faults.append(_wrong_namespace(root, name, namespace, form))
    extractor = Extractor.of(form)
    if beyond := limits.of_content(*extractor.outline(root)):
        return Reading(name, extractor.header(root), [*faults, beyond])
    whole = not faults
    faults = faults or validate(root, form, official_schemas, size)
    return Reading(name, extractor.document(root, valid=not faults), faults, whole, note)


def _wrong_namespace(
    root: etree._Element, name: str, namespace: str, form: mapping.Format
) -> Finding:
    found = f"the namespace {namespace[:150]!r}" if namespace else "no namespace"
    advice = f"Use {form.namespace or 'none'}"
    if not form.legacy:
        numbers = [version for version in mapping.versions(form.kind) if version[0].isdigit()]
        advice += f"; the versions read here are {', '.join(numbers)}"
    return Finding(Code.UNREADABLE, f"<{name}> has {found}. {advice}.", root.sourceline)
