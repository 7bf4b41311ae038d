"""Telling the parties that a version of a rulebook is announced or withdrawn."""

from collections.abc import Iterable
from datetime import date

from gateway.config import rulebooks
from gateway.market.rulebook import Rulebook
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.parties.standing import standing_of
from gateway.store.parties import PARTIES, Standing


def _later_versions(texts: Iterable[str]) -> dict[tuple[str, date, str], Rulebook]:
    books = map(rulebooks.from_text, texts)
    return {(r.border, r.valid_from, r.name): r for r in books if r.valid_from}


def send(step: Step, texts_before: Iterable[str]) -> list[Rulebook]:
    """Tell of each version that the settings have lost or gained. Returns those versions."""
    before, now = _later_versions(texts_before), _later_versions(step.settings.rulebooks)
    changed = []
    for (border, day, name), rules in sorted(before.items()):
        if (border, day, name) not in now and border in step.versions:
            text = (
                f"The rules {name} for delivery on {border} from {day} are withdrawn. "
                f"That day falls under {step.rules_on(border, day).name}."
            )
            _tell(step, rules, text)
            changed.append(rules)
    for (border, day, name), rules in sorted(now.items()):
        if (border, day, name) not in before:
            _tell(step, rules, _announcement(rules))
            changed.append(rules)
    return changed


def _announcement(rules: Rulebook) -> str:
    nomination = rules.nomination
    return (
        f"For delivery on {rules.border} from {rules.valid_from}, the rules are {rules.name}: "
        f"{rules.title}. Long-term nominations close at {nomination.long_term_gate:%H:%M} on the "
        f"day before, and daily ones at {nomination.daily_gate:%H:%M}. The website's page of "
        "rules has every term."
    )


def _tell(step: Step, rules: Rulebook, text: str) -> None:
    text += " Rights keep the terms of price, compensation and payment under which they were sold."
    for party in PARTIES.all(step.db):
        if party.tso:
            concerned = party.eic in rules.tsos
        else:
            concerned = standing_of(step.db, party, rules.border) is not Standing.DEREGISTERED
        if concerned:
            notify(step, party.eic, "rulebook-version", rules.border, text)
