"""What a role may send and read on every way in, and how administrators manage logins."""

import io
import shutil
import sqlite3
import zipfile
from contextlib import closing
from hashlib import sha256

import pytest

from gateway.config.home import Home
from gateway.office.handlers import HANDLERS
from gateway.office.parties import logins, roles
from gateway.store.database import Database
from gateway.store.logins import User
from gateway.web import permissions
from tests.support import files, oracle
from tests.support.files import A, B
from tests.support.office import Office
from tests.support.web import PASSWORD, add_user
from tests.web.conftest import APRIL, WAY

CURRENT = {"current": PASSWORD}


def test_every_kind_of_document_that_the_office_takes_names_its_senders():
    assert set(roles.SENDERS) == set(HANDLERS.documents)


@pytest.mark.parametrize("address", ["/portal/new-form", "/desk/new-form", "/portal/bidsheet"])
def test_a_form_that_names_no_role_is_closed_even_to_an_administrator(address):
    party = A if address.startswith("/portal") else None
    user = User(login="x", party=party, password="", roles=("administrator",))
    assert permissions.may_open(user, address) and not permissions.may_post(user, address)


def api(client, token, method, path, **options):
    headers = {"Authorization": f"Bearer {token}"}
    return client.request(method, f"/api/v1/{path}", headers=headers, **options)


@pytest.mark.both_databases
def test_a_token_sends_and_reads_by_its_roles_and_never_beyond_its_login(site):
    office, anna = site.office, site.client("anna")
    full, nominates = anna.token(), anna.token("nominator")
    bid = files.bid(A, files.lot("B1", 7, "76.54", APRIL, "2027-04", WAY), period="2027-04")
    schedule = files.schedule(A, files.series("S1", site.cai, 10, direction=WAY))
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("bid.xml", bid)
        archive.writestr("schedule.xml", schedule)

    first, second = api(anna, nominates, "POST", "documents", data=packed.getvalue()).json()
    assert (first["verdict"], second["verdict"]) == ("rejected", "accepted")
    assert [fault["code"] for fault in first["errors"]] == ["A78"]
    assert api(anna, nominates, "GET", f"messages/{first['message']}").status_code == 200

    (placed,) = api(anna, full, "POST", "documents", data=bid).json()
    assert placed["verdict"] == "accepted"  # the rejection has not used up the revision
    for path in (f"messages/{placed['message']}", f"documents/{placed['replies'][0]['number']}"):
        statuses = [api(anna, token, "GET", path).status_code for token in (full, nominates)]
        assert statuses == [200, 403]
    kinds = [
        {d["kind"] for d in api(anna, t, "GET", "documents").json()} for t in (full, nominates)
    ]
    assert kinds[0] - kinds[1] == {"invoice"}

    # The review of a sheet would show the bids that it replaces.
    office.do("user", "roles", "anna", "--role", "nominator")
    sheet = {"file": ("bids.csv", f"auction,{APRIL}\nmw,price\n1,1.00\n")}
    assert anna.submit("/portal/upload", "/portal/upload", files=sheet).status == 403

    office.do("user", "roles", "anna", "--role", "finance")
    assert api(anna, full, "POST", "documents", data=bid).status_code == 403
    assert anna.get(f"/portal/bids/{APRIL}").status == 403
    stronger = {"label": "more", "role": "trader"} | CURRENT
    assert (
        "cannot have the role trader" in anna.submit("/account", "/account/tokens", stronger).text
    )

    site.client("arno").token()
    assert [row["Made by"] for row in anna.table("/account", "tokens")] == ["anna", "anna"]


def test_an_administrator_manages_its_own_partys_logins_and_the_last_one_stays(site):
    office = site.office
    listed = {each["login"]: each["roles"] for each in office.json("user", "list")}
    assert listed["anna"] == ["trader", "nominator", "finance"]
    assert listed["otto"] == ["operator", "accountant"]
    office.do("user", "roles", "anna", "--role", "administrator")
    anna, home = site.client("anna"), "/portal/logins"
    office.news(A)

    new = {"login": "Nina@example.com", "role-nominator": "yes"}
    wrong = anna.submit(home, home, new | {"current": "wrong"})
    assert wrong.marked == ["current"]
    assert new.items() <= dict(wrong.form(home).form_values()).items()
    assert anna.submit(home, home, new | CURRENT | {"login": "bert"}).marked == ["login"]
    assert "at least one role" in anna.submit(home, home, {"login": "nobody"} | CURRENT).text
    password = anna.submit(home, home, new | CURRENT).tree.findtext(".//pre")
    notice = office.news(A).one("NOT").content.decode()
    assert "Your administrator anna has made the website login nina@example.com" in notice
    assert site.client().log_in("nina@example.com", password).title == "Your account"

    arno, page = site.client("arno"), f"{home}/arno"
    again = anna.submit(page, page, {"do": "reset"} | CURRENT).tree.findtext(".//pre")
    assert arno.get("/portal").title == "Log in"
    assert site.client().log_in("arno", again).status == 200
    anna.submit(page, page, {"do": "remove"} | CURRENT)
    assert [row["Login"] for row in anna.table(home, "logins", party=B)] == [
        "anna",
        "nina@example.com",
    ]

    own = anna.get(f"{home}/anna")
    form = dict(own.form(f"{home}/anna").form_values()) | CURRENT
    for login in ("bert", "otto", "unknown"):
        for address in (f"{home}/{login}", f"{home}/{login}/roles"):
            assert (
                anna.request("POST", address, data=form | {"role-viewer": "y"}).status_code == 404
            )
    less = {"role-administrator": "", "role-trader": "yes"} | CURRENT
    assert "last administrator" in anna.submit(own, f"{home}/anna/roles", less).text
    assert "last administrator" in anna.submit(own, f"{home}/anna", form | {"do": "remove"}).text
    assert "your own login" in anna.submit(own, f"{home}/anna", form | {"do": "disable"}).text
    assert "last administrator" in office.refused("user", "remove", "anna")
    assert "no role of a party's" in office.refused("user", "roles", "bert", "--role", "accountant")

    add_user(office, "olga", None, "administrator")
    olga, of_a = site.client("olga"), f"/desk/logins?party={A}"
    olga.submit(of_a, "/desk/logins", {"login": "adam", "role-administrator": "yes"} | CURRENT)
    assert "The office has made the website login adam" in office.told(A)
    assert anna.submit(own, f"{home}/anna/roles", less).title == "Your account"
    assert anna.get(home).status == 403


@pytest.mark.sqlite
def test_logins_and_tokens_of_a_release_without_roles_keep_what_they_could_do(tmp_path):
    shutil.unpack_archive(oracle.ROOT / "tests/product/offices/0005.tar.xz", tmp_path)
    with closing(sqlite3.connect(tmp_path / "data/office.db")) as stored, stored:
        for login, party in (("old-trader", A), ("old-operator", None)):
            row = "(login, party, password, provisional, disabled, totp_step)"
            stored.execute(f"INSERT INTO users {row} VALUES (?, ?, '', 0, 0, 0)", (login, party))
        digest = sha256(b"tl_old").hexdigest()
        stored.execute("INSERT INTO tokens VALUES (?, 'old-trader', 'ETRM', 0)", (digest,))
    listed = {each["login"]: each["roles"] for each in Office(tmp_path).json("user", "list")}
    assert listed["old-trader"] == ["trader", "nominator", "finance"]
    assert listed["old-operator"] == ["operator", "accountant"]
    with closing(Database(Home(tmp_path))) as database, database.reading() as db:
        assert logins.bearer_of(db, "tl_old").roles == ("trader", "nominator", "finance", "viewer")
