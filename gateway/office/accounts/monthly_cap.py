"""The monthly cap on what holders are paid."""

from collections import defaultdict
from fractions import Fraction

from gateway.market import money
from gateway.market.profile import ZERO
from gateway.market.rulebook import Rulebook
from gateway.market.time import DeliveryPeriod, Horizon
from gateway.office.accounts import credits
from gateway.office.common.step import Step
from gateway.store.auctions import AUCTIONS
from gateway.store.deadlines import Deadline
from gateway.store.ledger import BOOKINGS, Booking
from gateway.store.rights import RIGHTS


def apply_cap(step: Step, deadline: Deadline) -> None:
    """Shrink a month's claims pro rata to what the border has earned (at-ch-har annex 3.4).

    With a cap of 6,000.00 EUR, claims of 9,000.00 and 3,000.00 become 4,500.00 and 1,500.00.
    """
    month = DeliveryPeriod.parse(deadline.subject)
    income = _long_term_income(step, step.rulebooks[deadline.border], month)
    claims: dict[tuple[str | None, ...], list[Booking]] = defaultdict(list)
    for booking in _long_term_credits(step, deadline.border, month):
        if booking.capped:
            claims[booking.party, booking.kind, booking.cai].append(booking)
        else:
            income -= Fraction(credits.total([booking]))

    cap = max(income, Fraction(0))
    claimed = sum((credits.total(claim) for claim in claims.values()), ZERO)
    if claimed <= cap:
        return
    text = (
        f"Claims of {money.euro(claimed)} EUR for {month} shrink to the cap of "
        f"{money.euro(money.to_cents(cap))} EUR"
    )
    for claim in claims.values():
        _shrink(step, claim, cap / Fraction(claimed), text)


def _long_term_income(step: Step, rules: Rulebook, month: DeliveryPeriod) -> Fraction:
    """A twelfth of the yearly auctions' revenue, and all that of the month's own auctions."""
    year = DeliveryPeriod(Horizon.YEARLY, month.first_day.replace(month=1))
    on_this_border = AUCTIONS.c.direction.in_(rules.directions)
    income = Fraction(0)
    for period, share in ((year, Fraction(1, 12)), (month, Fraction(1))):
        for auction in AUCTIONS.all(step.db, on_this_border, period=period):
            prices = BOOKINGS.all(step.db, auction=auction.id, kind="capacity")
            income -= share * Fraction(credits.total(prices))
    return income


def _long_term_credits(step: Step, border: str, month: DeliveryPeriod) -> list[Booking]:
    """The credits for yearly and monthly rights on the days of that month."""
    days = month.interval.days()
    found = []
    for booking in BOOKINGS.all(step.db, BOOKINGS.c.day.between(days[0], days[-1])):
        right = RIGHTS.one(step.db, cai=booking.cai)
        if right.direction.border == border and right.horizon.long_term:
            found.append(booking)
    return found


def _shrink(step: Step, claim: list[Booking], share: Fraction, text: str) -> None:
    """Leave a holder this share of its claim."""
    claimed = credits.total(claim)
    too_much = claimed - money.to_cents(Fraction(claimed) * share)
    if too_much:
        rules = step.rules_of(step.auction(RIGHTS.one(step.db, cai=claim[0].cai).auction))
        article = rules.curtailment.monthly_cap.article if rules.curtailment.monthly_cap else ""
        credits.reduce(step, claim[-1], too_much, text, rules.cite(article))
