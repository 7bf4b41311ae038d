"""Every way in which an invalid document departs from its format, in plain words.

libxml2 gives up on an element's content at its first fault. This walk goes on, so that a sender
learns of all faults at once. It never decides whether a document is valid.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from difflib import get_close_matches

from lxml import etree

from gateway.documents.mapping import Element, Format, Group, Value
from gateway.market.findings import Code, Finding

MOST = 100
_Placed = tuple[etree._Element, str, Element]
_DURATION = r"-?P(?=.)(\d+Y)?(\d+M)?(\d+D)?(T(?=.)(\d+H)?(\d+M)?(\d*\.?\d*S)?)?"


def faults(root: etree._Element, form: Format, *, codes: bool) -> Iterator[Finding]:
    """`codes` says whether our own code lists are the ones that count."""
    for node, text in _of_group(root, form.root, form.body, form, codes):
        yield Finding(Code.UNREADABLE, text, node.sourceline)


def wrong_value(name: str, text: str, value: Value) -> str:
    if value.length and len(text) > value.length:
        return f"<{name}> is too long: at most {value.length} characters are allowed."
    listed = f": {', '.join(value.codes)}" if 0 < len(value.codes) <= 8 else ""
    found = f"is {text[:60]!r}" if text.strip() else "is empty"
    return f"<{name}> {found}, but must be {value.kind.wanted}{listed}."


def _of_group(
    parent: etree._Element, title: str, group: Group, form: Format, codes: bool
) -> Iterator[tuple[etree._Element, str]]:
    placed: list[_Placed] = []
    strangers: list[tuple[etree._Element, str]] = []
    for child in parent.iterchildren(etree.Element):
        namespace, _, name = str(child.tag).removeprefix("{").rpartition("}")
        if name not in group.by_name:
            strangers += [(child, name)] if len(strangers) <= MOST else []
            continue
        if (namespace or None) != form.namespace:
            yield child, f"<{name}> must be in the namespace of <{form.root}>."
        placed.append((child, name, group.by_name[name]))

    absent = set(group.elements) - {element for *_, element in placed}
    for child, name in strangers:
        meant = get_close_matches(
            name[:80], [e.name for e in group.elements if e in absent], 1, 0.7
        )
        hint = f"it expects <{meant[0]}> here" if meant else "remove it"
        absent -= {group.by_name[each] for each in meant}
        yield child, f"<{name[:60]}> is not part of <{title}> in {form}; {hint}."
    yield from _disorder(placed, group, form)
    for place, element in enumerate(group.elements):
        if element.required and element in absent:
            later = (each for each in placed if each[2] in group.elements[place:])
            if following := next(later, None):
                text = f"{form} expects <{element.name}> before <{following[1]}>"
                yield following[0], f"<{element.name}> is missing: {text}."
            else:
                yield parent, f"<{title}> is incomplete: <{element.name}> is missing."

    for child, name, element in placed:
        if isinstance(element.type, Group):
            yield from _of_group(child, name, element.type, form, codes)
        else:
            yield from ((child, text) for text in _of_value(child, name, element.type, form, codes))


def _disorder(
    placed: Sequence[_Placed], group: Group, form: Format
) -> Iterator[tuple[etree._Element, str]]:
    """Repeats, and the fewest elements that have to move."""
    seen, single = set(), []
    for child, name, element in placed:
        if element in seen and not element.repeats:
            yield child, f"<{name}> stands more than once, but {form} allows one here."
        else:
            single.append((child, name, group.elements.index(element)))
        seen.add(element)
    staying = _longest_rising([place for *_, place in single])
    for number, (child, name, place) in enumerate(single):
        if number not in staying:
            before = [each.name for each in group.elements[:place] if each in seen]
            where = f"after <{before[-1]}>" if before else "first"
            yield child, f"<{name}> is out of place: {form} expects it {where}."


def _longest_rising(places: Sequence[int]) -> set[int]:
    """The indexes of a longest subsequence that never falls."""
    ends: list[int] = []
    previous = []
    for index, place in enumerate(places):
        length = bisect_right(ends, place, key=places.__getitem__)
        previous.append(ends[length - 1] if length else -1)
        ends[length : length + 1] = [index]
    found, index = set(), ends[-1] if ends else -1
    while index >= 0:
        found.add(index)
        index = previous[index]
    return found


def _of_value(
    node: etree._Element, name: str, value: Value, form: Format, codes: bool
) -> Iterator[str]:
    text = node.get("v") if form.legacy else node.text or ""
    if text is None:
        yield f'<{name}> needs its value in the attribute v, as in <{name} v="..."/>.'
    elif len(node):
        yield f"<{name}> holds other elements, but must be {value.kind.wanted}."
    elif not _fits(text, value, codes):
        yield wrong_value(name, text, value)
    if value.scheme == "required" and node.get("codingScheme") is None:
        yield f'<{name}> needs a valid codingScheme attribute; for an EIC it is "A01".'


def _fits(text: str, value: Value, codes: bool) -> bool:
    kind = value.kind
    text = text if kind.base == "string" else text.strip()
    if value.codes:
        return text in value.codes or not codes
    if pattern := _DURATION if kind.base == "duration" else kind.facets.get("pattern"):
        return bool(re.fullmatch(pattern, text))
    if kind.base == "dateTime":
        return bool(re.match(r"-?\d{4,}-\d\d-\d\dT\d\d:\d\d:\d\d", text))
    try:
        number = kind.read(text)
    except ValueError:
        return False
    if "maxInclusive" in kind.facets:
        return bool(1 <= number <= int(kind.facets["maxInclusive"]))
    return len(text) <= (value.length or len(text))
