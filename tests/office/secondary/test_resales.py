"""Resales into monthly and daily auctions."""

import pytest

from tests.support.articles import under
from tests.support.files import APG, DAY, A, B, C, D, capacity, order, rights, series, share

WHY = ("--reason", "The system failed")
JANUARY = "2027-01"


def yearly(offices, name, direction, *more):
    """A holds 30 MW for 2027 at 2.00."""
    office = offices(name, any_size=True)
    cai = office.sell({A: 30}, direction, "2027", "2.00", *more, pay=False)[A]
    office.run("2026-12-18T12:00")
    return office, cai


def resell(office, cai, values, direction, period=DAY, auction=None, now=None, **header):
    line = share(A, cai, values, period, None, auction, direction)
    office.last = office.send(A, rights(A, "A19", line, **header), now)
    return office.last.codes


def january(office, direction, *more, opens="2026-12-28T12:00"):
    office.create("M", JANUARY, 10, opens, "2026-12-30T12:00", direction, None, *more)


@pytest.mark.parametrize(
    ("name", "direction", "deadline", "proceeds"),
    [
        under(
            "at-ch-2011", "AT-CH", "2026-12-18T12:00", "-44640.00", shows=["10.2", "13.2"]
        ),  # the 24th is no working day
        under(
            "at-si-2010", "AT-SI", "2026-12-23T12:00", "-29760.00", shows=["15.2"]
        ),  # at most the first price
        under("at-ch-har", "AT-CH", "2026-12-25T15:00", "-44640.00", shows=["main text: resales"]),
    ],
)
def test_a_yearly_right_is_resold_in_the_monthly_auction(
    offices, name, direction, deadline, proceeds
):
    office = offices(name, any_size=True)
    office.create("Y", "2027", 30, "2026-11-01", "2026-11-10", direction, "2026-11-01")
    office.bid(A, "Y", (30, 2)), office.bid(D, "Y", (1, 1))
    office.run("2026-11-10")
    office.pay_all()
    cai = office.cai(A, "Y")
    january(office, direction, opens="2026-12-25T15:00")
    just_before = f"{deadline[:11]}{int(deadline[11:13]) - 1}:59"
    assert resell(office, cai, 31, direction, JANUARY, "M") == ["A02", "A27"]
    assert resell(office, cai, {1: 20, 700: 19}, direction, JANUARY, "M") == ["A02", "A59"]
    assert resell(office, cai, 20, direction, "2027-02-10", "M") == ["A02", "A04"]
    assert resell(office, cai, 30, direction, JANUARY, "M") == ["A01"]
    assert resell(office, cai, 20, direction, JANUARY, "M", just_before, revision=2) == ["A01"]
    assert resell(office, cai, 5, direction, JANUARY, "M", deadline, name="LATE") == ["A02", "A57"]
    assert office.send(A, rights(A, "A19", revision=3)).codes == ["A02", "A57"]

    assert office.bid(B, "M", (30, 3), now="2026-12-26") == office.bid(C, "M", (5, 1)) == ["A01"]
    offer = office.specification(B, "M")
    assert (offer.mw, offer["resale_MarketAgreement.createdDateTime"][:10]) == ([30], deadline[:10])
    office.run("2026-12-30T12:00")
    assert office.amounts(A, "resale") == [proceeds]  # 20 MW x 744 h
    assert office.held(A, cai, "2027-01-31") == [10] * 24
    assert office.held(A, cai, "2027-02-01") == [30] * 24


def test_an_undersubscribed_auction_pays_nothing_for_a_resale(offices):
    office, cai = yearly(offices, "at-ch-har", "AT-CH")
    january(office, "AT-CH")
    resell(office, cai, 20, "AT-CH", JANUARY, "M")
    office.bid(B, "M", (29, 3), now="2026-12-29")
    office.run("2026-12-30T12:00")
    assert (office.amounts(A, "resale"), office.json("resale", "list")[0]["state"]) == ([], "done")


@pytest.mark.parametrize(
    ("name", "direction", "state", "held", "again"),
    [
        under("at-si-2010", "AT-SI", "lost", 10, 30, shows=["15.2"]),
        under("at-ch-har", "AT-CH", "handed-back", 30, 10, shows=["main text: resales"]),
    ],
)
def test_when_the_monthly_auction_is_cancelled(offices, name, direction, state, held, again):
    office, cai = yearly(offices, name, direction)
    office.pay_all()
    january(office, direction)
    resell(office, cai, 20, direction, JANUARY, "M")
    office.do("auction", "cancel", "M", *WHY, now="2026-12-29")
    assert office.json("resale", "list")[0]["state"] == state
    assert (office.held(A, cai, "2027-01-05"), office.amounts(A, "resale")) == ([held] * 24, [])
    office.do("auction", "repeat", "M", "--closes", "2026-12-30T12:00", *WHY)
    assert office.specification(B, "M-02").mw == [again]


@pytest.mark.both_databases
def test_a_repeated_auction_takes_over_the_resale_and_pays_once(offices):
    office, cai = yearly(offices, "at-ch-har", "AT-CH")
    january(office, "AT-CH")
    resell(office, cai, 20, "AT-CH", JANUARY, "M")
    for auction, price, gate in (("M", 3, "12:00"), ("M-02", 1, "14:00")):
        office.bid(B, auction, (30, price), now="2026-12-29" if auction == "M" else None)
        office.bid(C, auction, (1, 0))
        office.run(f"2026-12-30T{gate}")
        if auction == "M":
            office.do("auction", "repeat", "M", "--closes", "2026-12-30T14:00", *WHY)
    assert office.amounts(A, "resale") == ["-44640.00", "44640.00", "-14880.00"]


@pytest.mark.article("at-si-2010", "15.2")
def test_a_resale_keeps_its_product_and_its_maintenance(offices):
    repair = "2027-01-05T00:00/2027-01-05T10:00=12"
    office, cai = yearly(
        offices, "at-si-2010", "AT-SI", "--product", "peak", "--maintenance", repair
    )
    office.pay_all()
    january(office, "AT-SI", "--product", "peak")
    office.create("BASE", JANUARY, 10, "2026-12-28T12:00", "2026-12-30T12:00", "AT-SI")
    assert resell(office, cai, 20, "AT-SI", JANUARY, "BASE")[:2] == ["A02", "A59"]
    assert resell(office, cai, 20, "AT-SI", JANUARY, "M") == ["A01"]
    office.bid(B, "M", (31, 1), now="2026-12-29")
    office.run("2026-12-30T12:00")
    assert office.held(A, cai, "2027-01-05") == [0] * 10 + [10] * 10 + [0] * 4
    assert (
        office.held(B, office.cai(B, "M"), "2027-01-05") == [0] * 8 + [22] * 2 + [30] * 10 + [0] * 4
    )
    assert office.amounts(A, "resale") == ["-4544.00"]  # 19 days x 12 h x 20 MW, less 2 h x 8 MW


@pytest.mark.parametrize(
    ("name", "direction", "deadline", "proceeds"),
    [
        under("at-ch-2011", "AT-CH", "08", "-780.00", shows=["10.2", "13.2"]),
        under("at-si-2010", "AT-SI", "07", "-420.00", shows=["15.2"]),
    ],
)
def test_a_resale_into_the_daily_auction_earns_each_hours_price(
    offices, name, direction, deadline, proceeds
):
    office = offices(name)
    cai = office.sell({A: 30}, direction)[A]
    office.send(APG, capacity(APG, {direction: 30}))
    assert resell(
        office, cai, [15] * 12 + [5] * 12, direction, now=f"2027-03-{deadline}T11:59"
    ) == ["A01"]
    assert resell(office, cai, 1, direction, name="LATE", now=f"2027-03-{deadline}T12:00") == [
        "A02",
        "A57",
    ]
    assert office.nominate(A, series("S", cai, 16, direction=direction)) == ["A02", "A27"]
    assert office.nominate(A, series("S", cai, 15, direction=direction)) == ["A01"]
    daily = f"{direction}-D-DAILYPRODU-270310-01"
    office.bid(B, daily, (16, [4] * 12 + [1] * 12), now="2027-03-09T08:00")
    office.run("2027-03-09T09:30")
    (line,) = (each for each in office.json("statement", A) if each["kind"] == "resale")
    assert (line["net"], line["auction"]) == (proceeds, daily)


@pytest.mark.article("at-si-2010", "15.2")
@pytest.mark.parametrize("cancelled", [True, False])
def test_without_a_daily_auction_a_resale_earns_nothing(offices, cancelled):
    office = offices("at-si-2010")
    cai = office.sell({A: 30}, "AT-SI")[A]
    resell(office, cai, 10, "AT-SI")
    if cancelled:
        office.send(APG, capacity(APG, {"AT-SI": 30}))
        office.bid(B, "AT-SI-D-DAILYPRODU-270310-01", (40, 1), now="2027-03-09T08:00")
        office.do("auction", "cancel", "AT-SI-D-DAILYPRODU-270310-01", *WHY, now="2027-03-09T10:00")
    office.run("2027-03-09T14:30")
    assert sum(map(float, office.amounts(A, "resale"))) == 0
    assert office.json("resale", "list")[0]["state"] == "lost"
    assert "earns nothing" in " ".join(
        each["Details/text"] for each in office.news(A).tagged("NOT")
    )


@pytest.mark.parametrize(
    ("name", "direction"), [("fr-de", "DE-FR"), ("cz-sk-2005", "CZ-SK"), ("at-ch-har", "AT-CH")]
)
def test_three_rulebooks_have_no_resale_into_daily_auctions(offices, name, direction):
    office = offices(name, any_size=True)
    assert resell(office, office.sell({A: 30}, direction)[A], 5, direction) == ["A02", "A59"]


def test_mw_that_are_taken_back_after_a_cut_bear_that_cut_alone(offices):
    office = offices("at-si-2010")
    cais = office.sell({A: 30, B: 30}, "AT-SI")
    resell(office, cais[A], 30, "AT-SI")
    office.send(APG, order(40, direction="AT-SI"))
    assert office.send(A, rights(A, "A19", revision=2)).codes == ["A01"]
    assert [office.held(party, cais[party])[0] for party in (A, B)] == [10, 30]


@pytest.mark.article("at-ch-2011", "10.2")
def test_a_reseller_is_paid_for_all_hours_where_the_buyer_is_billed_for_all(offices):
    repair = "2027-01-05T00:00/2027-01-10T00:00=0"
    office, cai = yearly(offices, "at-ch-2011", "AT-CH", "--maintenance", repair)
    office.pay_all()
    office.create("M", JANUARY, 0, "2026-12-29T12:00", "2026-12-30T12:00")
    assert resell(office, cai, 20, "AT-CH", JANUARY, "M") == ["A01"]
    office.bid(B, "M", (20, 4), now="2026-12-29T13:00"), office.bid(D, "M", (1, 1))
    office.run("2026-12-30T12:00")
    assert office.amounts(B, "capacity") == ["59520.00"]  # 20 MW for 744 hours at 4.00
    assert office.amounts(A, "resale") == ["-59520.00"]
