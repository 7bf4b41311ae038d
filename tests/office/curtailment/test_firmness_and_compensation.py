"""Each rulebook's order, firmness and compensation, and `gateway curtail`."""

from decimal import Decimal

import pytest

from tests.support.files import (
    APG,
    CEPS,
    DAY,
    ELES,
    ENBW,
    RTE,
    RWE,
    SWISSGRID,
    A,
    B,
    C,
    D,
    capacity,
    order,
    rights,
    series,
    share,
    span,
)

EVE = "2027-03-09T"


def stack(office, direction, *holdings):
    """One auction after the other; each is (period, MW by party, price). Returns the CAIs."""
    cais = {}
    for period, mw, price in holdings:
        cais |= office.sell(mw, direction, period, price)
    return cais


@pytest.mark.article("at-si-2010", "14")
def test_the_worked_example_by_command_and_in_a_dry_run(offices):
    office, day = offices("at-si-2010"), "2027-01-20"
    cais = stack(office, "AT-SI", ("2027", {A: 100}, "1.00"))
    office.create("M", "2027-01", 50, "2026-12-19", "2026-12-28", "AT-SI", "2026-12-19")
    office.create("D", day, 10, "2026-12-19", "2026-12-28", "AT-SI")
    for party, auction, mw, price in (
        (B, "M", 30, 2),
        (C, "M", 20, 2),
        (D, "M", 1, 1),
        (D, "D", 11, 3),
    ):
        office.bid(party, auction, (mw, price))
    office.run("2026-12-28")
    office.news(B), office.news(ELES)
    before = office.json("audit", "verify")

    call = ("curtail", "--direction", "AT-SI", "--day", day, "--limit", 133, "--cause", "security")
    preview = office.json(*call, "--dry-run")
    assert sorted((x["holder"], x["cut_mw"], x["compensation"]) for x in preview["cuts"]) == [
        (B, "11", "528.00"),
        (C, "7", "336.00"),
        (D, "10", "720.00"),
    ]
    assert (preview["compensation"], office.json("audit", "verify"), office.news(B)) == (
        "1584.00",
        before,
        [],
    )
    assert "nothing is changed" in office.do(*call, "--dry-run").out
    assert office.json(*call)["cuts"] == preview["cuts"]
    assert (office.news(B).one("CUR").series[0].mw, office.held(A, cais[A], day)) == (
        [19] * 24,
        [100] * 24,
    )
    assert len(office.news(ELES).one("CUR").series) == 3
    assert office.json(*call)["cuts"] == []  # no MWh is compensated twice

    for change, code, words in [
        (("--tso", CEPS), 1, "not a TSO of AT-SI"),
        (("--day", "2026-12-01"), 1, "has passed"),
        (("--limit", "1,2"), 1, "there are 24"),
        (("--from", day), 2, "give --day"),
    ]:
        result = office.call(*call, *change)
        assert (result.code, words in result.err) == (code, True)


@pytest.mark.article("at-si-2010", "14")
def test_a_cut_reaches_the_schedules_of_both_sides_before_and_after_the_gate(offices):
    office = offices("at-si-2010")
    cai = office.sell({A: 30}, "AT-SI")[A]
    for tso, mw in ((APG, 30), (ELES, 25)):
        office.nominate(A, series("S", cai, mw, direction="AT-SI"), to=tso)
    for revision, (limit, now) in enumerate(((20, f"{EVE}07:00"), (12, f"{EVE}09:00")), 1):
        office.run(now), office.news(A)
        office.send(ELES, order(limit, direction="AT-SI", sender=ELES, revision=revision))
        confirmed = office.news(A).tagged("CNF")
        assert [(each.codes, each.by_cai[cai]) for each in confirmed] == [
            (["A86", "A70"], [limit] * 24)
        ] * 2
    assert office.netted(APG).net("AT-SI") == [12] * 24
    assert office.amounts(A, "curtailment") == ["-480.00", "-384.00"]
    assert office.nominate(
        A, series("S", cai, 12, version=2, direction="AT-SI"), to=APG, revision=2
    ) == ["A01"]
    assert office.nominate(
        A, series("S", cai, 13, version=2, direction="AT-SI"), to=ELES, revision=2
    ) == ["A02", "A57"]


@pytest.mark.article("at-si-2010", "2.4", "14")
def test_nothing_is_paid_for_cuts_in_announced_maintenance(offices):
    office = offices("at-si-2010")
    office.sell({A: 30}, "AT-SI", "2027-03", "2.00", "--maintenance", f"{DAY}T00:00/{DAY}T10:00=20")
    office.send(APG, order(5, direction="AT-SI"))
    assert office.amounts(A, "curtailment") == ["-700.00"]  # 25 MW x 14 h x 2


@pytest.mark.article("fr-de", "1.06", "1.07")
def test_fr_de_pays_110_percent_and_for_yearly_rights_only_in_the_first_month(offices):
    office = offices("fr-de", any_size=True)
    stack(office, "DE-FR", ("2027", {A: 60}, "8760"))
    office.create("M", "2027-02", 40, "2026-12-19", "2026-12-28", "DE-FR", "2026-12-19")
    office.bid(B, "M", (40, 1344))
    office.run("2026-12-28")
    two_days = span("2027-01-31")[0], span("2027-02-01")[1]
    assert office.send(ENBW, order(50, two_days, direction="EN-FR", sender=ENBW)).codes == ["A01"]
    # In January A loses 10 MW at 1 EUR/MWh; in February both lose half, B at 2 EUR/MWh.
    assert office.amounts(A, "curtailment") == ["-264.00", "-720.00"]
    assert office.amounts(B, "curtailment") == ["-1056.00"]
    office.send(ENBW, order({1: 50, 25: 45}, two_days, direction="EN-FR", sender=ENBW, revision=2))
    office.send(RTE, order(40, "2027-02-01", direction="DE-FR", sender=RTE, name="NEW"))
    assert office.amounts(A, "curtailment")[2:] == ["-72.00", "-79.20"]
    office.send(
        RTE, order(0, "2027-02-02", cause="A97", direction="DE-FR", sender=RTE, name="STORM")
    )
    assert len(office.amounts(A, "curtailment")) == 4


@pytest.mark.article("fr-de", "1.06", "1.08")
def test_fr_de_reserved_and_daily_rights_are_firm_but_for_force_majeure(offices):
    office = offices("fr-de", any_size=True)
    cais = stack(office, "DE-FR", ("2027-03", {A: 40, B: 40}, "743"), (DAY, {C: 10}, "1.00"))
    office.nominate(A, series("S", cais[A], 30, direction="DE-FR"), to=RWE)

    def cut(limit, revision, cause="A98"):
        replies = office.send(
            RWE, order(limit, cause=cause, direction="DE-FR", sender=RWE, revision=revision)
        )
        return replies, [office.held(party, cais[party])[0] for party in (A, B, C)]

    assert cut(65, 1)[1] == [35, 20, 10]
    office.news(RTE)
    replies, held = cut(25, 2, "B26")
    assert (replies.codes, held) == (["A01", "A27"], [30, 0, 10])
    assert "above its limit by 15 MW" in replies.one("ACK").explanation
    assert "by 15 MW" in office.told(RTE)
    assert cut(5, 3, "A97")[1] == [0, 0, 5]


@pytest.mark.article("fr-de", "1.08")
def test_fr_de_export_rights_are_firm_once_authorised(offices):
    office = offices("fr-de", any_size=True)
    cai = office.sell({A: 40}, "FR-DE")[A]
    two_days = span(DAY)[0], span("2027-03-11")[1]
    office.send(RTE, order(30, two_days, direction="FR-DE", sender=RTE), "2027-03-08T15:59")
    office.send(
        RTE, order(10, two_days, direction="FR-DE", sender=RTE, revision=2), "2027-03-08T16:00"
    )
    assert [office.held(A, cai, day)[0] for day in (DAY, "2027-03-11")] == [30, 10]


@pytest.mark.article("cz-sk-2005", "6")
def test_cz_sk_cuts_all_alike_also_to_prevent_an_emergency_and_pays_nothing(offices):
    office = offices("cz-sk-2005")
    cais = stack(office, "CZ-SK", ("2027-03", {A: 30}, "743"), (DAY, {B: 10}, "1.00"))
    assert office.send(CEPS, order(21, direction="CZ-SK", sender=CEPS)).codes == ["A01"]
    assert [office.held(party, cais[party])[0] for party in (A, B)] == [15, 5]
    assert office.amounts(A, "curtailment") == []

    office.edit(office.rulebook, 'causes = ["security", ', "causes = [")
    refused = office.send(CEPS, order(20, direction="CZ-SK", sender=CEPS, name="SECOND"))
    assert refused.codes == ["A02", "A59"]
    assert "only for force majeure or an emergency" in refused.one("ACK").explanation
    assert "only for" in office.refused(
        "curtail", "--direction", "CZ-SK", "--day", DAY, "--limit", 0, "--cause", "security"
    )


@pytest.mark.article("at-si-2010", "1")
def test_at_si_rounds_a_cut_once_for_each_holder(offices):
    office = offices("at-si-2010")
    cais = office.sell({A: 50, B: 30, C: 20}, "AT-SI")
    transfer = share(C, cais[C], 20, to=B, direction="AT-SI")
    office.send(C, rights(C, "A21", transfer)), office.send(B, rights(B, "A20", transfer))
    office.send(APG, order(98, direction="AT-SI"))
    assert office.held(A, cais[A])[0] == 49
    assert office.held(B, cais[B])[0] + office.held(B, cais[C])[0] == 49


@pytest.mark.article("at-ch-har", "annex 3.2", "annex 3.4")
@pytest.mark.parametrize(("covered", "paid"), [("false", 2400), ("true", 0)])
def test_the_har_cap_spares_a_security_cut_unless_it_is_set_to_cover_it(offices, covered, paid):
    """The month earns 148,600 EUR, and 100 unnominated MW at 300 EUR for a day use all that up."""
    office = offices("at-ch-har")
    office.edit(office.rulebook, "security_cuts = false", f"security_cuts = {covered}")
    office.sell({A: 100}, "AT-CH")
    office.send(APG, order(50, "2027-03-20"))  # 50 MW x 24 h x 2.00
    office.send(APG, capacity(APG, {"AT-CH": 100}))
    office.bid(B, "AT-CH-D-DAILYPRODU-270310-01", (100, 300), now=f"{EVE}08:10")
    office.bid(C, "AT-CH-D-DAILYPRODU-270310-01", (1, 1))
    office.run("2027-04-01T00:00")
    assert -sum(map(Decimal, office.amounts(A, "curtailment"))) == paid

    # Force majeure is paid in full under either setting, also when it is named after the cap.
    assert office.send(APG, order(50, "2027-03-20", "A97", revision=2)).codes == ["A01"]
    office.run("2027-04-01T00:01")
    assert -sum(map(Decimal, office.amounts(A, "curtailment"))) == 2400


@pytest.mark.article("at-ch-har", "annex 2", "annex 3.2", "annex 4")
def test_under_the_har_rights_are_firm_from_half_past_ten_and_every_cut_is_paid(offices):
    office = offices("at-ch-har")
    cai = office.sell({A: 30}, "AT-CH")[A]
    office.nominate(A, series("S", cai, 30))
    assert office.send(APG, order(25), f"{EVE}10:29").codes == ["A01"]
    assert office.send(APG, order(20, revision=2), f"{EVE}10:30").codes == ["A02", "A57", "A59"]
    two_days = span(DAY)[0], span("2027-03-11")[1]
    assert office.send(APG, order(20, two_days, name="LONG")).codes == ["A01", "A27"]
    assert office.send(APG, order(15, cause="A97", revision=2)).codes == ["A01"]
    assert office.amounts(A, "curtailment") == ["-240.00", "-480.00", "-480.00"]
    assert [office.held(A, cai, day)[0] for day in (DAY, "2027-03-11")] == [15, 20]


@pytest.mark.parametrize(("won", "told"), [(36, True), (35, False)])
def test_both_tsos_hear_when_a_cut_counterflow_overloads_the_other_direction(office, won, told):
    office.nominate(A, series("S", office.award({A: 30})[A], 30))
    office.send(APG, capacity(APG, {"CH-AT": 25}))
    office.bid(B, "CH-AT-D-DAILYPRODU-270310-01", (won, 1), now=f"{EVE}08:00")
    office.run(f"{EVE}10:00"), office.news(SWISSGRID)
    for news in (office.send(APG, order(10)), office.news(SWISSGRID)):
        assert ("A27" in news.one("CUR").codes, len(news.tagged("NOT"))) == (told, told)
    assert ("CH-AT is above its limit by 1 MW" in office.do("alert", "list").out) == told


def test_a_cut_counterflow_lowers_the_open_daily_offer(office):
    office.nominate(A, series("S", office.award({A: 30})[A], 30))
    office.send(APG, capacity(APG, {"CH-AT": 25}))
    office.send(APG, order(10), f"{EVE}09:00")
    assert office.specification(B, "CH-AT-D-DAILYPRODU-270310-01").mw == [35] * 24


@pytest.mark.article("at-si-2010", "2.4", "14")
def test_at_si_tells_holder_and_counterpart_and_pays_nothing_for_force_majeure(offices):
    office = offices("at-si-2010")
    office.do("party", "partner", A, "--zone", "AT", "--with", B, "--from", "2027-03")
    cai = office.sell({A: 30}, "AT-SI")[A]
    office.news(A), office.news(B)
    office.send(APG, order(20, cause="A97", direction="AT-SI"))
    for party in (A, B):
        assert office.news(party).one("CUR").by_cai == {cai: [20] * 24}
    assert office.amounts(A, "curtailment") == []

    office.send(APG, order(15, direction="AT-SI", name="SECURITY"))
    office.run("2027-04-05T23:59")
    assert "curtailment 240.00 EUR" in office.told(A)  # 5 MW x 24 h x 2, told by the 5th


@pytest.mark.article("at-ch-2011", "5.4", "12.1")
def test_at_ch_pays_nothing_for_cuts_in_announced_maintenance(offices):
    office = offices("at-ch-2011")
    office.sell({A: 30}, "AT-CH", "2027-03", "2.00", "--maintenance", f"{DAY}T00:00/{DAY}T04:00=20")
    office.send(APG, order(10))
    assert office.amounts(A, "curtailment") == ["-800.00"]  # 20 MW x 20 h x 2
