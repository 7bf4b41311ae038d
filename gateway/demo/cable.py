"""The demo's cable: a week with a reserve price, and a day by quarter hour with a default bid."""

from dataclasses import replace
from decimal import Decimal

from gateway.demo import billing, partners
from gateway.demo.stage import CABLE_TRADERS, EMBER, FJORD, NAMES, OFFICE, Stage
from gateway.documents import curves
from gateway.documents.messages import Document, Point
from gateway.market.money import euro
from gateway.market.time import DeliveryPeriod
from gateway.office.parties.commands import AddParty, UpdateParty
from gateway.office.settlement.commands import RecordPayment
from gateway.office.views import money

NL_GB = ("10YNL----------L", "10YGB----------A")
WEEKLY, DAILY = "NL-GB-W-BASE-------270412-01", "NL-GB-D-DAILYPRODU-270407-01"
WEEK, DAY = "2027-W15", "2027-04-07"
_EVENING_PEAK = (73, 74, 75)  # the quarter hours from 18:00 to 18:45


def play(stage: Stage) -> None:
    """Play the cable's morning, between 09:30 and 11:00 on 6 April."""
    _register_traders(stage)
    times = ("2027-04-06T10:00", "2027-04-06T11:00")
    stage.plan(WEEKLY, "NL-GB", WEEK, 50, *times, reserve_price=Decimal("1.50"))
    stage.plan(DAILY, "NL-GB", DAY, 50, *times, mtu=15)

    default = partners.bids("NL-GB-D-DEFAULT", 1, DAY, NL_GB, [(40, "2.00")])
    default = replace(default, interval=DeliveryPeriod.parse(f"{DAY}/2027-04-30").interval)
    stage.send("2027-04-06T09:30", EMBER, OFFICE, default, "each day, by default: 40 MW at 2.00")
    for when, party, mw, price in (("10:10", EMBER, 30, "1.20"), ("10:20", FJORD, 40, "3.00")):
        bid = partners.bids(WEEKLY, 1, WEEK, NL_GB, [(mw, price)])
        stage.send(f"2027-04-06T{when}", party, OFFICE, bid, f"week 15: {mw} MW at {price}")
    stage.send("2027-04-06T10:30", FJORD, OFFICE, _evening_bid(), "18:00-18:45: 30 MW at 6.00")
    stage.wait(times[1])
    _pay_for_the_week(stage)
    stage.print_log("8. A made-up cable, Netherlands-Britain under cable-example: 50 MW on offer")
    stage.print(
        _results(stage), "9. The week has a reserve price of 1.50, and the day 96 quarter hours"
    )


def _register_traders(stage: Stage) -> None:
    """Admit the two traders who bid on the cable, once their invoices have an address."""
    for eic, name in CABLE_TRADERS.items():
        stage.runner.command(AddParty(eic=eic, name=name, guarantee=Decimal(50_000)))
    billing.record_traders(stage.runner, billing.CABLE_DETAILS)
    for eic in CABLE_TRADERS:
        stage.runner.command(UpdateParty(eic=eic, admitted=True))


def _pay_for_the_week(stage: Stage) -> None:
    with stage.runner.database.reading() as db:
        (invoice,) = (each["id"] for each in money.invoices(db) if each["auction"] == WEEKLY)
    stage.runner.command(RecordPayment(invoice=invoice))


def _evening_bid() -> Document:
    document = partners.bids(DAILY, 1, DAY, NL_GB, [(30, "6.00")])
    points = [Point(n, Decimal(30 if n in _EVENING_PEAK else 0), Decimal(6)) for n in range(1, 97)]
    series = replace(document.series[0], periods=curves.by_slot(DeliveryPeriod.parse(DAY), points))
    return replace(document, series=(series,))


def _results(stage: Stage) -> list[dict[str, object]]:
    """A row for each bid. For the day, it shows the quarter hour from 18:00."""
    rows: list[dict[str, object]] = []
    for auction, label, position in ((WEEKLY, "week 15", 1), (DAILY, "7 April, 18:00", 73)):
        for result in stage.received("202704*_RES_*"):
            series = result.series[0]
            if series.auction != auction:
                continue
            point = series.periods[0].points[position - 1]
            with stage.runner.database.reading() as db:
                lines = money.statement(db, result.receiver)
            owed = [Decimal(line["net"]) for line in lines if line["auction"] == auction]
            rows.append(
                {
                    "auction": label,
                    "bidder": NAMES[result.receiver],
                    "bid MW": point.bid_quantity,
                    "won MW": point.quantity,
                    "price": euro(point.price or Decimal(0)),
                    "whole auction EUR, net": euro(sum(owed, Decimal(0))),
                }
            )
    return rows
