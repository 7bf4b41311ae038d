"""Open data through the market's real clients: entsoe-py, jao-py and an iCalendar reader."""

from datetime import UTC, date, datetime
from decimal import Decimal

import entsoe
import pandas
import pytest
import requests
from entsoe.exceptions import InvalidBusinessParameterError, NoMatchingDataError
from icalendar import Calendar
from lxml import etree

from gateway.documents.read import read
from tests.support import files, oracle
from tests.support.files import AREAS, ELES, A, B, C, E
from tests.support.web import Client, website
from tests.web.conftest import APRIL, DAILY, MARCH, MAY, WAY
from tests.web.test_public import jao_client

pytestmark = pytest.mark.filterwarnings("ignore::bs4.XMLParsedAsHTMLWarning")
THE_DAY = {"periodStart": "202703092300", "periodEnd": "202703102300"}


def ask(site, document_type, business_type="", **more):
    query = {"documentType": document_type, "businessType": business_type, **THE_DAY}
    query |= {"out_Domain": AREAS["AT"], "in_Domain": AREAS["SI"], **more}
    answer = site.client().request("GET", "/transparency/api", params=query)
    oracle.assert_valid(answer.content)
    assert not any(party.encode() in answer.content for party in (A, B, C))
    return answer


def values(content):
    """Each series' contract type, with the position, MW and price of each point."""
    return [
        (series.contract, [point[:3] for period in series.periods for point in period.points])
        for series in read(content).document.series
    ]


def live_through_the_day(site):
    """Of 50 MW sold for March, A resells 10 and nominates 25. The NTC is 100 MW."""
    office = site.office
    resale = files.share(A, site.cai, 10, direction=WAY)
    assert office.send(A, files.rights(A, "A19", resale)).codes == ["A01"]
    assert office.nominate(A, files.series("S1", site.cai, 25, direction=WAY)) == ["A01"]
    office.run("2027-03-09T09:15")
    assert office.bid(B, DAILY, (70, 2), (30, [1] * 12 + ["1.50"] * 12)) == ["A01"]


def test_entsoe_py_works_with_another_address(site, monkeypatch):
    monkeypatch.setattr(entsoe.entsoe, "URL", f"{site.base}/transparency/api")
    session = requests.Session()
    session.trust_env = False
    client = entsoe.EntsoePandasClient("any key", session=session)
    start = pandas.Timestamp("2027-03-10", tz="Europe/Vienna")
    day = {"start": start, "end": start + pandas.Timedelta(days=1)}
    year = {"start": start.replace(month=1, day=1), "end": start.replace(year=2028, month=1, day=1)}

    assert list(client.query_net_transfer_capacity_dayahead("AT", "SI", **day)) == [100] * 24
    march = client.query_offered_capacity("AT", "SI", "A03", implicit=False, **year)
    assert list(march) == [50] * 743  # April is open, and has allocated nothing

    live_through_the_day(site)
    for sealed in ("A43", "B05", "B07"):
        answer = ask(site, "A25", sealed, **{"contract_MarketAgreement.Type": "A01"})
        assert answer.status_code == 200 and b"No matching data found" in answer.content
    # The daily offer is the NTC less the 25 MW nominated.
    assert values(ask(site, "A31").content) == [("A03", [(1, 50, None)]), ("A01", [(1, 75, None)])]
    assert values(ask(site, "A26", "B08").content) == [("A06", [(1, 25, None)])]
    daily = {"CONTRACT_MARKETAGREEMENT.TYPE": "a01"}
    assert values(ask(site, "a26", "a29", **daily).content) == [("A01", [(1, 40, None)])]

    site.office.run("2027-03-09T12:00")
    cai = site.office.cai(B, DAILY)
    assert site.office.nominate(B, files.series("S1", cai, 60, direction=WAY)) == ["A01"]
    assert values(ask(site, "A09").content) == [("A05", [(1, 25, None)])]  # B's gate is to come
    site.office.run("2027-03-09T15:00")
    assert list(client.query_scheduled_exchanges("AT", "SI", **day)) == [85] * 24
    assert list(client.query_scheduled_exchanges("SI", "AT", dayahead=True, **day)) == [0] * 24
    assert values(ask(site, "A25", "A43", **daily).content) == [("A01", [(1, 100, None)])]
    allocated = [("A01", [(1, 75, 1), (13, 75, Decimal("1.50"))])]
    assert values(ask(site, "A25", "B05", **daily).content) == allocated
    monthly, by_hour = values(ask(site, "A25", "B07").content)
    assert monthly == ("A03", [(1, None, 50 * 743 * Decimal("1.25"))])
    assert [price for *_, price in by_hour[1]] == [75] * 12 + [Decimal("112.50")] * 12

    with pytest.raises(NoMatchingDataError):
        client.query_net_transfer_capacity_dayahead("AT", "CH", **day)
    with pytest.raises(NoMatchingDataError):  # no implicit auction is held here
        client.query_offered_capacity("AT", "SI", "A01", implicit=True, **day)
    with pytest.raises(InvalidBusinessParameterError):
        client.query_crossborder_flows("AT", "SI", **day)
    for wrong, said in (
        ({"periodEnd": "202903102300"}, "longer than the allowed period of one year"),
        ({"periodEnd": "202703092300"}, "must be later"),
        ({"periodStart": "2027-03-10"}, "periodStart must be a time in UTC"),
        ({"periodStart": "202702300000"}, "periodStart must be a time in UTC"),
        ({"periodStart": "\x00"}, "holds a NUL"),
        ({"in_Domain": ""}, "in_Domain is missing"),
        ({"out_Domain": "AT"}, "out_Domain must be an area's EIC"),
    ):
        answer = ask(site, "A61", **wrong)
        (reason,) = read(answer.content).document.reasons
        assert (answer.status_code, reason.code) == (400, "999") and said in reason.text


def test_a_data_recipient_gets_each_document_when_it_is_due_and_when_it_changes(shared, site):
    office = site.office
    office.do("party", "add", E, "--name", "Transparency Platform")
    office.do("party", "data-recipient", E)
    assert "already" in office.refused("party", "data-recipient", E)

    def news(now=None):
        office.run(now)
        found = [reply for reply in office.news(E) if "_TRP_" in reply.name]
        return [(r.name[:8], r.name.split("_")[5], int(r["revisionNumber"])) for r in found]

    assert news() == [("20270301", "A27", 1), ("20270401", "A29", 1), ("20270401", "A31", 1)]
    office.send(ELES, files.capacity(ELES, {WAY: 100}, revision=2))
    assert news() == []
    live_through_the_day(site)
    assert {tag for _, tag, _ in news()} == {"A06", "A29", "A31", "B08"}
    assert news("2027-03-09T10:00") == [("20270310", tag, 1) for tag in ("A43", "B05", "B07")]
    office.do("auction", "cancel", APRIL, "--reason", "A fault")
    assert news() == [("20270401", "A29", 2), ("20270401", "A31", 2)]

    # Each has the elements of the platform's own reply.
    def elements(path):
        return {etree.QName(each).localname for each in etree.parse(path).iter(etree.Element)}

    for tag, theirs in (
        ("B08", "transparency/tp_121_b_total_nominated_capacity.xml"),
        ("A29", "transparency/tp_121_c_total_capacity_already_allocated.xml"),
        ("B07", "samples/cim_publication/market121_a_explicit_allocations_auction_revenue.xml"),
    ):
        ours = min((office.home / "outbox" / E).glob(f"20270310_TRP_*_{tag}_*"))
        assert elements(shared / theirs) <= elements(ours)
    office.do("party", "data-recipient", E, "--remove")
    assert news("2027-03-09T15:00") == []


def test_jao_dates_are_read_as_its_clients_mean_them(site):
    office = site.office
    for day in ("2027-03-31", "2027-04-01", "2027-04-30", "2027-05-01"):
        office.create(day, day, 10, "2027-03-03", "2027-03-04", WAY, "2027-03-03")
    office.run("2027-03-04")

    def listed(**query):
        answer = site.client().request("GET", "/OWSMP/getauctions", params=query)
        return [each["identification"] for each in answer.json()]

    details = jao_client(site).query_auction_details_by_month(WAY, date(2027, 4, 1), "Daily")
    assert details["identification"] == "2027-04-01"
    assert None not in [value for key, value in details.items() if key.startswith("atcGate")]
    assert details["periodToBeSecuredStart"] == "2027-03-31T22:00:00.000+00:00"
    april = {"fromdate": "2027-03-31", "todate": "2027-04-30"}
    assert listed(**april, corridor=WAY, horizon="Daily") == ["2027-04-01", "2027-04-30"]
    assert listed(**april) == ["2027-04-01", APRIL, "2027-04-30"]
    exact = {"fromdate": "2027-02-28-23:00:00", "todate": "2027-02-28-23:00:00"}
    assert listed(**exact, horizon="Monthly") == [MARCH]

    bid = jao_client(site).query_auction_bids_by_month(WAY, date(2027, 3, 1), as_dict=True)[0]
    assert len(bid) == 13 and isinstance(bid["auctionId"], int)
    assert (bid["productMinutesDelivered"], bid["currency"]) == (743 * 60, "EUR")


def test_an_office_without_the_keys_reads_delivery_days_and_takes_no_applications(offices):
    office = offices("at-si-2010")
    office.edit(office.config, 'jao_dates = "utc"', "")
    office.edit(office.config, "applications = true", "")
    for day in ("2027-03-31", "2027-04-01"):
        office.create(day, day, 10, "2027-03-03", "2027-03-04", WAY, "2027-03-03")
    with website(office) as base:
        query = {
            "corridor": WAY,
            "horizon": "Daily",
            "fromdate": "2027-03-31",
            "todate": "2027-03-31",
        }
        (found,) = Client(base).request("GET", "/OWSMP/getauctions", params=query).json()
        assert Client(base).get("/apply").status == 404
        assert "/apply" not in Client(base).get("/login").response.text
    assert found["identification"] == "2027-03-31"


def test_the_calendar_feed_follows_a_cancellation(site):
    def events(**query):
        answer = site.client().request("GET", "/calendar.ics", params=query)
        assert answer.headers["Content-Type"].startswith("text/calendar")
        return {each["uid"].split("@")[0]: each for each in Calendar.from_ical(answer.text).events}

    before = events(horizon="monthly")
    assert list(before) == [MARCH, APRIL, MAY] and events(direction="SI-AT") == {}
    assert before[APRIL].end == datetime(2027, 3, 16, 11, tzinfo=UTC)
    site.office.do("auction", "cancel", APRIL, "--reason", "Storm; line down,\nsee notice")
    after = events()[APRIL]
    assert (before[APRIL]["status"], after["status"]) == ("CONFIRMED", "CANCELLED")
    assert after["sequence"] > before[APRIL]["sequence"] and "Storm; line" in after["description"]
