"""A valid document of any format with every element in it, and seeded ways to spoil one."""

import copy

from lxml import etree

from gateway.documents.mapping import Group
from tests.support.files import A

START, END = "2027-03-09T23:00Z", "2027-03-10T00:00Z"
_TEXTS = {
    "PartyId": A,
    "AreaId": "10YAT-APG------L",
    "Minute": START,
    "Span": f"{START}/{END}",
    "Second": "2027-03-09T07:00:00Z",
    "DateTime": "2027-03-09T07:00:00Z",
    "Date": "2027-03-09",
    "Duration": "PT60M",
}
ODD_VALUES = (
    *("", " ", "0", "1", "01", "-1", "+1", "999", "1000", "999999", "1000000", "1.5", "1,5", "1e3"),
    *(".5", "5.", "NaN", "1" * 18, "A01", "A02", "A17", "A29", "B35", "C14", "Z02", "a01", "EUR"),
    *(
        "MAW",
        "x" * 16,
        "x" * 17,
        "x" * 19,
        "x" * 36,
        "x" * 61,
        "x" * 151,
        "x" * 513,
        "<&\"'>",
        "März",
    ),
    *("PT15M", "P1M", "PT", "PT0M", "-PT60M", START, "2027-02-29T23:00Z", f"{END}/{START}"),
    *(f"{START}/2027-13-01T00:00Z", "2027-03-09T07:00:00", "2027-03-09T07:00:00+01:00", "٣"),
    *("0001-01-01T00:00:00Z", "9999-12-31T23:59:59Z", "2199-12-31T23:00Z", "0" * 5000 + "1"),
)


def specimen(form):
    marks = dict(zip(("DtdVersion", "DtdRelease"), form.number.split("."), strict=True))
    prefix = f"{{{form.namespace}}}" if form.namespace else ""
    root = etree.Element(prefix + form.root, {} if form.namespace else marks)

    def fill(parent, group):
        for element in group.elements:
            node = etree.SubElement(parent, prefix + element.name)
            if isinstance(element.type, Group):
                fill(node, element.type)
                continue
            text = next(iter(element.type.codes), None) or _TEXTS.get(element.type.name, "1")
            if form.legacy:
                node.set("v", text)
            else:
                node.text = END if element.name == "end" else text
            if element.type.scheme:
                node.set("codingScheme", "A01")

    fill(root, form.body)
    return root


def mutated(root, chance):
    """A copy with one change."""
    root = copy.deepcopy(root)
    node = chance.choice(list(root.iter(etree.Element))[1:])
    parent, change = node.getparent(), chance.randrange(11)
    if change == 0:
        parent.remove(node)
    elif change == 1:
        node.addnext(copy.deepcopy(node))
    elif change == 2:
        parent.insert(chance.randrange(len(parent)), node)
    elif change == 3:
        node.tag = chance.choice(
            [f"{node.tag}x", chance.choice(list(root.iter(etree.Element))).tag]
        )
    elif change == 4:
        name = chance.choice(["codingScheme", "v", "unit"])
        chance.choice([root, node]).set(name, chance.choice(["A01", "A03", "NCY", "X"]))
    elif change == 5:
        holder = chance.choice([root, node, node])
        holder.attrib.pop(chance.choice([*holder.attrib, "none"]), None)
    elif change == 6:
        node.append(copy.deepcopy(chance.choice(list(parent))))
    elif "v" in node.attrib:
        node.set("v", chance.choice(ODD_VALUES))
    else:
        node.text = chance.choice(ODD_VALUES)
    return root
