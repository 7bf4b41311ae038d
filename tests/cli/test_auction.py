"""`gateway auction create`."""

from tests.support.files import MARCH, A, bid, lot


def test_an_auction_that_cannot_be_held_is_refused(office, auction):
    terms = {"--direction": "AT-CH", "--period": "2027-04", "--offered": "10"}
    terms |= {"--opens": "2027-03-01T12:00", "--closes": "2027-03-08T12:00"}
    for name, change, code, words in [
        (MARCH, {}, 1, "already exists"),
        ("a/b", {}, 1, "up to 35"),
        ("X", {"--direction": "AT-SI"}, 1, "serves AT-CH, CH-AT"),
        ("X", {"--product": "peak"}, 1, "sells base"),
        ("X", {"--closes": "2027-03-01T12:00"}, 1, "later than --opens"),
        ("X", {"--closes": "2027-04-02T12:00"}, 1, "after delivery starts"),
        ("X", {"--opens": "2027-01-01", "--closes": "2027-01-02"}, 1, "has passed"),
        ("X", {"--period": "2027-03-28", "--offered": "1," * 23 + "1"}, 1, "23 hours"),
        ("X", {"--period": "2027-03-09", "--closes": "2027-03-08T14:30"}, 1, "no time to nominate"),
        ("X", {"--offered": "-5"}, 2, "whole MW"),
        ("X", {"--period": "March"}, 2, "not a period"),
    ]:
        options = [word for pair in (terms | change).items() for word in pair]
        result = office.call("auction", "create", name, *options)
        assert (result.code, words in result.err) == (code, True), result.err
    assert [(each["id"], each["status"]) for each in office.json("auction", "list")] == [
        (MARCH, "open")
    ]
    assert office.json("deadline", "list")[0]["due"] == "2027-02-15T11:00:00Z"


def test_an_auction_that_closes_after_its_first_gate_draws_an_alert(office):
    office.create(MARCH, "2027-03", 10, "2027-02-20", "2027-02-28T12:00", now="2027-02-20")
    assert "cannot use it" in office.json("alert", "list")[0]["text"]
    office.send(A, bid(A, lot("B1", 10, 1)))
    office.run("2027-02-28T12:00")
    assert office.news(A).one("RGT").series[0].mw == [0] * 24 + [10] * 719
