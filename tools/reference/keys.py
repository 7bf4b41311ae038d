"""Describes every key of a TOML file, from its pydantic model.

A key's description is the string that stands under its field in the source.
"""

import inspect
from collections.abc import Iterator
from dataclasses import dataclass

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from gateway.config.key_texts import description
from gateway.market.rulebook.values import Scoped
from tools.reference import values
from tools.reference.markdown import Page, first_sentence, link_to

_COMMON_KEYS = "Keys that many tables have"


@dataclass(frozen=True)
class Table:
    """A table of the file. `path` is its dotted name, such as `payment.terms`."""

    path: str
    model: type[BaseModel]
    field: FieldInfo
    description: str | None

    @property
    def is_repeated(self) -> bool:
        return values.is_list(self.field.annotation)

    @property
    def heading(self) -> str:
        return f"`[[{self.path}]]`" if self.is_repeated else f"`[{self.path}]`"


def describe_file(page: Page, model: type[BaseModel]) -> None:
    tables = list(_tables_in(model, ""))
    page.add("## All tables")
    overview = [[link_to(t.heading), first_sentence(t.description or "")] for t in tables]
    page.add_table(["table", "what it sets"], overview)
    if _plain_keys(model):
        page.add("## Keys before the first table")
        _describe_keys(page, model, _plain_keys(model), "")
    for table in tables:
        page.add(f"## {table.heading}", page.require(table.description, f"the table {table.path}"))
        page.add(" ".join(_notes_on(table)))
        own_keys = [key for key in _plain_keys(table.model) if not _is_common(table.model, key)]
        _describe_keys(page, table.model, own_keys, f"{table.path}.")


def describe_rulebook_forms(page: Page) -> None:
    """The keys and small tables that recur in a rulebook, and are therefore described once."""
    for model, name in values.FORMS.items():
        page.add(f"## {name.capitalize()}", page.require(inspect.getdoc(model), f"the form {name}"))
        _describe_keys(page, model, _plain_keys(model), "")
    page.add(f"## {_COMMON_KEYS}")
    _describe_keys(page, Scoped, _plain_keys(Scoped), "")


def _tables_in(model: type[BaseModel], prefix: str) -> Iterator[Table]:
    """Each table, followed by the tables inside it."""
    for key, field in model.model_fields.items():
        if inner := values.table_model(field.annotation):
            yield Table(prefix + key, inner, field, description(model, key))
            yield from _tables_in(inner, f"{prefix}{key}.")


def _plain_keys(model: type[BaseModel]) -> list[str]:
    fields = model.model_fields
    return [key for key in fields if values.table_model(fields[key].annotation) is None]


def _is_common(model: type[BaseModel], key: str) -> bool:
    return key == "article" or (issubclass(model, Scoped) and key in Scoped.model_fields)


def _notes_on(table: Table) -> Iterator[str]:
    need = "required" if table.field.is_required() else "optional"
    yield f"This table is {need}{', and may be repeated' if table.is_repeated else ''}."
    if issubclass(table.model, Scoped):
        common = link_to(_COMMON_KEYS, "`article`, and may have `direction` and `horizons`")
        yield f"Each entry needs an {common}."
    elif "article" in table.model.model_fields:
        yield f"It needs an {link_to(_COMMON_KEYS, '`article`')}."


def _describe_keys(page: Page, model: type[BaseModel], keys: list[str], prefix: str) -> None:
    for key in keys:
        page.add(f"### `{prefix}{key}`", values.summary(model.model_fields[key]))
        page.add(page.require(description(model, key), f"the key {prefix}{key}"))
