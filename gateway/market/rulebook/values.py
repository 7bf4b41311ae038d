"""The values that the sections of a rulebook are made of."""

import re
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from gateway.market import eic
from gateway.market.time import Horizon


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
Days = Annotated[int, Field(ge=0, le=366)]
Minutes = Annotated[int, Field(ge=0, le=1440)]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def _one_of(self, *keys: str) -> None:
        if sum(getattr(self, key) is not None for key in keys) != 1:
            raise ValueError(f"set exactly one of {', '.join(keys[:-1])} and {keys[-1]}")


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
        return (
            f"{self.source}-{self.sink}"
            if self.source < self.sink
            else f"{self.sink}-{self.source}"
        )

    def __str__(self) -> str:
        return f"{self.source}-{self.sink}"


class Scoped(Section):
    """A rule for some auctions. Without `direction` or `horizons` it holds for all of them."""

    article: str
    """The article of the rulebook's text that this table stands for, such as `"9.1 a"`. Messages
    and explanations cite it.
    """

    direction: str | None = None
    """Limits the entry to one direction, such as `"AT-SI"`. Without it, the entry holds
    for both.
    """

    horizons: tuple[Horizon, ...] = ()
    """Limits the entry to the auctions of these horizons, which must be in `bidding.horizons`.
    Without it, the entry holds for all of them.
    """

    def covers(self, direction: Direction, horizon: Horizon) -> bool:
        in_direction = self.direction in (None, str(direction))
        return in_direction and (not self.horizons or horizon in self.horizons)


class Calendar(Section):
    article: str
    countries: tuple[Annotated[Zone, AfterValidator(_country)], ...]
    """The countries whose public holidays are no working days, as ISO 3166 codes such as `"AT"`."""

    extra_holidays: tuple[Annotated[str, AfterValidator(_month_day)], ...] = ()
    """Further holidays of every year, as month and day, such as `"12-24"`."""


class Before(Section):
    """A deadline some days before an event. It has either `days` or `working_days`.

    With `{ days = 2, at = "12:00" }`, the deadline for 10 March is noon on 8 March.
    """

    days: Days | None = None
    """The number of calendar days before the event."""

    working_days: Days | None = None
    """The number of working days before the event."""

    at: Clock | None = None
    """The time of day at which the deadline falls. Without it, the deadline has the event's own
    time of day.
    """

    @model_validator(mode="after")
    def _one_count(self) -> Self:
        self._one_of("days", "working_days")
        return self


class Within(Section):
    """A time allowed after an event. It has one of `minutes`, `days` and `working_days`.

    Days run to the end of the last one. With `{ days = 2 }`, an event on 10 March leaves time until
    the end of 12 March.
    """

    minutes: Minutes | None = None
    """The number of minutes after the event."""

    days: Days | None = None
    """The number of calendar days after the day of the event."""

    working_days: Days | None = None
    """The number of working days after the day of the event."""

    @model_validator(mode="after")
    def _one_count(self) -> Self:
        self._one_of("minutes", "days", "working_days")
        return self
