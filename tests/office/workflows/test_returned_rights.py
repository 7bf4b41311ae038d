"""MW that come back to their holder."""

import pytest

from tests.support.files import APG, A, rights, series, share


@pytest.mark.article("at-si-2010", "3.5", "11.1")
@pytest.mark.parametrize("resold", [6, 10])
def test_resold_mw_that_come_back_to_a_defaulter_are_forfeited(offices, resold):
    office = offices("at-si-2010")
    day = "2027-02-02"
    cai = office.sell({A: 10}, "AT-SI", "2027")[A]
    period = "2027-02"
    line = share(A, cai, resold, period, direction="AT-SI")
    assert office.send(A, rights(A, "A19", line)).codes == ["A01"]
    office.run("2027-01-27T10:00")  # the instalment for March was due by the 20th
    assert office.standings(A) == ["excluded"]

    news = office.send(A, rights(A, "A19", revision=2))
    assert news.codes == ["A01"]
    assert "Forfeited" in news.one("RGT").explanation
    assert office.held(A, cai, day) == [0] * 24
    nomination = series("S", cai, resold, day, direction="AT-SI")
    assert office.nominate(A, nomination, day=day) == ["A02", "A27"]
    office.run("2027-02-01T08:00")
    assert office.netted(APG).net("AT-SI") == [0] * 24


def test_a_withdrawn_resale_gives_a_schedule_back_what_it_took(office):
    cai = office.award({A: 30})[A]
    office.nominate(A, series("S", cai, 25))
    assert office.send(A, rights(A, "A19", share(A, cai, 10))).one("CNF").by_cai == {cai: [20] * 24}
    assert office.send(A, rights(A, "A19", revision=2)).one("CNF").by_cai == {cai: [25] * 24}
