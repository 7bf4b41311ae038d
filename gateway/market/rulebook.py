"""A border's rules as data. The code applies named policies and never asks which border it is."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from gateway.market import eic
from gateway.market.time import DAY, Horizon, at


def _market_clock(value: time) -> time:
    if value.tzinfo is not None:
        raise ValueError('write market time without an offset, such as "08:00"')
    return value


def _month_day(value: str) -> str:
    try:
        date.fromisoformat(f"2000-{value}")
    except ValueError:
        raise ValueError(f'{value!r} is no day of the year; write it like "12-24"') from None
    return value


def _zone(value: str) -> str:
    if not re.fullmatch("[A-Z]{2}", value):
        raise ValueError(f'{value!r} must be two capital letters, such as "AT"')
    return value


def _country(value: str) -> str:
    import holidays

    if not hasattr(holidays, value):
        raise ValueError(f"no holidays are known for {value!r}; use an ISO 3166 code")
    return value


Eic = Annotated[str, AfterValidator(eic.validate)]
Clock = Annotated[time, AfterValidator(_market_clock)]
Zone = Annotated[str, AfterValidator(_zone)]
Percent = Annotated[Decimal, Field(ge=0, le=200)]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


@dataclass(frozen=True, order=True, slots=True)
class Direction:
    """Power flows from `source` to `sink`, both zones such as AT."""

    source: str
    sink: str

    @classmethod
    def parse(cls, text: str) -> Self:
        source, _, sink = text.upper().partition("-")
        if not (source.isalpha() and sink.isalpha()):
            raise ValueError(f"{text!r} is not a direction such as AT-CH")
        return cls(source, sink)

    @property
    def opposite(self) -> "Direction":
        return Direction(self.sink, self.source)

    @property
    def border(self) -> str:
        return "-".join(sorted((self.source, self.sink)))

    def __str__(self) -> str:
        return f"{self.source}-{self.sink}"


class Gate(StrEnum):
    """The nomination gates of a delivery day."""

    LONG_TERM = "long-term"
    DAILY = "daily"

    @staticmethod
    def of(horizon: Horizon) -> "Gate":
        return Gate.LONG_TERM if horizon.long_term else Gate.DAILY


class Area(Section):
    zone: Zone
    eic: Eic
    tso: Eic
    tso_name: str


class Calendar(Section):
    article: str
    countries: tuple[Annotated[Zone, AfterValidator(_country)], ...]
    extra_holidays: tuple[Annotated[str, AfterValidator(_month_day)], ...] = ()


class Bidding(Section):
    article: str
    horizons: tuple[Horizon, ...] = Field(min_length=1)
    products: tuple[Literal["base"], ...] = Field(min_length=1)
    price_per: Literal["MWh", "MW"]


class GroupCap(Section):
    article: str
    offer_above_mw: int = Field(ge=0)
    percent_with_two_bidders: int = Field(gt=0, le=100)
    percent_with_more_bidders: int = Field(gt=0, le=100)


class Clearing(Section):
    article: str
    ties: Literal["earliest-first", "pro-rata", "equal-shares", "refuse"]
    price_when_demand_equals_offer: Literal["zero", "lowest-bid"]
    hold_results_until: Clock | None = None
    group_cap: GroupCap | None = None


class Nomination(Section):
    article: str
    long_term_gate: Clock
    daily_gate: Clock
    matching: Literal["leading-side"]
    leading_zone: Zone
    resolutions_minutes: tuple[Literal[15, 30, 60], ...] = Field(min_length=1)
    mw_decimals: int = Field(ge=0, le=3)

    @model_validator(mode="after")
    def _gates_in_order(self) -> Self:
        if self.long_term_gate >= self.daily_gate:
            raise ValueError("long_term_gate must be earlier than daily_gate")
        return self

    def closes(self, gate: Gate, delivery_day: date) -> datetime:
        clock = self.long_term_gate if gate is Gate.LONG_TERM else self.daily_gate
        return at(delivery_day - DAY, clock)


class Curtailment(Section):
    article: str
    order: tuple[tuple[Horizon, ...], ...]
    compensation_percent: Percent
    force_majeure_percent: Percent

    @model_validator(mode="after")
    def _every_horizon_once(self) -> Self:
        if sorted(horizon for group in self.order for horizon in group) != sorted(Horizon):
            raise ValueError("order must name daily, monthly and yearly once each")
        return self


class Payment(Section):
    article: str
    collecting_zone: Zone
    due_working_days: int = Field(ge=0, le=100)
    usable: Literal["once-paid", "at-once"]
    direct_debit: tuple[Horizon, ...] = ()


class Rulebook(Section):
    name: str = Field(pattern=r"^[a-z0-9][a-z0-9-]*$")
    title: str
    areas: tuple[Area, Area]
    calendar: Calendar
    bidding: Bidding
    clearing: Clearing
    nomination: Nomination
    curtailment: Curtailment
    payment: Payment

    @model_validator(mode="after")
    def _zones_agree(self) -> Self:
        zones = sorted({area.zone for area in self.areas})
        if len(zones) != 2:
            raise ValueError("areas must lie in two different zones")
        for key, zone in (
            ("nomination.leading_zone", self.nomination.leading_zone),
            ("payment.collecting_zone", self.payment.collecting_zone),
        ):
            if zone not in zones:
                raise ValueError(f"{key} must be {' or '.join(zones)}, not {zone}")
        return self

    @property
    def directions(self) -> tuple[Direction, Direction]:
        forward = Direction(*sorted(area.zone for area in self.areas))
        return forward, forward.opposite

    @property
    def border(self) -> str:
        return self.directions[0].border

    @property
    def tsos(self) -> tuple[str, ...]:
        return tuple(area.tso for area in self.areas)

    def area(self, zone: str) -> Area:
        return next(area for area in self.areas if area.zone == zone)

    def areas_of(self, direction: Direction) -> tuple[str, str]:
        """The codes of the out area and the in area."""
        return self.area(direction.source).eic, self.area(direction.sink).eic

    def direction(self, out_area: str | None, in_area: str | None) -> Direction | None:
        """The direction between two area codes, if they are the two sides of this border."""
        return next((d for d in self.directions if self.areas_of(d) == (out_area, in_area)), None)

    def cite(self, article: str) -> str:
        return f"{self.name}, {article}"
