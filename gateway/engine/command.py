"""An operator's command as data."""

from pydantic import BaseModel, ConfigDict


class Command(BaseModel):
    """The journal keeps a command under its class name, with its fields.

    A released class or field therefore keeps its name and meaning, and a new field has a default.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
