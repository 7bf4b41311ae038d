"""Amounts in euro: computed exactly, and rounded half up to the cent once for each line."""

from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

CENT = Decimal("0.01")


def to_cents(amount: Fraction) -> Decimal:
    cents = int(abs(amount) * 100 + Fraction(1, 2))
    return Decimal(cents if amount >= 0 else -cents).scaleb(-2)


def percent_of(amount: Fraction | Decimal, percent: Decimal) -> Decimal:
    return to_cents(Fraction(amount) * Fraction(percent) / 100)


def euro(amount: Decimal) -> str:
    """A decimal string with two places."""
    return f"{amount.quantize(CENT, ROUND_HALF_UP) + 0:f}"
