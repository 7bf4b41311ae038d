"""Several borders in one office, and a sixth border in TOML alone."""

import json
import re

import pytest

from tests.support import oracle
from tests.support.files import WAYS, A, B, C, D, bid, capacity, lot, rights, series, share
from tests.support.office import gateway


@pytest.mark.article("fr-de", "1.01")
def test_one_office_serves_four_borders_with_one_rulebook_each(offices, tmp_path):
    shipped = [each["name"] for each in json.loads(gateway("rulebook", "list", "--json").out)]
    assert shipped == sorted([*WAYS, "at-ch-2026", "cable-example"])
    both = ["--rulebook", "at-ch-2011", "--rulebook", "at-ch-har"]
    assert "same border" in gateway("init", tmp_path / "x", "--eic", A, *both).err

    names = list(WAYS)[:4]
    office = offices(*names)
    assert sum(party["role"] == "tso" for party in office.json("party", "list")) == 8
    for name in names:
        office.open_auction(name, offered=15, direction=WAYS[name])
    for party, price in ((A, 3), (B, 2)):
        lots = [
            lot(f"{name}{n}", 1, price, name, direction=WAYS[name])
            for name in names
            for n in range(10)
        ]
        assert office.send(party, bid(party, *lots)).codes == ["A01"]
    office.close_auction()
    invoices = {(each["auction"], each["party"]): each for each in office.json("invoice", "list")}
    assert {
        key: (each["id"][:2], each["net"], each["vat"], each["due"])
        for key, each in invoices.items()
        if key[1] == A
    } == {
        ("at-ch-2011", A): ("AT", "14860.00", "2972.00", "2027-02-23"),  # 10 MW x 743 h x 2
        ("at-si-2010", A): ("AT", "14860.00", "2972.00", "2027-02-22"),
        ("fr-de", A): ("DE", "20.00", "3.80", "2027-03-01"),  # per MW for the month
        ("cz-sk-2005", A): ("SK", "30.00", "6.90", "2027-02-22"),  # the 20th is a Saturday
    }
    assert {key[0] for key in invoices if key[1] == B} == {"at-ch-2011", "at-si-2010"}


def test_a_sixth_border_needs_only_the_how_tos_file(offices, tmp_path):
    page = (oracle.ROOT / "docs/operator/how-to/add-a-border.md").read_text()
    rulebook, vat = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    office = offices("at-ch-2011")
    (office.rulebook.parent / "hu-rs.toml").write_text(rulebook)
    office.edit(office.config, '["at-ch-2011"]', '["at-ch-2011", "hu-rs"]')
    assert "vat has no rate for HU" in office.refused("run", "--once")
    office.config.write_text(f"{office.config.read_text()}\n{vat}")
    north, south = re.findall(r'tso = "(.*)"', rulebook)

    office.open_auction("M", offered=100, direction="HU-RS")
    assert office.bid(A, "M", (51, 9)) == ["A02", "A59"]  # at most half the offer
    for party, mw, price in ((A, 50, 9), (B, 45, 4), (C, 30, 4), (D, 10, 1)):
        assert office.bid(party, "M", (mw, price)) == ["A01"]
    office.close_auction()
    assert office.result("M") == ([[50], [30], [20], [0]], ["4.00"])
    assert office.json("invoice", "list")[0]["gross"] == "188722.00"  # 50 x 743 x 4, and 27 %

    cai = office.cai(A, "M")
    notice = rights(A, "A21", share(A, cai, 20, to=D, direction="HU-RS"))
    assert office.send(A, notice).codes == ["A01"]
    assert office.send(north, capacity(north, {"HU-RS": 120})).codes == ["A01"]
    for tso, mw in ((north, 20), (south, 15)):
        assert office.nominate(D, series("S", cai, mw, direction="HU-RS"), to=tso) == ["A01"]
    office.run("2027-03-09T08:30")
    assert office.netted(south).net("HU-RS") == [15] * 24
    assert office.specification(B, "HU-RS-D-DAILYPRODU-270310-01").mw == [105] * 24
