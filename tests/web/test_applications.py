"""A newcomer's way from the public form to its first login."""

from contextlib import closing
from datetime import UTC, datetime

import pytest

from gateway.config.home import Home
from gateway.office.admission import newcomers
from gateway.store.database import Database
from tests.support.files import A
from tests.support.web import NEWCOMER, PASSWORD, apply_for_admission
from tests.web.conftest import RULEBOOK

PAPERS = ("form", "acceptance", "solvent", "payment-authority")
LOGIN = {"login": "nora", "new": PASSWORD, "again": PASSWORD}


def link_of(page, site):
    return page.response.url.removeprefix(site.base)


@pytest.mark.both_databases
def test_a_newcomer_applies_is_admitted_and_makes_one_login(site):
    nora, desk, case = site.client(), site.client("otto"), "/desk/applications/1"
    faulty = apply_for_admission(nora, RULEBOOK, eic="11XEXAMPLE", email="nora")
    assert faulty.marked == ["eic", "email"] and faulty.form("/apply").fields["contact"] == "Nora"
    link = link_of(apply_for_admission(nora, RULEBOOK), site)
    rival = link_of(apply_for_admission(nora, RULEBOOK), site)
    assert "waiting" in nora.get(link).text and nora.get(link[:-1]).status == 404
    assert NEWCOMER not in [each["eic"] for each in site.office.json("party", "list")]
    assert "A newcomer has applied" in desk.get("/desk").text

    desk.submit(case, f"{case}/take-up")
    assert "a signed registration form" in nora.table(link, "admission")[0]["Still needed"]
    csrf = {"csrf": nora.get("/apply").form("/apply").fields["csrf"]}
    assert nora.request("POST", link, data=LOGIN | csrf).status_code == 403
    ticks = {f"meets-{key}": "yes" for key in PAPERS}
    early = desk.submit(case, f"{case}/admit", ticks | {"meets-solvent": ""})
    assert "still needs no insolvency" in early.text
    desk.submit(early, f"{case}/admit", {"meets-solvent": "yes"})
    assert site.office.json("party", "show", NEWCOMER)["admitted"]

    assert nora.request("POST", rival, data=LOGIN | csrf).status_code == 403
    assert nora.submit(link, link, LOGIN | {"login": "anna"}).marked == ["login"]
    assert nora.submit(link, link, LOGIN | {"new": "short", "again": "short"}).marked == ["new"]
    assert nora.submit(link, link, LOGIN).title == "Log in"
    assert nora.request("POST", link, data=LOGIN | csrf | {"login": "two"}).status_code == 403
    assert NEWCOMER not in nora.get(link).text
    assert site.client("nora").table("/portal/logins", "logins")[0]["Roles"] == "administrator"


def test_an_existing_partys_eic_tells_and_gives_nothing_and_a_flood_is_bounded(site):
    stranger, desk, case = site.client(), site.client("otto"), "/desk/applications/1"
    before = site.office.json("party", "show", A)
    pages = [apply_for_admission(stranger, RULEBOOK, eic=eic) for eic in (A, NEWCOMER, NEWCOMER)]
    terms = [page.tree.xpath("//main//dt/text() | //main//p/text()") for page in pages]
    assert terms[0] == terms[1]
    fourth = apply_for_admission(stranger, RULEBOOK)
    assert fourth.status == 429 and fourth.form("/apply").fields["eic"] == NEWCOMER

    assert "is a party already" in desk.get(case).text
    assert desk.submit(case, f"{case}/take-up").status == 422
    assert site.office.json("party", "show", A) == before
    assert len(desk.table("/desk/applications", "applications")) == 3
    desk.submit(case, f"{case}/refuse", {"reason": "We could not reach you.", "all": "yes"})
    for page in pages:
        assert "We could not reach you." in stranger.get(link_of(page, site)).text
    assert "A newcomer has applied" not in desk.get("/desk").text


@pytest.mark.parametrize(
    ("address", "network"),
    [
        ("192.0.2.7", "192.0.2.7"),
        ("::ffff:192.0.2.7", "192.0.2.7"),
        ("2001:db8:0:1:aaaa::1", "2001:db8:0:1::/64"),
    ],
)
def test_one_connections_addresses_count_as_one(address, network):
    assert newcomers.network_of(address) == network


def test_a_flood_from_many_addresses_stops_at_200_waiting(office):
    typed = dict.fromkeys(("eic", "name", "contact", "email", "note"), "x") | {"rulebooks": ()}
    now = datetime(2027, 3, 1, tzinfo=UTC)
    with closing(Database(Home(office.home))) as database, database.writing() as db:
        for host in range(200):
            newcomers.submit(db, now, f"192.0.2.{host}", **typed)
        with pytest.raises(newcomers.TooMany, match="waiting"):
            newcomers.submit(db, now, "192.0.2.200", **typed)
        newcomers.turn_down(db, 1, "No such company.", whole_address=False)
        assert newcomers.by_link(db, newcomers.submit(db, now, "192.0.2.200", **typed)).id == 201
