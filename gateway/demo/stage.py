"""The demo's cast, and the way in which it sends documents and reads the replies."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from gateway.channels.ssh_keys import create_key_pair, read_public_keys
from gateway.demo import partners
from gateway.documents.messages import Document, Kind
from gateway.market.time import parse_instant
from gateway.office.auctions.commands import CreateAuction
from gateway.office.parties.commands import AddParty
from gateway.office.settlement.commands import RecordPayment
from gateway.office.views import money
from gateway.service.runner import Runner

PrintTable = Callable[[Sequence[Mapping[str, Any]], str], None]

OFFICE, APG, SWISSGRID, ELES = (
    "10XTIELINE-----S",
    "10XAT-APG------Z",
    "10XCH-SWISSGRIDC",
    "10XSI-ELES-----1",
)
ALPINE, BROOK, CREST, DUNE = (
    "11XEXAMPLE-A---Y",
    "11XEXAMPLE-B---T",
    "11XEXAMPLE-C---O",
    "11XEXAMPLE-D---J",
)
TRADERS = {ALPINE: "Alpine", BROOK: "Brook", CREST: "Crest", DUNE: "Dune"}
EMBER, FJORD = "11XEXAMPLE-E---E", "11XEXAMPLE-F---9"
CABLE_TRADERS = {EMBER: "Ember", FJORD: "Fjord"}
TENNET = "10X1001A1001A361"
NAMES = TRADERS | CABLE_TRADERS | {APG: "APG", SWISSGRID: "swissgrid", ELES: "ELES"}
_VERDICTS = {"A01": "accepted", "A02": "rejected", "A03": "partly accepted"}


class Stage:
    """Alpine uploads over SFTP, and the others use their folders."""

    def __init__(self, runner: Runner, sftp_port: int, print_table: PrintTable) -> None:
        self.runner, self.print = runner, print_table
        self._home, self._sftp_port = runner.home, sftp_port
        self._key = runner.home.root / "alpine_key"
        self._log: list[dict[str, str]] = []
        create_key_pair(self._key)
        key = tuple(read_public_keys(self._key.with_suffix(".pub")))
        for eic, name in TRADERS.items():
            keys = key if eic == ALPINE else None
            runner.command(AddParty(eic=eic, name=name, admitted=True, ssh_keys=keys))

    def plan(
        self, name: str, way: str, period: str, mw: int, opens: str, closes: str, **more: object
    ) -> None:
        """Create an auction. `more` are further fields of `CreateAuction`."""
        times = {"opens": parse_instant(opens), "closes": parse_instant(closes)}
        terms = {"id": name, "direction": way, "period": period, "offered": (mw,)}
        self.runner.command(CreateAuction.model_validate(terms | times | more))

    def wait(self, until: str) -> None:
        self.runner.clock.set(parse_instant(until))
        self.runner.run_once()

    def pay(self, when: str) -> None:
        self.wait(when)
        with self.runner.database.reading() as db:
            unpaid = [each["id"] for each in money.invoices(db) if Decimal(each["open"])]
        for invoice in unpaid:
            self.runner.command(RecordPayment(invoice=invoice))

    def received(self, pattern: str) -> list[Document]:
        return partners.documents_in(sorted(self._home.outbox.glob(f"*/{pattern}")))

    def send(self, when: str, party: str, receiver: str, document: Document, what: str) -> None:
        now, folder = parse_instant(when), self._home.outbox / party
        self.wait(when)
        before = set(folder.iterdir())
        name = f"{document.kind}-{now:%Y%m%d-%H%M}.xml"
        content = partners.addressed(document, party, receiver, now)
        if party == ALPINE:
            partners.upload(self._sftp_port, self._home.host_key, party, self._key, name, content)
        else:
            (self._home.inbox / party / name).write_bytes(content)
        self.runner.run_once()

        replies = {r.kind: r for r in partners.documents_in(sorted(set(folder.iterdir()) - before))}
        verdict, *causes = (reason.code for reason in replies[Kind.ACKNOWLEDGEMENT].reasons)
        answer = " ".join([_VERDICTS[verdict], *causes])
        self._log.append(
            {
                "received": when.replace("T", " "),
                "from": NAMES[party],
                "by": "SFTP" if party == ALPINE else "folder",
                "content": what,
                "answer": f"{answer}, ANC" if Kind.ANOMALY in replies else answer,
            }
        )

    def print_log(self, title: str) -> None:
        self.print(self._log, title)
        self._log = []
