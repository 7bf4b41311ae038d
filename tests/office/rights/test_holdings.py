"""When a right can be used."""

import pytest

from tests.support.files import A, bid, lot, schedule, series


@pytest.mark.article("at-ch-2011", "1", "5.2")
def test_a_right_is_usable_only_once_its_invoice_is_settled(office):
    nomination = schedule(A, series("S1", office.award({A: 10}, pay=False)[A], 10))
    (invoice,) = office.json("invoice", "list")
    assert invoice["gross"] == "17832.00"
    office.do("payment", "record", invoice["id"], "--amount", "17831.99")
    assert office.json("invoice", "list")[0]["open"] == "0.01"
    assert office.news(A) == []
    refusal = office.send(A, nomination).one("ACK")
    assert refusal.codes == ["A02", "A27"]
    assert "invoice is paid" in refusal.explanation

    for amount in ("0.02", "0"):
        assert "0.01 EUR is open" in office.refused(
            "payment", "record", invoice["id"], "--amount", amount
        )
    assert office.call("payment", "record", invoice["id"], "--amount", "0.001").code == 2
    assert "no invoice" in office.refused("payment", "record", "AT-1")
    office.do("payment", "record", invoice["id"])
    assert "already paid" in office.refused("payment", "record", invoice["id"])
    assert office.news(A).tags == ["RGT"]
    assert office.send(A, nomination).codes == ["A01"]
    assert office.amounts(A, "capacity") == ["14860.00"]


def test_at_price_zero_there_is_no_invoice_and_the_right_is_usable(office, auction):
    office.send(A, bid(A, lot("B1", 100, "9.99")))
    office.close_auction()
    assert office.news(A).tags == ["PUB", "RES", "RGT"]
    assert office.json("invoice", "list") == office.json("statement", A) == []
