"""A typed message into bytes. The same message always gives the same bytes."""

from lxml import etree

from gateway.documents.mapping import Group, Value, format_of
from gateway.documents.messages import Document

_EIC_SCHEME = "A01"


def write(document: Document) -> bytes:
    form = format_of(document.kind, document.version)
    root = etree.Element(f"{{{form.namespace}}}{form.root}", nsmap={None: form.namespace})
    _fill(root, form.body, document, form.namespace)
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _fill(parent: etree._Element, group: Group, source: object, namespace: str) -> None:
    for element in group.elements:
        value = getattr(source, element.field) if element.field else None
        if value is None or (value == "" and not element.required):
            value = element.default
        items = () if value is None else value if element.repeats else (value,)
        if element.required and not items:
            raise ValueError(f"<{element.name}> is required in {group.name}")
        for item in items:
            child = etree.SubElement(parent, f"{{{namespace}}}{element.name}")
            if isinstance(element.type, Value):
                # Cut to length, so that a reply stays valid whatever it echoes.
                child.text = element.type.kind.write(item)[: element.type.length]
                if element.type.scheme:
                    child.set("codingScheme", _EIC_SCHEME)
            else:
                _fill(child, element.type, item, namespace)
