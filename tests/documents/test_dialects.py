"""ESS, ECAN and the CIM versions in an office: the same effect, and answers in kind."""

import pytest

from tests.support import files, legacy
from tests.support.files import APG, DAY, ELES, OFFICE, A, B, C, schedule, series
from tests.support.legacy import translated

MORNING = "2027-03-09T07:00"
ANSWERS = {
    "ess-2.3": ("AcknowledgementMessage 2.3", "2.3"),
    "ess-3.1": ("AcknowledgementDocument 5.0", "3.1"),
    "ess-4.1": ("AcknowledgementDocument 6.0", "4.1"),
}


def quantities(reply, path):
    return [int(mw) for mw in reply.texts(f"{path}/Period/Interval/Qty")]


@pytest.mark.parametrize("dialect", ANSWERS)
def test_a_schedule_is_answered_in_its_dialect_and_flows_like_any_other(office, dialect):
    acknowledgement, number = ANSWERS[dialect]
    cai = office.award({A: 30})[A]
    too_much = office.send(A, translated(schedule(A, series("S1", cai, 31)), dialect), MORNING)
    assert (too_much.one("ACK").format, too_much.codes) == (acknowledgement, ["A02", "A27"])
    assert too_much.one("ACK")["TimeSeriesRejection/SendersTimeSeriesVersion"] == "1"
    anomaly = too_much.one("ANO")
    assert anomaly.format == f"AnomalyReport {number}"
    assert anomaly["TimeSeriesAnomaly/Reason/ReasonCode"] == "A27"
    assert quantities(anomaly, "TimeSeriesAnomaly") == [31] * 24

    good = schedule(A, series("S1", cai, list(range(24))))
    confirmation = office.send(A, translated(good, dialect)).one("CNF")
    assert confirmation.format == f"ConfirmationReport {number}"
    assert quantities(confirmation, "TimeSeriesConfirmation") == list(range(24))
    assert confirmation["Domain"] == (None if dialect == "ess-2.3" else files.AREAS["AT"])
    again = office.send(A, good)  # the same content, now in CIM
    assert (again.tags, again.codes) == (["ACK"], ["A01"])
    office.run("2027-03-09T08:00")
    assert office.netted(APG).net("AT-CH") == list(range(24))
    assert office.news(A).one("CNF").format == f"ConfirmationReport {number}"


def test_a_status_request_is_answered_in_its_own_dialect(office):
    cai = office.award({A: 30})[A]
    office.send(A, translated(schedule(A, series("S1", cai, 20)), "ess-2.3"), MORNING)
    old = office.send(A, legacy.status_request(A, APG, "2027-03-09T23:00Z/2027-03-10T23:00Z"))
    assert [old.one(tag).format for tag in ("ACK", "CNF", "RGT")] == [
        "AcknowledgementMessage 2.3",
        "ConfirmationReport 2.3",
        "RightsDocument 4.0",
    ]
    new = office.send(A, files.status_request(A, type="A07")).one("CNF")
    assert (new["domain.mRID"], new.series[0].mw) == (files.AREAS["AT"], [20] * 24)
    other_day = legacy.status_request(A, APG, "2027-03-10T23:00Z/2027-03-11T23:00Z")
    assert office.send(A, other_day).tags == ["ACK", "RGT"]


def test_the_whole_path_has_the_same_effect_in_ecan_as_in_cim(offices):
    def play(dialect):
        office, way = offices("at-si-2010", any_size=True), {"direction": "SI-AT"}

        def send(party, cim, now=None):
            replies = office.send(party, translated(cim, dialect), now)
            assert replies.codes == ["A01"], replies.one("ACK").explanation
            return replies

        name = office.open_auction("MARCH", "2027-03", 50, "SI-AT")
        for party, mw, price in ((A, 40, "3.10"), (C, 20, "1.25")):
            send(party, files.bid(party, files.lot("B1", mw, price, name, **way)))
        office.close_auction()
        result, cai = office.news(C).one("RES"), office.cai(A, name)
        office.pay_all()
        share = files.share(A, cai, [15] * 24, to=B, **way)
        send(A, files.rights(A, "A21", share), "2027-03-02T10:00")
        portfolio = send(B, files.rights(B, "A20", share)).one("PFL")
        send(A, schedule(A, series("S1", cai, 25, **way), receiver=OFFICE), "2027-03-08T10:00")
        send(ELES, files.order([25] * 24, sender=ELES, **way))
        held = [office.held(party, cai) for party in (A, B)]
        state = [office.json(*call) for call in (["rights"], ["statement", A], ["invoice", "list"])]
        return result, portfolio, held, state

    result, portfolio, held, state = play("ess-3.3")
    assert (result.format, portfolio.format) == (
        "AllocationResultDocument 4.0",
        "RightsDocument 4.0",
    )
    point = "AllocationTimeSeries/Period/Interval"
    assert (result[f"{point}/Qty"], result[f"{point}/PriceAmount"]) == ("10", "1.25")
    assert held == [[12] * 24, [7] * 24]
    assert (held, state) == play("cim")[2:]


def test_what_is_no_reply_comes_in_the_registered_dialect(office):
    for party, dialect in ((A, "ess-2.3"), (APG, "ess-3.3")):
        office.do("party", "update", party, "--dialect", dialect)
    assert "no dialect" in office.refused("party", "update", A, "--dialect", "edifact")
    office.open_auction("YEAR", "2027", 10)
    office.bid(A, "YEAR", (10, "1.00"))
    office.close_auction("2027")
    office.pay_all()
    news = office.news(A)
    assert news.one("RES").format == "AllocationResult_MarketDocument 7.1"  # a reply
    assert quantities(news.one("RGT"), "RightsTimeSeries") == [10] * 8760
    assert office.send(A, "no XML").one("ACK").format == "AcknowledgementMessage 2.3"
    office.nominate(A, series("S1", office.cai(A, "YEAR"), 7, "2027-01-01"), day="2027-01-01")
    office.run("2026-12-31T08:00")
    netted = office.news(APG).one("NET")
    assert netted.format == "ScheduleMessage 3.3"
    assert quantities(netted, "ScheduleTimeSeries") == [7] * 48 + [0] * 24


def test_a_beneficiary_on_ecan_can_confirm_a_transfer_whose_id_is_too_long_for_it(offices):
    office = offices("at-si-2010", any_size=True)
    office.do("party", "update", B, "--dialect", "ecan-4.0")
    cai = office.sell({A: 30}, "SI-AT")[A]

    def share(name):
        return files.share(A, cai, [5] * 24, to=B, direction="SI-AT", name=name)

    office.send(A, files.rights(A, "A21", share("T" * 60)), "2027-03-02T10:00")
    name = office.news(B).one("TRN")["RightsTimeSeries/TimeSeriesIdentification"]
    office.send(B, translated(files.rights(B, "A20", share(name)), "ecan-4.0"))
    assert office.held(B, cai) == [5] * 24


def test_a_rejection_uses_the_senders_element_names(office):
    text = translated(schedule(A, series("S1", None, 5)), "ess-3.1").replace("A06", "A03")
    assert (
        "CAI in CapacityAgreementIdentification"
        in office.send(A, text, MORNING).one("ACK").explanation
    )
    period = text[text.index("<Period>") : text.index("</ScheduleTimeSeries>")]
    twice = office.send(A, text.replace(period, period * 2)).one("ACK")
    assert twice.codes == ["A02", "A94"] and "<Period> stands more than once" in twice.explanation


@pytest.mark.parametrize(
    ("version", "acknowledgement"), [("5:0", "7.0"), ("5:1", "8.0"), ("5:2", "8.1")]
)
def test_each_cim_schedule_version_is_answered_with_its_own(office, version, acknowledgement):
    text = schedule(A, series("S1", office.award({A: 30})[A], 5)).replace("5:2", version)
    replies = office.send(A, text, MORNING)
    assert replies.one("ACK").format.endswith(acknowledgement)
    assert replies.one("CNF").namespace.endswith(version)


def test_each_file_of_an_archive_in_the_inbox_is_a_message_of_its_own(office, auction):
    bids = {
        f"../{9 - n}/{n}.XML": files.bid(A, files.lot("B1", n, 1), name=f"BID-{n}") for n in (1, 2)
    }
    replies = office.send(A, files.zipped(bids | {"readme.txt": DAY, "Thumbs.db": DAY}))
    answers = sorted((each["received_MarketDocument.title"], each.codes[0]) for each in replies)
    assert answers == [("1.XML", "A01"), ("2.XML", "A01"), ("readme.txt", "A02")]
    assert "sealed" in office.refused("message", "show", 1, "--raw")
    office.close_auction()
    assert office.result(auction)[0] == [[1], [2]]
