"""What a holder is paid for curtailed MW."""

from datetime import date
from decimal import Decimal

from gateway.market import money
from gateway.market.curtailment import CAUSES, compensation_percent
from gateway.market.findings import Code
from gateway.market.profile import ZERO, Profile, plain
from gateway.market.time import Horizon, day_of, show
from gateway.office.accounts import credits
from gateway.office.common.step import Step
from gateway.store.rights import Holding


def compensate(step: Step, holding: Holding, cut: Profile, cause: Code, first_day: date) -> Decimal:
    """at-ch-2011 12.2: each MWh cut is credited at its auction's price, a line for each month.

    A cut of 60 MW for 24 hours of a right bought at 2.00 EUR/MWh pays 2,880.00 EUR at 100 %.
    `first_day` is the first on which this order has cut anything. Returns the total.
    """
    right = holding.right
    auction = step.auction(right.auction)
    product = step.product_of(auction)
    terms = product.rules.curtailment
    if not terms.compensated_in_maintenance:
        maintenance = product.reduced_atc(auction.offered, auction.maintenance, auction.returned)
        cut -= cut.where(Profile.during(maintenance))
    if not cut:
        return ZERO

    total = ZERO
    for month in cut.span.months():
        part = cut.within(month.interval)
        if not part:
            continue
        later = right.horizon is Horizon.YEARLY and month.first_day > first_day
        percent = compensation_percent(cause, terms, later_month=later)
        amount = money.percent_of(product.value(part, auction.prices), percent)
        text = f"{plain(part.mwh)} MWh curtailed from {show(part.span.start)} for {CAUSES[cause]}"
        credits.grant(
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
