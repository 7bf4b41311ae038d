"""What a fault in our own code leaves behind."""

import pytest

from gateway.documents import pdf
from gateway.office.auctions import bidding
from tests.support.files import A, B, C, bid, lot


@pytest.mark.both_databases
def test_a_document_whose_handler_fails_is_set_aside_without_effect(bare_office, monkeypatch):
    office, store = bare_office, bidding._replace

    def fail_for_b(step, replaced, bids):
        store(step, replaced, bids)
        if bids[0].party == B:
            raise ValueError(f"price {bids[0].prices}")

    office.open_auction()
    monkeypatch.setattr(bidding, "_replace", fail_for_b)
    for party in (A, B, C):
        office.drop(party, bid(party, lot("B1", 10, "77.77")))
    assert "77.77" not in office.run().err
    office.close_auction()
    news = office.news(B)
    assert (news.tags, news.codes) == (["ACK", "PUB", "SPC"], ["A02", "A94"])
    assert office.awarded(A) == office.awarded(C) == [10]
    assert "set aside" in office.json("alert", "list")[0]["text"]
    office.do("audit", "replay")


def test_a_pdf_that_cannot_be_drawn_holds_up_no_document(office, auction, monkeypatch):
    office.bid(A, auction, (40, "2.00"))
    office.bid(B, auction, (40, "2.00"))
    office.bid(C, auction, (40, "1.00"))
    monkeypatch.setattr(pdf, "render", lambda *_: 1 / 0)
    office.close_auction()
    assert [office.news(party).tags for party in (A, B, C)] == [["INV", "PUB", "RES"]] * 3
    assert ["without its PDF" in each["text"] for each in office.json("alert", "list")] == [
        True
    ] * 3
