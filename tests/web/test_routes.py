"""Every route as a stranger, as another party, and in each role of a party and of the desk."""

import shutil
from types import SimpleNamespace

import pytest

from tests.support import files
from tests.support.files import A, C
from tests.support.office import Office
from tests.support.routes import addresses, is_page, routes, targets
from tests.support.rulebooks import RUN
from tests.support.web import Client, add_user, apply_for_admission, website
from tests.web.conftest import APRIL, MARCH, RULEBOOK, WAY

# What only A's traders may know while April is open: its bid's price and id
BID = ("76.54", "SECRET-BID")
PARTY_ROLES = ("viewer", "finance", "nominator", "trader", "administrator")
DESK_ROLES = ("viewer", "accountant", "operator", "administrator")
TRADING = ("/portal/bids", "/portal/default-bids", "/portal/limits", "/portal/trades")
NOMINATING = ("/portal/schedule", "/portal/default-nominations")
# Marking notices as read changes nothing of the company's.
ANYONE_POSTS = ("/account", "/portal/notices")


def stock(office):
    """A has a sealed bid, a rejected one, a transfer to C, a resale, and a login in each role."""
    for mw in (7, "7.5"):
        lot = files.lot("SECRET-BID", mw, "76.54", APRIL, "2027-04", WAY)
        office.drop(A, files.bid(A, lot, name=f"D{mw}", period="2027-04"))
    cai = office.cai(A, MARCH)
    office.drop(A, files.rights(A, "A21", files.share(A, cai, 3, to=C, direction=WAY)))
    office.drop(A, files.rights(A, "A19", files.share(A, cai, 2, direction=WAY)))
    office.run()
    for role in PARTY_ROLES:
        add_user(office, f"a-{role}", A, role)
    for role in DESK_ROLES:
        add_user(office, f"desk-{role}", None, role)
    office.do("user", "roles", "bert", "--role", "administrator")


def discover(office, base):
    """The addresses of all routes, as the two administrators find them."""
    portal, desk = Client(base, "a-administrator"), Client(base, "desk-administrator")
    bearer = {"Authorization": f"Bearer {portal.token()}"}
    secret = apply_for_admission(Client(base), RULEBOOK).response.url.rpartition("/")[2]

    def fetch(address):
        client = desk if address.startswith("/desk") else portal
        return client.request("GET", address, headers=bearer)

    invoice = office.json("invoice", "list", "--party", A)[0]["id"]
    names = [APRIL, MARCH, invoice, A, "anna", RULEBOOK, secret]
    return addresses(fetch, names, range(1, 19)), invoice


@pytest.fixture(scope="module")
def stocked(prepared, tmp_path_factory):
    office = Office(shutil.copytree(prepared, tmp_path_factory.mktemp("routes") / "office"))
    RUN.add(RULEBOOK)
    if office.cluster:
        office.name_database(office.cluster.new_database())
        office.do("database", "copy")
    stock(office)
    with website(office) as base:
        found, invoice = discover(office, base)
        yield SimpleNamespace(office=office, base=base, addresses=found, invoice=invoice)
    office.audit()


def walk(stocked, login, public=False):
    """Each answer to this login and its token. A form is posted with buttons that would bind."""
    client = Client(stocked.base, login)
    csrf = next(iter(client.get("/account").tree.xpath("//input[@name='csrf']/@value")), "")
    of_party = login and not login.startswith("desk")
    headers = {"Authorization": f"Bearer {client.token()}"} if of_party else {}
    answers = []
    for (method, path), each in stocked.addresses.items():
        private = path.startswith(("/portal", "/desk", "/account", "/api"))
        if path == "/logout" or not (private or public):
            continue
        # One who may post would change the office for the walks that follow.
        binding = ("confirm", "withdraw") if login in (None, "bert", "a-viewer") else ("",)
        for address in each:
            for do in binding if method == "POST" else (None,):
                data = None if do is None else {"csrf": csrf, "do": do}
                response = client.request(
                    method, address, data=data, headers=headers, allow_redirects=False
                )
                assert response.status_code < 500, (login, method, address)
                answers.append(SimpleNamespace(method=method, path=path, at=address, got=response))
    return answers


def state(office):
    nouns = ("transfer", "resale", "auction", "invoice", "party", "user")
    return [office.json(noun, "list") for noun in nouns]


def showing(answers, *texts):
    return [each.at for each in answers if any(text in each.got.text for text in texts)]


def posted(answers):
    """The routes that have let a form in, whatever they have made of it."""
    let_in = {a.path for a in answers if a.method == "POST" and a.got.status_code not in (401, 403)}
    return {path for path in let_in if not path.startswith(ANYONE_POSTS)}


def offered_in_vain(answers):
    """The links and forms on the pages that the same login is then refused."""
    refused = {(a.method, a.at.partition("?")[0]) for a in answers if a.got.status_code == 403}
    # A list shows that a file exists, and whether it may be read is decided on opening it.
    refused = {(m, at) for m, at in refused if not at.rstrip("/file")[-1].isdigit() or m == "POST"}
    return {
        (answer.at, method, address)
        for answer in answers
        if is_page(answer.got)
        for method, address in targets(answer.got)
        if (method, address.partition("?")[0]) in refused
    }


def test_a_stranger_reaches_only_the_public_routes(stocked):
    before = state(stocked.office), stocked.office.json("message", "list")
    answers = walk(stocked, None, public=True)
    for each in answers:
        status = each.got.status_code
        if each.path.startswith(("/portal", "/desk", "/account")):
            assert status == 303 and each.got.headers["Location"].startswith("/login"), each.at
        elif each.path.startswith("/api"):
            assert status == 401, each.at
        else:
            assert each.method == "GET" or each.path.startswith(("/login", "/apply")), each.at
        assert "default-src 'none'" in each.got.headers["Content-Security-Policy"]
    assert showing(answers, *BID, A, C) == []
    assert (state(stocked.office), stocked.office.json("message", "list")) == before


def test_another_partys_administrator_sees_and_changes_nothing_of_the_first(stocked):
    before, answers = state(stocked.office), walk(stocked, "bert")
    assert showing(answers, *BID, stocked.invoice, "%PDF", "a-viewer", "anna") == []
    # Whom it may trade with is no secret, but what A holds is.
    assert showing(answers, stocked.office.cai(A, MARCH)) == []
    for each in answers:
        assert (each.got.status_code == 403) == each.path.startswith("/desk"), each.at
    assert state(stocked.office) == before


@pytest.mark.parametrize("role", PARTY_ROLES)
def test_a_partys_role_reads_and_posts_only_its_own_work(stocked, role):
    before, answers = state(stocked.office), walk(stocked, f"a-{role}")
    trades = role in ("trader", "administrator")
    for text in BID:
        assert bool(showing(answers, text)) == trades, showing(answers, text)
    money = showing(answers, stocked.invoice, "%PDF")
    assert bool(money) == (trades or role == "finance"), money
    assert bool(showing(answers, "/portal/logins")) == (role == "administrator")
    assert {a.got.status_code for a in answers if a.path.startswith("/desk")} == {403}

    forms = {path for method, path in routes() if method == "POST"}
    files_in = {path for path in forms if path.startswith(("/portal/upload", "/api"))}
    schedules = {path for path in forms if path.startswith(NOMINATING)}
    trading = {path for path in forms if path.startswith(TRADING)}
    all_forms = {p for p in forms if p.startswith("/portal") and not p.startswith(ANYONE_POSTS)}
    expected = {
        "viewer": set(),
        "finance": set(),
        "nominator": schedules | files_in,
        "trader": trading | files_in,
        "administrator": all_forms | files_in,  # so no form lacks a role
    }
    assert posted(answers) == expected[role]
    assert offered_in_vain(answers) == set()
    if not trades:
        assert state(stocked.office) == before


@pytest.mark.parametrize("role", DESK_ROLES)
def test_a_role_at_the_desk_posts_only_its_own_work_and_reads_no_sealed_bid(stocked, role):
    answers = walk(stocked, f"desk-{role}")
    assert showing(answers, *BID) == []
    assert {a.got.status_code for a in answers if a.path.startswith("/portal")} == {403}
    assert bool(showing(answers, "%PDF")) == (role != "viewer")
    let_in = posted(answers)
    examples = {
        "/desk/auctions": "operator",
        "/desk/curtail": "operator",
        "/desk/applications/{number}/take-up": "operator",
        "/desk/invoices/{name}": "accountant",
        "/desk/logins": "administrator",
    }
    for path, needed in examples.items():
        assert (path in let_in) == (role in (needed, "administrator")), path
    if role == "viewer":
        assert let_in == set()
    if role == "administrator":
        assert let_in == {p for m, p in routes() if m == "POST" and p.startswith("/desk")}
    assert offered_in_vain(answers) == set()


def test_the_desk_reads_a_bid_once_its_gate_has_closed(site):
    lot = files.lot("SECRET-BID", 7, "76.54", APRIL, "2027-04", WAY)
    site.office.send(A, files.bid(A, lot, period="2027-04"))
    desk = site.client("otto")
    assert desk.table("/desk/messages", "messages", q="SECRET") == []
    site.office.run("2027-03-16T12:00")
    assert desk.table(f"/desk/auctions/{APRIL}", "bids")[0]["Price"] == "76.54"
