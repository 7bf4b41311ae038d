"""A curtailment order, and what one holding loses by it."""

from dataclasses import dataclass
from decimal import Decimal

from gateway.market.findings import Code
from gateway.market.profile import Profile, Run
from gateway.market.rulebook import Direction
from gateway.market.time import Interval
from gateway.store.rights import Holding


@dataclass(frozen=True)
class Order:
    """One series of a TSO's order.

    `span` is all the time that it names, and `limit` the MW that may remain in the part that still
    lies ahead. With `only`, the order is applied to just those MW, which came back to a holder.
    """

    tso: str
    document: str
    series: str
    direction: Direction
    cause: Code
    span: Interval
    limit: list[Run]
    only: Holding | None = None

    @property
    def name(self) -> str:
        """The cause under which the ledger of rights keeps this order's cuts."""
        return f"order {self.document} of {self.tso}"


@dataclass(frozen=True)
class Loss:
    """What one holding loses by an order. `holding` is as it was before the cut."""

    holding: Holding
    cut: Profile
    compensation: Decimal = Decimal(0)
