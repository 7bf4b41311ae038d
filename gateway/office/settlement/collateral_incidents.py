"""Too little collateral for a party's debts: a notice, time to top up, and an alert after that."""

from datetime import date
from decimal import Decimal

from gateway.market.collateral import guarantee_needed_until
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.rulebook import Rulebook
from gateway.market.rulebook.auctions import Cover
from gateway.market.time import DAY, at, day_of, show
from gateway.market.workdays import add_working_days
from gateway.office.accounts import positions
from gateway.office.auctions import cover
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement.deadlines import SettlementEvent
from gateway.store import alerts, deadlines, meta
from gateway.store.deadlines import Deadline
from gateway.store.parties import PARTIES, Party

# The incidents that are not yet made good, each as "party book", with the border of its deadline
_OPEN = "collateral incidents"
_TOPIC = "collateral-incident"


def _open(step: Step) -> dict[str, str]:
    return dict(meta.get(step.db, _OPEN) or {})


def _rules_by_book(step: Step) -> dict[str, tuple[Rulebook, Cover]]:
    """The collecting TSOs whose rulebook gives time to top up, each with that rule."""
    found: dict[str, tuple[Rulebook, Cover]] = {}
    for rules in step.rulebooks.values():
        for direction in rules.directions:
            for rule in rules.cover:
                if rule.top_up_working_days and rule.direction in (None, str(direction)):
                    found.setdefault(rules.collector(direction).tso, (rules, rule))
    return found


def _needed_until(step: Step, party: str, book: str, rule: Cover) -> date | None:
    """The day until which a guarantee must run, for the next unpaid month of each right."""
    days = []
    for unpaid in positions.unpaid_months(step, party, book).values():
        period = step.auction(unpaid[0].auction).period
        days.append(guarantee_needed_until(rule, period, unpaid[0].month))
    return max(filter(None, days), default=None)


def _missing(step: Step, party: Party, book: str, rule: Cover) -> Decimal:
    if positions.is_vouched_for(step, party, book):
        return ZERO
    until = _needed_until(step, party.eic, book, rule)
    return max(-cover.unused(step, party, book, valid_until=until), ZERO)


def review(step: Step, eic: str) -> None:
    """Give a party notice if its collateral no longer covers its debts."""
    party = PARTIES.one(step.db, eic=eic)
    for book, (rules, rule) in _rules_by_book(step).items():
        subject = f"{eic} {book}"
        if subject in _open(step) or not (missing := _missing(step, party, book, rule)):
            continue
        last_day = add_working_days(rules.calendar, day_of(step.at), rule.top_up_working_days or 0)
        ends = at(last_day + DAY)
        text = (
            f"The collateral with {PARTIES.one(step.db, eic=book).name} is {euro(missing)} EUR "
            f"too low. Unless it is topped up before {show(ends)}, the party may be suspended "
            f"({rules.cite(rule.article)})."
        )
        until = _needed_until(step, eic, book, rule)
        if until and positions.lodged(step, eic, book).expires:
            text += f" A guarantee counts only if it runs until {until}."
        notify(step, eic, _TOPIC, book, text)
        meta.put(step.db, _OPEN, _open(step) | {subject: rules.border})
        deadlines.put(step.db, ends, rules.border, SettlementEvent.COLLATERAL_INCIDENT, subject)


def review_all(step: Step) -> None:
    """Review every debtor. With a new month, other instalments need cover, and for longer."""
    if _rules_by_book(step):
        for party in PARTIES.all(step.db, tso=False):
            review(step, party.eic)


def end_those_made_good(step: Step) -> None:
    """End the incident of each party that has topped up or paid."""
    for subject, border in _open(step).items():
        eic, book = subject.split()
        found = _rules_by_book(step).get(book)
        if found and _missing(step, PARTIES.one(step.db, eic=eic), book, found[1]):
            continue
        meta.put(step.db, _OPEN, {key: on for key, on in _open(step).items() if key != subject})
        deadlines.drop(step.db, border, subject, SettlementEvent.COLLATERAL_INCIDENT)
        alerts.resolve(step.db, f"{_TOPIC} {subject}")
        notify(step, eic, _TOPIC, book, "Your collateral covers your debts again.")


def at_deadline(step: Step, deadline: Deadline) -> None:
    """The time to top up has ended. Whether to suspend the party is for the operator to decide."""
    end_those_made_good(step)
    if deadline.subject not in _open(step):
        return
    eic, book = deadline.subject.split()
    rules, rule = _rules_by_book(step)[book]
    missing = _missing(step, PARTIES.one(step.db, eic=eic), book, rule)
    text = (
        f"The time to top up has ended, and {euro(missing)} EUR of collateral are still missing. "
        f"The party may now be suspended ({rules.cite(rule.article)})."
    )
    notify(step, eic, _TOPIC, book, text)
    advice = f"Use `gateway party suspend {eic} --rulebook {rules.name}`, or record its collateral."
    step.alert(f"{_TOPIC} {deadline.subject}", f"{eic}: {text} {advice}")
