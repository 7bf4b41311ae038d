"""Bytes into an XML tree, whatever their encoding, with no entity expanded and nothing fetched."""

import codecs
import re
from contextlib import suppress

from lxml import etree

from gateway.files import evident_encoding
from gateway.market.findings import Code, Finding

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_DECLARED_ENCODING = re.compile(rb"\s*<\?xml\s[^>]*encoding\s*=\s*[\"']([\w.-]+)")
_CODE_PAGES = ("iso8859", "cp", "mac-", "koi8", "gb", "big5", "euc", "shift_jis")
_ARCHIVES = {b"PK\x03\x04": "a zip archive or a workbook", b"\x1f\x8b": "a gzip archive"}


def parse(content: bytes) -> tuple[etree._Element | None, Finding | None]:
    """The root element and, for a broken file, its fault. The root is then what was salvaged."""
    for mark, name in _ARCHIVES.items():
        if content.startswith(mark):
            return None, Finding(Code.UNREADABLE, f"The file is {name}. Send the plain XML file.")
    text, fault = _decode(content)
    if not text.strip():
        return None, Finding(Code.UNREADABLE, "The file is empty. Send it again.")
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    data = text.encode("utf-8", "replace")
    try:
        root = etree.fromstring(data, _parser(recover=False))
    except etree.XMLSyntaxError as error:
        cause = re.sub(r", line \d+, column \d+$", "", error.msg).strip()
        advice = "Check that it was written and sent in full."
        fault = Finding(
            Code.UNREADABLE, f"The file is not well-formed XML: {cause}. {advice}", error.lineno
        )
        with suppress(etree.XMLSyntaxError):
            return etree.fromstring(data, _parser(recover=True)), fault
        return None, fault
    dtd = root.getroottree().docinfo.internalDTD
    if (dtd is not None and dtd.entities()) or next(root.iter(etree.Entity), None) is not None:
        fault = Finding(Code.UNREADABLE, "The file uses XML entities. Write their values out.")
    return root, fault


def _parser(*, recover: bool) -> etree.XMLParser:
    return etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        recover=recover,
    )


def _decode(content: bytes) -> tuple[str, Finding | None]:
    """The bytes outrank the declaration, which .NET and editors often get wrong."""
    candidates = [evident_encoding(content) or "utf-8"]
    if declared := _DECLARED_ENCODING.match(content):
        with suppress(LookupError):
            name = codecs.lookup(declared[1].decode()).name
            if name.startswith(_CODE_PAGES):
                candidates.append(name)
    for encoding in candidates:
        with suppress(UnicodeDecodeError):
            return content.decode(encoding), None
    text = content.decode(candidates[0], "replace")
    line = text.count("\n", 0, text.index("\ufffd")) + 1
    advice = "Save it as UTF-8, or name its encoding in the XML declaration."
    return text, Finding(Code.UNREADABLE, f"The file is not {candidates[0]} text. {advice}", line)
