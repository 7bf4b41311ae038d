"""Credits: what the office owes holders for cuts, resales and unnominated rights."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from gateway.market.profile import ZERO
from gateway.market.time import add_months, at
from gateway.office.accounts import charges
from gateway.office.accounts.deadlines import AccountEvent
from gateway.office.common.step import Step
from gateway.store import deadlines
from gateway.store.ledger import Account, Booking
from gateway.store.rights import RIGHTS, Right


def grant(
    step: Step,
    kind: str,
    amount: Decimal,
    right: Right,
    party: str,
    text: str,
    article: str,
    *,
    day: date,
    auction: str | None = None,
    capped: bool = False,
) -> None:
    """Credit a party with an amount for a right.

    `day` is the first day of delivery concerned, and `auction` the one whose price counts. The
    monthly cap covers a `capped` credit, if the rulebook has one.
    """
    if not amount:
        return
    rules = step.rules_of(step.auction(right.auction))
    capped = capped and right.horizon.long_term and rules.curtailment.monthly_cap is not None
    if capped:
        month_ends = max(at(add_months(day, 1)), step.at)
        deadlines.put(step.db, month_ends, rules.border, AccountEvent.MONTHLY_CAP, f"{day:%Y-%m}")
    draft = charges.draft(step, right, party, kind, article, day)
    charge = replace(draft, net=-amount, text=text, auction=auction or right.auction)
    charges.credit(step, charge, day, capped=capped)


def total(bookings: Iterable[Booking]) -> Decimal:
    """What these entries take off the income: positive for what goes out to holders."""
    return sum((booking.effect_on(Account.INCOME) for booking in bookings), ZERO)


def by_auction(bookings: Sequence[Booking]) -> dict[str | None, Decimal]:
    """The total of these credits for each auction whose price they go by, unless it is zero."""
    totals: dict[str | None, Decimal] = defaultdict(Decimal)
    for booking in bookings:
        totals[booking.auction] += booking.effect_on(Account.INCOME)
    return {auction: amount for auction, amount in totals.items() if amount}


def reduce(step: Step, booking: Booking, amount: Decimal, text: str, article: str) -> None:
    """Take an amount off a credit that was granted with this entry."""
    right = RIGHTS.one(step.db, cai=booking.cai)
    day = booking.day or booking.value_day
    draft = charges.draft(step, right, str(booking.party), booking.kind, "", day)
    charge = replace(draft, net=amount, text=text, auction=str(booking.auction), article=article)
    charges.credit(step, charge, day, capped=booking.capped)


def take_back(step: Step, bookings: Sequence[Booking], why: str = "Replaced") -> None:
    """Take back all that is left of the credits in these entries, auction by auction."""
    for auction, amount in by_auction(bookings).items():
        last = [booking for booking in bookings if booking.auction == auction][-1]
        reduce(step, last, amount, f"{why}: {last.text}", last.article)
