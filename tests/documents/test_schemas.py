"""Our schemas against the mappings that they come from, and against the official ones."""

import re

import pytest
import xmlschema
from lxml import etree

from gateway.documents import mapping, xsd
from gateway.documents.read import read
from gateway.documents.write import write
from tests.support import oracle

CIM_FORMATS = [form for form in mapping.all_formats() if form.family == "cim"]


def test_the_shipped_schemas_are_what_the_mappings_give():
    shipped = {path.name: path.read_bytes() for path in (oracle.ROOT / "schemas").glob("*.xsd")}
    assert shipped == xsd.schemas(), "run `make schemas`"


XS = "{http://www.w3.org/2001/XMLSchema}"


class Declarations:
    """A schema file with what it imports, and each element's rules apart from type names."""

    def __init__(self, path):
        self.types = {}
        self.root = self._load(path).find(f"{XS}element")

    def _load(self, path):
        schema = etree.parse(str(path)).getroot()
        for other in schema.iterchildren(f"{XS}import", f"{XS}include"):
            self._load(path.with_name(other.get("schemaLocation")))
        for each in schema.iterchildren(f"{XS}simpleType", f"{XS}complexType"):
            self.types[each.get("name")] = each
        return schema

    def element(self, node):
        occurs = node.get("minOccurs", "1"), node.get("maxOccurs", "1")
        return node.get("name"), occurs, self.type(node.get("type"))

    def type(self, name):
        node = self.types.get(name.rpartition(":")[2]) if not re.match("xsd?:", name) else None
        if node is None:
            return {"base": name.rpartition(":")[2]}
        if (sequence := node.find(f"{XS}sequence")) is not None:
            return [self.element(child) for child in sequence.iterchildren(f"{XS}element")]
        if (extension := node.find(f".//{XS}extension")) is not None:
            attributes = [
                (each.get("name"), each.get("use", "optional"), self.type(each.get("type")))
                for each in extension.iterchildren(f"{XS}attribute")
            ]
            return self.type(extension.get("base")) | {"attributes": attributes}
        if (union := node.find(f"{XS}union")) is not None:
            members = [self.type(member) for member in union.get("memberTypes").split()]
            return members[0] | {"codes": set().union(*(each["codes"] for each in members))}
        restriction = node.find(f"{XS}restriction")
        rules = self.type(restriction.get("base"))
        for facet in restriction.iterchildren(etree.Element):
            kind = etree.QName(facet).localname
            if kind == "enumeration":
                rules.setdefault("codes", set()).add(facet.get("value"))
            elif kind != "annotation":
                rules[kind] = kind == "pattern" or facet.get("value")
        return rules


@pytest.mark.parametrize("form", CIM_FORMATS, ids=lambda form: form.schema_file)
def test_every_name_order_count_length_and_code_is_the_official_one(shared, form):
    ours = Declarations(oracle.ROOT / "schemas" / form.schema_file)
    official = Declarations(oracle.schema_files(oracle.OFFICIAL)[form.namespace])
    assert ours.element(ours.root) == official.element(official.root)


@pytest.mark.parametrize(
    ("tag", "texts"),
    [
        ("revisionNumber", ["0", "1", "01", "999", "1000", " 1"]),
        (
            "createdDateTime",
            ["2028-02-29T23:59:59Z", "2027-01-01T24:00:00Z", "2027-01-01T01:00:00"],
        ),
        ("start", [f"{year}-02-29T23:00Z" for year in (2000, 2027, 2028, 2100)]),
        ("start", [f"2027-{month:02}-{day}T23:00Z" for month in range(14) for day in (30, 31)]),
        ("start", ["2027-02-28T23:00:00Z", "2027-02-28T24:00Z", "2027-02-28T23:00+01:00"]),
    ],
)
def test_patterns_accept_what_the_official_ones_accept(shared, tag, texts):
    root = etree.parse(str(shared / "examples" / "bid-monthly.xml")).getroot()
    namespace = etree.QName(root).namespace
    for text in texts:
        root.find(f".//{{*}}{tag}").text = text
        ours = oracle.schema(oracle.ROOT / "schemas", namespace).validate(root)
        assert ours == oracle.schema(oracle.OFFICIAL, namespace).validate(root), text


def test_the_reference_examples_survive_a_round_trip_and_a_second_validator(shared):
    paths = sorted((shared / "examples").glob("*.xml"))
    assert paths
    for path in paths:
        reading = read(path.read_bytes())
        assert reading.faults == []
        written = write(reading.document)
        assert read(written).document == reading.document
        form = mapping.format_of(reading.document.kind, reading.document.version)
        xmlschema.XMLSchema(oracle.ROOT / "schemas" / form.schema_file).validate(written.decode())
