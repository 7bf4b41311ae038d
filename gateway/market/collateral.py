"""How much of a product's price must be secured, and for how long."""

from datetime import date
from fractions import Fraction

from gateway.market import billing
from gateway.market.product import Product
from gateway.market.rulebook.auctions import Cover
from gateway.market.time import DAY, DeliveryPeriod, add_months


def secured_share(product: Product) -> Fraction:
    """The part of the price that needs cover, which is less if it is paid in instalments.

    With two instalments, a year needs cover for January and February: 1,416 of 8,760 hours.
    """
    rule = product.cover
    terms = billing.terms_for(product.rules, product.direction, product.horizon)
    if rule is None or rule.instalments is None or terms.invoiced != "instalments":
        return Fraction(1)
    months = product.period.interval.months()
    count = max(rule.instalments, terms.first_months)
    if len(months) <= count:
        return Fraction(1)
    one_mw = product.profile([1])
    secured = sum(one_mw.within(month.interval).mwh for month in months[:count])
    return Fraction(secured) / Fraction(one_mw.mwh) if secured else Fraction(1)


def guarantee_needed_until(
    rule: Cover, period: DeliveryPeriod, month: date | None = None
) -> date | None:
    """The day until which a guarantee must run to count for a product, if the rule has one.

    A product of a month or more is secured month by month: `month` is the next, by default its
    first. At 30 days, a guarantee for March must run until 30 April.
    """
    validity = rule.guarantee_runs_on
    if validity is None:
        return None
    first_month = period.first_day.replace(day=1)
    a_month_later = add_months(first_month, 1) + (period.first_day - first_month)
    if period.last_day + DAY < a_month_later:
        return period.last_day + DAY * validity.days_after_shorter
    month_ends = add_months(month or first_month, 1) - DAY
    return min(month_ends, period.last_day) + DAY * validity.days_after_month
