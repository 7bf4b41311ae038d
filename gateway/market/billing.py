"""The arithmetic of settlement: instalments, due dates, interest and the TSOs' shares."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, pairwise

from gateway.market.money import to_cents
from gateway.market.profile import ZERO
from gateway.market.rulebook import Direction, Rulebook, rule_for
from gateway.market.rulebook.payment import Credits, Default, Terms
from gateway.market.rulebook.values import Calendar
from gateway.market.time import DAY, Horizon, add_months
from gateway.market.workdays import add_working_days, is_holiday

_SUNDAY = 6


def terms_for(rules: Rulebook, direction: Direction, horizon: Horizon | None) -> Terms:
    """Without a horizon, those of a claim that is no price of capacity."""
    found = horizon and rule_for(rules.payment.terms, direction, horizon)
    return found or Terms(article=rules.payment.article)


def credits_for(rules: Rulebook, direction: Direction, horizon: Horizon) -> Credits:
    found = rule_for(rules.payment.credits, direction, horizon)
    return found or Credits(article=rules.payment.article)


def split(amount: Decimal, weights: Sequence[Decimal | Fraction]) -> list[Decimal]:
    """Parts that add up to the amount, each less than a cent from its exact share."""
    sums = [Fraction(0), *accumulate(Fraction(weight) for weight in weights)]
    edges = (to_cents(Fraction(amount) * part / sums[-1]) for part in sums)
    return [after - before for before, after in pairwise(edges)]


def invoice_day(terms: Terms, first_month: date, month: date, today: date) -> date:
    """at-si-2010 11.1: when the price of one delivery month is invoiced."""
    if terms.invoiced == "after-month":
        return max(add_months(month, 1), today)
    if terms.invoiced == "at-once" or month < add_months(first_month, terms.first_months):
        return today
    return max(add_months(month, -terms.months_ahead), today)


def moved(rules: Rulebook, due: date) -> date:
    """at-ch-2011 10.2: back from a holiday, but on from a Sunday or a holiday after one."""
    calendar = rules.calendar
    if rules.payment.on_holiday == "later":
        return add_working_days(calendar, due - DAY, 1)
    holiday = is_holiday(calendar, due)
    if due.weekday() == _SUNDAY or (holiday and (due - DAY).weekday() == _SUNDAY):
        return add_working_days(calendar, due, 1)
    return add_working_days(calendar, due, -1) if holiday else due


def due_date(
    rules: Rulebook,
    terms: Terms,
    issued: date,
    *,
    later_instalment: bool = False,
    next_auction: date | None = None,
) -> date:
    """`next_auction` is the day on which the same capacity would next be published."""
    if later_instalment and terms.instalment_due_day:
        return max(moved(rules, issued.replace(day=terms.instalment_due_day)), issued)
    own = terms.due_days is not None or terms.due_working_days is not None
    term = terms if own else rules.payment
    due = issued + DAY * (term.due_days or 0)
    due = moved(rules, add_working_days(rules.calendar, due, term.due_working_days or 0))
    if next_auction and terms.working_days_before_next_auction is not None:
        count = terms.working_days_before_next_auction
        due = max(due, add_working_days(rules.calendar, next_auction, -count))
    return max(due, issued)


def last_day_to_pay(calendar: Calendar, default: Default, due: date) -> date:
    """at-si-2010 11.1: the 20th, but never before the due date."""
    day = max(due, due.replace(day=default.day_of_month))
    return add_working_days(calendar, day, default.grace_working_days)


def interest(
    changes: Sequence[tuple[date, Decimal]],
    due: date,
    until: date,
    percent_on: Callable[[date], Decimal],
    days_in_year: int,
) -> Decimal:
    """at-si-2010 11.1: for each day begun after `due`, on what was open when it began.

    `changes` are what raised and lowered the debt, each with its day.
    """
    total = Fraction(0)
    for day in (due + DAY * n for n in range(1, (until - due).days + 1)):
        owed = sum((amount for since, amount in changes if since < day), ZERO)
        total += Fraction(max(owed, ZERO)) * Fraction(max(percent_on(day), ZERO))
    return to_cents(total / 100 / days_in_year)


def shares(rules: Rulebook, income: Decimal) -> dict[str, Decimal]:
    """By TSO. Unless the rulebook says otherwise, each side has half, in equal parts."""
    weights = {share.tso: Fraction(share.percent) for share in rules.payment.shares} or {
        area.tso: Fraction(1, sum(other.zone == area.zone for other in rules.areas))
        for area in rules.areas
    }
    return dict(zip(weights, split(income, list(weights.values())), strict=True))
