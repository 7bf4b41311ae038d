"""Bytes into an XML tree, whatever their encoding, with no entity expanded and nothing fetched."""

import codecs
import re
from contextlib import suppress
from typing import Any, NamedTuple

from lxml import etree

from gateway.documents import limits
from gateway.files import evident_encoding
from gateway.market.findings import Code, Finding

_LEAD = r"(?:[\s\ufeff]|<!--.{0,2000}?-->|<\?xml-[^>]*\?>){0,200}+"
_DECLARATION = re.compile(rf"{_LEAD}<\?xml\s[^>]*\?>", re.DOTALL)
_DECLARED_ENCODING = re.compile(rb"<\?xml\s[^>]*encoding\s*=\s*[\"']([\w.-]+)")
_REFERENCE = re.compile(r"&(?!#|(?:amp|lt|gt|quot|apos);)[\w.:-]+;")
_CODE_PAGES = ("iso8859", "cp", "mac-", "koi8", "gb", "big5", "euc", "shift_jis")
_SALVAGED = 1_000_000
_NO_ENTITIES = "The file uses XML entities. Write their values out."
_AS_XML = "Send the XML file, plain or as gzip or zip"
_OTHER_FILES = {
    b"PK\x03\x04": "a workbook or an empty zip. `gateway convert` turns a workbook into XML",
    b"PK\x05\x06": "an empty zip archive",
    b"\x1f\x8b": f"a gzip archive. {_AS_XML}",
    b"\xd0\xcf\x11\xe0": "an old Office file. Save it as .xlsx, for `gateway convert`",
    b"%PDF": f"a PDF. {_AS_XML}",
    b"7z\xbc\xaf": f"a 7-Zip archive. {_AS_XML}",
    b"Rar!": f"a RAR archive. {_AS_XML}",
}


class Parsed(NamedTuple):
    """With a `fault`, `root` is what was salvaged. `guess` tells of an assumed code page."""

    root: etree._Element | None
    fault: Finding | None = None
    guess: str | None = None
    size: int = 0


def parse(content: bytes) -> Parsed:
    for mark, name in _OTHER_FILES.items():
        if content.startswith(mark):
            return Parsed(None, Finding(Code.UNREADABLE, f"The file is {name}."))
    text, fault, guess = _decode(content)
    text = text.rstrip("\0\x1a")  # padding, and DOS's mark for the end
    if not text or text.isspace():
        return Parsed(None, Finding(Code.UNREADABLE, "The file is empty. Send it again."))
    if beyond := limits.of_text(text):
        return Parsed(None, beyond)
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    if "<!ENTITY" in text:  # libxml2 would expand one in an attribute
        text = _REFERENCE.sub("&undeclared;", text)
    data = text.encode("utf-8", "replace")
    del text
    try:
        if len(data) > _SALVAGED:  # a broken file then costs no tree
            etree.fromstring(data, parser(target=Nowhere()))
        # Beyond this many lines, libxml2 needs the text between elements to tell their line.
        root = etree.fromstring(data, parser(remove_blank_text=data.count(b"\n") < 65_000))
    except etree.XMLSyntaxError as error:
        fault = fault or Finding(Code.UNREADABLE, _explain(error.msg), error.lineno)
        with suppress(etree.XMLSyntaxError):
            return Parsed(etree.fromstring(data[:_SALVAGED], parser(recover=True)), fault)
        return Parsed(None, fault)
    dtd = root.getroottree().docinfo.internalDTD
    if dtd is not None and (dtd.entities() or _refers_to_entity(data)):
        fault = Finding(Code.UNREADABLE, _NO_ENTITIES)
    return Parsed(root, fault, guess, len(data))


def _refers_to_entity(data: bytes) -> bool:
    """Beside a DOCTYPE an unknown entity is no error to libxml2, which drops it from a value."""
    if b"&" not in data:
        return False
    again = parser()
    etree.fromstring(data, again)
    return any("Entity '" in entry.message for entry in again.error_log)


class Nowhere:
    """A parser's target that keeps nothing."""

    def close(self) -> None:
        return None


def parser(**options: Any) -> etree.XMLParser:
    made: etree.XMLParser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        **options,
    )
    return made


def _explain(message: str) -> str:
    cause = re.sub(r", line \d+, column \d+$", "", message).strip()
    if "Excessive depth" in cause:
        return f"The file nests its elements more than {limits.DEPTH} deep, which is the limit."
    if cause.startswith("Entity '") or "entity amplification" in cause:
        return _NO_ENTITIES
    if cause.startswith("Start tag expected"):
        advice = "`gateway convert` turns a sheet into XML."
    else:
        advice = "Check that it was written and sent in full."
    return f"The file is not well-formed XML: {cause[:300]}. {advice}"


def _decode(content: bytes) -> tuple[str, Finding | None, str | None]:
    """The bytes outrank the declaration, which .NET and editors often get wrong.

    Numbers, codes and times are ASCII, so an assumed code page can only touch ids and free text.
    """
    evident = evident_encoding(content)
    with suppress(UnicodeDecodeError):
        return content.decode(evident or "utf-8"), None, None
    if evident not in (None, "utf-8-sig"):
        text = f"The file starts as {evident} text, but is not. Save it again as UTF-8."
        return content.decode(evident, "replace"), Finding(Code.UNREADABLE, text), None
    content = content.removeprefix(codecs.BOM_UTF8)
    if declared := _DECLARED_ENCODING.search(content[:5000]):
        with suppress(LookupError, UnicodeDecodeError):
            name = codecs.lookup(declared[1].decode()).name
            if name.startswith(_CODE_PAGES):
                return content.decode(name), None, None
    guess = (
        "The file is not in the encoding that it declares; its accents are read as Windows-1252."
    )
    return content.decode("cp1252", "replace"), None, guess
