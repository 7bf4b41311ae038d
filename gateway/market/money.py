"""Amounts in euro: computed exactly, and rounded half up to the cent once for each line."""

from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

CENT = Decimal("0.01")
# Far above any real price, and low enough for every amount to fit a 64-bit count of cents.
MAX_PRICE = Decimal(10_000_000)


def to_cents(amount: Fraction) -> Decimal:
    """Round an exact amount to the cent, with a half away from zero: 1.005 becomes 1.01."""
    cents = int(abs(amount) * 100 + Fraction(1, 2))
    return Decimal(cents if amount >= 0 else -cents).scaleb(-2)


def percent_of(amount: Fraction | Decimal, percent: Decimal) -> Decimal:
    """A percentage of an amount, rounded to the cent: 19 % of 100.03 is 19.01."""
    return to_cents(Fraction(amount) * Fraction(percent) / 100)


def euro(amount: Decimal) -> str:
    """An amount as text with two decimals: 1500 becomes `1500.00`."""
    rounded = amount.quantize(CENT, ROUND_HALF_UP) + 0  # adding 0 turns -0.00 into 0.00
    return f"{rounded:f}"
