"""What an office's commands show of MW and money."""

from decimal import Decimal

from tests.simulation import times


def held(office, day):
    """The MW by slot of each holder and CAI on a day, without those that are all zero."""
    found = {}
    for right in office.json("rights", "--day", day):
        mw = [Decimal(slot["mw"]) for slot in right["held"]]
        slots = times.slots(day)
        if any(mw):
            width = len(slots) // len(mw)  # it shows hours unless the MW change within one
            found[right["holder"], right["cai"]] = {s: mw[n // width] for n, s in enumerate(slots)}
    return found


def open_amounts(office):
    return {each["id"]: Decimal(each["open"]) for each in office.json("invoice", "list")}


def statement(office, party):
    """The party's lines. `net` is negative for a credit."""
    lines = office.json("statement", party)
    return [line | {"net": Decimal(line["net"]), "party": party} for line in lines]


def total(lines, *kinds):
    return sum(line["net"] for line in lines if line["kind"] in kinds)
