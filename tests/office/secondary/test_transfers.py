"""Transfers: notice, answer, lapse, and what each party may then nominate."""

import pytest

from tests.support.articles import under
from tests.support.files import APG, DAY, ELES, A, B, C, D, E, order, rights, series, share, span


class Deal:
    def __init__(self, office, cai, direction):
        self.office, self.cai, self.direction = office, cai, direction

    def send(self, sender, kind, values, holder, to, now=None, period=DAY, series="T1", **header):
        line = share(holder, self.cai, values, period, to, None, self.direction, series)
        self.last = self.office.send(sender, rights(sender, kind, line, **header), now)
        return self.last.codes

    def notify(self, values, holder=A, to=B, **more):
        return self.send(holder, "A21", values, holder, to, **more)

    def answer(self, values, holder=A, to=B, **more):
        return self.send(to, "A20", values, holder, to, **more)

    def nominate(self, party, values, revision=1):
        line = series("S", self.cai, values, version=revision, direction=self.direction)
        return self.office.nominate(party, line, revision=revision)

    def held(self, party):
        return self.office.held(party, self.cai)


def deal_under(offices, name, direction, **options):
    office = offices(name, any_size=True)
    mw = {A: 30}
    return Deal(office, office.sell(mw, direction, **options)[A], direction)


@pytest.fixture
def deal(offices):
    return deal_under(offices, "at-si-2010", "AT-SI")


@pytest.mark.article("at-si-2010", "15.1")
@pytest.mark.both_databases
def test_a_confirmed_transfer_moves_the_mw_by_the_hour_and_onward(deal):
    office, hourly = deal.office, [10] * 8 + [25] * 12 + [0] * 4
    office.news(B), office.news(ELES)
    assert deal.notify(hourly) == ["A01"]
    notice = office.news(B).one("TRN")
    assert (notice["type"], notice.series[0]["mRID"], notice.series[0].mw) == ("A21", "T1", hourly)
    assert deal.nominate(B, 1) == ["A02", "A76"]
    assert deal.nominate(A, 6) == ["A02", "A27"]  # the notice holds the MW

    office.news(A)
    assert deal.answer(hourly) == ["A01"]
    rest = [30 - mw for mw in hourly]
    for news, mw in ((deal.last, hourly), (office.news(A), rest)):
        assert (news.one("PFL")["type"], news.one("PFL").by_cai) == ("A22", {deal.cai: mw})
        assert news.one("RGT").by_cai == {deal.cai: mw}
    assert {
        each.series[0]["holder_Rights_MarketParticipant.mRID"] for each in office.news(ELES)
    } == {A, B}

    onward = [4] * 20 + [0] * 4
    assert deal.notify(onward, B, C) == deal.answer(onward, B, C) == ["A01"]
    assert [deal.nominate(party, mw) for party, mw in ((A, rest), (B, hourly), (C, onward))] == [
        ["A01"],
        ["A02", "A27"],
        ["A01"],
    ]
    office.run("2027-03-09T08:00")
    netted = office.netted(APG)
    by_party = {
        each["out_MarketParticipant.mRID"]: each.mw
        for each in netted.series
        if each["businessType"] == "A03"
    }
    assert (by_party, netted.net("AT-SI")) == ({A: rest, C: onward}, [24] * 8 + [9] * 12 + [30] * 4)
    assert len({each["mRID"] for each in netted.series}) == 4

    office.send(APG, order(0, direction="AT-SI"))
    assert [office.amounts(party, "curtailment") for party in (A, B, C)] == [
        ["-680.00"],
        [],
        ["-160.00"],
    ]
    assert (office.amounts(A, "capacity"), office.amounts(C, "capacity")) == (["44580.00"], [])

    (traced,) = office.json("rights", B, "--day", DAY)
    assert [(m["cause"], m["mw"]) for m in traced["movements"]] == [
        ("transfer 1", "10"),
        ("transfer 1", "25"),
        ("transfer 2", "4"),
        ("long-term gate", "6"),
        ("long-term gate", "21"),
    ]
    noon = traced["held"][12]
    assert [noon[key] for key in ("received", "transferred", "lapsed", "mw")] == [
        "25",
        "4",
        "21",
        "0",
    ]
    assert (traced["auction"], traced["price"]) == ("AT-SI-2027-03", "2.00")


def test_two_notices_never_spend_the_same_mw(deal):
    assert deal.notify(20) == ["A01"]
    assert deal.notify([10] * 23 + [11], to=C, name="SECOND") == ["A02", "A27"]
    twice = [share(A, deal.cai, 6, to=to, direction="AT-SI", name=to) for to in (C, D)]
    assert deal.office.send(A, rights(A, "A21", *twice, name="SECOND")).codes == ["A02", "A27"]
    resale = rights(A, "A19", share(A, deal.cai, 11, direction="AT-SI"))
    assert deal.office.send(A, resale).codes == ["A02", "A27"]
    assert deal.notify(20) == ["A01"]  # a resend
    assert deal.answer(20, status="A34") == ["A01"]
    assert deal.notify(30, to=C, name="SECOND") == ["A01"]
    assert deal.answer(20, name="AGAIN") == ["A02", "A59"]
    assert [each["state"] for each in deal.office.json("transfer", "list")] == [
        "declined",
        "pending",
    ]


@pytest.mark.article("at-si-2010", "15.1")
def test_a_transfer_cannot_be_cancelled_but_a_revision_adds_to_it(deal):
    deal.notify(10)
    assert deal.notify(5, revision=2) == deal.notify(10, revision=2, status="A09") == ["A02", "A59"]
    assert deal.office.send(A, rights(A, "A21", revision=2)).codes == ["A02", "A59"]
    both = [
        share(A, deal.cai, mw, to=to, direction="AT-SI", name=name)
        for name, mw, to in (("T1", 10, B), ("T2", 5, C))
    ]
    assert deal.office.send(A, rights(A, "A21", *both, revision=2)).codes == ["A01"]
    assert [each["beneficiary"] for each in deal.office.json("transfer", "list")] == [B, C]


@pytest.mark.article("at-si-2010", "15.1")
def test_only_a_sound_notice_of_a_paid_right_to_a_participant_counts(offices):
    deal = deal_under(offices, "at-si-2010", "AT-SI", pay=False)
    office = deal.office
    assert deal.notify(5) == ["A02", "A59"]
    office.pay_all()
    office.do("party", "add", E, "--name", "Not admitted")
    assert deal.notify(5, to=E) == ["A02", "A05"]
    assert deal.notify(5, to=A) == ["A02", "A22"]
    assert deal.notify(5, holder=C) == ["A02", "A76"]
    assert deal.send(C, "A21", 5, A, C) == ["A02", "A78"]
    assert deal.notify("0.5") == deal.notify(0) == ["A02", "A59"]
    assert deal.notify(5, period="2027-04-01") == ["A02", "A27"]
    assert deal.notify(5) == ["A01"]
    assert deal.answer(6) == ["A02", "A09"]
    assert deal.answer(5, series="T9") == deal.answer(5, to=C) == ["A02", "A76"]
    assert deal.send(A, "A20", 5, A, B) == deal.send(C, "A20", 5, A, B) == ["A02", "A78"]
    assert deal.send(A, "A27", 5, A, B) == ["A02", "A59"]

    office.open_auction("D", DAY, 5, "AT-SI")
    office.bid(A, "D", (5, 1))
    office.close_auction(DAY)
    assert Deal(office, office.cai(A, "D"), "AT-SI").notify(1, name="DAILY") == ["A02", "A59"]


@pytest.mark.parametrize(
    ("name", "direction", "deadline"),
    [
        under("at-ch-2011", "AT-CH", "07", shows=["13.1"]),
        under("at-si-2010", "SI-AT", "08", shows=["15.1"]),
        under("at-ch-har", "CH-AT", "08", shows=["main text: transfers"]),
    ],
)
def test_an_unconfirmed_transfer_lapses_at_the_deadline(offices, name, direction, deadline):
    deal, noon = deal_under(offices, name, direction), f"2027-03-{deadline}T"
    two_days = span("2027-03-09")[0], span(DAY)[1]
    from_the_tenth = {1: 0, 25: 30}
    assert deal.notify(from_the_tenth, period=two_days, now=f"{noon}11:59") == ["A01"]
    deal.office.news(A)
    assert deal.answer(from_the_tenth, period=two_days, now=f"{noon}12:00") == ["A02", "A57"]
    assert deal.office.news(A).one("TRN")["docStatus/value"] == "A09"
    assert deal.notify(1, name="LATE") == ["A02", "A57"]
    assert deal.nominate(A, 30) == ["A01"]


@pytest.mark.article("at-ch-har", "main text: transfers")
def test_under_the_har_the_beneficiary_has_four_hours(offices):
    deal = deal_under(offices, "at-ch-har", "AT-CH")
    deal.notify(5, now="2027-03-01T10:00")
    deal.notify(7, to=C, name="OTHER")
    assert deal.answer(5, now="2027-03-01T13:59") == ["A01"]
    assert deal.answer(7, to=C, now="2027-03-01T14:00") == ["A02", "A57"]
    assert deal.held(A) == [25] * 24


@pytest.mark.article("cz-sk-2005", "6")
def test_cz_sk_assigns_in_one_step_and_fr_de_not_at_all(offices):
    deal = deal_under(offices, "cz-sk-2005", "CZ-SK")
    deal.office.news(B)
    assert deal.notify(10, now="2027-03-07T23:59") == ["A01"]
    assert (deal.last.tags, deal.office.news(B).tags) == (["ACK", "PFL", "RGT"], ["PFL", "RGT"])
    assert (deal.held(A), deal.held(B)) == ([20] * 24, [10] * 24)
    assert deal.notify(10, name="LATE", now="2027-03-08T00:00") == ["A02", "A57"]
    deal = deal_under(offices, "fr-de", "DE-FR")
    assert deal.notify(10) == ["A02", "A59"]


def test_a_notice_cuts_a_schedule_that_was_already_sent(deal):
    deal.nominate(A, 25)
    deal.notify(10)
    confirmation = deal.last.one("CNF")
    assert (confirmation.by_cai, confirmation.codes) == ({deal.cai: [20] * 24}, ["A86"])


def test_a_cut_during_the_notice_leaves_the_beneficiary_what_remains(deal):
    deal.notify(20)
    deal.office.send(APG, order([25] * 12 + [12] * 12, direction="AT-SI"))
    assert deal.answer(20) == ["A01"]
    assert "only what remains" in deal.last.one("ACK").explanation
    assert (deal.held(A), deal.held(B)) == ([5] * 12 + [0] * 12, [20] * 12 + [12] * 12)


def test_mw_that_come_back_are_nominated_by_repeating_the_schedule(deal):
    deal.nominate(A, 30)
    deal.notify(10), deal.answer(10, status="A34")
    assert deal.nominate(A, 30, 2) == ["A01"]
    assert deal.office.last.one("CNF").by_cai == {deal.cai: [30] * 24}


def test_a_revised_answer_repeats_what_is_done_and_is_answered_in_its_version(deal):
    lines = [share(A, deal.cai, 5, to=B, direction="AT-SI", name=name) for name in ("T1", "T2")]
    for revision in (1, 2):
        deal.office.send(A, rights(A, "A21", *lines[:revision], revision=revision))
        answer = rights(B, "A20", *lines[:revision], revision=revision)
        replies = deal.office.send(
            B, answer.replace("7:1", "7:0").replace("Measurement_", "Measure_")
        )
        assert (replies.codes, replies.one("PFL").namespace[-3:]) == (["A01"], "7:0")
    assert deal.held(B) == [10] * 24


def test_partners_who_both_hold_a_cai_name_the_holder_of_each_series(deal):
    office = deal.office
    office.do("party", "partner", A, "--zone", "AT", "--with", B, "--from", "2027-03")
    deal.notify(12), deal.answer(12)
    other_day = "2027-03-11"
    for party, tso in ((A, APG), (B, ELES)):
        ambiguous = series("S", deal.cai, 30, direction="AT-SI", parties=(A, B))
        assert office.nominate(party, ambiguous, to=tso)[:2] == ["A02", "A22"]
        lines = [
            series(holder, deal.cai, mw, direction="AT-SI", parties=(holder, holder))
            for holder, mw in ((A, 18), (B, 12))
        ]
        assert office.nominate(party, *lines, to=tso) == ["A01"]
        plain = series("S", deal.cai, 30, other_day, direction="AT-SI", parties=(A, B))
        assert office.nominate(party, plain, to=tso, day=other_day) == ["A01"]
    for day in (DAY, other_day):
        office.run(f"2027-03-{int(day[-2:]) - 1:02}T08:00")
        assert office.netted(APG).net("AT-SI") == [30] * 24
