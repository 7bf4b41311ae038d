"""at-ch-har annex 3.3: what unnominated MW earn."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from gateway.market.profile import Profile, align
from gateway.market.time import MINUTE, Interval


@dataclass(frozen=True)
class Reoffered:
    """The part of a holder's unnominated energy that a daily auction offered, and its value."""

    mwh: Fraction
    value: Fraction


def reoffered(
    own: Profile,
    of_all: Profile,
    offered: Profile,
    hours: Sequence[Interval],
    rates: Sequence[Fraction],
) -> Reoffered:
    """A holder's share of the daily offer, at the `rates` of its `hours`, and unrounded.

    Two holders leave 75 and 25 MW, and the auction offers 20 MW in an hour that sells at 3.00.
    Their shares are 15 and 5 MWh, worth 45.00 and 15.00 EUR.
    """
    mwh = value = Fraction(0)
    for hour, rate in zip(hours, rates, strict=True):
        in_hour = [each.within(hour) for each in (own, of_all, offered)]
        for stretch, (mw, total, offer) in align(in_hour):
            if mw:
                share = Fraction(mw) * Fraction(min(offer, total)) / Fraction(total)
                energy = share * ((stretch.end - stretch.start) // MINUTE) / 60
                mwh += energy
                value += energy * rate
    return Reoffered(mwh, value)
