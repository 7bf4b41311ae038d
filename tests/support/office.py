"""An office seen from outside: only its command line and its folders."""

import io
import json
import shutil
import tomllib
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import typer
from sqlalchemy import Engine, event

from gateway.cli import main
from tests.support import files, oracle
from tests.support.files import MARCH, OFFICE, A, B, C, D
from tests.support.replies import Replies, Reply
from tests.support.rulebooks import RUN

# A real process builds its command tree once; so do the tests, which run many commands in one.
typer.main.get_command = cache(typer.main.get_command)


class _CompiledSql(dict):
    """SQLAlchemy's cache of compiled statements, shared by all engines of one kind of database."""

    def get(self, key):
        return super().get((key[0].name, *key[1:]))

    def __setitem__(self, key, compiled):
        super().__setitem__((key[0].name, *key[1:]), compiled)


# Likewise a real process has one engine, and so compiles each statement once.
_COMPILED_SQL = _CompiledSql()
event.listen(
    Engine, "engine_connect", lambda db: db.execution_options(compiled_cache=_COMPILED_SQL)
)

_ORIGINALS = {}
_FOLDER_OF_ORIGINALS = TemporaryDirectory(prefix="tieline-offices-")


@dataclass
class Result:
    code: int
    raw: bytes
    err: str

    @property
    def out(self):
        return self.raw.decode()


def gateway(*arguments):
    """The command's own entry point, run in this process to save the time of starting one."""
    out, err = io.TextIOWrapper(io.BytesIO(), encoding="utf-8"), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code or 0
    out.flush()
    if code == 0:
        RUN.update(str(name) for word, name in pairwise(arguments) if word == "--rulebook")
    return Result(code, out.buffer.getvalue(), err.getvalue())


class Office:
    cluster = None  # the PostgreSQL server for new offices, if any

    def __init__(self, home):
        self.home = home
        self.config = home / "config" / "office.toml"
        self.rulebook = home / "config" / "rulebooks" / "at-ch-2011.toml"
        self._seen = set()
        self._dropped = 0

    @classmethod
    def found(
        cls, home, traders=(A, B, C, D), simulated=True, rulebooks=("at-ch-2011",), options=()
    ):
        """A new office. Most tests want one of a few kinds, so those are made once and copied."""
        own_files = home.exists() or any(str(name).endswith(".toml") for name in rulebooks)
        if own_files or not simulated:
            return cls._found(home, traders, simulated, rulebooks, options)
        kind = cls.cluster, tuple(traders), tuple(rulebooks), tuple(options)
        if kind not in _ORIGINALS:
            original = Path(_FOLDER_OF_ORIGINALS.name) / str(len(_ORIGINALS))
            _ORIGINALS[kind] = cls._found(original, traders, simulated, rulebooks, options)
        RUN.update(rulebooks)
        office = cls(_ORIGINALS[kind].copy(home).home)
        office.rulebook = office.rulebook.with_stem(rulebooks[0])
        return office

    @classmethod
    def _found(cls, home, traders, simulated, rulebooks, options):
        clock = ["--simulated-clock"] if simulated else []
        books = [word for name in rulebooks for word in ("--rulebook", name)]
        database = ["--database", cls.cluster.new_database()] if cls.cluster else []
        result = gateway("init", home, "--eic", OFFICE, *books, *clock, *database)
        assert result.code == 0, result.err
        office = cls(home)
        with office.config.open("a") as config:  # most tests give no payee and no address
            config.write("\n[invoices]\nalert_on_missing_details = false\n")
        office.rulebook = office.rulebook.with_stem(Path(rulebooks[0]).stem)
        for eic in traders:
            office.do("party", "add", eic, "--name", f"Trader {eic[11]}", "--admitted", *options)
        return office

    @property
    def url(self):
        return tomllib.loads(self.config.read_text()).get("database", {}).get("url")

    def name_database(self, url):
        with self.config.open("a") as config:
            config.write(f'[database]\nurl = "{url}"\n')

    def copy(self, home):
        twin = Office(shutil.copytree(self.home, home))
        if self.url:
            twin.edit(twin.config, self.url, self.cluster.new_database(self.url))
        return twin

    def state(self):
        """The journal's last hash, which covers all that came and went, and the partners' files."""
        paths = [*self.home.glob("inbox/*/*"), *self.home.glob("outbox/*/*")]
        views = [
            self.json(*call) for call in (["audit", "verify"], ["rights"], ["invoice", "list"])
        ]
        return {str(path.relative_to(self.home)): path.read_bytes() for path in paths}, views

    def call(self, *arguments, now=None):
        return gateway("--home", self.home, *(["--now", now] if now else []), *arguments)

    def do(self, *arguments, now=None):
        result = self.call(*arguments, now=now)
        assert result.code == 0, result.err + result.out
        return result

    def refused(self, *arguments, now=None):
        """The message of a command that must exit with 1."""
        result = self.call(*arguments, now=now)
        assert result.code == 1, result.err + result.out
        return result.err

    def json(self, *arguments):
        return json.loads(self.do(*arguments, "--json").out)

    def run(self, now=None):
        return self.do("run", "--once", now=now)

    def edit(self, path, old, new):
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    def drop(self, party, content, name=None):
        self._dropped += 1
        path = self.home / "inbox" / party / (name or f"{self._dropped:04}.xml")
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def news(self, party):
        """The party's documents that have appeared since the last look."""
        paths = sorted(set((self.home / "outbox" / party).glob("[0-9]*.xml")) - self._seen)
        self._seen.update(paths)
        return Replies(Reply(path.name, path.read_bytes()) for path in paths)

    def send(self, party, content, now=None):
        """The replies to one file. What the party had got up to that time is passed over."""
        if now:
            self.run(now)
        self.news(party)
        self.drop(party, content)
        self.run()
        return self.news(party)

    def notices(self, party):
        """The topic and the text of each new notice to the party."""
        news = self.news(party).tagged("NOT")
        return [(each["Details/topic"], each["Details/text"]) for each in news]

    def told(self, party):
        """The texts of the party's new notices, as one."""
        return " ".join(text for _, text in self.notices(party))

    def standings(self, party):
        return [border["standing"] for border in self.json("party", "show", party)["borders"]]

    def open_auction(self, name=MARCH, period="2027-03", offered=100, direction="AT-CH", *more):
        """Open now, at noon 21 days before delivery, and close a week later."""
        opens, closes = self._days_before(period, 21), self._days_before(period, 14)
        self.create(name, period, offered, opens, closes, direction, opens, *more)
        return name

    def create(self, name, period, offered, opens, closes, direction="AT-CH", now=None, *more):
        terms = ["--direction", direction, "--period", period, "--offered", offered, *more]
        return self.do(
            "auction", "create", name, *terms, "--opens", opens, "--closes", closes, now=now
        )

    def bid(self, party, auction, *lots, now=None, **header):
        """The codes that answer a document with these lots, each its MW, its price and its form."""
        terms = self.json("auction", "show", auction)
        where = auction, terms["period"], terms["direction"], None
        series = [files.lot(f"B{n}", *lot[:2], *where, *lot[2:]) for n, lot in enumerate(lots, 1)]
        header = {"name": auction, "period": terms["period"]} | header
        self.last = self.send(party, files.bid(party, *series, **header), now)
        return self.last.codes

    def sell(self, mw, direction, period="2027-03", price="2.00", *more, pay=True):
        """One auction that gives each party its MW at the price. Returns each party's CAI.

        It needs the fixture `offices`, whose rulebooks have no limits on bids when asked.
        """
        name, total = f"{direction}-{period}", sum(mw.values())
        self.open_auction(name, period, total, direction, *more)
        for party, asked in mw.items():
            assert self.bid(party, name, (asked, price)) == ["A01"], self.last.one(
                "ACK"
            ).explanation
        assert self.bid(D, name, (1, "0.01")) == ["A01"]
        self.close_auction(period)
        if pay:
            self.pay_all()
        return {party: self.cai(party, name) for party in mw}

    def cai(self, party, auction):
        (found,) = (r["cai"] for r in self.json("rights", party) if r["auction"] == auction)
        return found

    def held(self, party, cai, day=files.DAY):
        (right,) = self.json("rights", party, "--cai", cai, "--day", day)
        return [int(hour["mw"]) for hour in right["held"]]

    def nominate(self, party, *series, to=OFFICE, now=None, **header):
        self.last = self.send(party, files.schedule(party, *series, receiver=to, **header), now)
        return self.last.codes

    def netted(self, tso):
        """The TSO's latest netted file, if it is new."""
        return max(
            self.news(tso).tagged("NET"),
            key=lambda file: (file.name[:8], int(file["revisionNumber"])),
        )

    def specification(self, party, auction):
        """The latest revision that the party has got, new or not."""
        paths = sorted((self.home / "outbox" / party).glob("*_SPC_*"))
        found = [Reply(path.name, path.read_bytes()) for path in paths]
        own = [each for each in found if each["mRID"] == auction]
        return max(own, key=lambda each: int(each["revisionNumber"])).series[0] if own else None

    def result(self, auction):
        """The MW of each bid in time order, and the prices."""
        shown = self.json("auction", "show", auction)
        return [each["awarded"] for each in shown["bids"]], shown["price"]

    def close_auction(self, period="2027-03"):
        self.run(self._days_before(period, 14))

    @staticmethod
    def _days_before(period, days):
        noon = files.span(period)[0] + timedelta(hours=12)
        return f"{noon - timedelta(days=days):%Y-%m-%d}T12:00"

    def award(self, mw, period="2027-03", price="2.00", direction="AT-CH", pay=True):
        """Give each party its MW at the price, in auctions too small for the group cap.

        A losing bid of D makes the price count. Returns each party's CAI.
        """
        names = {party: f"{direction}-{period}-{party[11]}" for party in mw}
        for party, name in names.items():
            assert mw[party] <= 30
            self.open_auction(name, period, mw[party], direction)
            for bidder, offer in ((party, price), (D, "0")):
                lot = files.lot("B1", mw[party], offer, name, period, direction)
                self.drop(bidder, files.bid(bidder, lot, name=name, period=period))
        self.run()
        self.close_auction(period)
        if pay:
            self.pay_all()
        return {
            party: self.news(party).one("RES").series[0]["marketAgreement.mRID"] for party in mw
        }

    def pay_all(self):
        for invoice in self.json("invoice", "list"):
            if invoice["open"] != "0.00":
                self.do("payment", "record", invoice["id"])

    def awarded(self, party):
        """The MW of each bid in the party's new result."""
        return [series.mw[0] for series in self.news(party).one("RES").series]

    def amounts(self, party, kind):
        return [line["net"] for line in self.json("statement", party) if line["kind"] == kind]

    def audit(self):
        assert self.json("message", "list", "--verdict", "set-aside") == []
        for path in self.home.glob("outbox/*/[0-9]*.xml"):
            if not path.name.endswith(".ubl.xml"):
                oracle.assert_valid(path.read_bytes())
        self.do("audit", "replay")
