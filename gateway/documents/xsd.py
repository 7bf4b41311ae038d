"""Generates `schemas/` from `mappings/`: `python -m gateway.documents.xsd`."""

from lxml import etree

from gateway import resources
from gateway.documents.mapping import Format, Group, Value, all_formats, value_types

_XS = "http://www.w3.org/2001/XMLSchema"
_CODES_FILES = {False: "codes.xsd", True: "etso-codes.xsd"}


def schemas() -> dict[str, bytes]:
    """Every schema file's content, by name."""
    roots = {form.schema_file: _schema(form) for form in all_formats()}
    for legacy, name in _CODES_FILES.items():
        roots[name] = etree.Element(f"{{{_XS}}}schema", nsmap={"xs": _XS})
        for value in value_types(legacy=legacy).values():
            if value.codes:
                _simple_type(roots[name], value.name, value)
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
    target = {"targetNamespace": form.namespace} if form.namespace else {}
    own: dict[str | None, str] = {None: form.namespace} if form.namespace else {}
    schema = etree.Element(
        f"{{{_XS}}}schema",
        target | {"elementFormDefault": "qualified"},
        nsmap=own | {"xs": _XS},
    )
    _add(schema, "include", schemaLocation=_CODES_FILES[form.legacy])
    _add(schema, "element", name=form.root, type=form.body.name)
    for used in {used.name: used for used in form.body.types()}.values():
        if isinstance(used, Group):
            declared = _group_type(schema, used, form)
            for name in ("DtdVersion", "DtdRelease") if form.legacy and used is form.body else ():
                use = "optional" if form.namespace else "required"
                _add(declared, "attribute", name=name, type="xs:string", use=use)
        elif form.legacy:
            _attribute_type(schema, used)
        elif not used.codes:
            _text_type(schema, used)
    return schema


def _group_type(schema: etree._Element, group: Group, form: Format) -> etree._Element:
    declared = _add(schema, "complexType", name=group.name)
    sequence = _add(declared, "sequence")
    for element in group.elements:
        wrapped = form.legacy and isinstance(element.type, Value)
        kind = f"{element.type.name}Element" if wrapped else element.type.name
        parent = _add(sequence, "choice") if len(element.names) > 1 else sequence
        for name in element.names:
            _add(parent, "element", name=name, type=kind)
        if not element.required:
            sequence[-1].set("minOccurs", "0")
        if element.repeats:
            sequence[-1].set("maxOccurs", "unbounded")
    return declared


def _simple_type(schema: etree._Element, name: str, value: Value) -> None:
    limits = _add(
        _add(schema, "simpleType", name=name), "restriction", base=f"xs:{value.kind.base}"
    )
    for facet, limit in value.kind.facets.items():
        _add(limits, facet, value=limit)
    if value.length:
        _add(limits, "maxLength", value=str(value.length))
    for code in value.codes:
        _add(limits, "enumeration", value=code)


def _text_type(schema: etree._Element, value: Value) -> None:
    name = f"{value.name}Text" if value.scheme else value.name
    _simple_type(schema, name, value)
    if value.scheme:
        content = _add(_add(schema, "complexType", name=value.name), "simpleContent")
        extension = _add(content, "extension", base=name)
        _add(extension, "attribute", name="codingScheme", type="CodingScheme", use=value.scheme)


def _attribute_type(schema: etree._Element, value: Value) -> None:
    if not value.codes:
        _simple_type(schema, value.name, value)
    declared = _add(schema, "complexType", name=f"{value.name}Element")
    _add(declared, "attribute", name="v", type=value.name, use="required")
    if value.scheme:
        _add(declared, "attribute", name="codingScheme", type="CodingScheme", use=value.scheme)


if __name__ == "__main__":
    for stale in resources.SCHEMAS.glob("*.xsd"):
        stale.unlink()
    for file_name, schema_content in schemas().items():
        (resources.SCHEMAS / file_name).write_bytes(schema_content)
