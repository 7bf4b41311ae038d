"""What may be auctioned under a rulebook."""

from collections.abc import Sequence

from gateway.market.bids import MAX_OFFER_MW
from gateway.market.rulebook import Direction, Rulebook
from gateway.market.time import DeliveryPeriod


def offer_by_slot(
    rules: Rulebook, direction: Direction, period: DeliveryPeriod, offered: Sequence[int]
) -> tuple[int, ...]:
    """The offered MW of each slot. A ValueError says why the rulebook has no such auction."""
    if direction not in rules.directions:
        known = " and ".join(map(str, rules.directions))
        raise ValueError(f"{rules.name} serves {known}, not {direction}.")
    if period.horizon not in rules.bidding.horizons:
        raise ValueError(f"{rules.name} has no {period.horizon} auctions.")
    if not all(0 <= mw <= MAX_OFFER_MW for mw in offered):
        raise ValueError(f"The offered capacity must be from 0 to {MAX_OFFER_MW} MW.")
    count = len(period.slots)
    if len(offered) == 1:
        return tuple(offered) * count
    if period.horizon.long_term:
        raise ValueError(f"A {period.horizon} auction offers one MW value, not {len(offered)}.")
    if len(offered) != count:
        raise ValueError(
            f"{period} has {count} hours, but {len(offered)} MW values are offered. "
            f"Give one value, or {count}."
        )
    return tuple(offered)
