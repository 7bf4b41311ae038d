"""Each limit refuses what is beyond it, and says so."""

import gzip
from datetime import timedelta

import pytest

from gateway.documents.checking import check
from tests.support import files
from tests.support.files import A, bid, lot, schedule, series
from tests.support.legacy import translated

BID = bid(A, lot("B1", 1, 1))
START = files.span("2027")[0]


def ntc(days):
    """A few bytes that stand for a point in every minute."""
    span = START, START + timedelta(days=days)
    return files.capacity(files.APG, {"AT-CH": {1: 5}}, span).replace("PT60M", "PT1M").encode()


def laughs():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    text = translated(BID, "ecan-4.0").replace('"B1"', '"&e9;"')
    return f'<!DOCTYPE a [<!ENTITY e0 "ha">{entities}]>{text}'.encode()


BEYOND = {
    "larger than 20 MB": lambda: b" " * 20_000_001,
    "larger than 20 MB.": lambda: gzip.compress(b" " * 20_000_001, 1),
    "larger than 60 MB": lambda: files.zipped({f"{n}": b" " * 16_000_000 for n in range(4)}),
    "more than 1000 files": lambda: files.zipped({f"{n}.xml": "" for n in range(1001)}),
    "more than 2 times": lambda: gzip.compress(gzip.compress(gzip.compress(BID.encode()))),
    "more than 256 deep": lambda: BID.replace("BID-1", "<a>" * 300 + "</a>" * 300).encode(),
    "10,000 series": lambda: bid(A, "<Bid_TimeSeries/>" * 10_001).encode(),
    "10,000 series,": lambda: bid(A, lot("B", 1, 1) * 10_001).encode(),
    "2,000,000 tags": lambda: BID.replace("BID-1", "<a/>" * 2_000_000).encode(),
    "1,000,000 points": lambda: ntc(695),
    "entities": laughs,
}


@pytest.mark.parametrize("words", BEYOND)
def test_beyond_a_limit(words):
    (checked,) = check("file", BEYOND[words]())
    (fault,) = checked.faults
    assert fault.code == "A94" and words in fault.text


def test_just_within_the_limit_on_points():
    (checked,) = check("file", ntc(694))
    assert (checked.faults, checked.series[0].curve.mwh) == ([], 5 * 24 * 694)


def test_a_large_document_is_validated_as_strictly_as_a_small_one():
    text = schedule(A, *(series(f"S{n}", "CAI", [7] * 96, resolution="PT15M") for n in range(60)))
    assert len(text) > 300_000 and check("file", text.encode())[0].faults == []
    for old, new, words in [
        (">7<", ">x<", "<quantity> is 'x'"),
        ("<Point>", '<Point a="1">', "attribute a"),
        ("</Schedule_", "<mRID>1</mRID></Schedule_", "more than once"),
    ]:
        (fault,) = check("file", new.join(text.rsplit(old, 1)).encode())[0].faults
        assert words in fault.text
    assert len(check("file", text.replace(">7<", ">x<").encode())[0].faults) == 101


def test_an_undeclared_entity_beside_a_doctype_is_not_dropped_from_a_value():
    text = translated(schedule(A, series("S1", "CAI", 10)), "ess-2.3").replace('"10"', '"1&x;0"')
    assert "entities" in check("file", text.encode())[0].faults[0].text


@pytest.mark.parametrize("dialect", ["cim", "ess-2.3"])
def test_an_id_or_a_file_name_from_outside_stays_text(office, dialect):
    nasty = "../x&quot;/&gt;&lt;a&#10;b"
    text = translated(schedule(A, series("S1", "CAI", 1), name="NAME"), dialect)
    office.drop(A, text.replace("NAME", nasty), name='<b a="1">\n.xml')
    office.run("2027-03-01")
    (reply,) = office.news(A)
    echoed = reply["received_MarketDocument.mRID"] or reply["ReceivingMessageIdentification"]
    assert echoed == '../x"/><a\nb'
    assert reply.name == f"20270310_TPS_{A}_{files.APG}_001_ACK_2027-02-28T23-00-00Z.xml"
