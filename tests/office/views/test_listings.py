"""Listing and showing auctions, rights and messages."""

from tests.support.files import A, B, E, schedule, series


def test_auctions_and_rights_are_listed_and_shown(office):
    cai = office.award({A: 10})[A]
    (listed,) = office.json("auction", "list")
    assert (listed["status"], listed["allocated"], listed["price"]) == ("cleared", [10], ["2.00"])
    bids = office.json("auction", "show", listed["id"])["bids"]
    assert [each["awarded"] for each in bids] == [[10], [0]]
    (right,) = office.json("rights", "--cai", cai)
    assert [(m["from"], m["to"], m["mw"]) for m in right["movements"]] == [("auction", A, "10")]
    for call in (["rights"], ["rights", "--cai", cai], ["rights", A, "--day", "2027-03-28"]):
        assert cai in office.do(*call).out
    assert office.do("rights", B).out == "No rights.\n"
    for call in (["auction", "show", "X"], ["rights", "--cai", "X"], ["statement", E]):
        assert "There is no" in office.refused(*call)
    assert "partly-accepted" in office.refused("message", "list", "--verdict", "good")


def test_a_message_is_shown_with_its_verdict_and_replies(office):
    cai = office.award({A: 10})[A]
    replies = office.send(A, schedule(A, series("S1", cai, 11)))
    (listed,) = office.json("message", "list", "--party", A, "--verdict", "rejected")
    shown = office.json("message", "show", listed["id"])
    assert [each["file"] for each in shown["replies"]] == [reply.name for reply in replies]
    assert [each["code"] for each in shown["findings"]] == ["A27"]
    assert office.do("outbox", "show", shown["replies"][0]["id"]).raw == replies[0].content
    assert "allowed at most 10 MW" in office.do("message", "show", listed["id"]).out
