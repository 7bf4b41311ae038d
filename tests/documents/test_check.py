"""`gateway check`."""

import gzip
import json
import re
from decimal import Decimal

import pytest

from tests.support import files, oracle
from tests.support.files import A, bid, lot, schedule, series
from tests.support.office import gateway

BID = bid(A, lot("B1", 100, "4.10"))


@pytest.fixture
def check(tmp_path):
    def run(content):
        path = tmp_path / "file.xml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        result = gateway("check", path, "--json")
        report = json.loads(result.out)
        assert result.code == (0 if report["valid"] else 1)
        assert report["valid"] == (not report["errors"])
        return report

    return run


def energy(report):
    return {each["id"]: Decimal(each["mwh"]) for each in report["series"]}


def test_a_valid_bid(check):
    report = check(BID)
    assert (report["valid"], report["document"]) == (True, "Bid_MarketDocument")
    assert energy(report) == {"B1": 100 * 743}


@pytest.mark.parametrize(("day", "hours"), [("2027-03-28", 23), ("2027-10-31", 25)])
def test_a_curve_of_changes_runs_to_the_end_of_a_clock_change_day(check, day, hours):
    report = check(schedule(A, series("S1", "X", {1: 40, 9: 55}, day), day=day))
    assert report["valid"]
    assert energy(report) == {"S1": 8 * 40 + (hours - 8) * 55}


def test_mwh_is_not_rounded(check):
    report = check(schedule(A, series("S1", "X", ["0.001"] + [0] * 95, resolution="PT15M")))
    assert report["series"][0]["mwh"] == "0.00025"


def test_several_periods_with_their_own_resolutions(check):
    start, end = files.span(files.DAY)
    noon = start + (end - start) / 2
    morning = series("S1", "X", [10] * 12, (start, noon))
    evening = series("S1", "X", [20] * 48, (noon, end), resolution="PT15M")
    both = morning.replace("</TimeSeries>", evening[evening.index("<Period>") :])
    assert energy(check(schedule(A, both))) == {"S1": 360}
    assert [error["code"] for error in check(schedule(A, morning))["errors"]] == ["A04"]
    twice = both.replace("</TimeSeries>", evening[evening.index("<Period>") :])
    assert [error["code"] for error in check(schedule(A, twice))["errors"]] == ["A04"]


@pytest.mark.parametrize(
    "content",
    [
        b"\xef\xbb\xbf" + BID.encode(),
        BID.encode("utf-16"),
        BID.encode("utf-16-be"),
        BID.replace("UTF-8", "UTF-16"),
        "\r\n" + BID.replace("\n", "\r\n"),
        BID.replace("UTF-8", "windows-1252").replace("BID-1", "Gebot-März").encode("cp1252"),
        BID.replace(">100<", ">1<!-- c -->00<"),
        BID.replace(">100<", "> 100.000 <"),
        BID.replace("<Bid_Market", '<!DOCTYPE Other SYSTEM "absent.dtd"><Bid_Market'),
        BID.replace("P1M", "P0Y1M0DT0H0M0.000S"),
        BID.replace("P1M", "\n P1M "),
        BID.replace("UTF-8", "ISO-8859-1").replace("BID-1", "März"),
        BID.replace("?>", '?><?xml-stylesheet href="absent.xsl"?>'),
        "<!-- written by hand -->\n" + BID + "\0\0",
        re.sub("<(/?)(?=[A-Za-z])", r"<\1ns0:", BID).replace("xmlns=", "xmlns:ns0="),
        BID.replace(">100<", "><![CDATA[10]]>0<"),
        gzip.compress(BID.encode()),
        files.zipped({"folder/BID.XML": BID, "__MACOSX/._BID.XML": "x"}),
        files.zipped({"bid.xml.gz": gzip.compress(BID.encode("utf-16"))}),
    ],
    ids=range(19),
)
def test_untidy_forms_read_the_same(check, content):
    assert check(content) == check(BID)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("participant,mw\n", "not well-formed"),
        (gzip.compress(BID.encode())[:-20], "cannot be unpacked"),
        (BID.encode("utf-16")[:-1], "utf-16"),
        (BID.replace("7:1", "9:9"), "7.0, 7.1"),
        (BID.replace(">100<", ">1,5<"), "<quantity> is '1,5'"),
        (BID.replace(">A42<", ">Z99<"), "<businessType> is 'Z99'"),
        (BID.replace("BID-1", "X" * 61), "at most 60"),
        (BID.replace("<type>A24</type>", ""), "expects <type>"),
        (BID.replace(' codingScheme="A01"', "", 1), "codingScheme"),
    ],
    ids=range(10),
)
def test_unreadable_files_say_why(check, content, words):
    (error,) = check(content)["errors"]
    assert error["code"] == "A94"
    assert words in error["text"]


def test_entities_are_refused_and_never_expanded(check, tmp_path):
    (tmp_path / "secret").write_text("SECRET")
    doctype = f'<!DOCTYPE x [<!ENTITY e SYSTEM "{(tmp_path / "secret").as_uri()}">]>'
    report = check(BID.replace("<Bid_Market", f"{doctype}<Bid_Market").replace("B1", "&e;"))
    assert "entities" in report["errors"][0]["text"]
    assert "SECRET" not in json.dumps(report)


def test_every_fault_has_its_line_and_readable_series_are_still_listed(check):
    text = bid(A, lot("B1", "10.5", 1), lot("B2", 5, "1.234"), lot("B3", 1, 1))
    text = text.replace(files.OFFICE, "10XTIELINE-----T")
    report, lines = check(text), text.splitlines()
    assert [error["code"] for error in report["errors"]] == ["A53", "A59", "A59"]
    for error, value in zip(report["errors"], ("-----T", "10.5", "1.234"), strict=True):
        assert value in lines[error["line"] - 1]
    assert list(energy(report)) == ["B1", "B2", "B3"]


def test_a_wrongly_declared_code_page_is_read_and_mentioned(check):
    report = check(BID.replace("B1", "März").encode("cp1252"))
    assert (report["valid"], list(energy(report))) == (True, ["März"])
    assert "Windows-1252" in report["notes"][0]


def test_faults_of_structure_value_and_code_are_all_reported_at_once(check):
    text = bid(A, lot("B1", "1,5", 1), lot("B2", 5, 1), lot("B3", "2.5", 1))
    text = text.replace("<type>A24</type>", "").replace(files.OFFICE, "10XTIELINE-----T")
    text = text.replace("<createdDateTime>2026-01-01T00:00:00Z", "<createdDateTime>yesterday")
    text = text.replace("<divisible>A01</divisible>", "<divisable>A01</divisable>", 2)
    errors, lines = check(text)["errors"], text.splitlines()
    expected = [
        ("sender_Market", "expects <type>"),
        ("yesterday", "a UTC time such as"),
        ("divisable", "expects <divisible>"),
        ("1,5", "<quantity> is '1,5'"),
        ("divisable", "expects <divisible>"),
        ("-----T", "check character"),
        ("2.5", "whole MW"),
    ]
    for error, (at_line, words) in zip(errors, expected, strict=True):
        assert at_line in lines[error["line"] - 1] and words in error["text"]


def test_one_misplaced_element_is_one_fault(check):
    block = "<blockBid>A02</blockBid>"
    (error,) = check(BID.replace(block, "").replace("<mRID>B1", f"{block}<mRID>B1"))["errors"]
    assert "<blockBid> is out of place" in error["text"] and "after <divisible>" in error["text"]


def test_many_files_and_archives_are_each_reported(tmp_path):
    (tmp_path / "good.XML").write_text(BID)
    (tmp_path / "two.zip").write_bytes(files.zipped({"a.xml": BID, "b.xml": "<a"}))
    paths = [tmp_path / name for name in ("good.XML", "absent.xml", "two.zip")]
    result = gateway("check", *paths, "--json")
    good, absent, archive = json.loads(result.out)
    assert (result.code, good["valid"], absent["valid"]) == (1, True, False)
    assert [each["valid"] for each in (archive, *archive["files"])] == [False, True, False]
    assert "1 of 3 files are valid" in gateway("check", *paths).out


def test_a_missing_file_is_named(tmp_path):
    result = gateway("check", tmp_path / "absent.xml")
    assert (result.code, result.out) == (1, "")
    assert "absent.xml" in result.err


def test_the_documented_examples_are_valid(check):
    paths = list((oracle.ROOT / "docs" / "examples").glob("*.xml"))
    assert paths
    for path in paths:
        assert check(path.read_bytes())["valid"], path
        oracle.assert_valid(path.read_bytes())
