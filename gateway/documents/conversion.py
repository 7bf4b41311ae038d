"""Writing a sound document in another dialect, without a change to what it means."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from gateway.documents import checking, dialects, mapping
from gateway.documents.messages import Document, Kind
from gateway.documents.write import write
from gateway.errors import Refusal
from gateway.market.findings import Code

# A wrong EIC can be carried over as it is; any other fault would need a guess.
_HARMLESS = (Code.SENDER, Code.RECEIVER, Code.AREA, Code.PARTY)
_EFFECTIVE = (Kind.BID, Kind.CAPACITY, Kind.RIGHTS, Kind.SCHEDULE)


def is_sheet(content: bytes) -> bool:
    """By its bytes: a workbook, or text that does not begin like XML."""
    if content.startswith(b"PK\x03\x04"):
        return b"[Content_Types].xml" in content or b"mimetype" in content[:100]
    start = content[:1000].translate(None, b"\0\xef\xbb\xbf\xfe\xff").lstrip()
    return not start.startswith((b"<", b"\x1f\x8b"))


def sound(name: str, content: bytes) -> tuple[Document, list[str]]:
    """The document in a file, and what its reader should be warned of."""
    checked, *others = checking.check(name, content)
    if others:
        raise Refusal(f"{name} holds several files. Convert each by itself.")
    document, note = checked.reading.document, checked.reading.note
    if document is None or any(fault.code not in _HARMLESS for fault in checked.faults):
        raise Refusal("\n".join(f"{name}: {fault}" for fault in checked.faults))
    return document, [*map(str, checked.faults), *([note] if note else [])]


def version_named(target: str, kind: Kind) -> str:
    """`target` is a dialect, or a CIM version such as `cim-5.0`."""
    versions = mapping.versions(kind)
    if target.startswith("cim-") and target[4:5].isdigit() and target[4:] in versions:
        return target[4:]
    if target in mapping.DIALECTS:
        version = mapping.version_in(target, kind)
        if mapping.format_of(kind, version).legacy == (target != mapping.CIM):
            return version
    own = [f"cim-{version}" for version in versions if version[0].isdigit()]
    legacy = mapping.DIALECTS[1:] if len(own) < len(versions) else ()
    choices = ", ".join([mapping.CIM, *own, *legacy, "csv", "xlsx"])
    raise Refusal(f"A {kind} document cannot be written as {target}. Use one of {choices}.")


def to_xml(name: str, document: Document, target: str, now: datetime) -> bytes:
    """It is read back, and refused unless it is valid and means the same."""
    version = version_named(target, document.kind)
    document = replace(document, version=version, created=document.created or now)
    about = f"{name} cannot be written as {mapping.format_of(document.kind, version)}"
    try:
        content = write(dialects.fitted(document))
    except ValueError as error:
        raise Refusal(f"{about}: {error}.") from None
    (checked,) = checking.check(name, content, len(content))
    problems = [f.text for f in checked.faults if f.code not in _HARMLESS]
    if checked.reading.document and not problems:
        problems = list(_losses(document, checked.reading.document))
    if problems:
        raise Refusal("\n".join(f"{about}: {text}" for text in dict.fromkeys(problems)))
    return content


def _losses(before: Document, after: Document) -> Iterator[str]:
    pairs = [(before.id, after.id)]
    for old, new in zip(before.series, after.series, strict=True):
        pairs += [(old.id, new.id), (old.cai or "", new.cai or "")]
    if cut := [old for old, new in pairs if old != new]:
        yield f"the id {cut[0]!r} is too long for it."
    elif before.kind in _EFFECTIVE and dialects.meaning(before) != dialects.meaning(after):
        subject = before.subject not in (None, before.sender, after.subject)
        yield f"it has no place for {'the subject party' if subject else 'part of the content'}."
    elif before.kind is Kind.STATUS_REQUEST and not after.attributes:
        asked = [each for each in before.attributes if each.name.lower().endswith("documenttype")]
        if asked or any(each.name == "type" for each in before.attributes):
            yield "it cannot ask for one type of document."
