"""The Publication document, and the explanation of a result."""

import re

import pytest
from lxml import etree

from tests.support import oracle
from tests.support.files import APG, DAY, MARCH, A, B, C, D, E
from tests.support.replies import Reply


@pytest.fixture
def cleared(office, auction):
    office.bid(A, auction, (70, 5))
    office.bid(B, auction, (35, 4), (9, 1))
    office.bid(C, auction, (35, 4))
    assert "sealed" in office.refused("explain", auction)
    assert "no Publication" in office.refused("auction", "publication", auction)
    office.bid(D, auction, (10, "0.5"))
    office.close_auction()
    return office


@pytest.mark.article("at-ch-2011", "4")
def test_the_publication_has_the_totals_and_no_names(cleared):
    cleared.do("party", "add", E, "--name", "Not admitted")
    public = cleared.do("auction", "publication", MARCH).raw
    oracle.assert_valid(public)
    assert (b"EXAMPLE" in public, cleared.news(E)) == (False, [])
    for document in (
        Reply("_____PUB", public),
        cleared.news(D).one("PUB"),
        cleared.news(APG).one("PUB"),
    ):
        assert [(each["businessType"], each.mw) for each in document.series] == [
            ("A31", [100]),
            ("A43", [159]),
            ("B05", [100]),
        ]
        sold = document.series[2]
        counts = [
            sold[f"{n}Number_AttributeInstanceComponent.position"]
            for n in ("participant", "winnerParticipant")
        ]
        assert (sold["Period/Point/price.amount"], counts) == ("4.00", ["4", "3"])


def test_an_auction_without_bids_is_published_too(office):
    office.open_auction("D", DAY)
    office.close_auction(DAY)
    root = etree.fromstring(office.do("auction", "publication", "D").raw)
    assert root.findtext(".//{*}participantNumber_AttributeInstanceComponent.position") == "0"


def test_explain_gives_each_bid_its_reason_and_article(cleared):
    cleared.do(
        "party", "update", C, "--related-to", B
    )  # later changes do not alter the explanation
    lines = cleared.json("explain", MARCH)["merit_order"]
    assert [
        (x["participant"], x["total_mw"], x["awarded"], x["why"], x["article"]) for x in lines
    ] == [
        (A, 40, 40, "group-cap", "at-ch-2011, 5.6"),
        (B, 75, 35, "served", "at-ch-2011, annex 1"),
        (C, 110, 25, "marginal", "at-ch-2011, annex 1"),
        (B, 115, 0, "group-cap", "at-ch-2011, 5.6 and annex 1"),
        (D, 125, 0, "outbid", "at-ch-2011, annex 1"),
    ]
    text = cleared.do("explain", MARCH, "--party", C).out
    assert re.findall(r"11XEXAMPLE\S+", text) == [C]
    assert "70 MW were bid at this price for the last 60 MW; they go to the earliest" in text
    assert "no party" in cleared.refused("explain", MARCH, "--party", E)
    assert "last is 1" in cleared.refused("explain", MARCH, "--hour", 2)
