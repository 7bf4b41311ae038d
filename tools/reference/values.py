"""Puts a pydantic field's type, limits and default into words, as a TOML file would have them."""

import json
from collections.abc import Iterable
from datetime import date, time
from decimal import Decimal
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from gateway.market.rulebook.values import Before, Within
from tools.reference.markdown import link_to, one_of

# Small tables that are written inline as one value, each with its name on the page.
FORMS: dict[type[BaseModel], str] = {Before: "time before an event", Within: "time after an event"}
_TYPES = {
    bool: "`true` or `false`",
    int: "a whole number",
    Decimal: "a number",
    str: "text",
    date: "a date",
    time: "a time of day",
}


def summary(field: FieldInfo) -> str:
    """Such as `A whole number from 1 to 500. Default: 20.`"""
    kind = _in_words(field.annotation, field.metadata)
    default = field.get_default(call_default_factory=True)
    if field.is_required():
        need = "Required."
    elif default in (None, (), ""):
        need = "Optional."
    else:
        need = f"Default: `{_as_toml(default)}`."
    return f"*{kind[0].upper()}{kind[1:]}. {need}*"


def is_list(annotation: Any) -> bool:
    return get_origin(_unwrapped(annotation)[0]) is tuple


def table_model(annotation: Any) -> type[BaseModel] | None:
    """The model of a field that is a table or a list of tables."""
    kind, _ = _unwrapped(annotation)
    if is_list(kind):
        return table_model(get_args(kind)[0])
    is_table = isinstance(kind, type) and issubclass(kind, BaseModel) and kind not in FORMS
    return kind if is_table else None


def _unwrapped(annotation: Any) -> tuple[Any, list[Any]]:
    """The type without `| None` and `Annotated`, and the constraints that the latter held."""
    if get_origin(annotation) in (Union, UnionType):
        (kind,) = (each for each in get_args(annotation) if each is not NoneType)
        return _unwrapped(kind)
    if get_origin(annotation) is Annotated:
        field = FieldInfo.from_annotation(annotation)
        return field.annotation, field.metadata
    return annotation, []


def _in_words(annotation: Any, outer_constraints: Iterable[Any] = ()) -> str:
    kind, constraints = _unwrapped(annotation)
    constraints = [*constraints, *outer_constraints]
    if is_list(kind):
        return f"a list of {_count(constraints)}{_items_in_words(get_args(kind)[0])}"
    if choices := _choices(kind):
        return one_of(choices)
    if kind in FORMS:
        return f"a {link_to(FORMS[kind])}"
    if count := _count(constraints):
        return f"{_TYPES[kind]} of {count}characters"
    if get_origin(kind) is dict:
        return "a table of names, each with a text"
    return _TYPES[kind] + _range(constraints)


def _items_in_words(annotation: Any) -> str:
    kind, _ = _unwrapped(annotation)
    if is_list(kind):
        return f"lists of {_items_in_words(get_args(kind)[0])}"
    return "texts" if kind is str else f"values, each {_in_words(annotation)}"


def _choices(kind: Any) -> list[str]:
    if get_origin(kind) is Literal:
        return [f"`{_as_toml(choice)}`" for choice in get_args(kind)]
    if issubclass(kind, Enum):
        return [f"`{_as_toml(choice.value)}`" for choice in kind]
    return []


def _limit(constraints: list[Any], name: str) -> Any:
    """The value of a constraint such as `ge` or `max_length`, if the field has it."""
    return next((getattr(each, name) for each in constraints if hasattr(each, name)), None)


def _range(constraints: list[Any]) -> str:
    words = ""
    for name, phrase in (("ge", "from"), ("gt", "above"), ("le", "up to"), ("lt", "below")):
        if (limit := _limit(constraints, name)) is not None:
            words += f" {phrase} {limit}"
    if (places := _limit(constraints, "decimal_places")) is not None:
        words += f", with at most {places} decimals"
    return words


def _count(constraints: list[Any]) -> str:
    """The allowed length, such as `1 to 150 `, to stand before a noun."""
    least, most = _limit(constraints, "min_length"), _limit(constraints, "max_length")
    if most:
        return f"{least} to {most} " if least else f"up to {most} "
    return f"{least} or more " if least else ""


def _as_toml(value: Any) -> str:
    return str(value) if isinstance(value, Decimal) else json.dumps(value)
