"""The official schemas, where the reference folder is at hand."""

import re
from functools import cache
from pathlib import Path

from lxml import etree

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
OFFICIAL = SHARED / "standards" / "cim"


@cache
def schema_files(folder):
    found = (
        (re.search(rb'targetNamespace="([^"]+)"', path.read_bytes()), path)
        for path in folder.glob("*.xsd")
    )
    return {match[1].decode(): path for match, path in found if match}


@cache
def schema(folder, namespace):
    return etree.XMLSchema(file=str(schema_files(folder)[namespace]))


def assert_valid(content):
    """Against our schema and, for all but our own invoice, the official one."""
    root = etree.fromstring(content)
    namespace = etree.QName(root).namespace
    schema(ROOT / "schemas", namespace).assertValid(root)
    if OFFICIAL.is_dir() and not namespace.startswith("urn:tieline:"):
        schema(OFFICIAL, namespace).assertValid(root)
