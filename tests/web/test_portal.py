"""The portal's forms and the document API. Each ends as a message like any other."""

import pytest

from tests.support import files, oracle
from tests.support.files import APG, ELES, A, B
from tests.web.conftest import APRIL, DAILY, MARCH, WAY

BIDS = f"/portal/bids/{APRIL}"


@pytest.mark.both_databases
def test_a_bid_is_entered_corrected_changed_and_withdrawn(site):
    office, anna, arno = site.office, site.client("anna"), site.client("arno")
    typed = {"mw.1": "10", "price.1": "2,50", "mw.2": "5.5", "price.2": "1", "mw.3": "4"}
    faulty = anna.submit(BIDS, BIDS, typed)
    assert (faulty.status, faulty.marked) == (422, ["mw.2", "price.3"])
    assert faulty.form(BIDS).fields["price.1"] == "2,50" and "whole MW" in faulty.text
    assert len(office.json("message", "list", "--party", A)) == 1

    colleagues = arno.get(BIDS)
    assert anna.submit(faulty, BIDS, {"mw.2": "5", "mw.3": ""}).title == "Accepted"
    colleagues = arno.submit(colleagues, BIDS, {"do": "more"})
    stale = arno.submit(colleagues, BIDS, {"mw.1": "1", "price.1": "1"})
    assert "(A51)" in stale.text and stale.form(BIDS).fields["mw.1"] == "1"
    assert arno.get(BIDS).form(BIDS).fields["price.1"] == "2.50"
    assert arno.submit(BIDS, BIDS, {"mw.1": "1.000"}).marked == ["mw.1"]
    assert "mw.12" in arno.submit(BIDS, BIDS, {"do": "more"}).form(BIDS).fields
    assert arno.submit(BIDS, BIDS, {"mw.2": "6"}).title == "Accepted"
    bert = site.client("bert")
    bert.submit(BIDS, BIDS, {"mw.1": "60", "price.1": "9"})
    assert "withdrawn" in bert.submit(BIDS, BIDS, {"do": "withdraw"}).text

    late = anna.get(BIDS)
    office.run("2027-03-16T12:00")
    assert "(A57)" in anna.submit(late, BIDS, {"mw.1": "11"}).text
    assert office.result(APRIL) == ([[10], [6]], ["0.00"])
    assert {each["channel"] for each in office.json("message", "list", "--party", B)} == {"web"}
    assert [row["Won MW"] for row in anna.table("/portal/results", "results")] == ["16", "40"]


def test_a_schedule_is_entered_and_its_overrun_marked(site):
    office, anna, action = site.office, site.client("anna"), "/portal/schedule"
    office.do("party", "update", A, "--dialect", "ess-2.3", now="2027-03-09T07:00")
    assert anna.table("/portal", "nominations")[0]["Schedule"] == "waiting"
    assert [r["CAI"][11] for r in site.client("otto").table("/desk", "missing")] == ["A", "C"]
    hours = {f"mw1.{hour}": "30" for hour in range(1, 25)}
    assert anna.submit(action, action, hours | {"mw1.7": ""}).marked == ["mw1.7"]
    over = anna.submit(action, action, hours | {"mw1.9": "41"})
    assert over.marked == ["mw1.9"] and "(A27)" in over.text
    assert anna.submit(over, action, {"mw1.9": "40"}).title == "Accepted"
    quarters = anna.get(action, minutes=15)
    assert quarters.form(action).fields["mw1.33"] == "40"
    assert anna.submit(action, action, {"mw1.1": "0"}).title == "Accepted"
    assert [r["CAI"][11] for r in site.client("otto").table("/desk", "missing")] == ["C"]
    office.run("2027-03-09T08:00")
    assert office.netted(APG).net(WAY) == [0] + [30] * 7 + [40] + [30] * 15
    assert office.news(A).tagged("CNF")[0].format == "ConfirmationReport 2.3"
    held = anna.table("/portal/rights", "hours", day=files.DAY)
    assert [row[site.cai] for row in held[:2]] == ["0", "30"]


def test_the_grid_revises_a_schedule_that_came_as_a_file(site):
    office, anna, action = site.office, site.client("anna"), "/portal/schedule"
    series = files.series("MINE", site.cai, 12, direction=WAY)
    assert office.nominate(A, series, to=ELES, now="2027-03-09T07:00") == ["A01"]
    assert anna.submit(action, action, {"mw1.24": "0"}).title == "Accepted"
    (stored,) = office.json("schedule", "list", "--day", files.DAY)
    shown = [stored[key] for key in ("document", "revision", "series", "to", "sent_mwh")]
    assert shown == [f"TPS-{files.DAY}", 2, "MINE", ELES, "276"]


def test_a_transfer_sent_twice_is_one_and_a_resale_can_be_withdrawn(site):
    office, anna = site.office, site.client("anna")
    page, what = (
        anna.get("/portal/trades"),
        {"from": "2027-03-10T08:00", "until": "2027-03-10T20:00"},
    )
    action = "/portal/trades/transfers"
    assert anna.submit(page, action, what | {"to": B[:-1], "mw": "x"}).marked == ["to", "mw"]
    too_much = anna.submit(page, action, what | {"to": B, "mw": "41"})
    assert too_much.marked == ["mw"], too_much.text
    for _ in range(2):
        assert anna.submit(page, action, what | {"to": B, "mw": "15"}).title == "Accepted"
    changed = anna.submit(page, action, what | {"to": B, "mw": "16"})
    assert "sent before" in changed.text
    assert changed.form(action).fields["document"] != page.form(action).fields["document"]
    assert anna.submit(page, action, what | {"to": B, "mw": "0"}).marked == ["mw"]
    twice = anna.submit(page, action, what | {"to": B, "mw": "1", "until": "2027-10-31T02:00"})
    assert twice.form(action).inputs["until"].type == "text"
    site.client("bert").submit("/portal", f"{action}/1", {"do": "decline"})
    assert [(t["mwh"], t["state"]) for t in office.json("transfer", "list")] == [
        ("180", "declined")
    ]
    anna.submit(page, "/portal/trades/resales", what | {"mw": "5"})
    assert office.held(A, site.cai) == [40] * 8 + [35] * 12 + [40] * 4
    anna.submit("/portal/trades", "/portal/trades/resales/1", {"do": "withdraw"})
    assert office.held(A, site.cai) == [40] * 24


def test_free_cover_counts_the_partys_own_open_bids_only_for_itself(site):
    office, name = site.office, "SI-AT-DAY"
    office.do("party", "update", B, "--guarantee", "100000")
    office.create(name, files.DAY, 10, "2027-03-02T10:00", "2027-03-09T09:00", "SI-AT")
    assert office.bid(B, name, (10, "2.00")) == ["A01"]
    own = {row["With"]: row for row in site.client("bert").table("/portal/money", "cover")}
    assert (own["ELES"]["In open bids"], own["ELES"]["Free"]) == ("585.60", "99414.40")  # 22 % VAT
    seen = site.client("otto").table(f"/desk/parties/{B}", "cover")
    assert {row["Free"] for row in seen} == {"100000.00"}


def test_a_system_posts_and_collects_with_its_token(site):
    anna, system = site.client("anna"), site.client()
    system.session.headers["Authorization"] = f"Bearer {anna.token()}"
    last = system.request("GET", "/api/v1/documents").json()[-1]["number"]
    lot = files.lot("B1", 5, 1, APRIL, "2027-04", WAY)
    good, forged = (files.bid(party, lot, period="2027-04") for party in (A, B))
    sent = system.request("POST", "/api/v1/documents", data=files.zipped({"a": good, "b": forged}))
    accepted, rejected = sent.json()
    assert (accepted["verdict"], rejected["errors"][0]["code"]) == ("accepted", "A78")
    listed = system.request("GET", "/api/v1/documents", params={"after": last}).json()
    assert listed == accepted["replies"] + rejected["replies"]
    content = system.request("GET", f"/api/v1/documents/{last + 1}").content
    oracle.assert_valid(content)
    site.office.run()
    assert content == (site.office.home / "outbox" / A / listed[0]["name"]).read_bytes()
    revoke = anna.get("/account").tree.xpath("//button[.='Revoke']/@value")
    anna.submit("/account", "/account/tokens/revoke", {"do": revoke[0]})
    assert system.request("GET", "/api/v1/documents").status_code == 401


def test_the_desk_previews_a_curtailment_before_it_cuts(site):
    office, desk = site.office, site.client("otto")
    order = {"from": "2027-03-10T10:00", "until": "2027-03-10T14:00", "limit": "25"}
    assert desk.submit(
        "/desk/curtail", "/desk/curtail", order | {"until": "2027-03-10T14:05"}
    ).marked
    preview = desk.submit("/desk/curtail", "/desk/curtail", order)
    assert "2 holding(s) for 125.00 EUR" in preview.text  # 25 MW for 4 hours at 1.25
    assert office.held(A, site.cai) == [40] * 24
    for _ in range(2):
        desk.submit(preview, "/desk/curtail/confirm")
    assert office.held(A, site.cai) == [40] * 10 + [20] * 4 + [40] * 10


@pytest.mark.both_databases
def test_the_desk_runs_the_office(site):
    office, desk = site.office, site.client("otto")
    new = {"eic": files.E, "name": "Echo", "admitted": "yes"}
    assert desk.submit("/desk/parties", "/desk/parties", new).title == "Echo"
    assert desk.submit("/desk/parties", "/desk/parties", new).marked == ["eic"]
    plan = {"period": "2027-06", "offered": "9", "opens": "2027-05-08T12:00"}
    assert desk.submit(
        "/desk/auctions", "/desk/auctions", plan | {"closes": "2027-05-01T12:00"}
    ).marked == ["closes"]
    june = desk.submit("/desk/auctions", "/desk/auctions", plan | {"closes": "2027-05-15T12:00"})
    address = f"/desk/auctions/{june.title}"
    desk.submit(june, f"{address}/postpone", {"closes": "2027-05-18T12:00", "reason": "Outage"})
    assert desk.submit(address, f"{address}/cancel", {"reason": "Outage"}).marked == ["sure"]
    desk.submit(address, f"{address}/cancel", {"reason": "Outage", "sure": "yes"})
    shown = office.json("auction", "show", "AT-SI-M-BASE-------270601-01")
    assert (shown["status"], shown["closes"]) == ("cancelled", "2027-05-18T10:00:00Z")

    office.drop("11XSTRANGER----1", "<a/>")
    office.bid(B, APRIL, (70, "1.00"))
    (stranger,) = desk.table("/desk/messages", "messages", verdict="unknown-sender", q="stranger")
    assert "kept and not answered" in desk.get("/desk").text and stranger["By"] == "folder"
    assert DAILY in [row["For"] for row in desk.table("/desk", "gates", day="2027-03-09")]
    office.run("2027-03-16T12:00")
    page, (invoice,) = desk.get("/desk/invoices"), desk.table("/desk/invoices", "invoices")
    pay = f"/desk/invoices/{invoice['Number']}", {"do": invoice["Open EUR"]}
    assert [desk.submit(page, *pay).status for _ in range(2)] == [200, 409]
    assert desk.table("/desk/invoices", "invoices") == []
    assert len(desk.table(f"/desk/auctions/{MARCH}", "bids")) == 2


def test_a_withdrawal_that_is_sent_twice_leaves_the_other_document(site):
    for name in "XY":
        assert site.office.bid(A, APRIL, (10, "1.00"), name=name) == ["A01"]
    anna = site.client("anna")
    page = anna.get(BIDS)
    assert "Withdraw only those of X" in page.text
    for _ in range(2):
        assert anna.submit(page, BIDS, {"do": "withdraw"}).title == "Accepted"
    assert "withdrawn" not in site.office.do("message", "show", 6).out
    site.office.run("2027-03-16T12:00")
    assert site.office.result(APRIL)[0] == [[10]]


def test_portal_desk_and_command_line_agree_on_what_a_barred_party_may_use(site):
    office, anna = site.office, site.client("anna")
    rulebook = office.rulebook.with_stem("at-si-2010")
    office.edit(rulebook, "[parties]\n", "[parties]\nbarred_parties_nominate = false\n")
    series = files.series("S1", site.cai, 30, direction=WAY)
    assert office.nominate(A, series, now="2027-03-09T07:00") == ["A01"]
    office.do("party", "suspend", A, "--reason", "Under review", now="2027-03-09T09:00")

    (right,) = anna.table("/portal/rights", "rights")
    assert right["State"] == "blocked" and "is suspended" in right["Why"]
    gate = anna.table("/portal", "nominations")[0]
    assert (gate["Delivery"], gate["MW"], gate["May nominate MW"]) == ("2027-03-11", "40", "0")
    missing = site.client("otto").table("/desk", "missing", day="2027-03-10")
    assert [row["Right"] for row in missing] == ["blocked", "usable"]
    assert [(r["usable"], r["state"]) for r in office.json("rights", A)] == [(False, "blocked")]
    (ahead,) = office.json("rights", A, "--day", "2027-03-11")
    assert ahead["obstacles"] == [right["Why"]]
    assert {(hour["mw"], hour["nominable"]) for hour in ahead["held"]} == {("40", "0")}

    # The schedule for 10 March had passed its gate, and stands.
    (closed,) = office.json("rights", A, "--day", files.DAY)
    assert (closed["state"], closed["held"][0]["nominable"]) == ("usable", "30")
