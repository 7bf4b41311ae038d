"""Telling a release's corrections from an operator's edits, and writing them into a copy."""

import random
import shutil
import tomllib
from pathlib import Path

import pytest
import tomlkit

from gateway.config import rulebooks
from gateway.config.corrections import differences, editing
from gateway.config.corrections.comparison import RELEASED, Comparison, compare
from gateway.config.corrections.differences import values_of
from gateway.store import migrations

OFFICES = sorted((Path(__file__).parents[1] / "product" / "offices").glob("*.tar.xz"))
EARLIER = sorted(RELEASED.glob("*/*.toml"))

BASE = """\
[payment]
due_days = 5  # reading
limit = { days = 2 }
early = true

[[payment.terms]]
horizons = ["yearly"]
months = 2

[[payment.terms]]
horizons = ["daily"]
months = 1

[resale]
pays = "new"
"""


def compared(copy, shipped):
    found = differences.between(values_of(BASE), values_of(copy), values_of(shipped))
    return Comparison(copy, BASE, shipped, found)


def edited(*replacements):
    text = BASE
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    return text


DUE_6, DUE_7 = ("due_days = 5", "due_days = 6"), ("due_days = 5", "due_days = 7")
NO_RESALE = ('[resale]\npays = "new"\n', "")
DAILY_3 = ("months = 1", "months = 3")
MONTHLY_FIRST = ("early = true\n", 'early = true\n[[payment.terms]]\nhorizons = ["monthly"]\n')
SECOND_YEARLY = ("early = true\n", 'early = true\n[[payment.terms]]\nhorizons = ["yearly"]\n')


@pytest.mark.parametrize(
    ("own", "released", "expected"),
    [
        ([], [DUE_6], {"payment.due_days": "CORRECTION"}),
        ([DUE_7], [], {"payment.due_days": "OWN_EDIT"}),
        ([DUE_7], [DUE_6], {"payment.due_days": "CONFLICT"}),
        ([DUE_6], [DUE_6], {}),
        ([NO_RESALE], [], {"resale": "OWN_EDIT"}),
        ([NO_RESALE], [('"new"', '"first"')], {"resale": "CONFLICT"}),
        ([('"new"', '"first"')], [NO_RESALE], {"resale": "CONFLICT"}),
        (
            [MONTHLY_FIRST],
            [DAILY_3],
            {"payment.terms[monthly]": "OWN_EDIT", "payment.terms[daily].months": "CORRECTION"},
        ),
        ([SECOND_YEARLY], [DAILY_3], {"payment.terms": "CONFLICT"}),
    ],
)
def test_each_difference_is_put_down_to_whoever_made_it(own, released, expected):
    comparison = compared(edited(*own), edited(*released))
    assert {each.key: each.kind.name for each in comparison.differences} == expected


def test_corrections_leave_the_operators_values_and_comments():
    copy = edited(
        ("# reading", "# agreed with the bank"),
        ("months = 2", "months = 4  # ours"),
        ('pays = "new"', 'pays = "new"  # asked in May'),
    )
    shipped = edited(DUE_6, DAILY_3, NO_RESALE, ("{ days = 2 }", '{ days = 2, at = "12:00" }'))
    comparison = compared(copy, f'edition = "0009"\n{shipped}')
    text = editing.corrected(comparison, comparison.lacking)
    assert tomllib.loads(text) == {
        "edition": "0009",
        "payment": {
            "due_days": 6,
            "limit": {"days": 2, "at": "12:00"},
            "early": True,
            "terms": [{"horizons": ["yearly"], "months": 4}, {"horizons": ["daily"], "months": 3}],
        },
    }
    assert "due_days = 6  # agreed with the bank\n" in text
    assert "months = 4  # ours\n" in text
    assert text.endswith("has changed:\n# asked in May\n")


def all_inline(text):
    def inline(value):
        if isinstance(value, dict):
            table = tomlkit.inline_table()
            table.update({key: inline(inner) for key, inner in value.items()})
            return table
        if isinstance(value, list):
            array = tomlkit.array()
            array.extend(inline(item) for item in value)
            return array
        return value

    pairs = tomllib.loads(text).items()
    return "".join(f"{key} = {tomlkit.item(inline(value)).as_string()}\n" for key, value in pairs)


def all_sections(text):
    return tomlkit.dumps(tomllib.loads(text))


def shuffled(text):
    """The sections in another order, which tears `[payment]` and its lists apart."""
    head, *sections = text.split("\n\n[")
    single = [each for each in sections if each[0] != "[" and each.split("]")[0].count(".") < 2]
    lists = [each for each in sections if each not in single]
    random.Random(1).shuffle(single)
    return "\n\n[".join([head, *single, *lists]) + "\n"


@pytest.mark.parametrize("layout", [str, all_inline, all_sections, shuffled])
@pytest.mark.parametrize("file", EARLIER, ids=lambda file: f"{file.parent.name}-{file.stem}")
def test_every_released_rulebook_upgrades_to_the_shipped_rules(tmp_path, file, layout):
    own = tmp_path / file.name
    own.write_text("# our copy\n" + layout(file.read_text()))
    comparison = compare(own)
    assert comparison.lacking == comparison.differences
    text = editing.corrected(comparison, comparison.lacking)
    assert rulebooks.from_text(text) == rulebooks.load(rulebooks.locate(file.stem))[0]
    assert text.startswith("# our copy\n")


def test_the_last_release_keeps_its_rulebooks_as_a_base():
    """docs/developer/changing.md says what to do when this fails."""
    shipped = {name: rulebooks.load(path) for name, path in rulebooks.shipped().items()}
    assert {rules.edition for rules, _ in shipped.values()} == {migrations.HEAD}
    last = RELEASED / f"{int(migrations.HEAD) - 1:04}"
    ever_released = {file.name for file in EARLIER if file.parent.name <= last.name}
    assert {file.name for file in last.glob("*.toml")} == ever_released
    for file in EARLIER:
        stated = rulebooks.load(file)[0].edition
        assert stated == (file.parent.name if file.parent.name >= "0006" else None)


@pytest.mark.parametrize("archive", OFFICES, ids=lambda archive: archive.name)
def test_the_rulebooks_of_every_stored_office_are_a_known_edition(tmp_path, archive):
    """This also fails if a shipped rulebook is corrected after its edition was released."""
    shutil.unpack_archive(archive, tmp_path)
    copies = list(tmp_path.glob("config/rulebooks/*.toml"))
    assert copies
    for copy in copies:
        assert values_of(compare(copy).base) == values_of(copy.read_text())
