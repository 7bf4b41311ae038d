"""A step on the desk: its review, its one effect, a second operator's approval, and its roles."""

import shutil

import pytest

from gateway.config.home import Home
from gateway.service.runner import Runner
from gateway.store import journal
from tests.support import files
from tests.support.desk import Desk, outcome, rows
from tests.support.files import A, B, C
from tests.support.office import Office
from tests.support.web import add_user, website
from tests.web.conftest import APRIL, MARCH, MAY

ORDER = {"from": "2027-03-10T10:00", "until": "2027-03-10T14:00", "limit": "25"}
BY_ORDER = [40] * 10 + [20] * 4 + [40] * 10


def commands(office):
    with Runner(Home(office.home)) as runner, runner.database.reading() as db:
        found = [each.facts for each in journal.entries(db) if each.kind == "command"]
    return [(each["command"], each["operator"]) for each in found]


@pytest.mark.both_databases
def test_a_step_is_shown_first_and_has_one_effect(site):
    office, desk = site.office, Desk(site.base, "otto")
    faulty = desk.fill("/desk/curtail", "curtail", ORDER | {"limit": "many"})
    kept = dict(faulty.form("/desk/curtail").form_values())
    assert (faulty.status, faulty.marked) == (422, ["limit"])
    assert (kept["from"], kept["limit"]) == (ORDER["from"], "many")

    before = commands(office)
    review = desk.fill("/desk/curtail", "curtail", ORDER)
    # 25 of 50 MW are cut in proportion for 4 hours, and paid for at 1.25.
    assert [(r[0], r[3:]) for r in rows(review, "Rights that move")] == [
        ("Trader A", ["loses", "20", "80"]),
        ("Trader C", ["loses", "5", "20"]),
    ]
    assert [r[2] for r in rows(review, "What each party then owes")] == ["100.00", "25.00"]
    assert commands(office) == before

    # A colleague's order comes between the review and the click.
    other = ("--direction", "AT-SI", "--day", files.DAY, "--limit", "45", "--cause", "security")
    office.do("curtail", *other, "--order", "OTHER")
    changed = desk.answer(review)
    assert changed.status == 409 and "Things have changed" in changed.text
    assert office.held(A, site.cai) == [36] * 24
    assert len({outcome(desk.answer(changed)) for _ in range(2)}) == 1
    assert commands(office)[len(before) :].count(("Curtail", "otto")) == 1
    assert office.held(A, site.cai) == [36] * 10 + [20] * 4 + [36] * 10

    form, note = desk.form("/desk/announcements", "announce"), {"title": "Hi", "text": "Once"}
    for values in (note, note, note | {"title": "Corrected"}):
        desk.post(form, values)
    published = desk.table("/desk/announcements", "announcements")
    assert [each["Title"] for each in published] == ["Corrected", "Hi"]


def test_a_review_is_the_same_whoever_has_bid(site):
    office, desk = site.office, Desk(site.base, "otto")
    party, auction = f"/desk/parties/{B}", f"/desk/auctions/{APRIL}"

    def reviews():
        pages = (
            desk.fill(party, "set-guarantee", {"guarantee": "1"}),
            desk.fill(party, "suspend", {"reason": "Doubt"}),
            desk.fill(auction, "enter-offer", {"mw": "1"}),
            desk.fill(auction, "cancel", {"reason": "Doubt"}),
        )
        assert [page.status for page in pages] == [200] * 4
        return [
            (p.tree.xpath("string(//main)"), p.tree.xpath("//*[@name='effect']/@value"))
            for p in pages
        ]

    without_bids = reviews()
    assert office.bid(B, APRIL, (7, "76.54")) == ["A01"]
    assert reviews() == without_bids
    assert "no undo" in without_bids[3][0]


def test_a_second_operator_approves_and_the_journal_names_both(prepared, tmp_path):
    office = Office(shutil.copytree(prepared, tmp_path / "office"))
    office.config.write_text(office.config.read_text() + "\n[desk]\nsecond_approval = true\n")
    for login, role in (("olga", "operator"), ("ada", "accountant")):
        add_user(office, login, None, role)
    cai = office.cai(A, MARCH)
    with website(office) as base:
        otto, olga, ada = (Desk(base, login) for login in ("otto", "olga", "ada"))
        review = otto.fill("/desk/curtail", "curtail", ORDER)
        waiting = otto.answer(review)
        address = waiting.response.url.removeprefix(base)
        assert "waits for the approval" in otto.answer(review).text  # a second click
        assert otto.answer(waiting).status == 403
        assert not ada.get(address).tree.xpath("//main//button")
        token = ada.get("/desk").tree.xpath("//input[@name='csrf']/@value")[0]
        approval = {"csrf": token, "state": "waiting", "do": "confirm"}
        assert ada.request("POST", address, data=approval).status_code == 403
        assert "curtail" not in ada.offers("/desk/curtail")
        assert "1 step to approve" in olga.get("/desk").text
        assert office.held(A, cai) == [40] * 24

        decision = olga.get(address)
        for _ in range(2):
            olga.answer(decision)
        assert office.held(A, cai) == BY_ORDER

        # The addresses that bind at once are held back too.
        page = otto.get(f"/desk/auctions/{MAY}")
        asked = otto.submit(page, f"/desk/auctions/{MAY}/cancel", {"reason": "x", "sure": "yes"})
        decision = olga.get(asked.response.url.removeprefix(base))
        assert "It is declined. Not May" in olga.answer(decision, "decline", why="Not May").text
        assert "declined" in olga.answer(decision).text
        assert office.json("auction", "show", MAY)["status"] == "planned"
        assert otto.do(f"/desk/parties/{C}", "confirm-registration").startswith("This is sent")
    assert [each for each in commands(office) if each[0] in ("Curtail", "CancelAuction")] == [
        ("Curtail", "otto, approved by olga")
    ]
    office.audit()
