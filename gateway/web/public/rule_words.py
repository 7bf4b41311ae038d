"""A rulebook in sentences. The sentences stand in `rule_words.toml`, and the values come from here.

A key that has no sentence yet is stated with its value and its description from the reference.
"""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, time
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from gateway.config.key_texts import description
from gateway.market.profile import plain
from gateway.market.rulebook import Direction, Rulebook, Section
from gateway.market.rulebook.values import Before, Within
from gateway.web import words

# These stand in a table's heading, but for `edition` and `key`, which only the operator needs.
IN_HEADINGS = ("name", "title", "edition", "key", "article", "direction", "horizons")
PLACEHOLDER = re.compile(r"\{(\w*)(?::(\w+))?\}")
_ONE_OF_MANY = re.compile(
    r"(?<![\d.:])\b1 ((?:more )?(?:working )?(?:day|minute|month|year|bid|decimal|instalment))s\b"
)
_TERMS = {
    "security": "network security",
    "emergency": "an emergency",
    "force-majeure": "force majeure",
    "resale": "resales",
    "curtailment": "curtailments",
    "unnominated": "unnominated rights",
}


@dataclass
class Part:
    """A table of the rulebook: its sentences, and then the tables in it that have a heading."""

    heading: str
    scope: str = ""
    sentences: list[str] = field(default_factory=list)
    parts: list["Part"] = field(default_factory=list)


@cache
def all_wording() -> dict[str, dict[str, Any]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def wording(model: type[Section], key: str) -> Any:
    """A key's sentence or its sentences by value, from its model or one that this extends."""
    for each in model.__mro__:
        if key in all_wording().get(each.__name__, {}):
            return all_wording()[each.__name__][key]
    return None


@cache
def said_elsewhere(model: type[Section]) -> set[str]:
    """The keys that a heading or the sentence of another key states."""
    sentences = str([wording(model, key) for key in model.model_fields])
    return {*IN_HEADINGS, *(name for name, _ in PLACEHOLDER.findall(sentences))}


def _listed(items: list[str], last: str) -> str:
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def _span(value: Before | Within) -> str:
    if isinstance(value, Within) and value.minutes is not None:
        hours, rest = divmod(value.minutes, 60)
        return words.count(value.minutes, "minute") if rest else words.count(hours, "hour")
    if value.days is not None:
        return words.count(value.days, "day")
    return words.count(value.working_days or 0, "working day")


def _clock(value: time) -> str:
    return f"{value:%H:%M:%S}" if value.second else f"{value:%H:%M}"


def _before(deadline: Before) -> str:
    """Words that the event must follow, such as "at 12:00, 2 days before"."""
    if not (deadline.days or deadline.working_days):
        return "before" if deadline.at is None else f"at {_clock(deadline.at)} on"
    if deadline.at is None:
        return f"{_span(deadline)} before"
    return f"at {_clock(deadline.at)}, {_span(deadline)} before"


def _text(rules: Rulebook, value: str, style: str | None) -> str:
    if style == "tso":
        return _listed([a.tso_name for a in rules.areas if value in (a.zone, a.tso)], "and")
    if re.fullmatch("[A-Z]{2}", value):
        return words.zone(value)
    if re.fullmatch("[A-Z]{2}-[A-Z]{2}", value):
        return words.direction(Direction.parse(value))
    return _TERMS.get(value, value)


def value_in_words(rules: Rulebook, key: str, value: object, style: str | None = None) -> str:
    """A value within a sentence. `style` is "eur", "or" for a choice, or "tso" for a TSO's name."""
    match value:
        case Before():
            return _before(value)
        case Within():
            return _span(value)
        case bool():
            return "yes" if value else "no"
        case time():
            return _clock(value)
        case date():
            return words.day(value)
        case Decimal():
            return f"{value:,.2f} EUR".replace(",", "\u202f") if style == "eur" else plain(value)
        case tuple():
            items = [value_in_words(rules, key, each) for each in value]
            if value and isinstance(value[0], tuple):
                return "; then ".join(items)
            return _listed(items, "or" if style == "or" else "and")
        case str() if key == "extra_holidays":
            day = date.fromisoformat(f"2000-{value}")
            return f"{day.day} {day:%B}"
        case str():
            return _text(rules, value, style)
    return str(value)


def _case_of(value: object) -> str:
    """The name under which the wording may have a sentence for just this value."""
    if value is None or value == ():
        return "none"
    if isinstance(value, bool):
        return str(value).lower()
    return plain(value) if isinstance(value, Decimal) else str(value)


def _template(section: Section, key: str) -> str | None:
    """The sentence for this key's value: empty if it needs none, and None if one is missing."""
    found, case = wording(type(section), key), _case_of(getattr(section, key))
    if found is None:
        return "" if case == "none" or key in said_elsewhere(type(section)) else None
    cases = found if isinstance(found, dict) else {"any": found}
    if "unless" in cases and _case_of(getattr(section, cases["unless"][0])) == cases["unless"][1]:
        return ""
    return cases.get(case, "" if case in ("none", "false") else cases.get("any"))


def sentence(rules: Rulebook, section: Section, key: str) -> str:
    """What one key of a table says, or nothing if its value is not worth a sentence."""
    template = _template(section, key)
    if template is None:
        value = value_in_words(rules, key, getattr(section, key))
        meaning = (description(type(section), key) or "").split("\n\n")[0].replace("`", "")
        return f"{_label(key)}: {value}. {' '.join(meaning.split())}".strip()

    def filled(match: re.Match[str]) -> str:
        name = match[1] or key
        return value_in_words(rules, name, getattr(section, name), match[2])

    return _ONE_OF_MANY.sub(r"1 \1", PLACEHOLDER.sub(filled, template))


def _label(key: str) -> str:
    return key.replace("_", " ").capitalize()


def scope(rules: Rulebook, section: Section) -> str:
    """For which auctions a table holds, as in "Austria → Slovenia, daily". Empty for all."""
    limits = [
        value_in_words(rules, key, getattr(section, key))
        for key in ("direction", "horizons")
        if getattr(section, key, None) and wording(type(section), key) is None
    ]
    return ", ".join(limits)


def _tables_in(value: object) -> list[Section]:
    each = value if isinstance(value, tuple) else (value,)
    return [t for t in each if isinstance(t, Section) and not isinstance(t, Before | Within)]


def _fill(part: Part, rules: Rulebook, section: Section) -> Part:
    for key in type(section).model_fields:
        tables = _tables_in(getattr(section, key))
        if not tables:
            part.sentences += filter(None, [sentence(rules, section, key)])
            continue
        heading = _template(section, key)
        for table in tables:
            if heading == "":
                _fill(part, rules, table)
                continue
            article = getattr(table, "article", "")
            cited = f"article {article}" if article[:1].isdigit() else article
            limits = filter(None, [scope(rules, table), cited])
            part.parts.append(_fill(Part(heading or _label(key), "; ".join(limits)), rules, table))
    return part


def in_words(rules: Rulebook) -> Part:
    """Every term of a rulebook."""
    return _fill(Part(rules.title), rules, rules)


def flattened(part: Part) -> Iterator[Part]:
    """A part, followed by all the parts within it."""
    yield part
    for each in part.parts:
        yield from flattened(each)
