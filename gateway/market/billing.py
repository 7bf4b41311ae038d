"""The arithmetic of settlement: instalments, due dates, interest and the TSOs' shares."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from gateway.market.money import to_cents
from gateway.market.profile import ZERO
from gateway.market.rulebook import Direction, Rulebook, rule_for
from gateway.market.rulebook.payment import Credits, Default, Terms
from gateway.market.rulebook.values import Calendar
from gateway.market.time import DAY, DeliveryPeriod, Horizon, add_months
from gateway.market.workdays import add_working_days, is_holiday

_SUNDAY = 6


def terms_for(rules: Rulebook, direction: Direction, horizon: Horizon | None) -> Terms:
    """The terms on which a right's price is invoiced and paid.

    A claim that is no price of capacity, such as interest, has no horizon and gets plain terms.
    """
    found = rule_for(rules.payment.terms, direction, horizon) if horizon else None
    return found or Terms(article=rules.payment.article)


def credits_for(rules: Rulebook, direction: Direction, horizon: Horizon) -> Credits:
    """The terms on which credits for a right are paid out."""
    found = rule_for(rules.payment.credits, direction, horizon)
    return found or Credits(article=rules.payment.article)


def split(amount: Decimal, weights: Sequence[Decimal | Fraction]) -> list[Decimal]:
    """Split an amount by weights, so that the parts add up to it exactly.

    100.00 in three equal parts are 33.33, 33.34 and 33.33. It is the running total that is rounded,
    so each part is less than a cent from its exact share.
    """
    total_weight = sum(Fraction(weight) for weight in weights)
    parts = []
    weight_so_far = Fraction(0)
    amount_so_far = ZERO
    for weight in weights:
        weight_so_far += Fraction(weight)
        part = to_cents(Fraction(amount) * weight_so_far / total_weight) - amount_so_far
        parts.append(part)
        amount_so_far += part
    return parts


def share_of_month(period: DeliveryPeriod, month: DeliveryPeriod) -> Fraction:
    """The part of a period that counts for a month: a twelfth of a year, a third of a quarter.

    A period that is not whole months counts by its days.
    """
    span = period.interval
    common = span.overlap(month.interval)
    if common is None:
        return Fraction(0)
    months = span.months()
    if all(span.contains(each.interval) for each in months):
        return Fraction(1, len(months))
    return Fraction(len(common.days()), len(span.days()))


def invoice_day(terms: Terms, first_month: date, month: date, today: date) -> date:
    """The day on which the price of one delivery month is invoiced (at-si-2010 11.1)."""
    if terms.invoiced == "after-month":
        return max(add_months(month, 1), today)
    if terms.invoiced == "at-once" or month < add_months(first_month, terms.first_months):
        return today
    return max(add_months(month, -terms.months_ahead), today)


def moved(rules: Rulebook, due: date) -> date:
    """Where a due date moves that is no working day.

    Under at-ch-2011 10.2 it moves back from a holiday, but on from a Sunday, and from a holiday
    that follows a Sunday. Elsewhere it moves on to the next working day.
    """
    calendar = rules.calendar
    if rules.payment.on_holiday == "later":
        return add_working_days(calendar, due - DAY, 1)
    holiday = is_holiday(calendar, due)
    follows_a_sunday = (due - DAY).weekday() == _SUNDAY
    if due.weekday() == _SUNDAY or (holiday and follows_a_sunday):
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
    """The due date of an invoice that is issued on that day.

    `next_auction` is the day on which the same capacity would next be published.
    """
    if later_instalment and terms.instalment_due_day:
        return max(moved(rules, issued.replace(day=terms.instalment_due_day)), issued)
    has_own_term = terms.due_days is not None or terms.due_working_days is not None
    term = terms if has_own_term else rules.payment
    due = issued + DAY * (term.due_days or 0)
    due = moved(rules, add_working_days(rules.calendar, due, term.due_working_days or 0))
    if next_auction and terms.working_days_before_next_auction is not None:
        count = terms.working_days_before_next_auction
        due = max(due, add_working_days(rules.calendar, next_auction, -count))
    return max(due, issued)


def last_day_to_pay(calendar: Calendar, default: Default, due: date) -> date:
    """The last day on which a payment prevents the default.

    Under at-si-2010 11.1 it is the 20th of the month, but never before the due date.
    """
    day = max(due, due.replace(day=default.day_of_month))
    return add_working_days(calendar, day, default.grace_working_days + default.notice_working_days)


def interest(
    changes: Sequence[tuple[date, Decimal]],
    due: date,
    until: date,
    percent_on: Callable[[date], Decimal],
    days_in_year: int,
) -> Decimal:
    """The interest on a late payment (at-si-2010 11.1).

    Each day after `due` bears interest on what was open when it began. `changes` are the amounts
    that raised and lowered the debt, each with its day. 36,000.00 EUR that are paid 10 days late at
    7.15 % cost 36,000.00 x 7.15 % x 10 / 360 = 71.50 EUR.
    """
    total = Fraction(0)
    for days_late in range(1, (until - due).days + 1):
        day = due + DAY * days_late
        owed = sum((amount for since, amount in changes if since < day), ZERO)
        total += Fraction(max(owed, ZERO)) * Fraction(max(percent_on(day), ZERO))
    return to_cents(total / 100 / days_in_year)


def shares(rules: Rulebook, income: Decimal) -> dict[str, Decimal]:
    """Each TSO's share of the income, by its EIC.

    Unless the rulebook names shares, each side of the border has half, in equal parts for its TSOs.
    Of 10,000.00 EUR on FR-DE, the French TSO gets 5,000.00, and each German one 2,500.00.
    """
    weights = {share.tso: Fraction(share.percent) for share in rules.payment.shares}
    if not weights:
        for area in rules.areas:
            on_this_side = [other for other in rules.areas if other.zone == area.zone]
            weights[area.tso] = Fraction(1, len(on_this_side))
    return dict(zip(weights, split(income, list(weights.values())), strict=True))
