"""The demo's story. Every figure that it prints is read from the outbox or the office's views."""

import shutil
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from datetime import date, time
from decimal import Decimal
from typing import Any

from gateway.channels.ssh_keys import create_key_pair, read_public_keys
from gateway.config.home import Home
from gateway.demo import partners
from gateway.documents import codes, curves
from gateway.documents.messages import Document, Kind
from gateway.errors import Refusal
from gateway.market.profile import plain
from gateway.market.time import Interval, at, parse_instant
from gateway.office import audit
from gateway.office.commands import AddParty, CreateAuction, RecordPayment
from gateway.office.views import money as views
from gateway.service.founding import found_office
from gateway.service.runner import Runner
from gateway.service.serve import start_sftp

PrintTable = Callable[[Sequence[Mapping[str, Any]], str], None]

OFFICE, APG, SWISSGRID = "10XTIELINE-----S", "10XAT-APG------Z", "10XCH-SWISSGRIDC"
ALPINE, BROOK, CREST = "11XEXAMPLE-A---Y", "11XEXAMPLE-B---T", "11XEXAMPLE-C---O"
NAMES = {ALPINE: "Alpine", BROOK: "Brook", CREST: "Crest", APG: "APG", SWISSGRID: "swissgrid"}
AT_CH = ("10YAT-APG------L", "10YCH-SWISSGRIDZ")
CH_AT = AT_CH[::-1]
YEARLY, MONTHLY = "CH-AT-Y-BASE-------270101-01", "AT-CH-M-BASE-------270301-01"
DELIVERY = date(2027, 3, 10)
_MARKER = ".tieline-demo"
_VERDICTS = {"A01": "accepted", "A02": "rejected", "A03": "partly accepted"}


def play(home: Home, print_table: PrintTable) -> None:
    _clear_stage(home)
    found_office(home, OFFICE, ["at-ch-2011"], simulated=True)
    with (
        Runner(home, parse_instant("2026-11-10T09:00")) as runner,
        closing(start_sftp(runner, 0, runner.office.receive)) as sftp,
    ):
        print(
            "Tieline demo: the Austria-Switzerland border under at-ch-2011, with made-up traders."
        )
        story = _Story(runner, sftp.port, print_table)
        story.auctions()
        story.nominations()
        story.curtailment()


def _clear_stage(home: Home) -> None:
    """Only a folder that an earlier demo left is ever replaced."""
    if (home.root / _MARKER).exists():
        for folder in (home.config.parent, home.data, home.inbox, home.outbox):
            shutil.rmtree(folder, ignore_errors=True)
    elif home.root.exists() and any(home.root.iterdir()):
        raise Refusal(f"{home.root} is not empty and is no earlier demo. Choose another folder.")
    home.root.mkdir(parents=True, exist_ok=True)
    (home.root / _MARKER).write_text("`gateway demo` replaces the office in this folder.\n")


class _Story:
    def __init__(self, runner: Runner, sftp_port: int, print_table: PrintTable) -> None:
        self._runner, self._home, self._sftp_port = runner, runner.home, sftp_port
        self._print = print_table
        self._key = runner.home.root / "alpine_key"
        self._log: list[dict[str, str]] = []
        self._cai: dict[tuple[str, str], str] = {}

    def auctions(self) -> None:
        create_key_pair(self._key)
        key = tuple(read_public_keys(self._key.with_suffix(".pub")))
        for eic in (ALPINE, BROOK, CREST):
            keys = key if eic == ALPINE else None
            self._runner.command(AddParty(eic=eic, name=NAMES[eic], admitted=True, ssh_keys=keys))
        self._plan(YEARLY, "CH-AT", "2027", 30, "2026-11-11T12:00", "2026-11-18T12:00")
        self._plan(MONTHLY, "AT-CH", "2027-03", 100, "2027-02-08T12:00", "2027-02-15T12:00")

        self._bid("2026-11-12T10:00", CREST, YEARLY, (30, "0.80"))
        self._bid("2026-11-12T11:00", BROOK, YEARLY, (10, "0.50"))
        self._pay("2026-11-20T10:00")
        self._bid("2027-02-09T09:00", ALPINE, MONTHLY, (50, "4.10"))
        self._bid("2027-02-09T10:00", BROOK, MONTHLY, (35, "2.755"))
        self._bid("2027-02-09T10:20", BROOK, MONTHLY, (35, "2.75"))
        self._bid("2027-02-10T16:00", CREST, MONTHLY, (35, "2.75"))
        self._bid("2027-02-15T12:00", CREST, MONTHLY, (35, "9.00"), revision=2)
        self._pay("2027-02-17T10:00")
        self._print_log("1. Bids for 30 MW CH-AT in 2027 and for 100 MW AT-CH in March")
        self._results()

    def _plan(self, name: str, way: str, period: str, mw: int, opens: str, closes: str) -> None:
        self._runner.command(
            CreateAuction(
                id=name,
                direction=way,
                period=period,
                offered=(mw,),
                opens=parse_instant(opens),
                closes=parse_instant(closes),
            )
        )

    def _bid(
        self, when: str, party: str, auction: str, lot: tuple[int, str], revision: int = 1
    ) -> None:
        period, areas = ("2027", CH_AT) if auction == YEARLY else ("2027-03", AT_CH)
        document = partners.bids(auction, revision, period, areas, [lot])
        self._send(when, party, OFFICE, document, f"{period}: {lot[0]} MW at {lot[1]}")

    def _pay(self, when: str) -> None:
        self._runner.clock.set(parse_instant(when))
        self._runner.run_once()
        with self._runner.database.reading() as db:
            unpaid = [each["id"] for each in views.invoices(db) if Decimal(each["open"])]
        for invoice in unpaid:
            self._runner.command(RecordPayment(invoice=invoice))

    def _results(self) -> None:
        with self._runner.database.reading() as db:
            invoices = {(each["auction"], each["party"]): each for each in views.invoices(db)}
        rows = []
        for auction, label in ((YEARLY, "CH-AT 2027"), (MONTHLY, "AT-CH March")):
            for result in self._received("*_RES_*"):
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
        self._print(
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
            self._send(f"2027-03-09T{when}", party, receiver, document, what)
        self._print_log(
            "3. Schedules for 10 March, in MW: to APG by 08:00, netted to swissgrid by 14:30"
        )

    def curtailment(self) -> None:
        midday = Interval(at(DELIVERY, time(10)), at(DELIVERY, time(14)))
        order = partners.curtailment_order(AT_CH, midday, 20)
        self._send("2027-03-09T18:00", APG, OFFICE, order, "AT-CH 10:00-14:00: 20 MW")
        self._print_log("4. APG curtails")

        files = self._received(f"{DELIVERY:%Y%m%d}_SOS_{APG}_*")
        rows: dict[str, dict[str, object]] = {}
        for file, when in zip(files, ("08:00 gate", "14:30 gate", "curtailed"), strict=True):
            for series in file.series:
                way = "AT-CH" if series.out_area == AT_CH[0] else "CH-AT"
                total = series.business == codes.BUSINESS["net_total"]
                name = "net total" if total else NAMES[str(series.out_party)]
                row = rows.setdefault(series.id, {"series": name, "direction": way})
                row[when] = plain(curves.expand(series).profile.within(midday).peak)
        with self._runner.database.reading() as db:
            credits = {
                line["cai"]: line["net"]
                for eic in (ALPINE, BROOK, CREST)
                for line in views.statement(db, eic)
                if line["kind"] == "curtailment"
            }
            report = audit.verify(db)
        table = [row | {"credit EUR": credits.get(name)} for name, row in rows.items()]
        self._print(table, "5. The three netted files that both TSOs got: MW from 10:00 to 14:00")
        if report.problems:
            raise Refusal("\n".join(report.problems))
        print(f"\nThe journal's {report.entries} entries verify.")

    def _received(self, pattern: str) -> list[Document]:
        return partners.documents_in(sorted(self._home.outbox.glob(f"*/{pattern}")))

    def _send(self, when: str, party: str, receiver: str, document: Document, what: str) -> None:
        now, folder = parse_instant(when), self._home.outbox / party
        self._runner.clock.set(now)
        self._runner.run_once()
        before = set(folder.iterdir())
        name = f"{document.kind}-{now:%Y%m%d-%H%M}.xml"
        content = partners.addressed(document, party, receiver, now)
        if party == ALPINE:
            partners.upload(self._sftp_port, self._home.host_key, party, self._key, name, content)
        else:
            (self._home.inbox / party / name).write_bytes(content)
        self._runner.run_once()

        replies = {r.kind: r for r in partners.documents_in(sorted(set(folder.iterdir()) - before))}
        verdict, *causes = (reason.code for reason in replies[Kind.ACKNOWLEDGEMENT].reasons)
        answer = " ".join([_VERDICTS[verdict], *causes]) + (
            ", ANC" if Kind.ANOMALY in replies else ""
        )
        self._log.append(
            {
                "received": when.replace("T", " "),
                "from": NAMES[party],
                "by": "SFTP" if party == ALPINE else "folder",
                "content": what,
                "answer": answer,
            }
        )

    def _print_log(self, title: str) -> None:
        self._print(self._log, title)
        self._log = []
