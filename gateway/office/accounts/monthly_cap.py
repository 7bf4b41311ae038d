"""The monthly cap on what holders are paid."""

from collections import defaultdict
from fractions import Fraction

from gateway.market import money
from gateway.market.profile import ZERO
from gateway.market.time import DeliveryPeriod, Horizon
from gateway.office.accounts import credits
from gateway.office.common.step import Step
from gateway.store.auctions import AUCTIONS
from gateway.store.deadlines import Deadline
from gateway.store.ledger import BOOKINGS, Booking
from gateway.store.rights import RIGHTS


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
                credits.total(BOOKINGS.all(step.db, auction=auction.id, kind="capacity"))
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
            income -= Fraction(credits.total([booking]))
    cap, claimed = max(income, Fraction(0)), sum(map(credits.total, claims.values()), ZERO)
    for lines in claims.values() if claimed > cap else ():
        kept = money.to_cents(Fraction(credits.total(lines)) * cap / Fraction(claimed))
        own = step.rules_of(step.auction(RIGHTS.one(step.db, cai=lines[0].cai).auction))
        article = own.curtailment.monthly_cap.article if own.curtailment.monthly_cap else ""
        text = (
            f"Claims of {money.euro(claimed)} EUR for {month} shrink to the cap of "
            f"{money.euro(money.to_cents(cap))} EUR"
        )
        if over := credits.total(lines) - kept:
            credits.reduce(step, lines[-1], over, text, own.cite(article))
