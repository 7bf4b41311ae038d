"""What the office owes holders: compensation for cuts, proceeds, and the monthly cap on them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from gateway.market import money
from gateway.market.curtailment import CAUSES, compensation_percent
from gateway.market.findings import Code
from gateway.market.profile import ZERO, Profile, plain
from gateway.market.time import DeliveryPeriod, Horizon, add_months, at, day_of, show
from gateway.office.settlement import charges
from gateway.office.step import Step
from gateway.store import deadlines
from gateway.store.auctions import AUCTIONS
from gateway.store.deadlines import Deadline, Event
from gateway.store.ledger import BOOKINGS, Account, Booking
from gateway.store.rights import RIGHTS, Holding, Right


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
    """`day` is the first of delivery, and `auction` the one whose price counts."""
    if not amount:
        return
    rules = step.rules_of(step.auction(right.auction))
    capped = capped and right.horizon.long_term and rules.curtailment.monthly_cap is not None
    if capped:
        month_ends = max(at(add_months(day, 1)), step.at)
        deadlines.put(step.db, month_ends, rules.border, Event.MONTHLY_CAP, f"{day:%Y-%m}")
    draft = charges.draft(step, right, party, kind, article, day)
    charge = replace(draft, net=-amount, text=text, auction=auction or right.auction)
    charges.credit(step, charge, day, capped=capped)


def _total(bookings: Iterable[Booking]) -> Decimal:
    """Positive for what goes out to holders."""
    return sum((booking.effect_on(Account.INCOME) for booking in bookings), ZERO)


def by_auction(bookings: Sequence[Booking]) -> dict[str | None, Decimal]:
    totals = {b.auction: _total(o for o in bookings if o.auction == b.auction) for b in bookings}
    return {auction: amount for auction, amount in totals.items() if amount}


def _reduce(step: Step, booking: Booking, amount: Decimal, text: str, article: str) -> None:
    right, day = RIGHTS.one(step.db, cai=booking.cai), booking.day or booking.value_day
    draft = charges.draft(step, right, str(booking.party), booking.kind, "", day)
    charge = replace(draft, net=amount, text=text, auction=str(booking.auction), article=article)
    charges.credit(step, charge, day, capped=booking.capped)


def take_back(step: Step, bookings: Sequence[Booking], why: str = "Replaced") -> None:
    for auction, amount in by_auction(bookings).items():
        last = [booking for booking in bookings if booking.auction == auction][-1]
        _reduce(step, last, amount, f"{why}: {last.text}", last.article)


def compensate(step: Step, holding: Holding, cut: Profile, cause: Code, first_day: date) -> Decimal:
    """at-ch-2011 12.2: each MWh cut is credited at its auction's price, a line for each month.

    `first_day` is the first on which this order has cut anything.
    """
    right, auction = holding.right, step.auction(holding.right.auction)
    product, total = step.product_of(auction), ZERO
    terms = product.rules.curtailment
    if not terms.compensated_in_maintenance:
        reduced = product.reduced_atc(auction.offered, auction.maintenance, auction.returned)
        cut -= cut.where(Profile.during(reduced))
    for month in cut.span.months() if cut else ():
        if part := cut.within(month.interval):
            later = right.horizon is Horizon.YEARLY and month.first_day > first_day
            percent = compensation_percent(cause, terms, later_month=later)
            amount = money.percent_of(product.value(part, auction.prices), percent)
            text = (
                f"{plain(part.mwh)} MWh curtailed from {show(part.span.start)} for {CAUSES[cause]}"
            )
            grant(
                step,
                "curtailment",
                amount,
                right,
                holding.holder,
                text,
                terms.article,
                day=day_of(part.span.start),
                capped=cause is Code.SECURITY,
            )
            total += amount
    return total


def apply_cap(step: Step, deadline: Deadline) -> None:
    """at-ch-har annex 3.4: a month's claims shrink pro rata to what the border has earned."""
    rules, month = step.rulebooks[deadline.border], DeliveryPeriod.parse(deadline.subject)
    year = DeliveryPeriod(Horizon.YEARLY, month.first_day.replace(month=1))
    income = Fraction(0)
    for period, share in ((year, Fraction(1, 12)), (month, Fraction(1))):
        for auction in AUCTIONS.all(
            step.db, AUCTIONS.c.direction.in_(rules.directions), period=period
        ):
            income -= share * Fraction(
                _total(BOOKINGS.all(step.db, auction=auction.id, kind="capacity"))
            )

    days = month.interval.days()
    claims: dict[tuple[str | None, ...], list[Booking]] = defaultdict(list)
    for booking in BOOKINGS.all(step.db, BOOKINGS.c.day.between(days[0], days[-1])):
        right = RIGHTS.one(step.db, cai=booking.cai)
        if right.direction.border != deadline.border or not right.horizon.long_term:
            continue
        if booking.capped:
            claims[booking.party, booking.kind, booking.cai].append(booking)
        else:
            income -= Fraction(_total([booking]))
    cap, claimed = max(income, Fraction(0)), sum(map(_total, claims.values()), ZERO)
    for lines in claims.values() if claimed > cap else ():
        kept = money.to_cents(Fraction(_total(lines)) * cap / Fraction(claimed))
        own = step.rules_of(step.auction(RIGHTS.one(step.db, cai=lines[0].cai).auction))
        article = own.curtailment.monthly_cap.article if own.curtailment.monthly_cap else ""
        text = (
            f"Claims of {money.euro(claimed)} EUR for {month} shrink to the cap of "
            f"{money.euro(money.to_cents(cap))} EUR"
        )
        if over := _total(lines) - kept:
            _reduce(step, lines[-1], over, text, own.cite(article))
