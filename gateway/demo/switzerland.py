"""The demo's first border: two auctions, a delivery day and a curtailment."""

from datetime import date, time

from gateway.demo import partners
from gateway.demo.stage import ALPINE, APG, BROOK, CREST, NAMES, OFFICE, SWISSGRID, Stage
from gateway.documents import codes, curves
from gateway.market.findings import Code
from gateway.market.profile import plain
from gateway.market.time import Interval, at
from gateway.office.views import money as views

AT_CH = ("10YAT-APG------L", "10YCH-SWISSGRIDZ")
CH_AT = AT_CH[::-1]
YEARLY, MONTHLY = "CH-AT-Y-BASE-------270101-01", "AT-CH-M-BASE-------270301-01"
DELIVERY = date(2027, 3, 10)


def play(stage: Stage) -> None:
    story = _Story(stage)
    story.auctions()
    story.nominations()
    story.curtailment()


class _Story:
    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._cai: dict[tuple[str, str], str] = {}

    def auctions(self) -> None:
        self._stage.plan(YEARLY, "CH-AT", "2027", 30, "2026-11-11T12:00", "2026-11-18T12:00")
        self._stage.plan(MONTHLY, "AT-CH", "2027-03", 100, "2027-02-08T12:00", "2027-02-15T12:00")

        self._bid("2026-11-12T10:00", CREST, YEARLY, (30, "0.80"))
        self._bid("2026-11-12T11:00", BROOK, YEARLY, (10, "0.50"))
        self._stage.pay("2026-11-20T10:00")
        self._bid("2027-02-09T09:00", ALPINE, MONTHLY, (50, "4.10"))
        self._bid("2027-02-09T10:00", BROOK, MONTHLY, (35, "2.755"))
        self._bid("2027-02-09T10:20", BROOK, MONTHLY, (35, "2.75"))
        self._bid("2027-02-10T16:00", CREST, MONTHLY, (35, "2.75"))
        self._bid("2027-02-15T12:00", CREST, MONTHLY, (35, "9.00"), revision=2)
        self._stage.pay("2027-02-17T10:00")
        self._stage.print_log("1. Bids for 30 MW CH-AT in 2027 and for 100 MW AT-CH in March")
        self._results()

    def _bid(
        self, when: str, party: str, auction: str, lot: tuple[int, str], revision: int = 1
    ) -> None:
        period, areas = ("2027", CH_AT) if auction == YEARLY else ("2027-03", AT_CH)
        document = partners.bids(auction, revision, period, areas, [lot])
        self._stage.send(when, party, OFFICE, document, f"{period}: {lot[0]} MW at {lot[1]}")

    def _results(self) -> None:
        with self._stage.runner.database.reading() as db:
            invoices = {(each["auction"], each["party"]): each for each in views.invoices(db)}
        rows = []
        for auction, label in ((YEARLY, "CH-AT 2027"), (MONTHLY, "AT-CH March")):
            for result in self._stage.received("*_RES_*"):
                series = result.series[0]
                if series.auction == auction:
                    point = series.periods[0].points[0]
                    self._cai[auction, result.receiver] = str(series.cai)
                    rows.append(
                        {
                            "auction": label,
                            "bidder": NAMES[result.receiver],
                            "bid MW": point.bid_quantity,
                            "bid price": point.bid_price,
                            "won MW": point.quantity,
                            "price": point.price,
                            "paid EUR, net": invoices.get((auction, result.receiver), {}).get(
                                "net"
                            ),
                        }
                    )
        self._stage.print(
            rows, "2. Results: in March a bidder keeps at most 40 %, and the earlier bid wins a tie"
        )

    def nominations(self) -> None:
        alpine, brook = self._cai[MONTHLY, ALPINE], self._cai[MONTHLY, BROOK]
        crest = [(AT_CH, self._cai[MONTHLY, CREST], 25), (CH_AT, self._cai[YEARLY, CREST], 30)]
        for when, party, receiver, revision, lines in (
            ("07:10", ALPINE, APG, 1, [(AT_CH, alpine, 50)]),
            ("07:25", ALPINE, APG, 2, [(AT_CH, alpine, 40)]),
            ("07:30", BROOK, OFFICE, 1, [(AT_CH, brook, 35)]),
            ("07:45", CREST, APG, 1, crest),
            ("13:00", ALPINE, SWISSGRID, 1, [(AT_CH, None, 40)]),
            ("13:30", CREST, SWISSGRID, 1, [(CH_AT, None, 5)]),
        ):
            flows = ", ".join(
                f"{mw} {'AT-CH' if way == AT_CH else 'CH-AT'}" for way, _, mw in lines
            )
            what = f"{NAMES.get(receiver, 'both TSOs')}: {flows}"
            document = partners.schedule(DELIVERY, revision, lines)
            self._stage.send(f"2027-03-09T{when}", party, receiver, document, what)
        self._stage.print_log(
            "3. Schedules for 10 March, in MW: to APG by 08:00, netted to swissgrid by 14:30"
        )

    def curtailment(self) -> None:
        midday = Interval(at(DELIVERY, time(10)), at(DELIVERY, time(14)))
        order = partners.capacity(AT_CH, midday, 20, Code.SECURITY)
        self._stage.send("2027-03-09T18:00", APG, OFFICE, order, "AT-CH 10:00-14:00: 20 MW")
        self._stage.print_log("4. APG curtails")

        files = self._stage.received(f"{DELIVERY:%Y%m%d}_SOS_{APG}_*")
        rows: dict[str, dict[str, object]] = {}
        for file, when in zip(files, ("08:00 gate", "14:30 gate", "curtailed"), strict=True):
            for series in file.series:
                way = "AT-CH" if series.out_area == AT_CH[0] else "CH-AT"
                total = series.business == codes.BUSINESS["net_total"]
                name = "net total" if total else NAMES[str(series.out_party)]
                row = rows.setdefault(series.id, {"series": name, "direction": way})
                row[when] = plain(curves.expand(series).profile.within(midday).peak)
        with self._stage.runner.database.reading() as db:
            credits = {
                line["cai"]: line["net"]
                for eic in (ALPINE, BROOK, CREST)
                for line in views.statement(db, eic)
                if line["kind"] == "curtailment"
            }
        table = [row | {"credit EUR": credits.get(name)} for name, row in rows.items()]
        self._stage.print(
            table, "5. The three netted files that both TSOs got: MW from 10:00 to 14:00"
        )
