"""The public rules page: every key of a rulebook has words, and the words carry its values."""

import re
from datetime import time
from decimal import Decimal
from typing import get_args

import pytest
from pydantic import BaseModel

from gateway import resources
from gateway.config.key_texts import description
from gateway.market.rulebook import Rulebook, Section
from gateway.market.rulebook.values import Before, Within
from gateway.web.public import rule_words, rules
from tests.support.rulebooks import rules_of
from tests.web.conftest import RULEBOOK

SHIPPED = sorted(path.stem for path in (resources.CONFIG / "rulebooks").glob("*.toml"))


def models_in(annotation):
    is_model = isinstance(annotation, type) and issubclass(annotation, BaseModel)
    if is_model and annotation not in (Before, Within):
        yield annotation
        for field in annotation.model_fields.values():
            yield from models_in(field.annotation)
    for each in get_args(annotation):
        yield from models_in(each)


def test_every_key_has_a_sentence_or_at_least_a_description_and_no_sentence_is_stale():
    models = set(models_in(Rulebook))
    wordless = [
        f"{model.__name__}.{key}"
        for model in models
        for key in model.model_fields
        if rule_words.wording(model, key) is None
        and key not in rule_words.said_elsewhere(model)
        and not description(model, key)
    ]
    assert wordless == [], "add them to gateway/web/public/rule_words.toml"
    by_name = {each.__name__: each for model in models for each in model.__mro__}
    for name, sentences in rule_words.all_wording().items():
        named = {key for key, _ in rule_words.PLACEHOLDER.findall(str(sentences)) if key}
        assert {*sentences, *named} <= set(by_name[name].model_fields), name


class Later(Section):
    grace_minutes: int = 5
    """How many minutes a `late` bid still counts."""


def test_a_key_without_a_sentence_is_stated_by_its_description():
    said = rule_words.sentence(rules_of(RULEBOOK), Later(), "grace_minutes")
    assert said == "Grace minutes: 5. How many minutes a late bid still counts."


def figures_in(value):
    """Each time of day and each number above 1 that a rulebook's file sets."""
    if isinstance(value, Within) and value.minutes and value.minutes % 60 == 0:
        yield f"{value.minutes // 60} hours?"
    elif isinstance(value, BaseModel):
        for key in value.model_fields_set:
            yield from figures_in(getattr(value, key))
    elif isinstance(value, tuple):
        for each in value:
            yield from figures_in(each)
    elif isinstance(value, time):
        yield f"{value:%H:%M}"
    elif isinstance(value, int | Decimal) and value > 1:
        yield str(int(value))


@pytest.mark.parametrize("name", SHIPPED)
def test_the_words_of_each_subject_state_every_time_and_number_in_it(name):
    book = rules_of(name)
    whole = rule_words.in_words(book)
    for key in Rulebook.model_fields:
        heading = rule_words.wording(Rulebook, key) or key.replace("_", " ").capitalize()
        heading = heading["any"] if isinstance(heading, dict) else heading
        tables = [table for table in whole.parts if table.heading == heading]
        parts = [part for table in tables for part in rule_words.flattened(table)]
        text = " ".join(line for part in parts for line in part.sentences).replace("\u202f", "")
        assert not re.search(r"[{}]|None|\b1 days", text)
        missing = [n for n in figures_in(getattr(book, key)) if not re.search(rf"\b{n}\b", text)]
        assert missing == [], key


@pytest.mark.parametrize(
    ("name", "earlier"),
    [("at-si-2010", "; to ELES at 14:00"), ("fr-de", "; for France → Germany at 14:00")],
)
def test_the_deadlines_name_a_gate_that_closes_early(name, earlier):
    daily = dict(rules.deadlines(rules_of(name)))["Daily nominations"]
    assert daily == f"They close at 14:30 on the day before delivery{earlier}."


def test_the_pages_show_words_and_the_file_is_a_download(site):
    public = site.client()
    assert "to ELES at 14:00" in public.get("/rules").text
    page = public.get(f"/rules/{RULEBOOK}")
    assert "A transfer is due at 12:00, 2 days before its first day of delivery." in page.text
    assert "daily_gate" not in page.text and not page.tree.xpath("//pre")
    file = public.request("GET", f"/rules/{RULEBOOK}/file")
    assert file.content == (site.office.home / "config/rulebooks" / f"{RULEBOOK}.toml").read_bytes()
