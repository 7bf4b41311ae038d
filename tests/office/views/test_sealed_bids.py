"""No command shows a bid before its gate."""

from tests.support.files import MARCH, A, B, E, bid, lot


def everything_shown(office):
    calls = [("auction", "list"), ("auction", "show", MARCH), ("message", "list"), ("rights",)]
    calls += [("outbox", "list"), ("alert", "list", "--all"), ("audit", "verify"), ("statement", A)]
    calls += [("message", "show", each["id"]) for each in office.json("message", "list")]
    calls += [(*call, "--json") for call in calls]
    calls += [("message", "show", each["id"], "--raw") for each in office.json("message", "list")]
    calls += [("outbox", "show", each["id"]) for each in office.json("outbox", "list")]
    return "".join(result.out + result.err for result in (office.call(*call) for call in calls))


def test_no_command_shows_a_bid_before_the_gate(office, auction):
    prices = ["71.31", "72.329", "73.37", "74.41", "75.43", "76.47"]
    office.drop(A, bid(A, lot("B1", 10, prices[0])))
    office.drop(A, bid(A, lot("B1", 10, prices[1]), name="REJECTED"))
    office.drop(A, bid(A, lot("B1", 10, prices[2]))[:-30])
    office.drop(A, bid(A, lot("B1", 10, prices[3], "MISTYPED"), name="X"))
    office.drop(E, bid(E, lot("B1", 10, prices[4])))
    office.drop(A, f"My bid is 10 MW at {prices[5]}")
    run = office.run()
    shown = run.out + run.err + everything_shown(office)
    assert [price for price in prices if price in shown] == []
    assert "sealed" in office.refused("message", "show", 1, "--raw")

    office.send(B, bid(B, lot("B1", 1, 1)))
    office.close_auction()
    shown = everything_shown(office)
    assert [price for price in prices if price in shown] == prices
    assert not any(A.encode() in reply.content for reply in office.news(B))


def test_a_bid_under_an_old_or_a_future_auction_id_stays_sealed(office, auction):
    office.create("APRIL", "2027-04", 100, "2027-02-08T12:00", "2027-02-20")
    office.close_auction()
    for name, period in ((auction, "2027-04"), ("NOT-YET", "2027-03-25")):
        office.send(A, bid(A, lot("B1", 5, "77.77", name, period), name=name, period=period))

    def sealed(now):
        office.send(B, "keeps the journal going", now)
        return [office.call("message", "show", n, "--raw").code == 1 for n in (1, 2)]

    assert sealed("2027-02-19") == [True, True]
    assert sealed("2027-03-24T23:00") == [False, True]
    assert sealed("2027-03-25T00:00") == [False, False]
