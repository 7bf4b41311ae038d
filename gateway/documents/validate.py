"""Schema validation, with libxml2's complaints put into plain words."""

import re
import threading
from contextlib import suppress
from functools import cache
from itertools import islice
from pathlib import Path

from lxml import etree

from gateway import resources
from gateway.documents import parse, structure
from gateway.documents.mapping import Format, Group, Value, all_formats
from gateway.market.findings import Code, Finding

_MAX_FAULTS = structure.MOST
_LARGE = 200_000
_TIMES = ("date", "dateTime", "duration")


class _Schemas(threading.local):
    """One set for each thread: a shared error log would show one bidder's values to another."""

    def __init__(self) -> None:
        self.by_path: dict[Path, etree.XMLSchema] = {}


_schemas = _Schemas()


def validate(
    root: etree._Element, form: Format, official: Path | None = None, size: int = 0
) -> list[Finding]:
    """Against the schema in the folder `official` if it has one for this version, else ours."""
    path = _official(official, form) if official else None
    schema = _load(path or resources.SCHEMAS / form.schema_file)
    complaints = _complaints(root, schema, size)
    if complaints and _trim_times(root, form):
        complaints = _complaints(root, schema, size)
    if not complaints:
        return []
    found = list(islice(structure.faults(root, form, codes=path is None), _MAX_FAULTS + 1))
    explained = {fault.line for fault in found}
    for line, message in complaints:
        of_structure = "not expected" in message or "Missing child" in message
        if not (explained and (line in explained or of_structure or not line)):
            found.append(Finding(Code.UNREADABLE, _explain(message, form), line or None))
    found = sorted(dict.fromkeys(found), key=lambda fault: fault.line or 0)
    more = Finding(Code.UNREADABLE, "More faults follow. Mend these first.")
    return found if len(found) <= _MAX_FAULTS else [*found[:_MAX_FAULTS], more]


def _trim_times(root: etree._Element, form: Format) -> bool:
    """XML Schema allows spaces around a time or a duration, which libxml2 refuses."""
    groups = (each for each in form.body.types() if isinstance(each, Group))
    tags = {
        f"{{*}}{name}"
        for group in groups
        for name, element in group.by_name.items()
        if isinstance(element.type, Value) and element.type.kind.base in _TIMES
    }
    trimmed = False
    for node in root.iter(tags):
        text = (node.get("v") if form.legacy else node.text) or ""
        if text != (bare := text.strip(" \t\r\n")):
            trimmed = True
            if form.legacy:
                node.set("v", bare)
            else:
                node.text = bare
    return trimmed


def _complaints(root: etree._Element, schema: etree.XMLSchema, size: int) -> list[tuple[int, str]]:
    """On a tree, each complaint costs a walk over its siblings. A large one is thus streamed."""
    if size < _LARGE:
        log = None if schema.validate(root) else schema.error_log
    else:
        parser = parse.parser(schema=schema, target=parse.Nowhere())
        text = etree.tostring(root)
        with suppress(etree.XMLSyntaxError):
            for start in range(0, len(text), _LARGE):
                if len(parser.feed_error_log) < _MAX_FAULTS:
                    parser.feed(text[start : start + _LARGE])
            if not len(parser.feed_error_log):
                parser.close()
        log = parser.feed_error_log
    lines = size < _LARGE
    return [(each.line if lines else 0, each.message) for each in islice(log or (), _MAX_FAULTS)]


def _official(folder: Path, form: Format) -> Path | None:
    """ETSO's schemas do not say which version they are, so only those with a namespace count."""
    return _index(folder).get(form.namespace) if form.namespace else None


def check_folder(official: Path) -> None:
    """OSError says why a folder of official schemas cannot be used."""
    for form in all_formats():
        if path := _official(official, form):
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
        return f"<{name}> is out of place: {form} {wanted}."
    if "Missing child" in complaint:
        return f"<{name}> is incomplete: {choices} is missing."
    if "'codingScheme' is required" in complaint or attribute == "codingScheme":
        return f'<{name}> needs a valid codingScheme attribute; for an EIC it is "A01".'
    if "is not allowed" in complaint and attribute:
        return f"<{name}> has the attribute {attribute[:60]}, which {form} does not know."
    if "is required but missing" in complaint:
        return f"<{name}> needs the attribute {complaint.split(chr(39))[1]}."
    if "Character content" in complaint:
        return f"<{name}> holds text or spaces where {form} allows none."
    value = _value_type(form.body, name)
    sent = re.search(r"'([^']*)' (?:is not|has more|is less|is greater)", complaint)
    if value and sent and attribute in (None, "v"):
        return structure.wrong_value(name, sent[1], value)
    return f"<{name}>: {complaint[:300]}"


def _value_type(group: Group, name: str) -> Value | None:
    for element in group.elements:
        if isinstance(element.type, Group):
            if inner := _value_type(element.type, name):
                return inner
        elif name in element.names:
            return element.type
    return None
