"""A bid that names an auction which is over may still give away one that is sealed."""

from tests.support.files import MARCH, A, B, C

AGAIN = "AT-CH-M-BASE-------270301-02"


def last_message(office):
    return office.json("message", "list")[-1]["id"]


def test_bids_under_the_old_id_are_sealed_until_the_gate_of_the_repeat(office, auction):
    assert office.bid(A, MARCH, (5, "2.00")) == ["A01"]
    published = last_message(office)
    office.close_auction()
    assert "A57" in office.bid(B, MARCH, (5, "65.43"))
    late = last_message(office)
    assert "65.43" in office.do("message", "show", late, "--raw").out

    office.do("auction", "repeat", MARCH, "--closes", "2027-02-18T12:00", "--reason", "A fault")
    office.bid(A, MARCH, (5, "76.54"))
    same_document = last_message(office)
    office.bid(C, MARCH, (5, "87.65"))
    for number in (late, same_document, last_message(office)):
        assert AGAIN in office.refused("message", "show", number, "--raw")
    reply = office.json("message", "show", same_document)["replies"][0]["id"]
    assert "sealed" in office.refused("outbox", "show", reply)
    assert "2.00" in office.do("message", "show", published, "--raw").out

    office.run("2027-02-18T12:00")
    assert "76.54" in office.do("message", "show", same_document, "--raw").out


def test_a_bid_with_last_months_id_is_sealed_until_this_months_gate(office, auction):
    office.close_auction()
    office.open_auction("APRIL", "2027-04")
    assert "A57" in office.bid(A, MARCH, (5, "76.54"))
    assert "APRIL" in office.refused("message", "show", last_message(office), "--raw")
    office.close_auction("2027-04")
    assert "76.54" in office.do("message", "show", last_message(office), "--raw").out
