"""Which field a heading names, and in which unit."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from gateway.documents.sheets import units
from gateway.documents.sheets.cells import Cell
from gateway.documents.sheets.units import Measure, Unit
from gateway.documents.sheets.words import AMOUNTS, CALLED, POWERS, TIMES

_USUAL_UNIT = re.compile(r"[(\[](mw|(eur|€)(/mwh?)?|ces?t|cet/cest|optional|yes/no)[)\]]$")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_NUMBERED = re.compile(r"(?:bid|gebot|offre|series?)_?(\d{1,4})(?:_(.*))?|(.*?)_?(\d{1,4})")
_DIRECTION = re.compile(r"(?:ntc[ _])?([a-z]{2}) ?(?:-|>|->|→|\u2013) ?([a-z]{2})(?:[ _]ntc)?")
_NO_UNIT_OR_FOREIGN = re.compile(r"[(\[]?([-\u2013#$£]|CHF|USD|GBP|CZK)[)\]]?")
_ALONE = {Measure.POWER: "mw", Measure.ENERGY: "mw", Measure.MONEY: "price", Measure.ZONE: "from"}


@dataclass(frozen=True)
class Vocabulary:
    """A reader's `fields`. With `series`, the columns mw and price may stand several times."""

    fields: Collection[str]
    aliases: Mapping[str, str]
    series: bool = False


@dataclass(frozen=True)
class Heading:
    """`field` is empty if the column is not read. It `is_plain` if it has the field's own name.

    `word` is its text without `number` and `units`. A series may be headed by its `direction`.
    """

    cell: Cell
    field: str = ""
    is_plain: bool = False
    word: str = ""
    number: str = ""
    units: tuple[str, ...] = ()
    direction: str = ""

    @property
    def name(self) -> str:
        if not self.field:
            return key(self.cell)
        return f"{self.field}_{self.number}" if self.number else self.field

    @property
    def measures(self) -> set[Measure]:
        return {unit.measure for unit in map(units.parse, self.units) if unit}


def key(cell: str) -> str:
    """A column's name, without its case and spacing, or a unit in brackets that is the usual."""
    return re.sub("[ -]+", "_", _USUAL_UNIT.sub("", cell[:100].lower().rstrip(":*")).strip())


def field_called(text: str, vocabulary: Vocabulary) -> str:
    """The field that a text without a unit names, or else the empty text."""
    word = _word(units.folded(text[:100]))
    if word in vocabulary.fields:
        return word
    return next((f for f in CALLED if f in vocabulary.fields and word in CALLED[f]), "")


def _word(text: str) -> str:
    return re.sub(r"[ _/'\u2019.:*-]+", "_", text).strip("_")


def _split_unit(text: str) -> tuple[str, tuple[str, ...]]:
    """The name, and the units in brackets or at its end, as in "price in EUR/MWh"."""
    stated = tuple(_BRACKETS.findall(text))
    name = _BRACKETS.sub(" ", text).strip(" :*")
    for gap in re.finditer(r"^|[ _,/]+", name):
        rest = name[gap.end() :].replace("_per_", "/").replace("_", "/")
        unit = units.parse(rest)
        if unit and unit.measure in _ALONE:
            return name[: gap.start()], (*stated, rest)
    return name, stated


def read(cell: Cell, vocabulary: Vocabulary) -> Heading:
    name, stated = _split_unit(units.folded(cell[:100]))
    word, number = _word(name), ""
    if vocabulary.series and (numbered := _NUMBERED.fullmatch(word)):
        word, number = numbered[2] or numbered[3] or "", numbered[1] or numbered[4]
        word, last = _split_unit(word)
        stated += last
    heading = Heading(cell, "", False, word, number, stated)

    plain = vocabulary.aliases.get(key(cell), key(cell))
    if vocabulary.series and (value := re.fullmatch(r"(mw|price)_?(\d{1,4})", plain)):
        return replace(heading, field=value[1], number=value[2], is_plain=True)
    if plain in vocabulary.fields:
        return replace(heading, field=plain, is_plain=True)
    if vocabulary.series and (way := _DIRECTION.fullmatch(name.strip())):
        word = "ntc" if "ntc" in name else ""
        return replace(heading, field="mw", word=word, direction=f"{way[1]}-{way[2]}".upper())
    if not word:  # a unit alone, such as "kW" or "EUR/MWh"
        word = next((field for each, field in _ALONE.items() if each in heading.measures), "")
    field = field_called(word, vocabulary)
    return heading if number and field not in ("mw", "price") else replace(heading, field=field)


def of_line(cells: Sequence[Cell], vocabulary: Vocabulary) -> list[Heading]:
    return [read(cell, vocabulary) if cell else Heading(cell) for cell in cells]


def without_rivals(headings: Sequence[Heading]) -> list[Heading]:
    """Where several columns could be one field, those with the best claim. The rest is not read."""

    def claim(heading: Heading) -> tuple[bool, ...]:
        is_energy = Measure.ENERGY in heading.measures
        is_bare_euro = not heading.word and heading.field == "price"  # it may be a bid's cost
        return heading.is_plain, not is_energy, not is_bare_euro, heading.word != "ntc"

    best: dict[tuple[str, str], tuple[bool, ...]] = {}
    for each in headings:
        for place in ((each.field, each.number), (each.field, "any")):
            best[place] = max(best.get(place, ()), claim(each))
    has_direction = any(each.field == "direction" for each in headings)
    return [
        each
        if claim(each) == best[each.field, each.number or "any"]
        and not (each.direction and has_direction)
        else replace(each, field="")
        for each in headings
    ]


def fits(unit: Unit, field: str) -> bool:
    """Whether a column of this field can have the unit."""
    if unit.measure in (Measure.POWER, Measure.ENERGY):
        return field in POWERS
    if unit.measure is Measure.MONEY:
        return field in AMOUNTS
    return unit.measure is Measure.REMARK or field in TIMES


def is_row_of_units(cells: Sequence[Cell]) -> bool:
    """It names a known unit or has only signs, and holds no value."""
    found = [(cell, units.parse(cell)) for cell in cells if cell]
    has_value = any(unit is None and re.search(r"\d", cell) for cell, unit in found)
    is_telling = any(unit and unit.measure is not Measure.REMARK for _, unit in found)
    only_signs = bool(found) and all(_NO_UNIT_OR_FOREIGN.fullmatch(cell) for cell, _ in found)
    return not has_value and (is_telling or only_signs)
