"""What a key of a TOML file means: the string that stands under its field in the source.

Python drops such strings when it compiles, so they are read from the source when they are needed.
"""

import ast
import inspect
from functools import cache
from itertools import pairwise

from pydantic import BaseModel


def description(model: type[BaseModel], key: str) -> str | None:
    """The string under the field, in the class that declares it."""
    declaring = next(each for each in model.__mro__ if key in inspect.get_annotations(each))
    return _field_docstrings(declaring).get(key)


@cache
def _field_docstrings(model: type) -> dict[str, str]:
    (definition,) = ast.parse(inspect.getsource(model)).body
    assert isinstance(definition, ast.ClassDef)
    found = {}
    for statement, following in pairwise(definition.body):
        match statement, following:
            case ast.AnnAssign(target=ast.Name(key)), ast.Expr(ast.Constant(str(text))):
                found[key] = inspect.cleandoc(text)
    return found
