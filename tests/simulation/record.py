"""The simulation's own record: what its actors sent and paid, and what they were told."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal

from tests.simulation import times
from tests.simulation.rulebooks import DAILY_GATE


@dataclass
class Auction:
    name: str
    direction: str
    period: str
    closes: datetime
    offered: int = 0
    price: dict = field(default_factory=dict)  # EUR for one MW, by slot, once it has cleared
    bids: dict = field(default_factory=dict)  # when each party's standing bid was accepted
    cancelled: bool = False

    @property
    def slots(self):
        return times.slots(self.period)

    @property
    def horizon(self):
        for mark, horizon in (("Q", "quarterly"), ("W", "weekly"), ("/", "weekend")):
            if mark in self.period:
                return horizon
        return ("yearly", "monthly", "daily")[self.period.count("-")]


@dataclass
class Right:
    cai: str
    buyer: str
    auction: Auction
    awarded: Counter = field(default_factory=Counter)  # MW by slot
    # The orders in force when it was awarded. A gate that failed runs later than it was due.
    earlier_orders: list = field(default_factory=list)

    @property
    def long_term(self):
        return self.auction.horizon != "daily"


@dataclass
class Trade:
    """A transfer if it goes `to` a party, and otherwise a resale into the auction `into`."""

    name: str
    holder: str
    right: Right
    period: str
    mw: int
    to: str | None = None
    into: str | None = None
    stands: bool = False  # the transfer is made, or the resale is accepted and not withdrawn


@dataclass
class Order:
    name: str
    direction: str
    period: str | tuple  # or its start and end
    limit: int
    causes: list[str]  # the last one is in force
    at: datetime
    revoked: datetime | None = None
    revision: int = 1

    @property
    def slots(self):
        return times.slots(self.period)


@dataclass
class Payment:
    day: date
    amount: Decimal  # negative if the bank returns it
    reported: datetime | None = None


@dataclass
class Invoice:
    """An invoice, or with a negative amount a credit note."""

    number: str
    party: str
    payee: str
    due: date
    amount: Decimal  # what it asks for
    months: set  # the CAI and the month of each line for capacity
    payments: list[Payment] = field(default_factory=list)
    cancelled: bool = False
    defaulted: datetime | None = None

    @property
    def unpaid(self):
        return self.amount - sum(each.amount for each in self.payments)

    def paid_by(self, day):
        return sum(each.amount for each in self.payments if each.day <= day) >= self.amount

    def paid_before(self, day):
        return self.paid_by(day - timedelta(days=1))

    def reported_paid(self, instant):
        known = [each for each in self.payments if each.reported and each.reported <= instant]
        return sum(each.amount for each in known) >= self.amount


@dataclass
class Promise:
    """An accepted series. `least` starts as `sent`, and falls when the party is told of a cut."""

    sent: dict
    least: dict
    overrun: bool = False  # a later overrun makes it zero, unless the party corrects that


@dataclass
class DefaultBid:
    party: str
    auction: str
    at: datetime


@dataclass
class DefaultNomination:
    direction: str
    percent: int


class Record:
    def __init__(self, rules):
        self.rules = rules
        self.auctions, self.rights, self.trades, self.invoices = {}, {}, {}, {}
        self.orders = []
        self.pro_formas = {}  # by the number of the real invoice that has followed each
        self.ntc = {}  # by day, the same in both directions
        self.promises = defaultdict(dict)  # by (party, day, CAI), and then by receiver
        self.first_nominated = {}  # when, by CAI and day
        self.netted = {}  # the latest file, by TSO and day
        self.standings = defaultdict(list)  # each party's (time, standing), oldest first
        self.losses = {}  # the MW that cuts took before the gate, by CAI and slot
        self.warned = {}  # when each party was last told that it has lost a condition
        self.default_bids, self.default_nominations = [], {}  # the latter by party and day
        self.forgetful = set()  # each party and day on which it nominates no long-term right itself
        self.defaults_not_used = set()  # each party and CAI, once the party is told so
        self.stock = {}  # by day, the MW that the office showed just before the first gate
        self.last_answer = None  # the time of the latest acknowledgement
        self.late_statements = []  # the (from, until) of each time that the bank fell behind
        self.reported_until = {}  # the last day in a statement, by TSO

    def gate(self, right, day):
        return times.at(day, self.rules.long_term_gate if right.long_term else DAILY_GATE, -1)

    def barred(self, party, instant):
        known = [standing for since, standing in self.standings[party] if since <= instant]
        return bool(known) and known[-1] != "admitted"

    def left_to_default(self, party, day, cai):
        order, right = self.default_nominations.get((party, day)), self.rights[cai]
        applies = order and right.long_term and right.auction.direction == order.direction
        return bool(applies) and not self.promises.get((party, day, cai))

    def rights_on(self, day):
        return [right for right in self.rights.values() if right.awarded[times.slots(day)[0]]]

    def holding(self, party, right, slot, less_resales=True):
        """The MW that the party has bought or received and not passed on, before any cut."""
        mw = right.awarded[slot] if party == right.buyer else 0
        for trade in self.trades.values():
            if trade.stands and trade.right is right and slot in times.slots(trade.period):
                if trade.to == party:
                    mw += trade.mw
                if trade.holder == party and (trade.to or less_resales):
                    mw -= trade.mw
        return mw

    def orders_on(self, direction, slot):
        return [each for each in self.orders if each.direction == direction and slot in each.slots]

    def bills(self, party):
        """The invoices that ask the party for money."""
        return [each for each in self.invoices.values() if each.party == party and each.amount > 0]

    def invoices_for(self, right, day):
        """The invoices that pay for the right on this day."""
        found = []
        for invoice in self.bills(right.buyer):
            months = [month for cai, month in invoice.months if cai == right.cai]
            if months and (not self.rules.instalments or f"{day:%Y-%m}-01" in months):
                found.append(invoice)
        return found

    def punctual(self, party, today):
        """Whether the party has paid all that was due before today in time, with no return."""
        for invoice in self.bills(party):
            if any(payment.amount < 0 for payment in invoice.payments):
                return False
            if invoice.due < today and not invoice.paid_by(invoice.due):
                return False
        return True
