"""The world: an agenda of moves, the office that they act on, and the checks after each."""

import heapq
import itertools
import random
import shutil
from collections import Counter
from dataclasses import dataclass
from datetime import timedelta

from tests.simulation import checks, documents, observer, times, views
from tests.simulation.record import Record
from tests.support import files

LONGEST_PAUSE = timedelta(days=6)  # on the real clock, a week without a run is an outage


@dataclass
class Violation:
    check: str
    text: str
    time: str
    recent: list[str]


class World:
    def __init__(self, office, rules, traders, seed, start, without=(), neighbour=None):
        self.office, self.rules, self.traders, self.now = office, rules, traders, start
        self.seed, self.random, self._reseeded = seed, random.Random(), Counter()
        self.reseed()
        self.record = Record(rules)
        self.without = without  # the names of moves that are left out
        self.directions = []  # those with long-term auctions
        self.busy_days = []  # the delivery days on which anything is nominated
        self.schedules = []  # the traders' schedules for those days
        self.listeners = []  # each is called with the world and every new document
        self.twin = None  # an office that gets the same input, except for mistakes
        self.neighbour = neighbour  # the rules of a second border, in a market with troubles
        self.next_door = []  # the documents for that border's parties
        self.failing = None  # the patch that makes deadlines fail, while it does
        self.clock_error = timedelta(0)
        self.log, self.violations = [], []
        self.counts = Counter()  # of moves made and of things checked
        self.archive = office.home.parent / "documents"
        self.archive.mkdir()
        self._agenda, self._numbers = [], itertools.count(1)
        self._news, self._views, self._read_until = [], {}, start

    def plan(self, when, move, *arguments, blind=False):
        """Call `move(world, *arguments)` at that time, or next if the time has passed.

        The office first runs up to that time. A `blind` move needs no news, and saves that run.
        """
        if move.__name__ not in self.without:
            heapq.heappush(self._agenda, (when, next(self._numbers), move, arguments, blind))

    def play(self, until, keep_going=False):
        while self._agenda and self._agenda[0][0] < until:
            if self.violations and not keep_going:
                return
            when, _, move, arguments, blind = heapq.heappop(self._agenda)
            while self.neighbour and self._read_until + LONGEST_PAUSE < when and self.log:
                self.wait(until=self._read_until + LONGEST_PAUSE)
            self.now = max(self.now, when)
            if self._read_until < self.now and not blind:
                self.wait(until=self.now)
            self.reseed(when, move.__name__)
            self.counts[f"moves: {move.__name__}"] += 1
            move(self, *arguments)
            if self._read_until == self.now:
                self.check()

    def check(self):
        news, self._news = self._news, []
        for check in checks.AFTER_EACH_MOVE:
            self.report(check, check(self, news))

    def wait(self, until):
        """Let the office run up to that time, and return its new documents."""
        self.now = until
        self.run(self.office)
        news = documents.collect(self.office, self.archive)
        self._read(news)
        return news

    def run(self, office):
        result = office.call("run", "--once", now=(self.now + self.clock_error).isoformat())
        if result.code and not (self.failing and "has failed: ZeroDivisionError" in result.err):
            self.fail("commands", f"`gateway run` fails: {result.err[:300]}")

    def part_with_twin(self):
        if self.twin:
            shutil.rmtree(self.twin.home)
            self.twin = None

    def send(self, party, content, what, if_accepted=None, to_twin=True):
        """Send one file. `if_accepted` updates the record before the replies are checked."""
        if not self.clock_error:  # the office's time stands still while its clock is behind
            self.now += timedelta(seconds=1)
        for office in self._offices(to_twin):
            office.drop(party, content)
            self.run(office)
        news = self._read_earlier(documents.collect(self.office, self.archive))
        acks = [each for each in news if each.tag == "ACK"]
        accepted = len(acks) == 1 and acks[0].codes[0] == "A01"
        said = " ".join(f"{' '.join(ack.codes)} {ack.explanation}" for ack in acks)
        self.note(f"{name_of(party)} {what}: {said[:200]}")
        if len(acks) != 1:
            self.fail("promises", f"a file got {len(acks)} acknowledgements")
        if accepted and if_accepted:
            if_accepted()
        self._read(news)
        return accepted

    def command(self, *arguments, if_done=None, to_twin=True):
        """Run an operator's command, which the office may refuse. Returns whether it was done."""
        self.now += timedelta(seconds=1)
        offices = self._offices(to_twin)
        result, *_ = [each.call(*arguments, now=self.now.isoformat()) for each in offices]
        news = self._read_earlier(documents.collect(self.office, self.archive))
        self.note(f"gateway {' '.join(map(str, arguments))}: exit {result.code} {result.err[:200]}")
        if result.code == 0 and if_done:
            if_done()
        self._read(news)
        return result.code == 0

    def must(self, *arguments, **options):
        """Run a command that the office has no reason to refuse."""
        if not self.command(*arguments, **options):
            self.fail("commands", f"`gateway {' '.join(map(str, arguments[:2]))}` was refused")

    def view(self, function, *arguments):
        """One of `views`, asked once for each state of the office."""
        key = function, arguments
        if key not in self._views:
            self._views[key] = function(self.office, *arguments)
        return self._views[key]

    def statements(self):
        return [line for party in self.traders for line in self.view(views.statement, party)]

    def reseed(self, *occasion):
        """Give an occasion its own chances, so that a changed answer leaves the others' alone."""
        name = " ".join(map(str, (self.rules.name, self.seed, *occasion)))
        self._reseeded[name] += 1
        self.random.seed(f"{name} {self._reseeded[name]}")

    def chance(self, probability):
        return self.random.random() < probability

    def new_name(self, prefix):
        return f"{prefix}-{next(self._numbers)}"

    @property
    def today(self):
        return times.day_of(self.now)

    def note(self, text):
        self.log.append(f"{times.show(self.now)}  {' '.join(text.split())}")

    def report(self, check, findings):
        for text in findings:
            self.fail(check.__module__.rpartition(".")[2], text)

    def fail(self, check, text):
        if not any(text == known.text for known in self.violations):
            self.note(f"VIOLATION of {check}: {text}")
            self.violations.append(Violation(check, text, times.show(self.now), self.log[-26:-1]))

    def _offices(self, to_twin):
        return [self.office, self.twin] if self.twin and to_twin else [self.office]

    def _read_earlier(self, collected):
        """Read what came before the present move, and return the rest."""
        self._read([document for document in collected if document.at < self.now])
        return [document for document in collected if document.at >= self.now]

    def _read(self, collected):
        if self._read_until < self.now:
            self._views, self._read_until = {}, self.now
        if self.neighbour:
            strangers = (files.D, *self.neighbour.tsos)
            self.next_door += [each for each in collected if each.party in strangers]
            collected = [each for each in collected if each.party not in strangers]
        self._news += collected
        for instant, group in itertools.groupby(collected, lambda document: document.at):
            news = list(group)
            observer.observe(self.record, news)
            for document in news:
                if document.tag == "NOT" and document["Details/topic"] != "journal-head":
                    told = f"{name_of(document.party)} is told: {document['Details/text']}"
                    self.log.append(f"{times.show(instant)}    {told[:240]}")
                for listener in self.listeners:
                    listener(self, document)
            for check in checks.ON_DOCUMENTS:
                self.report(check, check(self, news))


def name_of(party):
    """A trader's letter, or a TSO's EIC."""
    return party[11] if "EXAMPLE" in party else party
