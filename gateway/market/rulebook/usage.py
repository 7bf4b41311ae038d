"""The sections on using, trading and losing a right."""

from datetime import date, datetime
from enum import StrEnum
from typing import Literal, Self

from pydantic import Field, model_validator

from gateway.market.rulebook.values import (
    Before,
    Clock,
    Direction,
    Percent,
    Scoped,
    Section,
    Within,
    Zone,
)
from gateway.market.time import DAY, Horizon, at

Cause = Literal["security", "emergency", "force-majeure"]


class Gate(StrEnum):
    """The nomination gates of a delivery day. There is an intraday gate for each hour."""

    LONG_TERM = "long-term"
    DAILY = "daily"
    INTRADAY = "intraday"

    @staticmethod
    def of(horizon: Horizon) -> "Gate":
        return Gate.LONG_TERM if horizon.long_term else Gate(horizon.value)


class EarlyGate(Section):
    """One side of the border, or one direction, takes daily nominations only until this time."""

    zone: Zone | None = None
    direction: str | None = None
    daily_gate: Clock

    @model_validator(mode="after")
    def _side_or_direction(self) -> Self:
        self._one_of("zone", "direction")
        return self


class Corridor(Section):
    """The TSOs of `zone` take a netted programme, which the party's rights bound."""

    article: str
    zone: Zone


class Authorisation(Section):
    """Holders are told what they may nominate to each area of the importing zone."""

    article: str
    direction: str
    sent: Before


class Nomination(Section):
    article: str
    long_term_gate: Clock
    daily_gate: Clock
    early_gates: tuple[EarlyGate, ...] = ()
    matching: Literal["leading-side", "lower", "lower-or-single", "identical"]
    leading_zone: Zone | None = None
    resolutions_minutes: tuple[Literal[15, 30, 60], ...] = Field(min_length=1)
    mw_decimals: int = Field(ge=0, le=3)
    overrun: Literal["reject", "zero-at-gate"] = "reject"
    unnominated: Literal["lost", "paid-out"] = "lost"
    corridor: Corridor | None = None
    authorisation: Authorisation | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.long_term_gate >= self.daily_gate:
            raise ValueError("long_term_gate must be earlier than daily_gate")
        if not all(self.long_term_gate < e.daily_gate < self.daily_gate for e in self.early_gates):
            raise ValueError("early_gates must lie between long_term_gate and daily_gate")
        if (self.matching == "leading-side") != (self.leading_zone is not None):
            raise ValueError('leading_zone goes with matching = "leading-side", and only with it')
        if self.leading_zone and self.corridor:
            raise ValueError('corridor contradicts matching = "leading-side"')
        return self

    def closes(
        self,
        gate: Gate,
        delivery_day: date,
        direction: Direction | None = None,
        zones: tuple[str, ...] = (),
    ) -> datetime:
        """The long-term or daily gate: the border's last, or the first that binds these."""
        clocks = [self.long_term_gate if gate is Gate.LONG_TERM else self.daily_gate]
        clocks += [
            early.daily_gate
            for early in self.early_gates
            if early.zone in zones or (direction and early.direction == str(direction))
        ]
        return at(delivery_day - DAY, min(clocks))


class Transfer(Section):
    """`deadline` counts back from the first delivery day that is transferred."""

    article: str
    deadline: Before
    confirmation: bool = True
    confirm_within: Within | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.confirm_within and not self.confirmation:
            raise ValueError("confirm_within contradicts confirmation = false")
        return self


class Resale(Section):
    """The deadlines count back from the monthly auction's opening, or from the delivery day."""

    article: str
    monthly: Before | None = None
    daily: Before | None = None
    at_most_first_price: bool = False
    if_cancelled: Literal["lost", "handed-back"]

    @model_validator(mode="after")
    def _has_deadline(self) -> Self:
        if not (self.monthly or self.daily):
            raise ValueError("the deadline is missing; set monthly, daily or both")
        return self


class Firmness(Scoped):
    """From when rights can be cut only for the causes in `except_for`."""

    since: Literal["award", "authorisation", "nomination", "deadline"]
    deadline: Before | None = None
    except_for: tuple[Cause, ...]

    @model_validator(mode="after")
    def _has_deadline(self) -> Self:
        if (self.since == "deadline") != (self.deadline is not None):
            raise ValueError('deadline goes with since = "deadline", and only with it')
        return self


class MonthlyCap(Section):
    article: str


class Curtailment(Section):
    article: str
    order: tuple[tuple[Horizon, ...], ...]
    causes: tuple[Cause, ...] = ("security", "emergency", "force-majeure")
    firm: tuple[Firmness, ...] = ()
    compensation_percent: Percent
    force_majeure_percent: Percent
    yearly_later_months_percent: Percent | None = None
    compensated_in_maintenance: bool = False
    monthly_cap: MonthlyCap | None = None

    @model_validator(mode="after")
    def _every_horizon_once(self) -> Self:
        named = [horizon for group in self.order for horizon in group]
        if len(set(named)) < len(named) or set(Horizon) - {*named, Horizon.INTRADAY}:
            raise ValueError("order must name daily, monthly and yearly once each")
        return self
