"""TOML into a checked model, with errors that name the file, the key and the fix."""

import tomllib
from decimal import Decimal
from difflib import get_close_matches
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from gateway.errors import Refusal

Model = TypeVar("Model", bound=BaseModel)


def parse(model: type[Model], text: str, source: object) -> Model:
    try:
        return model.model_validate(tomllib.loads(text, parse_float=Decimal))
    except tomllib.TOMLDecodeError as error:
        raise Refusal(
            f"{source}: not valid TOML: {error}. "
            'Correct that line; a setting looks like key = "value" and stands once.'
        ) from None
    except ValidationError as error:
        lines = [f"{source}: {_explain(model, fault)}" for fault in error.errors()]
        raise Refusal("\n".join(lines)) from None


def _explain(model: type[BaseModel], fault: ErrorDetails) -> str:
    place = fault["loc"]
    key = "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in place).lstrip(".")
    if fault["type"] == "missing":
        return f"{key} is missing. Add it."
    if fault["type"] == "extra_forbidden":
        known = _keys(model, [part for part in place[:-1] if isinstance(part, str)])
        if close := get_close_matches(str(place[-1]), known, n=1):
            return f"{key} is not a setting. Did you mean {close[0]}?"
        return f"{key} is not a setting. Remove it; the keys here are {', '.join(known)}."
    if fault["type"] == "value_error":
        text = fault["msg"].removeprefix("Value error, ")
        return f"{key}: {text}." if key else f"{text}."
    wanted = {"tuple_type": "It should be a list in [ ]", "model_type": "It should be a [table]"}
    fix = wanted.get(fault["type"], fault["msg"].replace("Input should", "It should"))
    return f"{key} cannot be {fault['input']!r}. {fix}."


def _keys(model: type[BaseModel], path: list[str]) -> list[str]:
    for name in path:
        model = models_in(model.model_fields[name].annotation)[0]
    return [field.alias or name for name, field in model.model_fields.items()]


def models_in(annotation: Any) -> list[type[BaseModel]]:
    """The models in a field's type, such as `Area` in `tuple[Area, ...]`."""
    if arguments := get_args(annotation):
        return [model for argument in arguments for model in models_in(argument)]
    is_model = isinstance(annotation, type) and issubclass(annotation, BaseModel)
    return [annotation] if is_model else []
