"""France and Germany: programmes and cuts that span both German areas."""

import pytest

from tests.support.files import ENBW, RTE, RWE, A, order, series

EVE = "2027-03-09T"


@pytest.fixture
def reserved(offices):
    """A has reserved 50 MW DE-FR, all from RWE's area."""
    office = offices("fr-de", any_size=True)
    office.right = office.sell({A: 50}, "DE-FR")[A]
    line = series("R", office.right, 50, direction="DE-FR")
    assert office.nominate(A, line, to=RWE, now=f"{EVE}08:00") == ["A01"]
    office.run(f"{EVE}12:00")
    return office


def final_programmes(office):
    """The confirmed series of A's programmes, by their ids."""
    final = [each for each in office.news(A).tagged("CNF") if each["type"] == "A08"]
    return {line["mRID"]: line.mw for each in final for line in each.series if line["mRID"] != "R"}


@pytest.mark.article("fr-de", "5.03", "1.07")
def test_the_corridor_bounds_the_sum_of_both_areas(reserved):
    office = reserved
    to_rwe = series("P1", None, [30] * 12 + [60] * 12, direction="DE-FR")
    to_enbw = series("P2", None, [20] * 12 + [40] * 12, direction="EN-FR")
    assert office.nominate(A, to_rwe, to=RWE, name="P1") == ["A01"]
    assert office.nominate(A, to_enbw, to=ENBW, name="P2") == ["A01"]
    for report in office.last.tagged("ANO"):
        assert report.series[0].codes == ["A27"]
        assert (
            "areas: 12:00-24:00 sent 100 MW, allowed from 50 to 50" in report.series[0].explanation
        )
    assert len(office.last.tagged("ANO")) == 2

    office.run(f"{EVE}14:30")
    assert final_programmes(office) == {"P1": [30] * 24, "P2": [20] * 24}
    for tso, mw in ((RTE, 50), (RWE, 30), (ENBW, 20)):
        netted = office.netted(tso)
        assert netted.net("DE-FR") == [mw] * 24
        assert sum(each.mw[0] for each in netted.series if each["businessType"] == "A03") == mw

    office.send(RTE, order(25, cause="A97", direction="DE-FR", sender=RTE))
    assert [office.netted(tso).net("DE-FR")[0] for tso in (RWE, ENBW)] == [15, 10]


@pytest.mark.article("fr-de", "5.03")
def test_programmes_in_opposite_directions_offset_each_other(reserved):
    office = reserved
    lines = series("P1", None, 60, direction="DE-FR"), series("P2", None, 10, direction="FR-EN")
    assert office.nominate(A, *lines, name="P") == ["A01"]
    assert office.last.tagged("ANO") == []
    office.run(f"{EVE}14:30")
    assert office.netted(RTE).net("DE-FR") == [50] * 24
    assert office.netted(RWE).net("DE-FR") == [60] * 24
    assert office.netted(ENBW).net("FR-DE") == [10] * 24


@pytest.mark.article("fr-de", "1.07")
@pytest.mark.parametrize("when", ["08:10", "10:00"])
def test_a_cut_falls_on_the_schedules_of_both_areas_in_proportion(offices, when):
    office = offices("fr-de", any_size=True)
    cai = office.sell({A: 60}, "DE-FR")[A]
    office.nominate(A, series("S", cai, 30, direction="DE-FR"), to=RWE, now=f"{EVE}08:00")
    office.nominate(A, series("S", cai, 30, direction="EN-FR"), to=ENBW)
    office.send(RTE, order(30, cause="A97", direction="DE-FR", sender=RTE), EVE + when)
    office.run(f"{EVE}14:30")
    assert [office.netted(tso).net("DE-FR") for tso in (RWE, ENBW)] == [[15] * 24] * 2
