"""What a holder is paid for curtailed MW, and how that is booked anew when a cut changes."""

from decimal import Decimal
from fractions import Fraction

from gateway.market import money
from gateway.market.curtailment import CAUSES, compensation_percent
from gateway.market.findings import Code
from gateway.market.profile import ZERO, Profile, plain
from gateway.market.rulebook import Curtailment
from gateway.market.time import Horizon, day_of, show
from gateway.office.accounts import arrears, credits, monthly_cap
from gateway.office.common.step import Step
from gateway.store.invoices import CHARGES
from gateway.store.ledger import Booking
from gateway.store.orders import CUTS, Cut
from gateway.store.rights import RIGHTS

KIND = "curtailment"
_FULL_PRICE = Decimal(100)


def terms_of(step: Step, cut: Cut) -> Curtailment:
    """The terms under which the right was sold."""
    return step.rules_of(step.auction(RIGHTS.one(step.db, cai=cut.cai).auction)).curtailment


def amount_for(step: Step, cut: Cut) -> Decimal:
    """at-ch-2011 12.2: each MWh that is cut earns its auction's price, or a percentage of it.

    A cut of 60 MW for 24 hours of a right bought at 2.00 EUR/MWh pays 2,880.00 EUR at 100 %.
    """
    right = RIGHTS.one(step.db, cai=cut.cai)
    auction = step.auction(right.auction)
    product = step.product_of(auction)
    later_month = right.horizon is Horizon.YEARLY and _has_cut_an_earlier_month(step, cut)
    percent = compensation_percent(
        Code(cut.cause), product.rules.curtailment, later_month=later_month
    )
    if percent > _FULL_PRICE and arrears.loses_premium(step, right, cut.holder, cut.step):
        percent = _FULL_PRICE
    return money.percent_of(product.value(_compensated_mw(step, cut), auction.prices), percent)


def _has_cut_an_earlier_month(step: Step, cut: Cut) -> bool:
    of_order = CUTS.all(step.db, tso=cut.tso, document=cut.document, direction=cut.direction)
    return any(each.mw and each.month < cut.month for each in of_order)


def _compensated_mw(step: Step, cut: Cut) -> Profile:
    """The MW of a cut, without the hours of announced maintenance where those earn nothing."""
    auction = step.auction(RIGHTS.one(step.db, cai=cut.cai).auction)
    product = step.product_of(auction)
    if product.rules.curtailment.compensated_in_maintenance:
        return cut.mw
    maintenance = product.reduced_atc(auction.offered, auction.maintenance, auction.returned)
    return cut.mw - cut.mw.where(Profile.during(maintenance))


def update(step: Step, cut: Cut, why: str = "") -> Decimal:
    """Book the difference between what a stored cut now earns and what it was credited.

    `why` begins the text of a correction. Returns the amount, which is negative if taken back.
    """
    amount = amount_for(step, cut)
    if amount > cut.compensation and why and _price_is_forgone(step, cut):
        booked = ZERO
    elif amount > cut.compensation:
        booked = amount - cut.compensation
        _grant(step, cut, booked, why)
    else:
        booked = -_take_back(step, cut, cut.compensation - amount, why)
    CUTS.change(step.db, cut, compensation=amount)
    monthly_cap.review(step, cut.direction.border, cut.month)
    return booked


def _price_is_forgone(step: Step, cut: Cut) -> bool:
    """Whether a default has taken off the month's price. What is not charged is not refunded."""
    lines = CHARGES.all(step.db, kind="forfeiture", cai=cut.cai, party=cut.holder, month=cut.month)
    return sum(line.net for line in lines) < 0


def _grant(step: Step, cut: Cut, amount: Decimal, why: str) -> None:
    right = RIGHTS.one(step.db, cai=cut.cai)
    terms = terms_of(step, cut)
    mw = _compensated_mw(step, cut)
    text = f"{plain(mw.mwh)} MWh curtailed from {show(mw.span.start)} for {CAUSES[Code(cut.cause)]}"
    credits.grant(
        step,
        KIND,
        amount,
        right,
        cut.holder,
        f"{why}: {text}" if why else text,
        terms.article,
        day=day_of(mw.span.start),
        capped=monthly_cap.covers(terms, Code(cut.cause)),
    )


def _take_back(step: Step, cut: Cut, amount: Decimal, why: str) -> Decimal:
    """Take back this much of a cut's compensation, as far as the holder has got it.

    An overdue invoice or a default may have left the holder less than the rulebook's amount. It
    was due 110.00 EUR and has got 100.00: taking back half then costs it 50.00 EUR.
    """
    lines = monthly_cap.uncut_compensation(step, cut.cai, cut.holder, cut.month)
    if not amount or not lines:
        return ZERO
    of_month = CUTS.all(step.db, cai=cut.cai, holder=cut.holder, month=cut.month)
    due = sum((each.compensation for each in of_month), ZERO)
    share_got = min(Fraction(credits.total(lines)) / Fraction(due), Fraction(1))
    taken = money.to_cents(Fraction(amount) * share_got)
    if taken <= 0:
        return ZERO
    line = _line_of(step, cut, lines)
    credits.reduce(step, line, taken, f"{why}: compensation for {cut.cai} taken back", line.article)
    _drop_charges_that_cancel_out(step, cut)
    return taken


def _line_of(step: Step, cut: Cut, lines: list[Booking]) -> Booking:
    """A booking that stands for the cut's compensation: one that the cap treats alike."""
    capped = monthly_cap.covers(terms_of(step, cut), Code(cut.cause))
    alike = [line for line in lines if line.capped == capped]
    return (alike or lines)[0]


def _drop_charges_that_cancel_out(step: Step, cut: Cut) -> None:
    """A credit that is taken back before its credit note needs no document at all."""
    waiting = CHARGES.all(
        step.db, kind=KIND, cai=cut.cai, party=cut.holder, month=cut.month, invoice=None
    )
    if sum(charge.net for charge in waiting) == 0:
        for charge in waiting:
            CHARGES.remove(step.db, charge)
