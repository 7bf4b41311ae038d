"""A difference between two rulebook texts, in the words of the manual."""

import json
from typing import Any

from pydantic import BaseModel

from gateway.config import key_texts, toml
from gateway.config.corrections.comparison import Comparison
from gateway.config.corrections.differences import Difference, Place, parts_of, values_of
from gateway.market.rulebook import Rulebook


def describe(comparison: Comparison, difference: Difference) -> dict[str, str | None]:
    """A difference's key, article and meaning, and its three values as TOML writes them."""
    text = comparison.copy if difference.shipped is None else comparison.shipped
    return {
        "key": difference.key,
        "article": _article(text, difference.place),
        "meaning": _meaning(difference.place),
        "base": as_toml(difference.base),
        "copy": as_toml(difference.copy),
        "shipped": as_toml(difference.shipped),
    }


def as_toml(value: Any) -> str | None:
    """A value on one line, such as `{ days = 2, at = "12:00" }`. None if it is not set."""
    if value is None:
        return None
    if isinstance(value, dict):
        pairs = ", ".join(f"{key} = {as_toml(inner)}" for key, inner in value.items())
        return f"{{ {pairs} }}"
    if isinstance(value, list):
        return f"[{', '.join(str(as_toml(item)) for item in value)}]"
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False)
    return str(value)


def _article(text: str, place: Place) -> str | None:
    """The article of the innermost table around this place that names one."""
    value: Any = values_of(text)
    article = None
    for part in place:
        value = (parts_of(value) or {})[part]
        if isinstance(value, dict):
            article = value.get("article", article)
    return article


def _meaning(place: Place) -> str | None:
    """The first paragraph of the manual's text on this key, or else on the table around it."""
    model: type[BaseModel] = Rulebook
    meaning = None
    for key in place:
        if isinstance(key, str):
            meaning = key_texts.description(model, key) or meaning
            inner = toml.models_in(model.model_fields[key].annotation)
            model = inner[0] if inner else model
    return " ".join(meaning.split("\n\n")[0].split()) if meaning else None
