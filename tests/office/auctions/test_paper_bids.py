"""Bids that come by fax, by letter or by hand, and that the operator enters."""

import sqlite3
from contextlib import closing

import pytest

from tests.support.files import DAY, A, B, C, D

WHY = ("--reason", "The system failed")


def journal(office):
    with closing(sqlite3.connect(office.home / "data" / "office.db")) as db:
        return [
            body for (body,) in db.execute("SELECT body FROM journal WHERE body LIKE '%EnterBids%'")
        ]


@pytest.mark.article("at-si-2010", "10")
@pytest.mark.sqlite
def test_eles_enters_one_faxed_bid_with_its_real_time_of_receipt(offices):
    office = offices("at-si-2010")
    office.open_auction("M", offered=30, direction="SI-AT")
    office.open_auction("OTHER", direction="AT-SI")
    office.bid(B, "M", (20, 2), now="2027-02-15T11:46")

    def fax(party, received, *more, auction="M"):
        return (
            "bid",
            "enter",
            auction,
            "--party",
            party,
            "--via",
            "fax",
            "--received",
            f"2027-02-15T{received}",
            *more,
        )

    one = ("--bid", "20@2")
    for call, words in [
        (fax(A, "11:45:01", *one), "due by 2027-02-15 11:45"),
        (fax(A, "11:59", *one), "lies in the future"),
        (fax(A, "11:00", *one, *one), "at most 1 bid"),
        (fax(A, "11:00", "--bid", "20@0"), "at least 0.01"),
        (fax(A, "11:00", *one, "--via", "letter"), "come by fax"),
        (fax(A, "11:00", *one, auction="OTHER"), "enters no bids"),
    ]:
        assert words in office.refused(*call)
    office.do(*fax(A, "11:45", *one, "--operator", "Night desk"))
    assert "only one counts" in office.refused(*fax(A, "11:00", *one))
    (topic, text), (of_refused_form, _) = sorted(office.notices(A))
    assert of_refused_form == "bids-refused"
    assert (topic, "20 MW at 2.00" in text) == ("bids-entered", True)
    copy = office.json("outbox", "list", "--party", A)[-1]["id"]
    assert "sealed" in office.refused("outbox", "show", copy)

    office.close_auction()
    bids = office.json("auction", "show", "M")["bids"]
    assert [(each["party"], each["awarded"], each["entered_by"]) for each in bids] == [
        (A, [20], "Night desk"),
        (B, [10], None),
    ]
    _refused, entry = journal(office)
    assert '"operator":"Night desk"' in entry
    assert '"received":"2027-02-15T10:45:00Z"' in entry


def test_a_refused_fax_gives_no_sealed_bid_away(offices):
    office = offices("at-si-2010", guarantee="50000")
    office.open_auction("D", DAY, 100, "SI-AT")
    office.bid(A, "D", (100, 17))
    fax = (
        "bid",
        "enter",
        "D",
        "--party",
        A,
        "--via",
        "fax",
        "--received",
        "2027-02-17T12:00",
        "--bid",
        "10@9",
    )
    entries = office.json("audit", "verify")["entries"]
    assert office.refused(*fax).splitlines() == [
        "Error: Bid 1: The party's guarantee and deposit do not cover it.",
        "Error: The attempt is in the journal, and the party is told.",
    ]
    assert office.json("audit", "verify")["entries"] == entries + 1
    ((topic, text),) = office.notices(A)
    assert (topic, "10 MW at 9.00" in text) == ("bids-refused", True)
    notice = office.json("outbox", "list", "--party", A)[-1]["id"]
    assert "sealed" in office.refused("outbox", "show", notice)
    office.do(*fax, "--hours", "9-10", "--all-or-nothing")
    office.close_auction(DAY)
    entered = next(
        each for each in office.json("auction", "show", "D")["bids"] if each["entered_by"]
    )
    assert (entered["mw"], entered["form"]) == ([0] * 8 + [10] * 2 + [0] * 14, "all-or-nothing")


@pytest.mark.article("cz-sk-2005", "3")
def test_cz_sk_envelopes_are_entered_between_the_gate_and_the_results(offices):
    office = offices("cz-sk-2005")
    office.open_auction("M", "2027-03", 50, "CZ-SK", "--results", "2027-02-15T16:00")
    office.bid(C, "M", (50, 99))

    def paper(verb, party, via, received, *more):
        return (
            "bid",
            verb,
            "M",
            "--party",
            party,
            "--via",
            via,
            "--received",
            f"2027-02-15T{received}",
            *more,
        )

    bids = ("--bid", "30@7", "--bid", "30@5")
    assert office.bid(D, "M", (1, 1), now="2027-02-15T13:00") == ["A02", "A57"]
    assert "due by" in office.refused(*paper("enter", A, "hand", "12:00:01", *bids))
    assert "--phoned" in office.refused(*paper("enter", B, "fax", "11:00", *bids))
    assert "limits" in office.refused(*paper("enter", C, "letter", "11:00", *bids))
    office.do(*paper("enter", A, "letter", "12:00", *bids))
    office.do(*paper("enter", B, "fax", "11:00", "--bid", "20@6", "--phoned"))
    office.do(*paper("withdraw", C, "hand", "12:00"))
    office.run("2027-02-15T16:00")
    assert office.result("M") == ([[20], [30], [0]], ["6.00"])
    assert "is cleared" in office.refused(*paper("enter", D, "hand", "11:00", *bids))


def test_a_form_from_before_a_postponement_is_void(offices):
    office = offices("cz-sk-2005")
    office.open_auction("M", direction="CZ-SK")
    office.do("auction", "postpone", "M", "--closes", "2027-02-17", *WHY, now="2027-02-10")
    form = ("bid", "enter", "M", "--party", A, "--via", "hand", "--bid", "1@1", "--received")
    assert "are void" in office.refused(*form, "2027-02-09")
    office.do(*form, "2027-02-10")


@pytest.mark.article("at-si-2010", "6", "10")
def test_a_faxed_daily_bid_has_a_price_for_each_hour_and_a_mistyped_one_is_struck(offices):
    office = offices("at-si-2010")
    office.open_auction("M", direction="SI-AT")

    def fax(auction, *more):
        route = ("--via", "fax", "--received", "2027-02-08T12:00")
        return "bid", "enter", auction, "--party", A, *route, *more

    assert "one MW value and one price" in office.refused(*fax("M", "--bid", "10@2,3"))
    office.create("D", DAY, 10, "2027-02-08T12:00", "2027-02-09T12:00", "SI-AT")
    office.bid(B, "D", (10, 3))
    assert "24 hours, but lists 3" in office.refused(*fax("D", "--bid", "10@2,4,5"))
    assert office.call(*fax("D", "--bid", "10@2,,5")).code == 2
    strike = ("bid", "strike", "D", *WHY, "--party")
    office.do(*fax("D", "--bid", "10@200"))
    assert "No form" in office.refused(*strike, B)
    office.do(*strike, A)
    assert "has struck" in office.told(A)
    office.do(*fax("D", "--bid", "10,10,4@2,4,5.50", "--hours", "2-4"))
    assert "10, 10, 4 MW at 2.00, 4.00, 5.50 in hours 2 to 4" in office.told(A)
    office.run("2027-02-09T12:00")
    assert office.held(A, office.cai(A, "D"))[:5] == [0, 0, 10, 4, 0]
    assert office.result("D")[1][:5] == ["0.00", "3.00", "4.00", "3.00", "0.00"]
    assert "is cleared" in office.refused(*strike, A)
