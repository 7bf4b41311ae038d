"""Every document reads as a page, and the lists say what each one says."""

import random
import shutil

import pytest
from lxml import etree

from gateway.config.home import Home
from gateway.documents.mapping import all_formats
from gateway.office.common.step import Step
from gateway.service.runner import Runner
from gateway.web import documents
from gateway.web.blocks import Facts, Table
from tests.support import files, specimens
from tests.support.files import APG, A, B
from tests.web.conftest import APRIL, DAILY, WAY


@pytest.fixture(scope="module")
def step(prepared, tmp_path_factory):
    home = shutil.copytree(prepared, tmp_path_factory.mktemp("pages") / "office")
    with Runner(Home(home)) as runner, runner.database.reading() as db:
        yield Step(db, runner.clock.now(), 0)


def shown(step, content):
    """A document's headline, and its tables by their titles."""
    blocks = documents.blocks(step, content.encode())
    tables = {each.title: each.records for each in blocks if isinstance(each, Table)}
    return documents.headline_in_list(step, None, content.encode()), tables


def test_every_kind_and_dialect_has_a_page_even_when_it_is_spoiled(step):
    for form in all_formats():
        whole, chance = specimens.specimen(form), random.Random(f"{form.kind} {form.version}")
        facts = documents.blocks(step, etree.tostring(whole))[-1]
        assert isinstance(facts, Facts), form
        assert form.kind == "invoice" or facts.facts["Format"].startswith(form.root)
        for _ in range(8):
            spoiled = etree.tostring(specimens.mutated(whole, chance))
            assert documents.blocks(step, spoiled)
            assert documents.headline_in_list(step, form.kind, spoiled).what


def test_a_bid_names_its_auction_and_a_faulty_price_is_not_rounded(step):
    lots = [
        files.lot(n, *lot, APRIL, "2027-04", WAY)
        for n, lot in (("X", (10, "2.5")), ("Y", (5, "1.005")))
    ]
    said, tables = shown(step, files.bid(A, *lots, period="2027-04"))
    assert said.title == "Bids: Austria → Slovenia, April 2027"
    assert said.gist == "2 bids for 15 MW at 1.005 to 2.50 EUR/MWh."
    assert [(row["MW"], row["Price"]) for row in tables["Bids"]] == [
        ("10", "2.50 EUR/MWh"),
        ("5", "1.005 EUR/MWh"),
    ]


def test_series_of_different_resolutions_share_the_rows_of_the_long_day(step):
    day = "2027-10-31"
    hourly = files.series("H", "CAI-1", [10, 10, 20] + [30] * 22, day, direction=WAY)
    quarters = files.series("Q", "CAI-2", {1: 4, 100: 0}, day, 1, "SI-AT", "PT15M")
    said, tables = shown(step, files.schedule(A, hourly, quarters, day=day))
    assert said.title == "Schedule: Austria ↔ Slovenia, Sunday 31 October"
    assert said.gist == "2 series, 799 MWh in all."  # 20 + 20 + 660, and 24.75 hours of 4 MW
    assert [list(row.values()) for row in tables["Values on Sunday 31 October 2027"]] == [
        ["00:00-02:00 CEST", "10", "4"],
        ["02:00 CEST-02:00 CET", "20", "4"],
        ["02:00 CET-23:45", "30", "4"],
        ["23:45-24:00", "30", "0"],
    ]


def test_a_series_with_a_missing_hour_shows_the_rest_and_says_why(step):
    _, tables = shown(step, files.schedule(A, files.series("S", "CAI", [7] * 23, direction=WAY)))
    assert "Position 24 is missing" in tables["Series"][0]["Remarks"]
    assert tables["Values on Wednesday 10 March 2027"] == [{"Time": "00:00-23:00", "S: MW": "7"}]


@pytest.mark.both_databases
def test_lists_say_what_documents_say_and_keep_their_csv(site):
    office, anna = site.office, site.client("anna")
    office.do("party", "update", A, "--dialect", "ess-2.3")
    office.bid(A, APRIL, (10, "76.54"))
    office.send(A, "no XML")
    office.nominate(
        A, files.series("S", site.cai, 30, direction=WAY), to=APG, now="2027-03-09T07:00"
    )
    office.run("2027-03-09T08:30")
    office.bid(A, DAILY, (12, "2.00"))
    office.run("2027-03-09T09:20")

    def titles(**query):
        links = anna.get("/portal/messages", **query).tree.xpath("//tbody/tr/td[1]/a")
        return [link.text.strip() for link in links]

    tenth = "Austria → Slovenia, Wednesday 10 March"
    assert titles(delivery=files.DAY) == [f"Bids: {tenth}", f"Schedule: {tenth}"]
    assert titles(q="270401") == ["Bids: Austria → Slovenia, April 2027"]
    assert len(titles(verdict="rejected")) == 1 and titles(day="2027-03-03") == []
    assert titles(box="in", kind="allocation", delivery=files.DAY) == [f"Auction result: {tenth}"]
    assert anna.get("/portal/messages", day="soon").marked == ["day"]

    sent = anna.table("/portal/messages", "sent")
    assert ",".join(sent[0]) == "Message,Verdict,Received,By,File,Kind,Document,Revision"
    assert sent[0]["Received"] == "2027-03-09 08:30:00+01:00"
    received = anna.table("/portal/messages", "received", box="in")
    assert list(received[0]) == ["Written", "Kind", "File"] and received[0]["File"].endswith(".xml")
    for number in range(1, len(received) + 1):
        page = anna.get(f"/portal/received/{number}")
        assert page.status == 200 and "T23:00Z" not in page.text and ".xml" not in page.title
        assert page.tree.xpath("//a[.='XML']/@href") == [f"/portal/documents/{number}"]
    for row in sent:
        assert anna.get(f"/portal/messages/{row['Message']}").status == 200

    # The desk reads the same pages, but not a bid before its gate.
    otto = site.client("otto")
    pages = {row["Document"]: otto.get(f"/desk/messages/{row['Message']}").text for row in sent}
    assert "2.00 EUR/MWh" in pages[DAILY] and "76.54" not in pages[APRIL]
    assert otto.get("/desk/outbox/1/page").title.startswith("Auction specification: Austria")

    # A nominator sees that there are bids and invoices, but not what they say.
    assert "76.54" in anna.get("/portal/messages").text
    office.do("user", "roles", "arno", "--role", "nominator")
    arno = site.client("arno")
    for box in ("", "in", "unread"):
        text = arno.get("/portal/messages", box=box).text
        assert "76.54" not in text and "EUR with VAT" not in text
    assert "76.54" not in arno.get("/portal").text
    assert "EUR" not in arno.get("/portal/position").text
    assert B not in anna.get("/portal/messages", box="in").text
