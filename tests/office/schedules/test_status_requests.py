"""Status requests."""

import pytest

from tests.support.files import APG, DAY, ELES, A, B, C, series, status_request

EVE = "2027-03-09T"


def test_a_status_request_gets_the_current_state_of_its_sender_alone(offices):
    office = offices("at-si-2010")
    cais = office.sell({A: 30, B: 10}, "AT-SI")
    for tso, mw in ((APG, 30), (ELES, 20)):
        office.nominate(A, series("S", cais[A], mw, direction="AT-SI"), to=tso)
    day = {"schedule_Time_Period.timeInterval": "2027-03-09T23:00Z/2027-03-10T23:00Z"}

    everything = office.send(A, status_request(A, **day))
    assert (everything.codes, everything.tags) == (
        ["A01"],
        ["ACK", "ANO", "ANO", "CNF", "CNF", "RGT"],
    )
    assert everything.one("RGT").by_cai == {cais[A]: [30] * 24}
    assert office.send(A, status_request(A, APG, type="A18", **day)).one("CNF").by_cai == {
        cais[A]: [20] * 24
    }
    assert office.send(A, status_request(A, ELES, RequestedReturnDocumentType="A16")).tags == [
        "ACK",
        "ANO",
    ]
    assert list(office.send(B, status_request(B, type="A27")).one("RGT").by_cai) == [cais[B]]
    nothing = office.send(C, status_request(C, DateAndOrTime=DAY))
    assert (nothing.tags, "There are no" in nothing.one("ACK").explanation) == (["ACK"], True)
    assert office.send(A, status_request(A, type="A24")).codes == ["A02", "A59"]

    answer = office.send(ELES, status_request(ELES, **day), f"{EVE}08:00")
    assert (answer.one("NET")["revisionNumber"], answer.one("NET").net("AT-SI")) == ("1", [20] * 24)
    assert set(answer.one("RGT").by_cai) == set(cais.values())


@pytest.mark.article("at-si-2010", "13")
def test_a_balance_group_sees_only_the_months_for_which_it_nominates(offices):
    office = offices("at-si-2010")
    office.do("party", "join", A, "--balance-group", C, "--from", "2027-01", "--until", "2027-01")
    office.sell({A: 30}, "AT-SI", "2027")
    for news in (office.news(C), office.send(C, status_request(C, type="A27"))):
        assert news.one("RGT").series[0].mw == [30] * 744
