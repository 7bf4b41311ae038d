"""The portal's first page says what will be lost, what is owed, and what has not been read."""

import sqlite3
import time
from contextlib import closing
from datetime import date, timedelta

import pytest

from gateway.office.parties.logins import IDLE_SECONDS
from tests.support import files
from tests.support.files import APG, ELES, A, C
from tests.support.web import Page
from tests.web.conftest import APRIL, MARCH, WAY


def needs(page):
    return [
        " ".join(each.text_content().split()) for each in page.tree.xpath("//*[@id='needs']//li")
    ]


def unread(client):
    page = client.get("/portal/messages", box="unread")
    return page.tree.xpath("//tbody//a/@href")


@pytest.mark.both_databases
def test_a_morning_with_a_one_sided_schedule_a_cut_a_transfer_and_a_debt(site):
    office, anna, arno = site.office, site.client("anna"), site.client("arno")
    series = files.series("S1", site.cai, 40, direction=WAY)
    assert office.nominate(A, series, to=APG, now="2027-03-09T07:00") == ["A01"]
    (need,) = needs(anna.get("/portal"))
    assert "Austria → Slovenia, Wednesday 10 March" in need
    assert "ELES is missing; this will be 0 at 08:00." in need
    assert anna.table("/portal", "nominations")[0]["Schedule"] == "one-sided"
    receipt = anna.get(anna.get("/portal").tree.xpath("//*[@id='sent']//tbody//a/@href")[0])
    assert (receipt.title, needs(receipt)) == ("Accepted", [need])

    assert office.nominate(A, series, to=ELES) == ["A01"]
    assert needs(anna.get("/portal")) == []
    assert "960 MWh will be confirmed at 08:00" in anna.get(receipt.response.request.path_url).text

    # 25 of 50 MW remain for four hours, so A's 40 MW are halved.
    limits = [50] * 10 + [25] * 4 + [50] * 10
    assert office.send(APG, files.order(limits, "2027-03-11", direction=WAY)).codes == ["A01"]
    offer = files.share(C, office.cai(C, MARCH), 5, "2027-03-20", A, direction=WAY)
    assert office.send(C, files.rights(C, "A21", offer)).codes == ["A01"]
    page = anna.get("/portal")
    (cut,) = needs(page)
    assert "Thursday 11 March, 10:00-14:00" in cut and "20 MW are cut, 80 MWh in all" in cut
    assert page.tree.xpath("//*[@id='waiting']//tbody/tr")

    # Each login has its own marks, and a notice that comes later stays unread.
    transfer, curtailment, *_ = before = unread(anna)
    assert anna.get(curtailment).title == "Curtailment: Austria → Slovenia, Thursday 11 March"
    assert unread(anna) == [each for each in before if each != curtailment]
    assert unread(arno) == before and transfer in page.tree.xpath("//a/@href")
    shown = arno.get("/portal/messages", box="unread")
    office.bid(A, APRIL, (50, "2.00"))
    office.bid(C, APRIL, (20, "1.00"))
    office.run("2027-03-16T12:00")
    (invoice,) = (i for i in office.json("invoice", "list", "--party", A) if i["open"] != "0.00")
    office.run(f"{invoice['due']}T23:59")
    assert not any("overdue" in each for each in needs(anna.get("/portal")))
    office.run(f"{date.fromisoformat(invoice['due']) + timedelta(days=1)}T00:00")
    (debt,) = (each for each in needs(anna.get("/portal")) if each.startswith("overdue"))
    # 36,000 MWh at 1.00, less the 80 MWh at 1.25 that were cut and are set off, with 20 % VAT
    assert f"Invoice {invoice['number']}" in debt and "43,080.00 EUR to APG were due" in debt

    (mark_all,) = shown.tree.xpath("//form[button='Mark all as read']")
    arno.request("POST", mark_all.action, data=dict(mark_all.form_values()))
    assert not set(before) & set(unread(arno))
    assert f"Overdue: {invoice['number']}" in arno.get("/portal").text


@pytest.mark.sqlite
def test_updating_by_itself_does_not_keep_a_session_alive(site):
    anna = site.client("anna")

    def idle_seconds(make=None):
        with closing(sqlite3.connect(site.office.home / "data" / "office.db")) as db, db:
            if make:
                db.execute("UPDATE sessions SET seen = ?", [int(time.time()) - make])
            return time.time() - db.execute("SELECT seen FROM sessions").fetchone()[0]

    def refresh():
        return Page(anna.request("GET", "/portal", headers={"Tieline-Unattended": "yes"}))

    idle_seconds(make=IDLE_SECONDS - 600)
    assert refresh().title == "What needs you now" and idle_seconds() >= IDLE_SECONDS - 600
    anna.get("/portal")
    assert idle_seconds() < 600
    idle_seconds(make=IDLE_SECONDS + 1)
    assert refresh().title == "Log in"
