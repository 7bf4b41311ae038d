"""Generates `schemas/` from `mappings/`: `python -m gateway.documents.xsd`."""

from collections.abc import Iterator

from lxml import etree

from gateway import resources
from gateway.documents.mapping import Format, Group, Value, all_formats, value_types

_XS = "http://www.w3.org/2001/XMLSchema"
_CODES_FILE = "codes.xsd"


def schemas() -> dict[str, bytes]:
    """Every schema file's content, by name."""
    codes = etree.Element(f"{{{_XS}}}schema", nsmap={"xs": _XS})
    for value in value_types().values():
        if value.codes:
            _value_type(codes, value)
    roots = {_CODES_FILE: codes} | {form.schema_file: _schema(form) for form in all_formats()}
    for root in roots.values():
        root.addprevious(etree.Comment(" Generated from mappings/ by `make schemas`. "))
    return {
        name: etree.tostring(
            root.getroottree(), xml_declaration=True, encoding="UTF-8", pretty_print=True
        )
        for name, root in roots.items()
    }


def _add(parent: etree._Element, tag: str, /, **attributes: str) -> etree._Element:
    return etree.SubElement(parent, f"{{{_XS}}}{tag}", attributes)


def _schema(form: Format) -> etree._Element:
    schema = etree.Element(
        f"{{{_XS}}}schema",
        {"targetNamespace": form.namespace, "elementFormDefault": "qualified"},
        nsmap={None: form.namespace, "xs": _XS},
    )
    _add(schema, "include", schemaLocation=_CODES_FILE)
    _add(schema, "element", name=form.root, type=form.body.name)
    for used in {used.name: used for used in _types_in(form.body)}.values():
        if isinstance(used, Group):
            _group_type(schema, used)
        elif not used.codes:
            _value_type(schema, used)
    return schema


def _types_in(outer: Group | Value) -> Iterator[Group | Value]:
    yield outer
    if isinstance(outer, Group):
        for element in outer.elements:
            yield from _types_in(element.type)


def _group_type(schema: etree._Element, group: Group) -> None:
    sequence = _add(_add(schema, "complexType", name=group.name), "sequence")
    for element in group.elements:
        declaration = _add(sequence, "element", name=element.name, type=element.type.name)
        if not element.required:
            declaration.set("minOccurs", "0")
        if element.repeats:
            declaration.set("maxOccurs", "unbounded")


def _value_type(schema: etree._Element, value: Value) -> None:
    name = f"{value.name}Text" if value.scheme else value.name
    limits = _add(
        _add(schema, "simpleType", name=name), "restriction", base=f"xs:{value.kind.base}"
    )
    for facet, limit in value.kind.facets.items():
        _add(limits, facet, value=limit)
    if value.length:
        _add(limits, "maxLength", value=str(value.length))
    for code in value.codes:
        _add(limits, "enumeration", value=code)
    if value.scheme:
        content = _add(_add(schema, "complexType", name=value.name), "simpleContent")
        extension = _add(content, "extension", base=name)
        _add(extension, "attribute", name="codingScheme", type="CodingScheme", use=value.scheme)


if __name__ == "__main__":
    for stale in resources.SCHEMAS.glob("*.xsd"):
        stale.unlink()
    for file_name, schema_content in schemas().items():
        (resources.SCHEMAS / file_name).write_bytes(schema_content)
