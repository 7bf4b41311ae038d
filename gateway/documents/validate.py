"""Schema validation, with libxml2's complaints put into plain words."""

import re
import threading
from functools import cache
from pathlib import Path

from lxml import etree

from gateway import resources
from gateway.documents.mapping import Format, Group, Value, all_formats
from gateway.market.findings import Code, Finding

_MAX_FAULTS = 100


class _Schemas(threading.local):
    """One set for each thread: a shared error log would show one bidder's values to another."""

    def __init__(self) -> None:
        self.by_path: dict[Path, etree.XMLSchema] = {}


_schemas = _Schemas()


def validate(root: etree._Element, form: Format, official: Path | None = None) -> list[Finding]:
    """Against the schema in the folder `official` if it has one for this version, else ours."""
    path = _index(official).get(form.namespace) if official else None
    schema = _load(path or resources.SCHEMAS / form.schema_file)
    if schema.validate(root):
        return []
    faults = (
        Finding(Code.UNREADABLE, _explain(entry.message, form), entry.line)
        for entry in list(schema.error_log)[:_MAX_FAULTS]
    )
    return list(dict.fromkeys(faults))


def check_folder(official: Path) -> None:
    """OSError says why a folder of official schemas cannot be used."""
    for form in all_formats():
        if path := _index(official).get(form.namespace):
            _load(path)


def _load(path: Path) -> etree.XMLSchema:
    """A schema that does not load is the machine's fault, never the document's."""
    if path not in _schemas.by_path:
        try:
            _schemas.by_path[path] = etree.XMLSchema(file=str(path))
        except etree.XMLSchemaParseError as error:
            raise OSError(f"{path} cannot be loaded: {error}") from None
    return _schemas.by_path[path]


@cache
def _index(folder: Path) -> dict[str, Path]:
    found = {}
    for path in sorted(folder.rglob("*.xsd")):
        if match := re.search(rb'targetNamespace="([^"]+)"', path.read_bytes()):
            found[match[1].decode()] = path
    if not found:
        raise OSError(f"{folder} holds no XSD files")
    return found


def _explain(message: str, form: Format) -> str:
    message = message.replace(f"{{{form.namespace}}}", "")
    match = re.fullmatch(r"Element '([^']+)'(?:, attribute '([^']+)')?: (.*)", message, re.DOTALL)
    if match is None:
        return message
    name, attribute, complaint = match.groups()
    expected = re.search(r"Expected is (?:one of )?\( (.*) \)", complaint)
    choices = " or ".join(f"<{each}>" for each in expected[1].split(", ")) if expected else None
    if "not expected" in complaint:
        wanted = f"expects {choices} here" if choices else "allows nothing more here"
        return f"<{name}> is out of place: {form.root} {form.version} {wanted}."
    if "Missing child" in complaint:
        return f"<{name}> is incomplete: {choices} is missing."
    if "'codingScheme' is required" in complaint or attribute == "codingScheme":
        return f'<{name}> needs a valid codingScheme attribute; for an EIC it is "A01".'
    value = _value_type(form.body, name)
    if value and not attribute:
        if "maxLength" in complaint:
            return f"<{name}> is too long: at most {value.length} characters are allowed."
        if sent := re.search(r"'([^']*)' (?:is not|has more|is less|is greater)", complaint):
            listed = f": {', '.join(value.codes)}" if 0 < len(value.codes) <= 8 else ""
            return f"<{name}> is {sent[1][:60]!r}, but must be {value.kind.wanted}{listed}."
    return f"<{name}>: {complaint}"


def _value_type(group: Group, name: str) -> Value | None:
    for element in group.elements:
        if isinstance(element.type, Group):
            if inner := _value_type(element.type, name):
                return inner
        elif element.name == name:
            return element.type
    return None
