"""A curtailment order, and what one holding loses by it."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from gateway.market.findings import Code
from gateway.market.profile import Profile, Run, clipped
from gateway.market.rulebook import Direction
from gateway.market.time import Interval
from gateway.store.rights import Holding

# A CAI and its holder
HoldingKey = tuple[str, str]


def order_name(tso: str, document: str) -> str:
    """How texts and the ledger of rights name an order."""
    return f"order {document} of {tso}"


@dataclass(frozen=True)
class Order:
    """One series of a TSO's order.

    `runs` are the MW that may remain, in all the time that it names. It cuts only from `since` on.
    With `only`, the order is applied to just those MW, which came back to a holder.
    """

    tso: str
    document: str
    series: str
    direction: Direction
    cause: Code
    runs: tuple[Run, ...]
    since: datetime
    only: Holding | None = None

    @property
    def name(self) -> str:
        return order_name(self.tso, self.document)

    @property
    def span(self) -> Interval:
        return Interval(self.runs[0].start, self.runs[-1].end)

    @property
    def hours(self) -> Profile:
        """1 in all the time that the series names."""
        return Profile.during(self.runs)

    @property
    def limit(self) -> list[Run]:
        """The runs from `since` on."""
        return clipped(self.runs, Interval(self.since, self.span.end))


@dataclass(frozen=True)
class Loss:
    """What one holding loses by an order. `holding` is as it was before the cut."""

    holding: Holding
    cut: Profile
    compensation: Decimal = Decimal(0)
