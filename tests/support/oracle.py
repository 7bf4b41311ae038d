"""The official schemas, where the reference folder is at hand."""

import re
from functools import cache
from pathlib import Path

from lxml import etree

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
OFFICIAL = SHARED / "standards" / "cim"
LEGACY = {
    "AcknowledgementDocument": ("acknowledgement", "acknowledgement-v5r0.xsd"),
    "AcknowledgementMessage": ("acknowledgement", None),
    "AllocationResultDocument": ("allocation", None),
    "AnomalyReport": ("anomaly", None),
    "BidDocument": ("bid", None),
    "CapacityDocument": ("capacity", "capacity-document-v4r0-02.xsd"),
    "ConfirmationReport": ("confirmation", "confirmation-xml.xsd"),
    "RightsDocument": ("rights", "rights-document.xsd"),
    "ScheduleDocument": ("schedule", None),
    "ScheduleMessage": ("schedule", "schedule-document-v3r1.xsd"),
    "StatusRequest": ("statusrequest", None),
    "StatusRequestDocument": ("statusrequest", None),
}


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


@cache
def schema_at(path):
    return etree.XMLSchema(file=str(path))


def legacy_schemas(root):
    """Ours for an ESS or ECAN document, and the official one or None."""
    name = etree.QName(root)
    number = ".".join(name.namespace.split(":")[-2:]) if name.namespace else None
    number = number or f"{root.get('DtdVersion')}.{root.get('DtdRelease')}"
    kind, official = LEGACY[name.localname]
    (ours,) = (ROOT / "schemas").glob(f"e*-{kind}-{number}.xsd")
    at_hand = official and not name.namespace and OFFICIAL.is_dir()
    return schema_at(ours), schema_at(OFFICIAL.parent / "legacy" / official) if at_hand else None


def assert_valid(content):
    """Against our schema and, where one is at hand, the official one."""
    root = etree.fromstring(content)
    namespace = etree.QName(root).namespace
    if etree.QName(root).localname in LEGACY:
        for each in filter(None, legacy_schemas(root)):
            each.assertValid(root)
        return
    schema(ROOT / "schemas", namespace).assertValid(root)
    if OFFICIAL.is_dir() and not namespace.startswith("urn:tieline:"):
        schema(OFFICIAL, namespace).assertValid(root)
