"""The public pages, and JAO's API through the real `jao-py` client."""

import json
from datetime import date

import pytest
import requests
from jao import JaoAPIClient

from tests.support import files
from tests.support.files import OFFICE, A, B
from tests.web.conftest import APRIL, DAILY, MARCH, MAY, WAY


def jao_client(site):
    client = JaoAPIClient("any key")
    client.BASEURL, client.s.trust_env = f"{site.base}/OWSMP/", False
    return client


def curtail(office):
    span = ["--from", "2027-03-10T10:00", "--to", "2027-03-10T14:00"]
    office.do("curtail", "--direction", WAY, *span, "--limit", 20, "--cause", "security")


@pytest.mark.article("at-si-2010", "2.2")
@pytest.mark.both_databases
def test_the_pages_show_what_is_published_and_nothing_more(site):
    office, public = site.office, site.client()
    (result,) = public.table("/results", "results")
    figures = [result[key] for key in ("Offered MW", "Requested MW", "Price", "Bidders", "Winners")]
    assert figures == ["50", "60", "1.25", "2", "2"]
    page = public.get(f"/auctions/{MARCH}")
    assert page.tree.xpath("//svg//text[.='marginal price 1.25']") and "EXAMPLE" not in page.text
    assert [list(row.values()) for row in public.table(f"/auctions/{MARCH}", "bids")] == [
        ["3.10", "40", "40"],
        ["1.25", "20", "10"],
    ]
    assert public.table("/prices", "prices")[0]["Average EUR/MWh"] == "1.25"
    offers = {row["Auction"]: row["Offered MW"] for row in public.table("/auctions", "calendar")}
    assert (offers[APRIL], offers[MAY]) == ("60", "")
    assert "777" not in public.get(f"/auctions/{MAY}").text

    curtail(office)
    (cut,) = public.table("/curtailments", "curtailments")
    assert (cut["Limit MW"], cut["Cut MWh"], cut["From"]) == (
        "20",
        "120",
        "2027-03-10 10:00:00+01:00",
    )
    office.nominate(A, files.series("S1", site.cai, 15, direction=WAY), to=OFFICE)
    assert "Net flow" not in public.table("/capacity", "capacity", day=files.DAY)[0]
    office.run("2027-03-09T08:00")
    hours = public.table("/capacity", "capacity", day=files.DAY)
    columns = ("NTC", "Nominated long-term", "Offered daily", "Limit")
    assert [[hours[n][key] for key in columns] for n in (0, 10)] == [
        ["100", "15", "85", ""],
        ["100", "15", "5", "20"],
    ]

    office.do("announce", "<b>Closed</b>", "On Friday.")
    assert "<b>Closed</b>" in public.get("/announcements").text
    assert "at-si-2010, " in public.get("/rules").text
    assert public.get("/capacity", day="soon").marked == ["day"]
    assert public.request("GET", "/downloads/sheet", params={"auction": APRIL}).content[:2] == b"PK"
    assert b"<xs:schema" in public.request("GET", "/downloads/schemas/cim-bid-7.1.xsd").content
    assert public.request("GET", "/downloads/schemas/..%2Fpyproject.toml").status_code == 404


def test_jao_py_works_with_another_base_address(site):
    client, march = jao_client(site), date(2027, 3, 1)
    site.office.bid(B, APRIL, (5, "9.87"))
    assert client.query_auction_corridors() == ["AT-SI", "SI-AT"]
    assert client.query_auction_horizons() == ["Yearly", "Monthly", "Daily", "Intraday"]
    details = client.query_auction_details_by_month(WAY, march, "Monthly")
    expected = {
        "identification": MARCH,
        "marketPeriodStart": "2027-02-28T23:00:00.000+00:00",
        "productIdentification": "BASE------",
        "offeredCapacity": 50,
        "requestedCapacity": 60,
        "allocatedCapacity": 50,
        "auctionPrice": 1.25,
        "bidderPartyCount": 2,
    }
    assert {key: details[key] for key in expected} == expected
    bids = client.query_auction_bids_by_month(WAY, march)
    columns = ["price", "quantity", "awardedQuantity", "awardedPrice"]
    assert bids[columns].values.tolist() == [[3.1, 40, 40, 1.25], [1.25, 20, 10, 1.25]]
    with pytest.raises(requests.HTTPError) as sealed:
        client.query_auction_bids_by_id(APRIL)
    assert sealed.value.response.json() == {"status": 400, "message": "No Data found"}
    curtail(site.office)
    (cut,) = client.query_curtailments_by_month(WAY, march).to_dict("records")
    assert (cut["curtailmentPeriodStart"].hour, cut["curtailedCapacity"]) == (10, 30)
    paths = site.client().request("GET", "/openapi.json").json()["paths"]
    assert {"/OWSMP/getauctions", "/api/v1/documents"} <= set(paths) and "/desk" not in paths


def test_a_25_hour_day_has_jaos_fields_and_hours(shared, site):
    (theirs,) = json.loads((shared / "samples/jao_getauctions/dst-long-if1-fr-gb.json").read_text())
    office, day = site.office, "2027-10-31"
    office.create("LONG", day, 10, "2027-03-03", "2027-03-04", WAY, "2027-03-03")
    office.bid(A, "LONG", (10, list(range(1, 26))))
    office.run("2027-03-04")
    query = {"corridor": WAY, "horizon": "Daily", "fromdate": "2027-03-11", "todate": day}
    (ours,) = site.client().request("GET", "/OWSMP/getauctions", params=query).json()
    assert set(ours) == set(theirs)
    for key in ("results", "products"):
        assert set(ours[key][0]) == set(theirs[key][0])
        names = [
            {(e["productIdentification"], e["productHour"]) for e in a[key]} for a in (ours, theirs)
        ]
        assert names[0] == names[1]
    first = site.client().request(
        "GET", "/OWSMP/getauctions", params=query | {"fromdate": "2027-03-09"}
    )
    assert [each["identification"] for each in first.json()] == [DAILY, "LONG"]
