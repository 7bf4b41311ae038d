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
    """One series of an order. `limit` is the part of `span` that still lies ahead."""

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
        return f"order {self.document} of {self.tso}"


@dataclass(frozen=True)
class Loss:
    """`holding` is as it was before the cut."""

    holding: Holding
    cut: Profile
    compensation: Decimal = Decimal(0)
