"""A border's rules as data. The code applies named policies and never asks which border it is.

Offices keep the text of every rulebook that they have used, so a new key needs a default.
The keys begin in `sections`. The string under each key is its text in the manual;
`make reference` writes that page.
"""

from collections.abc import Iterable
from typing import Self, TypeVar

from pydantic import model_validator

from gateway.market.rulebook.auctions import Clearing, GroupCap
from gateway.market.rulebook.consistency import contradictions
from gateway.market.rulebook.sections import Area, RulebookSections
from gateway.market.rulebook.usage import Curtailment, Gate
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


class Rulebook(RulebookSections):
    """A border's rules, whose sections do not contradict each other."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(self.zones) != 2:
            raise ValueError("areas must lie in two different zones")
        if self.valid_from and self.valid_until and self.valid_until < self.valid_from:
            raise ValueError("valid_until is before valid_from")
        if problems := list(dict.fromkeys(contradictions(self))):
            raise ValueError("; ".join(problems))
        return self
