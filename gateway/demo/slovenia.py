"""The demo's second border: a transfer, a resale, a daily auction, and two sides that differ."""

from datetime import date

from gateway.demo import partners
from gateway.demo.stage import APG, BROOK, CREST, DUNE, ELES, NAMES, OFFICE, Stage
from gateway.market.time import Interval
from gateway.office.views import money, rights

AT_SI = ("10YAT-APG------L", "10YSI-ELES-----O")
MONTHLY, DAILY = "AT-SI-M-BASE-------270401-01", "AT-SI-D-DAILYPRODU-270407-01"
DELIVERY = date(2027, 4, 7)


def play(stage: Stage) -> None:
    day = Interval.of_day(DELIVERY)
    stage.plan(MONTHLY, "AT-SI", "2027-04", 60, "2027-03-11T18:00", "2027-03-16T12:00")
    bid = partners.bids(MONTHLY, 1, "2027-04", AT_SI, [(70, "1.50")])
    stage.send("2027-03-12T09:00", BROOK, OFFICE, bid, "April: 70 MW at 1.50")
    stage.pay("2027-03-18T10:00")
    (result,) = stage.received(f"20270401_AUC_{BROOK}_*_RES_*")
    cai = str(result.series[0].cai)

    for when, party, kind, to, mw, what in (
        ("03T10:00", BROOK, "transfer_notice", CREST, 20, "transfers 20 MW to Crest"),
        ("03T11:00", CREST, "transfer_confirmation", CREST, 20, "confirms the transfer"),
        ("03T11:30", BROOK, "resale", None, 15, "resells 15 MW"),
    ):
        document = partners.trade(kind, AT_SI, cai, BROOK, to, day, mw)
        stage.send(f"2027-04-{when}", party, OFFICE, document, what)
    stage.send("2027-04-05T15:00", ELES, OFFICE, partners.capacity(AT_SI, day, 80), "NTC: 80 MW")
    for when, party, receiver, mw in (
        ("07:10", BROOK, OFFICE, 25),
        ("07:20", CREST, APG, 20),
        ("07:30", CREST, ELES, 18),
    ):
        schedule = partners.schedule(DELIVERY, 1, [(AT_SI, cai, mw)])
        stage.send(
            f"2027-04-06T{when}",
            party,
            receiver,
            schedule,
            f"{NAMES.get(receiver, 'both TSOs')}: {mw} AT-SI",
        )
    bid = partners.bids(DAILY, 1, str(DELIVERY), AT_SI, [(50, "2.20")])
    stage.send("2027-04-06T09:00", DUNE, OFFICE, bid, "7 April: 50 MW at 2.20")
    stage.wait("2027-04-06T09:20")
    stage.print_log(
        "6. A second border, Austria-Slovenia under at-si-2010: trading rights for 7 April"
    )

    rows = []
    with stage.runner.database.reading() as db:
        for holding in rights.holdings(db, None, None, DELIVERY):
            if holding["direction"] == "AT-SI":
                noon, lines = holding["held"][12], money.statement(db, holding["holder"])
                origins = ("awarded", "received", "transferred", "resold", "lapsed")
                row = {"holder": NAMES[holding["holder"]], **{key: noon[key] for key in origins}}
                proceeds = [line["net"] for line in lines if line["kind"] == "resale"]
                rows.append(row | {"holds": noon["mw"], "resale EUR": proceeds})
    stage.print(
        rows, "7. MW at noon: the daily auction has sold Dune what the nominations left of the NTC"
    )
