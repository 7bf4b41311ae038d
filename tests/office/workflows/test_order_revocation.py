"""Revoking a curtailment order, and correcting its cause."""

import shutil
from decimal import Decimal
from pathlib import Path

import pytest

from tests.support import legacy
from tests.support.files import (
    APG,
    DAY,
    RTE,
    SWISSGRID,
    TSOS,
    WAYS,
    A,
    B,
    C,
    D,
    capacity,
    daily,
    order,
    rights,
    series,
    share,
)
from tests.support.office import Office

EVE = "2027-03-09T"


def curtail(office, limit, name, *more, cause="security", direction="AT-CH", now=None):
    when = more if "--from" in more else ("--day", DAY, *more)
    call = ("--direction", direction, "--limit", limit, "--cause", cause, "--order", name, *when)
    return office.do("curtail", *call, now=now).out


def revoke(office, name, *more):
    return office.json("order", "revoke", name, "--reason", "A typing error", *more)


def withdrawn(document, status="A09"):
    created = "</createdDateTime>"
    return document.replace(created, f"{created}<docStatus><value>{status}</value></docStatus>")


def paid(office, party):
    """The compensation that a party has got in all."""
    return -sum(map(Decimal, office.amounts(party, "curtailment")))


def first_hour(office, cais):
    return [office.held(party, cai)[0] for party, cai in cais.items()]


@pytest.mark.parametrize("rulebook", WAYS)
def test_a_mistyped_order_is_revoked_without_a_trace(offices, rulebook):
    office, way = offices(rulebook, any_size=True), WAYS[rulebook]
    cais = office.sell({A: 80}, way)
    rights_before, invoices = office.json("rights"), office.json("invoice", "list")
    assert "has made a new order" in curtail(office, 1, "TYPO", direction=way)
    assert "`gateway order revoke TYPO` does" in curtail(office, 100, "TYPO", direction=way)
    assert revoke(office, "TYPO", "--dry-run")["holdings"][0]["given_back_mwh"] == str(79 * 24)
    assert first_hour(office, cais) == [1]
    office.news(A)

    revoke(office, "TYPO")
    assert (office.json("rights"), paid(office, A)) == (rights_before, 0)
    news = office.news(A)
    assert news.tagged("RGT")[0].by_cai == {cais[A]: [80] * 24}
    assert "A typing error" in news.one("NOT")["Details/text"]
    for zone in way.split("-"):
        assert "1896 MWh is undone" in office.told(TSOS[zone])
    assert [(x["id"], x["status"]) for x in office.json("order", "list")] == [("TYPO", "revoked")]
    assert "already revoked" in office.refused("order", "revoke", "TYPO", "--reason", "Again")
    office.do("invoice", "run")
    assert office.json("invoice", "list") == invoices


def test_a_cut_schedule_comes_back_and_what_is_past_its_gate_stands(office):
    cai = office.award({A: 30})[A]
    later = "2027-03-11"
    for day in (DAY, later):
        office.nominate(A, series("S1", cai, 25, day), day=day)
    curtail(office, 10, "X", "--from", DAY, "--to", "2027-03-12")
    office.run(f"{EVE}08:00")
    office.news(A)

    outcome = revoke(office, "X")
    (holding,) = outcome["holdings"]
    assert (holding["given_back_mwh"], holding["past_the_gate_mwh"]) == ("480", "480")
    assert "the nomination gate has closed" in outcome["summary"]
    assert (holding["taken_back"], paid(office, A)) == ("960.00", 960)
    assert office.news(A).one("CNF").by_cai == {cai: [25] * 24}
    assert [office.held(A, cai, day)[0] for day in (DAY, later)] == [10, 30]
    office.run("2027-03-10T08:00")
    assert office.netted(APG).net("AT-CH") == [25] * 24


def test_an_order_that_is_over_cannot_be_revoked_but_its_cause_corrected(office):
    office.award({A: 30})
    office.send(APG, order(10, cause="A97"))
    office.run("2027-03-11T00:00")
    assert "480 MWh stand" in office.refused("order", "revoke", "CUT-1", "--reason", "Late")
    assert office.send(APG, withdrawn(order(10, revision=2))).codes == ["A02", "A57"]
    assert office.send(APG, order(10, cause="A97", revision=2)).codes == ["A02", "A57"]
    assert office.send(APG, order(10, revision=2)).codes == ["A01"]
    assert paid(office, A) == 960
    curtail(office, 10, "CUT-1", cause="force-majeure")
    assert paid(office, A) == 0


@pytest.mark.article("at-si-2010", "14")
def test_a_corrected_cause_books_the_compensation_anew(offices):
    office = offices("at-si-2010")
    cais = office.sell({A: 60}, "AT-SI")
    for revision, (cause, amount) in enumerate([("A97", 0), ("A98", 2880), ("B26", 2880)], 1):
        office.send(APG, order(0, cause=cause, direction="AT-SI", revision=revision))
        assert paid(office, A) == amount
    assert "rises by 2880.00 EUR" in office.told(A)
    noon = ("--from", f"{DAY}T12:00", "--to", "2027-03-11")
    curtail(office, 0, "CUT-1", *noon, cause="force-majeure", direction="AT-SI")
    assert (paid(office, A), first_hour(office, cais)) == (1440, [0])
    revoke(office, "CUT-1")
    assert (paid(office, A), office.held(A, cais[A])) == (0, [60] * 24)


@pytest.mark.parametrize(
    ("limits", "kept"),
    [
        ({"X": 1, "Y": 50}, [31, 18]),  # Y found nothing to cut
        ({"Y": 50, "X": 1}, [31, 18]),
        ({"X": 79, "Y": 48}, [30, 18]),  # after X's 49 and 29, Y had left 30 and 17
    ],
)
def test_another_order_cuts_and_pays_as_if_it_had_been_alone(offices, limits, kept):
    office = offices("at-ch-2011", any_size=True)
    cais = office.sell({A: 50, B: 30}, "AT-CH")
    for name, limit in limits.items():
        curtail(office, limit, name, cause="force-majeure" if name == "X" else "security")
    revoke(office, "X")
    assert first_hour(office, cais) == kept
    assert [paid(office, A), paid(office, B)] == [(50 - kept[0]) * 48, (30 - kept[1]) * 48]
    revoke(office, "Y")
    assert (first_hour(office, cais), paid(office, A), paid(office, B)) == ([50, 30], 0, 0)


def test_a_later_order_cuts_what_was_not_yet_firm_when_it_came(offices):
    office = offices("fr-de", any_size=True)
    cais = office.sell({A: 80}, "FR-DE", price="743.00")  # 1.00 for each hour of March
    curtail(office, 0, "X", cause="force-majeure", direction="FR-DE")
    office.send(RTE, order(50, direction="FR-DE", sender=RTE))
    office.run("2027-03-08T17:00")  # the day is authorised, and so firm
    revoke(office, "X")
    assert (first_hour(office, cais), paid(office, A)) == ([50], Decimal("792.00"))


def test_a_transfer_that_a_cut_left_short_gets_its_rest(office):
    cai = office.award({A: 30})[A]
    office.send(A, rights(A, "A21", share(A, cai, 20, to=B)))
    curtail(office, 12, "X")
    office.send(B, rights(B, "A20", share(A, cai, 20, to=B)))
    assert first_hour(office, {A: cai, B: cai}) == [0, 12]
    revoke(office, "X")
    assert first_hour(office, {A: cai, B: cai}) == [10, 20]
    assert office.news(B).one("RGT").by_cai == {cai: [20] * 24}


def test_compensation_that_an_invoice_has_netted_is_invoiced_back(office):
    office.award({A: 30})
    curtail(office, 10, "X")
    office.create("APRIL", "2027-04", 10, "2027-02-16", "2027-02-17", now="2027-02-16")
    office.bid(A, "APRIL", (10, "1.00")), office.bid(D, "APRIL", (1, "0"))
    office.run("2027-02-17")
    assert office.json("invoice", "list")[-1]["net"] == "6240.00"  # 7,200 less 960
    revoke(office, "X")
    last = office.json("invoice", "list")[-1]
    assert (last["party"], last["net"], last["gross"]) == (A, "960.00", "1152.00")


def test_what_comes_back_to_a_defaulter_is_forfeited(office):
    cai = office.award({A: 30}, pay=False)[A]
    curtail(office, 10, "X", cause="force-majeure")
    office.run("2027-03-01")
    assert office.standings(A) == ["excluded"]
    revoke(office, "X")
    assert office.held(A, cai) == [0] * 24


def test_a_default_costs_the_same_after_a_revoked_order_and_no_cause_pays_the_debtor(offices):
    office = offices("cz-sk-2005")
    office.edit(office.rulebook, "compensation_percent = 0", "compensation_percent = 100")
    office.sell({A: 30}, "CZ-SK", price="743.00", pay=False)
    curtail(office, 0, "X", direction="CZ-SK")
    revoke(office, "X")
    curtail(office, 10, "Y", cause="force-majeure", direction="CZ-SK")
    office.run("2027-02-28")
    curtail(office, 10, "Y", direction="CZ-SK")
    assert sum(Decimal(line["net"]) for line in office.json("statement", A)) == 0


def test_a_tso_revokes_in_each_dialect_and_each_tso_only_its_own(office):
    cais = office.award({A: 30})
    assert office.send(APG, withdrawn(order(0))).codes == ["A02", "A59"]
    office.send(SWISSGRID, order(20, sender=SWISSGRID))

    def empty(revision):
        return capacity(APG, {}, name="CUT-1", revision=revision)

    revocations = {
        2: withdrawn(order(0, revision=2)),
        4: withdrawn(empty(4), "A13"),
        6: legacy.translated(empty(6), "ecan-4.0"),
    }
    for revision, revocation in revocations.items():
        office.send(APG, order(5, revision=revision - 1))
        assert office.send(APG, empty(revision)).codes == ["A02", "A59"]
        assert first_hour(office, cais) == [5]
        answer = office.send(APG, revocation).one("ACK")
        assert answer.codes == ["A01"] and "360 MWh is undone" in answer.explanation
        assert (first_hour(office, cais), paid(office, A)) == ([20], 480)

    assert "--tso" in office.refused("order", "show", "CUT-1")
    raised = office.send(SWISSGRID, order(25, sender=SWISSGRID, revision=2)).one("ACK")
    assert "gives no MW back" in raised.explanation and "docStatus A09" in raised.explanation
    shown = office.json("order", "show", "CUT-1", "--tso", SWISSGRID)
    assert [each["mw"] for each in shown["limits"]] == ["20", "25"]
    assert (shown["status"], shown["cut_mwh"], shown["compensation"]) == (
        "in-force",
        "240",
        "480.00",
    )


def test_a_daily_offer_rises_again(office):
    office.send(APG, capacity(APG, {"AT-CH": 100}), f"{EVE}07:00")
    office.run(f"{EVE}08:10")
    curtail(office, 1, "X")
    assert office.specification(A, daily("AT-CH")).mw == [1] * 24
    revoke(office, "X")
    assert office.specification(A, daily("AT-CH")).mw == [100] * 24


def test_a_withdrawn_ntc_or_offer_gives_way_to_the_earlier_one(office):
    name = office.open_auction()

    def offer(mw, document, revision=1):
        return capacity(APG, {"AT-CH": mw}, "2027-03", document, revision, "A31", name)

    office.send(APG, offer(80, "FIRST")), office.send(APG, offer(8, "TYPO"))
    assert office.send(APG, withdrawn(offer(8, "TYPO", 2))).codes == ["A01"]
    assert office.json("auction", "show", name)["offered"] == [80]
    office.close_auction()
    assert office.send(APG, withdrawn(offer(80, "FIRST", 2))).codes == ["A02", "A57"]

    office.send(APG, capacity(APG, {"AT-CH": 100, "CH-AT": 100}))
    office.send(APG, capacity(APG, {"AT-CH": 70}, name="NTC-2"))
    office.send(APG, withdrawn(capacity(APG, {"AT-CH": 100}, revision=2)))
    office.run(f"{EVE}08:00")
    assert office.specification(C, daily("AT-CH")).mw == [70] * 24
    assert office.specification(C, daily("CH-AT")) is None


@pytest.mark.sqlite
def test_an_order_that_the_last_release_stored_is_revoked(tmp_path):
    """A holds 30 MW of 2027 at 2.00. CUT-1 cut 10 March to 20 MW, and its revision 2 to 10 MW.

    STORM cut 31 March and 1 April to 25 MW, under force majeure.
    """
    archive = Path(__file__).parents[2] / "product" / "offices" / "0005-curtailed.tar.xz"
    shutil.unpack_archive(archive, tmp_path)
    office = Office(tmp_path)
    listed = [(x["id"], x["cut_mwh"], x["compensation"]) for x in office.json("order", "list")]
    assert listed == [("CUT-1", "480", "960.00"), ("STORM", "240", "0.00")]
    (holding,) = revoke(office, "CUT-1")["holdings"]
    assert (office.held(A, holding["cai"]), paid(office, A)) == ([30] * 24, 0)
    curtail(office, 25, "STORM", "--from", "2027-03-31", "--to", "2027-04-02")
    cuts = office.json("order", "show", "STORM")["cuts"]
    assert [(x["month"], x["compensation"]) for x in cuts] == [
        ("2027-03", "240.00"),
        ("2027-04", "240.00"),
    ]
    office.audit()


def test_a_tso_that_repeats_a_revoked_order_is_told_that_it_limits_nothing(offices):
    office = offices("at-ch-2011")
    cais = office.sell({A: 20}, "AT-CH")
    assert office.send(APG, order(5)).codes == ["A01"]
    assert "revision 1 is in force" in office.send(APG, order(5)).one("ACK").explanation
    revoke(office, "CUT-1")

    answer = office.send(APG, order(5)).one("ACK").explanation
    assert "limits nothing" in answer
    assert "in force" not in answer
    assert first_hour(office, cais) == [20]
    assert office.send(APG, order(5, revision=2)).codes == ["A01"]
    assert first_hour(office, cais) == [5]
    again = office.send(APG, order(5, revision=2)).one("ACK").explanation
    assert again.endswith("revision 2 is in force.")
