"""Intraday auctions for a span of hours, and first come, first served by the quarter hour."""

from gateway.config.home import Home
from gateway.documents.read import read
from gateway.office.views.lookup import present
from gateway.office.workflows.dependencies import document_shares
from gateway.service.runner import Runner
from tests.support import files
from tests.support.cable import NL_TSO, Sale, between
from tests.support.files import APG, DAY, ELES, A, B, C


def nominate(office, party, cai, values, day, direction, step="PT60M", revision=1, now=None):
    line = files.series(cai[-12:], cai, values, day, revision, direction, step)
    return office.nominate(party, line, day=day, revision=revision, now=now)


def test_an_operators_auction_closes_on_the_delivery_day_and_its_rights_are_nominated(offices):
    office, day = offices("cable-example"), "2027-10-31"
    span = between(f"{day}T16:00", "2027-11-01")
    sale = Sale(office, "EVENING", f"{day}T16:00/2027-11-01T00:00", span, "PT30M")
    sale.create(20, f"{day}T13:00", f"{day}T14:00", "--mtu", "30")
    assert office.send(A, sale.document(A, (20, "3.00"), period=day)).codes == ["A01"]
    assert sale.bid(B, (10, "2.00"), resolution="PT60M") == ["A02", "A41"]
    assert sale.bid(B, (10, "2.00")) == ["A01"]
    assert office.json("auction", "show", "EVENING")["bids"] == []
    office.run(f"{day}T14:00")
    assert office.result("EVENING") == ([[20] * 16, [0] * 16], ["3.00"] * 16)
    assert office.amounts(A, "capacity") == ["480.00"]  # 20 MW x 8 h x 3.00

    def evening(mw, **options):
        return nominate(office, A, sale.cai(A), [0] * 17 + mw, day, "GB-NL", **options)

    assert evening([21] * 8) == ["A02", "A27"]
    assert evening([15] * 8) == ["A01"]
    assert evening([20] * 8, revision=2, now=f"{day}T15:45") == ["A02", "A57"]
    assert evening([15] + [20] * 7, revision=2) == ["A01"]
    office.run("2027-11-01T06:00")
    assert office.netted(NL_TSO).net("GB-NL") == [0] * 17 + [15] + [20] * 7
    assert [each["net"] for each in office.json("invoice", "list")] == ["480.00"]


def test_sessions_offer_what_the_netted_nominations_leave(offices):
    office = offices("cable-example")
    ntc = files.capacity(NL_TSO, {"GB-NL": 100, "NL-GB": 100})
    assert office.send(NL_TSO, ntc, "2027-03-09T07:00").codes == ["A01"]
    office.run("2027-03-09T08:00")
    assert office.bid(A, files.daily("GB-NL"), (80, "1.00")) == ["A01"]
    office.run("2027-03-09T09:30")
    assert nominate(office, A, office.cai(A, files.daily("GB-NL")), 60, DAY, "GB-NL") == ["A01"]

    # The operator's auction sells 10 MW from 04:00 to 08:00, ahead of the first two sessions.
    hours = between(f"{DAY}T04:00", f"{DAY}T08:00")
    extra = Sale(office, "EXTRA", f"{DAY}T04:00/{DAY}T08:00", hours, "PT60M")
    extra.create("10,10,10,50", "2027-03-09T18:00", "2027-03-09T19:00")
    assert extra.bid(B, (10, "1.00")) == ["A01"]
    assert office.specification(B, "EXTRA").mw == [10, 10, 10, 40]

    office.run("2027-03-09T21:30")
    first = "GB-NL-I-INTRADAY---270310-01"
    assert office.specification(C, first).mw == [40] * 4 + [30] * 2
    assert office.specification(C, "NL-GB-I-INTRADAY---270310-01").mw == [160] * 6
    night = Sale(office, first, "", between(DAY, f"{DAY}T06:00"), "PT60M")
    assert night.bid(C, (30, "2.00")) == ["A01"]
    office.run(f"{DAY}T03:30")
    assert office.held(C, night.cai(C))[:7] == [0] * 4 + [30] * 2 + [0]  # four gates have passed
    assert office.specification(C, "GB-NL-I-INTRADAY---270310-02").mw == [30] * 2 + [40] * 4


def test_an_early_intraday_auction_leaves_the_daily_one_less(offices):
    office = offices("cable-example", traders=(A,))
    hours = between(DAY, f"{DAY}T01:00")
    early = Sale(office, "EARLY", f"{DAY}T00:00/{DAY}T01:00", hours, "PT15M")
    early.create(30, "2027-03-08T10:00", "2027-03-08T11:00", "--mtu", "15")
    assert early.bid(A, ([0, 30, 0, 0], "1.00")) == ["A01"]
    office.send(NL_TSO, files.capacity(NL_TSO, {"GB-NL": 100}), "2027-03-09T07:00")
    office.run("2027-03-09T08:00")
    assert office.specification(A, files.daily("GB-NL")).mw == [70] + [100] * 23


def test_first_come_first_served_by_the_quarter_hour(offices):
    office, name = offices("at-si-2010"), "AT-SI-I-INTRADAY---270310-01"
    office.edit(office.rulebook, "[bidding]\n", "[bidding]\nmtu_minutes = [15, 60]\n")
    office.edit(office.rulebook, "[intraday]\n", '[intraday]\nmtu = 15\nopens = "22:00"\n')
    office.send(APG, files.capacity(APG, {"AT-SI": 30}), "2027-03-09T15:00")
    sale = Sale(office, name, DAY, files.span(DAY), "PT15M", "AT-SI")

    def from_ten(*mw):
        return [0] * 40 + [*mw] + [0] * (56 - len(mw))

    assert sale.bid(A, (from_ten(20), 0), now="2027-03-09T21:59") == ["A02", "A57"]
    assert sale.bid(A, (from_ten(20), 0), now=f"{DAY}T09:00") == ["A02", "A57"]
    assert "the quarter hour from 2027-03-10 10:00" in office.last.one("ACK").explanation
    assert sale.bid(A, (from_ten(0, 20, 20), 0)) == ["A01"]
    assert sale.bid(B, (from_ten(0, 20, 0, 20), 0)) == ["A01"]
    assert office.last.one("RES").series[0].mw == from_ten(0, 10, 0, 20)

    def schedule(*mw, **options):
        return nominate(office, A, sale.cai(A), from_ten(*mw), DAY, "AT-SI", "PT15M", **options)

    assert schedule(0, 15, 15, now=f"{DAY}T09:29") == ["A01"]
    assert schedule(0, 20, 20, revision=2, now=f"{DAY}T09:30") == ["A02", "A57"]
    assert schedule(0, 15, 20, revision=2) == ["A01"]
    office.run(f"{DAY}T10:00")
    assert office.netted(ELES).net("AT-SI") == from_ten(0, 15, 20)


def test_only_first_come_requests_wait_for_another_partys_earlier_files(offices):
    office = offices("cable-example", "at-si-2010")
    for way, tso in (("GB-NL", NL_TSO), ("AT-SI", APG)):
        ntc = files.capacity(tso, {way: 100})
        assert office.send(tso, ntc, "2027-03-09T07:00").codes == ["A01"]
    sealed, first_come = (f"{way}-I-INTRADAY---270310-01" for way in ("GB-NL", "AT-SI"))
    assert office.json("auction", "show", sealed)["direction"] == "GB-NL"

    lots = [files.lot(name, 1, "1.00", name, DAY, name[:5]) for name in (sealed, first_come)]
    document = read(files.bid(A, *lots, period=DAY).encode()).document
    with Runner(Home(office.home), None) as runner, runner.database.reading() as db:
        assert document_shares(present(db), document) == {first_come}
