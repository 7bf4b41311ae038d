"""Doing and undoing an order leaves the same MW and balances as never doing it."""

import random
from decimal import Decimal

import pytest

from tests.support.files import DAY, WAYS, A, B, C, rights, share

DAYS = (DAY, "2027-03-11")
CAUSES = ("security", "emergency", "force-majeure")


def an_order(dice, way, name):
    start, end = sorted(dice.sample(range(24), 2))
    when = ("--from", f"{DAY}T{start:02}:00", "--to", f"{dice.choice(DAYS)}T{end:02}:00")
    terms = ("--limit", dice.randrange(110), "--cause", dice.choice(CAUSES), "--order", name)
    return ("curtail", "--direction", way, *when, *terms)


def outcome(office):
    held = {}
    for party in (A, B, C):
        for day in DAYS:
            for right in office.json("rights", party, "--day", day):
                held[party, day, right["cai"]] = [hour["mw"] for hour in right["held"]]
    owed = {
        party: sum(Decimal(line["net"]) for line in office.json("statement", party))
        for party in (A, B, C)
    }
    return {key: mw for key, mw in held.items() if set(mw) != {"0"}}, owed


@pytest.mark.parametrize(("rulebook", "seed"), [("at-ch-2011", 2), ("at-si-2010", 1), ("fr-de", 0)])
def test_an_office_that_revokes_ends_like_its_twin(offices, tmp_path, rulebook, seed):
    dice, way = random.Random(f"{rulebook} {seed}"), WAYS[rulebook]
    office = offices(rulebook, any_size=True)
    price = "743.00" if rulebook in ("fr-de", "cz-sk-2005") else "2.00"
    cais = office.sell({A: 50, B: 37, C: 13}, way, price=price)
    office.do(*an_order(dice, way, "BEFORE"))
    transfer = share(A, cais[A], 3, to=B, direction=way)
    office.send(A, rights(A, "A21", transfer))
    twin = office.copy(tmp_path / "twin")

    office.do(*an_order(dice, way, "WRONG"))
    later = [an_order(dice, way, name) for name in ("AFTER", "AFTER", "BEFORE", "LAST")]
    for each in (office, twin):
        each.send(B, rights(B, "A20", transfer))
        for call in later:
            each.do(*call)
        each.do("invoice", "run")
    office.do("order", "revoke", "WRONG", "--reason", "A typing error")
    assert outcome(office) == outcome(twin)
