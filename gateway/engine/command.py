"""An operator's command as data."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict

from gateway.errors import Refusal

_LONGEST_REASON = 350  # with the office's own words it fits a document's 512 characters


def _reason(text: str) -> str:
    text = " ".join(text.split())
    if not text or len(text) > _LONGEST_REASON or not text.isprintable():
        raise Refusal(f"A reason is plain text of 1 to {_LONGEST_REASON} characters.")
    return text


# The reason that an operator gives. It is passed on to the parties.
Explanation = Annotated[str, AfterValidator(_reason)]


class Command(BaseModel):
    """The journal keeps a command under its class name, with its fields.

    A released class or field therefore keeps its name and meaning, and a new field has a default.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
