"""A border's rules as data. The code applies named policies and never asks which border it is.

Offices keep the text of every rulebook that they have used, so a new key needs a default.
"""

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import Self, TypeVar

from pydantic import Field, model_validator

from gateway.market.rulebook.auctions import (
    Bidding,
    Clearing,
    Contest,
    Cover,
    DailyAuction,
    GroupCap,
    Intraday,
    Maintenance,
    Parties,
    Peak,
    Timetable,
)
from gateway.market.rulebook.consistency import contradictions
from gateway.market.rulebook.payment import Payment
from gateway.market.rulebook.usage import Curtailment, Gate, Nomination, Resale, Transfer
from gateway.market.rulebook.values import Calendar, Direction, Eic, Percent, Scoped, Section, Zone
from gateway.market.time import Horizon

__all__ = [
    "Area",
    "Calendar",
    "Clearing",
    "Curtailment",
    "Direction",
    "Eic",
    "Gate",
    "GroupCap",
    "Percent",
    "Rulebook",
    "Section",
    "Zone",
    "rule_for",
]

_Rule = TypeVar("_Rule", bound=Scoped)


def rule_for(rules: Iterable[_Rule], direction: Direction, horizon: Horizon) -> _Rule | None:
    return next((rule for rule in rules if rule.covers(direction, horizon)), None)


class Area(Section):
    zone: Zone
    eic: Eic
    tso: Eic
    tso_name: str


class Rulebook(Section):
    name: str = Field(pattern=r"^[a-z0-9][a-z0-9-]*$")
    title: str
    areas: tuple[Area, ...]
    calendar: Calendar
    parties: Parties = Field(default_factory=lambda: Parties(article=""))
    timetable: Timetable | None = None
    bidding: Bidding
    peak: Peak | None = None
    maintenance: Maintenance = Field(
        default_factory=lambda: Maintenance(article="", billed="all-hours")
    )
    daily: tuple[DailyAuction, ...] = ()
    intraday: Intraday | None = None
    cover: tuple[Cover, ...] = ()
    clearing: Clearing
    contest: tuple[Contest, ...] = ()
    transfer: Transfer | None = None
    resale: Resale | None = None
    nomination: Nomination
    curtailment: Curtailment
    payment: Payment

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(self.zones) != 2:
            raise ValueError("areas must lie in two different zones")
        if problems := list(dict.fromkeys(contradictions(self))):
            raise ValueError("; ".join(problems))
        return self

    @cached_property
    def zones(self) -> tuple[str, ...]:
        return tuple(sorted({area.zone for area in self.areas}))

    @cached_property
    def directions(self) -> tuple[Direction, Direction]:
        forward = Direction(*self.zones)
        return forward, forward.opposite

    @cached_property
    def border(self) -> str:
        return self.directions[0].border

    @cached_property
    def tsos(self) -> tuple[str, ...]:
        return tuple(area.tso for area in self.areas)

    def area(self, zone: str) -> Area:
        """The zone's first area, which stands for the whole zone."""
        return next(area for area in self.areas if area.zone == zone)

    def area_named(self, code: str | None) -> Area | None:
        return next((area for area in self.areas if area.eic == code), None)

    @cached_property
    def _first_areas(self) -> dict[str, str]:
        return {area.zone: area.eic for area in reversed(self.areas)}

    def areas_of(self, direction: Direction, chosen: Collection[str] = ()) -> tuple[str, str]:
        """The codes of the out area and the in area: the chosen one of a zone, else its first."""
        codes = self._first_areas
        if chosen:
            codes = codes | {area.zone: area.eic for area in self.areas if area.eic in chosen}
        return codes[direction.source], codes[direction.sink]

    def tsos_of(self, areas: Collection[str], only: str | None = None) -> list[str]:
        """The TSOs on the two sides of these areas, or `only` one of them."""
        named = self.areas_of(self.directions[0], areas)
        return [area.tso for area in self.areas if area.eic in named and only in (None, area.tso)]

    def sides_of(self, tso: str | None) -> tuple[str, ...]:
        """The zones for which a schedule to this TSO counts; to the office, it counts for both."""
        return (tso and tuple(area.zone for area in self.areas if area.tso == tso)) or self.zones

    def direction(self, out_area: str | None, in_area: str | None) -> Direction | None:
        """The direction between two area codes, if they lie on the two sides of this border."""
        source, sink = self.area_named(out_area), self.area_named(in_area)
        if source and sink and source.zone != sink.zone:
            return Direction(source.zone, sink.zone)
        return None

    def collector(self, direction: Direction) -> Area:
        """The TSO that invoices this direction."""
        zone = self.payment.collecting_zone
        return self.area(direction.source if zone == "exporting" else zone)

    def cite(self, article: str) -> str:
        return f"{self.name}, {article}" if article else self.name
