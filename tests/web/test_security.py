"""Forms, cookies, passwords and second factors, and partners' text on a page."""

import re
import sqlite3
import time

import pyotp
import pytest

from tests.support import files
from tests.support.files import A, B
from tests.support.web import PASSWORD, Page
from tests.web.conftest import APRIL


def test_forms_need_their_token_and_origin_and_cookies_are_safe(site):
    anna = site.client("anna")
    page, action = anna.get(f"/portal/bids/{APRIL}"), f"/portal/bids/{APRIL}"
    bid = {"mw.1": "5", "price.1": "1", "do": "send"}
    others = site.client("bert").get("/account").tree.xpath("//input[@name='csrf']/@value")[0]
    for token in ("", "é", others):
        assert anna.submit(page, action, bid | {"csrf": token}).status == 403
    assert anna.submit(page, action, bid, headers={"Origin": "https://example.com"}).status == 403
    assert anna.submit(page, action, bid).title == "Accepted"
    assert len(site.office.json("message", "list", "--party", A)) == 2

    (cookie,) = (each for each in anna.session.cookies if each.name == "tieline-session")
    assert (
        cookie.has_nonstandard_attr("HttpOnly") and cookie.get_nonstandard_attr("SameSite") == "lax"
    )
    behind_tls = site.client().request("GET", "/login", headers={"X-Forwarded-Proto": "https"})
    assert re.match("__Host-.*; Secure", behind_tls.headers["Set-Cookie"])
    assert "max-age" in behind_tls.headers["Strict-Transport-Security"]
    anna.submit("/portal", "/logout")
    anna.session.cookies.set_cookie(cookie)
    assert anna.get("/portal").title == "Log in"

    elsewhere = {"login": "anna", "password": PASSWORD, "next": "//example.com/portal"}
    left = anna.submit("/login", "/login", elsewhere, allow_redirects=False)
    assert left.response.headers["Location"] == "/portal"
    assert site.client().submit("/login", "/login", {"login": "x" * 100_000}).status == 413


@pytest.mark.sqlite
def test_a_first_password_is_random_provisional_and_stored_as_argon2(site):
    office, client = site.office, site.client()
    office.news(B)
    first = office.do("user", "add", "Bea@example.com", "--party", B).out.split()[-1]
    assert "bea@example.com" in office.news(B).one("NOT").content.decode()
    assert client.log_in("bea@example.com", first).title == "Your account"
    assert client.get("/portal").title == "Your account"
    change = {"current": first, "new": "short", "again": "short"}
    assert client.submit("/account", "/account/password", change).marked == ["new"]
    client.submit("/account", "/account/password", change | {"new": PASSWORD, "again": PASSWORD})
    assert client.get("/portal").title == "What needs you now"
    token = client.token()
    stored = b"".join(path.read_bytes() for path in office.home.glob("data/office.db*"))
    assert b"$argon2id$" in stored
    assert not any(secret.encode() in stored for secret in (first, PASSWORD, token))
    office.do("user", "disable", "bea@example.com")
    assert client.get("/portal").title == "Log in"
    assert client.log_in("bea@example.com").status == 401
    bearer = {"Authorization": f"Bearer {token}"}
    assert client.request("GET", "/api/v1/documents", headers=bearer).status_code == 401


@pytest.mark.sqlite
def test_logins_are_throttled_and_a_code_works_once(site):
    anna = site.client("anna")
    page = anna.get("/account")
    totp = pyotp.TOTP(page.form("/account/totp").fields["key"])
    assert anna.submit(page, "/account/totp", {"code": "12345", "current": PASSWORD}).marked == [
        "code"
    ]
    anna.submit(page, "/account/totp", {"code": totp.now(), "current": PASSWORD})
    following = totp.generate_otp(int(time.time()) // 30 + 1)
    statuses = [
        site.client().log_in("anna", code=code).status for code in ("", following, following)
    ]
    assert statuses == [401, 200, 401]

    wrong = [site.client().log_in(login, "wrong") for login in ["bert"] * 6 + ["nobody"]]
    assert [page.status for page in wrong] == [401] * 5 + [429, 401]
    assert wrong[0].text == wrong[-1].text and wrong[0].form("/login").fields["login"] == "bert"
    assert site.client().log_in("bert").status == 429
    assert site.client().log_in("cleo").status == 200
    with sqlite3.connect(site.office.home / "data" / "office.db") as db:
        db.execute("UPDATE attempts SET at = at - 15 * 60")
        db.execute("UPDATE sessions SET seen = seen - 2 * 3600 - 1")
    db.close()
    assert site.client().log_in("bert").status == 200
    assert anna.get("/portal").title == "Log in"


def test_partners_text_stays_text(site):
    markup = "<img src=x>"
    site.office.do("party", "update", A, "--name", f"={markup}")
    text = files.bid(A, files.lot("&lt;img src=x>", 1, 1), name="&lt;img src=x>")
    anna, desk = site.client("anna"), site.client("otto")
    shown = anna.submit("/portal/upload", "/portal/upload", files={"file": (markup, text)})
    for page in (shown, anna.get("/portal"), desk.get("/desk/messages"), desk.get("/desk/parties")):
        assert markup in page.text and not page.tree.xpath("//main//img")
    assert f"'={markup}" in [row["Name"] for row in desk.table("/desk/parties", "parties")]
    file = anna.request("GET", shown.response.url.removeprefix(site.base) + "/file")
    assert file.headers["Content-Disposition"] == 'attachment; filename="_img_src_x_"'
    assert not Page(anna.request("GET", "/results", params={"direction": markup})).tree.xpath(
        "//main//img"
    )
