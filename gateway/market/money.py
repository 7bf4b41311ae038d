"""Amounts in euro: computed exactly, and rounded half up to the cent once for each line."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

from gateway.market.profile import Profile
from gateway.market.rulebook import Bidding
from gateway.market.time import Interval

CENT = Decimal("0.01")


def to_cents(amount: Fraction) -> Decimal:
    cents = int(abs(amount) * 100 + Fraction(1, 2))
    return Decimal(cents if amount >= 0 else -cents).scaleb(-2)


def percent_of(amount: Fraction | Decimal, percent: Decimal) -> Decimal:
    return to_cents(Fraction(amount) * Fraction(percent) / 100)


def value(
    mw: Profile, slots: Sequence[Interval], prices: Sequence[Decimal], rules: Bidding
) -> Fraction:
    """What MW are worth at an auction's marginal prices, unrounded."""
    total = Fraction(0)
    for slot, price in zip(slots, prices, strict=True):
        per_mwh = Fraction(price) / (1 if rules.price_per == "MWh" else slot.hours)
        total += Fraction(mw.within(slot).mwh) * per_mwh
    return total


def euro(amount: Decimal) -> str:
    """A decimal string with two places."""
    return f"{amount.quantize(CENT, ROUND_HALF_UP) + 0:f}"
