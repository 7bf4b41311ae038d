"""at-ch-har annex 3.4: the monthly cap on what holders are paid."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from gateway.market import billing, money
from gateway.market.findings import Code
from gateway.market.profile import ZERO
from gateway.market.rulebook import Curtailment, Rulebook
from gateway.market.time import DeliveryPeriod, Horizon
from gateway.office.accounts import credits
from gateway.office.accounts.deadlines import AccountEvent
from gateway.office.common.step import Step
from gateway.store import deadlines
from gateway.store.auctions import AUCTIONS
from gateway.store.deadlines import DEADLINES, Deadline
from gateway.store.ledger import BOOKINGS, Booking
from gateway.store.orders import CUTS
from gateway.store.rights import RIGHTS
from gateway.store.rows import Where

# The text of each booking that the cap makes starts so.
_CAP_LINE = "Claims of "
_CURTAILMENT = "curtailment"


def covers(terms: Curtailment, cause: Code) -> bool:
    """Whether the cap covers the compensation for a cut with this cause."""
    cap = terms.monthly_cap
    return cap is not None and cap.covers_security_cuts and cause is Code.SECURITY


def uncut_compensation(step: Step, cai: str, holder: str, month: date) -> list[Booking]:
    """A holding's bookings for curtailment in one month of delivery, without those of the cap."""
    found = BOOKINGS.all(step.db, _in_month(month), kind=_CURTAILMENT, cai=cai, party=holder)
    return [booking for booking in found if not _is_cap_line(booking)]


def _in_month(first_day: date) -> Where:
    days = DeliveryPeriod(Horizon.MONTHLY, first_day).interval.days()
    return BOOKINGS.c.day.between(days[0], days[-1])


def _is_cap_line(booking: Booking) -> bool:
    return booking.text.startswith(_CAP_LINE)


def review(step: Step, border: str, month: date) -> None:
    """A credit has changed. If its month's cap has been applied already, work that out anew."""
    applied = DEADLINES.first(
        step.db, border=border, event=AccountEvent.MONTHLY_CAP, subject=f"{month:%Y-%m}", done=True
    )
    if applied:
        deadlines.put(step.db, step.at, border, applied.event, applied.subject)


def apply_cap(step: Step, deadline: Deadline) -> None:
    """Shrink a month's claims pro rata to what the border has earned. It may run again.

    Under a cap of 6,000.00 EUR, claims of 8,000.00 and 4,000.00 EUR keep 4,000.00 and 2,000.00 EUR.
    """
    rules = step.rulebooks[deadline.border]
    month = DeliveryPeriod.parse(deadline.subject)
    of_month = _long_term_credits(step, rules, month)
    cap = max(_revenue(step, rules, month) - _paid_first(step, of_month, month), Fraction(0))

    claims: dict[tuple[str | None, ...], list[Booking]] = defaultdict(list)
    for booking in of_month:
        if booking.capped:
            claims[booking.party, booking.kind, booking.cai].append(booking)
    claimed = sum((_before_the_cap(lines) for lines in claims.values()), ZERO)
    share = cap / Fraction(claimed) if claimed > cap else Fraction(1)
    verb = "shrink to" if share < 1 else "fit under"
    text = (
        f"{_CAP_LINE}{money.euro(claimed)} EUR for {month} {verb} the cap of "
        f"{money.euro(money.to_cents(cap))} EUR"
    )
    for lines in claims.values():
        kept = money.to_cents(Fraction(_before_the_cap(lines)) * share)
        too_much = credits.total(lines) - kept
        if too_much:
            credits.reduce(step, lines[-1], too_much, text, _article(step, lines[0]))


def _long_term_credits(step: Step, rules: Rulebook, month: DeliveryPeriod) -> list[Booking]:
    found = []
    for booking in BOOKINGS.all(step.db, _in_month(month.first_day)):
        right = RIGHTS.one(step.db, cai=booking.cai)
        if right.direction.border == rules.border and right.horizon.long_term:
            found.append(booking)
    return found


def _revenue(step: Step, rules: Rulebook, month: DeliveryPeriod) -> Fraction:
    """The month's share of what the long-term auctions have raised, less their resale proceeds."""
    on_border = AUCTIONS.c.direction.in_(rules.directions)
    sales = BOOKINGS.c.kind.in_(("capacity", "resale"))
    revenue = Fraction(0)
    for auction in AUCTIONS.all(step.db, on_border, automatic=False):
        share = billing.share_of_month(auction.period, month)
        if share and auction.period.horizon.long_term:
            booked = BOOKINGS.all(step.db, sales, auction=auction.id)
            revenue -= share * Fraction(credits.total(booked))
    return revenue


def _paid_first(step: Step, of_month: Sequence[Booking], month: DeliveryPeriod) -> Fraction:
    """What lowers the cap: what is paid at the daily price, force majeure and emergencies.

    A cut for network security never lowers it, whether the cap covers that or not.
    """
    paid = ZERO
    compensated: dict[tuple[str | None, str | None], Decimal] = defaultdict(Decimal)
    for booking in of_month:
        if booking.capped or _is_resold_long_term(step, booking):
            continue
        if booking.kind == _CURTAILMENT:
            compensated[booking.cai, booking.party] += credits.total([booking])
        else:
            paid += credits.total([booking])
    for (cai, holder), amount in compensated.items():
        cuts = CUTS.all(step.db, cai=cai, holder=holder, month=month.first_day)
        not_for_security = [cut.compensation for cut in cuts if cut.cause != Code.SECURITY]
        paid += min(amount, sum(not_for_security, ZERO))
    return Fraction(paid)


def _is_resold_long_term(step: Step, booking: Booking) -> bool:
    """Such proceeds are taken off their auction's revenue, as that may span several months."""
    return booking.kind == "resale" and step.auction(str(booking.auction)).period.horizon.long_term


def _before_the_cap(lines: Sequence[Booking]) -> Decimal:
    claim = credits.total(line for line in lines if not _is_cap_line(line))
    return max(claim, ZERO)


def _article(step: Step, booking: Booking) -> str:
    rules = step.rules_of(step.auction(RIGHTS.one(step.db, cai=booking.cai).auction))
    cap = rules.curtailment.monthly_cap
    return rules.cite(cap.article if cap else "")
