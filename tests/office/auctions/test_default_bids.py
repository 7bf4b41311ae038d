"""Default bids: a Bid document that enters each auction of its kind."""

import json
import zipfile

import pytest

from tests.support import files, legacy
from tests.support.cable import GB_TSO, Sale, between
from tests.support.files import A, B, C
from tests.support.office import gateway

DAILY = "GB-NL-D-DEFAULT"
SPRING = ("2027-03-10", "2027-04-01")
FIRST_DAY = ("2027-03-10", "2027-03-11")
HOURS = list(range(1, 25))


def default(party, *lots, name=DAILY, valid=SPRING, first=FIRST_DAY, unit="PT60M", **header):
    count = 24 if unit == "PT60M" else 1
    series = [
        files.lot(
            f"B{n}",
            mw if isinstance(mw, list) else [mw] * count,
            price,
            *(name, between(*first), name[:5], unit),
        )
        for n, (mw, price) in enumerate(lots, 1)
    ]
    return files.bid(party, *series, **{"name": "STANDING", "period": between(*valid)} | header)


def day(office, number, offered=100, mtu=60):
    """The daily auction for that day of March, open since 08:00 on the day before."""
    date, eve = f"2027-03-{number:02}", f"2027-03-{number - 1:02}"
    sale = Sale(office, f"DAY-{number}", date, files.span(date), f"PT{mtu}M")
    sale.create(offered, f"{eve}T08:00", f"{eve}T09:30", "--mtu", mtu)
    office.run()
    return sale


def bids_in(office, sale):
    office.run(f"2027-03-{int(sale.period[-2:]) - 1:02}T09:30")
    return [
        (bid["party"], bid["awarded"]) for bid in office.json("auction", "show", sale.name)["bids"]
    ]


@pytest.fixture
def cable(offices):
    office = offices("cable-example")
    office.run("2027-03-01T09:00")
    return office


@pytest.mark.both_databases
def test_a_default_bid_gives_the_result_of_the_same_bid_sent_by_hand(cable, tmp_path):
    """On 28 March, the hour from 02:00 is missing, and the auction is by quarter hour."""
    by_hand = cable.copy(tmp_path / "by-hand")
    assert cable.send(A, default(A, (HOURS, "3.00"))).codes == ["A01"]
    quarters = [mw for mw in HOURS if mw != 3 for _ in range(4)]
    results = []
    for office in (cable, by_hand):
        sale = day(office, 28, 30, mtu=15)
        if office is by_hand:
            assert sale.bid(A, (quarters, "3.00"), name="STANDING") == ["A01"]
        else:
            assert [topic for topic, _ in office.notices(A)] == ["default-bid-used"]
        assert sale.bid(B, (30, "2.00")) == ["A01"]
        assert bids_in(office, sale)[0] == (A, quarters)
        shown = office.json("auction", "show", sale.name)
        results.append((shown, office.json("statement", A), office.json("rights")))
    assert results[0] == results[1]
    assert cable.amounts(A, "capacity") == ["594.00"]  # (300 - 3) MWh at 2.00


def test_a_long_term_default_enters_only_its_own_kind_in_any_dialect(cable):
    for letter, mw, first, unit, dialect in [
        ("Y", 11, ("2028-01-01", "2029-01-01"), "P1Y", "cim"),
        ("Q", 12, ("2027-04-01", "2027-07-01"), "P3M", "ess-2.3"),
        ("M", 13, ("2027-04-01", "2027-05-01"), "P1M", "cim"),
        ("W", 14, ("2027-03-15", "2027-03-22"), "P7D", "ess-2.3"),
    ]:
        terms = {"valid": (first[0], "2030-01-01"), "first": first, "unit": unit}
        document = default(A, (mw, "3.00"), name=f"GB-NL-{letter}-DEFAULT", **terms)
        path = cable.drop(A, legacy.translated(document.replace("STANDING", letter), dialect))
        assert json.loads(gateway("check", path, "--json").out)["valid"]
    auctions = [
        ("2029", "GB-NL", [[11]]),
        ("2027-Q3", "GB-NL", [[12]]),
        ("2027-06", "GB-NL", [[13]]),
        ("2027-W12", "GB-NL", [[14]]),
        ("2027-W10", "GB-NL", []),
        ("2027-W12", "NL-GB", []),
        ("2027-04-03/2027-04-04", "GB-NL", []),
        ("2027-04-03T16:00/2027-04-04T00:00", "GB-NL", []),
    ]
    cable.run()
    for n, (period, way, _) in enumerate(auctions):
        cable.create(f"SALE-{n}", period, 50, "2027-03-02T09:00", "2027-03-03T09:00", way)
    cable.run("2027-03-03T09:00")
    for n, (period, _, awarded) in enumerate(auctions):
        assert cable.result(f"SALE-{n}")[0] == awarded, period


def test_it_enters_the_daily_auction_that_an_ntc_opens_and_no_intraday_one(cable):
    cable.send(A, default(A, (5, "3.00")))
    assert cable.send(GB_TSO, files.capacity(GB_TSO, {"GB-NL": 100})).codes == ["A01"]
    cable.run("2027-03-09T22:00")
    assert [topic for topic, _ in cable.notices(A) if "bid" in topic] == ["default-bid-used"]
    assert cable.result(files.daily("GB-NL"))[0] == [[5] * 24]


def test_a_sheet_makes_a_default_bid_whose_period_is_its_validity(cable, tmp_path):
    head = f"auction,{DAILY}\nperiod,2027-03\nsender,{A}\nreceiver,{files.OFFICE}\n"
    (tmp_path / "bid.csv").write_text(f"{head}hour,mw,price\n19,30,4.10\n")
    assert cable.send(A, gateway("convert", tmp_path / "bid.csv").raw).codes == ["A01"]
    assert bids_in(cable, day(cable, 31)) == [(A, [0] * 18 + [30] + [0] * 5)]


def test_an_own_bid_replaces_it_in_that_auction_alone(cable):
    cable.send(A, default(A, (80, "3.00"), valid=("2027-03-10", "2027-03-13")))
    sale = day(cable, 10)
    assert sale.bid(A, (101, "3.00")) == ["A02", "A59"]
    assert bids_in(cable, sale) == [(A, [80] * 24)]
    sale = day(cable, 11)
    assert sale.bid(A, (70, "3.00")) == ["A01"]  # 70 and 80 MW together would exceed the offer
    assert "replaces your default bid in DAY-11" in cable.last.one("ACK").explanation
    assert bids_in(cable, sale) == [(A, [70] * 24)]
    assert bids_in(cable, day(cable, 12)) == [(A, [80] * 24)]
    assert bids_in(cable, day(cable, 13)) == []


def test_a_revision_and_a_withdrawal_reach_the_open_auction(cable):
    sale = day(cable, 10)
    assert "already open: DAY-10" in cable.send(A, default(A, (5, "3.00"))).one("ACK").explanation
    assert bids_in(cable, sale) == []
    sale = day(cable, 11)
    assert cable.send(A, default(A, (7, "3.00"), revision=2)).codes == ["A01"]
    assert bids_in(cable, sale) == [(A, [7] * 24)]
    sale = day(cable, 12)
    assert cable.send(A, default(A, revision=3)).codes == ["A01"]
    assert (bids_in(cable, sale), bids_in(cable, day(cable, 13))) == ([], [])
    assert cable.result("DAY-11")[0] == [[7] * 24]


def test_it_enters_again_when_bidding_starts_afresh(cable):
    cable.send(A, default(A, (5, "3.00")))
    sale = day(cable, 10)
    cable.do("auction", "postpone", sale.name, "--closes", "2027-03-09T10:00", "--reason", "Fault")
    cable.run("2027-03-09T10:00")
    assert cable.result(sale.name)[0] == [[5] * 24]
    assert cable.send(A, default(A, (9, "3.00"))).codes == ["A02", "A51"]
    cable.do("auction", "repeat", sale.name, "--closes", "2027-03-09T11:00", "--reason", "Fault")
    cable.run("2027-03-09T11:00")
    assert cable.result("DAY-10-02")[0] == [[5] * 24]


def test_it_is_checked_at_each_opening_and_the_party_is_told(cable):
    for party, mw in ((A, 60), (B, 10), (C, 10)):
        assert cable.send(party, default(party, (mw, "3.00"))).codes == ["A01"]
    cable.do("party", "suspend", B, "--reason", "Unpaid")
    cable.do("party", "update", C, "--guarantee", "0")
    for party in (B, C):
        cable.news(party)
    sale = day(cable, 10, offered=50)
    told = [cable.notices(party) for party in (A, B, C)]
    topics = [[topic for topic, _ in each] for each in told]
    assert topics == [["default-bid-not-used"], ["default-bid-not-used"], ["default-bid-used"]]
    for ((_, text),), why in zip(
        told, ("50 MW on offer", "suspended", "credit limit"), strict=True
    ):
        assert why in text
    assert bids_in(cable, sale) == [(C, [0] * 24)]
    assert cable.send(B, default(B, revision=2)).codes == ["A01"]


def test_where_each_bid_needs_cover_its_entries_add_up_and_an_own_bid_frees_one(offices):
    """A day of 10 MW at 3.00 needs 720 EUR, so 1,000 EUR cover one day."""
    office = offices("cable-example", guarantee="1000")
    office.edit(office.rulebook, 'check = "at-gate"', 'check = "each-bid"\nwith_vat = false')
    office.send(A, default(A, (10, "3.00")), "2027-03-01T09:00")
    sales = []
    for date in ("2027-03-10", "2027-03-11"):
        sale = Sale(office, f"DAY-{date}", date, files.span(date), "PT60M")
        sales.append(sale.create(50, "2027-03-08T08:00", "2027-03-09T09:00"))
    office.run()
    assert sorted(topic for topic, _ in office.notices(A)) == [
        "default-bid-not-used",
        "default-bid-used",
    ]
    assert sales[0].bid(A, (12, "3.00")) == ["A01"]


def test_bad_default_bids_are_refused_with_the_reason(offices):
    office = offices("cable-example", "at-ch-2011")
    assert office.send(A, default(A, (5, "3.00")), "2027-03-01T09:00").codes == ["A01"]
    lot = (5, "3.00")
    mixed = files.lot("OWN", 5, "1.00", "DAY-10", "2027-03-10", "GB-NL")
    past = ("2027-02-01", "2027-02-02")
    for document, code, reason in [
        (default(A, lot).replace("STANDING", "SECOND"), "A59", "overlaps your default bid"),
        (default(B, lot, name="AT-CH-D-DEFAULT"), "A59", "at-ch-2011 takes no default bids"),
        (default(B, lot, name="FR-DE-D-DEFAULT"), "A23", "not FR-DE"),
        (default(B, lot, name="GB-NL-I-DEFAULT"), "A59", "Y, Q, M, W or D"),
        (default(B, lot, first=("2027-03-11", "2027-03-12")), "A04", "first delivery, 2027-03-10"),
        (default(B, lot, name="GB-NL-M-DEFAULT"), "A04", "no whole monthly delivery"),
        (default(B, lot, valid=past, first=past), "A04", "still to come"),
        (default(B, lot, unit="P1D"), "A41", "a point for each hour"),
        (default(B, (5, "3.001")), "A59", "decimals"),
        (default(B, lot).replace("</Bid_M", f"{mixed}</Bid_M"), "A59", "a document of their own"),
    ]:
        answer = office.send(A if A in document else B, document).one("ACK")
        assert (answer.codes, reason in answer.explanation) == (["A02", code], True), reason
    april = ("2027-04-01", "2027-04-02")
    following = default(A, lot, valid=april, first=april).replace("STANDING", "APRIL")
    assert office.send(A, following).codes == ["A01"]


def test_it_stays_sealed_while_it_can_still_enter_an_auction(cable, tmp_path):
    """A's 77 MW exceed the offer, so no result shows them. C's file is rejected, and B's broken."""
    valid = ("2027-03-10", "2027-03-13")
    cable.send(A, default(A, (5, "3.00"), (77, "43.21"), valid=valid))
    cable.send(B, default(B, (77, "43.21"), valid=valid)[:-30])
    cable.send(C, default(C, (77, "43.211"), valid=valid))
    bids_in(cable, day(cable, 10, offered=50))

    def sealed():
        return [bool(cable.json("message", "show", n)["sealed_by"]) for n in (1, 2, 3)]

    assert sealed() == [True, True, True]
    assert "43.21" not in "".join(cable.do("message", "show", n).out for n in (1, 2, 3))
    cable.do("audit", "export", "DAY-10", "--out", tmp_path / "evidence.zip")
    with zipfile.ZipFile(tmp_path / "evidence.zip") as evidence:
        exported = {name: evidence.read(name) for name in evidence.namelist()}
    assert not [name for name, text in exported.items() if b"43.21" in text or b"77 MW" in text]
    assert A.encode() in exported["messages.csv"]
    cable.run("2027-03-11T12:00")
    cable.do("party", "update", A, "--name", "Still sealed")
    assert sealed() == [True, True, True]
    cable.do("party", "update", A, "--name", "Open", now="2027-03-12T00:00")
    assert sealed() == [False, False, False]


def test_a_withdrawn_default_stays_sealed_until_the_gate_of_the_auction_that_it_entered(cable):
    cable.send(A, default(A, (5, "3.00")))
    sale = day(cable, 10)
    cable.send(A, default(A, revision=2))
    assert cable.json("message", "show", 1)["sealed_by"]
    bids_in(cable, sale)
    assert not cable.json("message", "show", 1)["sealed_by"]


def test_a_repeated_default_bid_names_the_open_auction_that_it_is_not_in(cable):
    standing = default(A, (10, "3.00"))
    assert cable.send(A, standing).codes == ["A01"]
    sale = day(cable, 10)
    assert "DAY-10" not in cable.send(A, standing).one("ACK").explanation
    assert sale.bid(A, (5, "1.00")) == ["A01"]
    assert sale.bid(A, revision=2) == ["A01"]

    assert "already open: DAY-10" in cable.send(A, standing).one("ACK").explanation
    assert bids_in(cable, sale) == []
