"""The values that several tables of `office.toml` are made of."""

import re
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from gateway.market.rulebook import Section


def mail_address(text: str) -> str:
    if not re.fullmatch(r"[\w.!#$%&'*+/=?^`{|}~-]+@[\w.-]+", text, re.ASCII):
        raise ValueError(f"{text!r} is not a mail address such as desk@example.com")
    return text


def host_name(text: str) -> str:
    if not re.fullmatch(r"[\w:%-]{1,63}(\.[\w-]{1,63})*\.?", text, re.ASCII):
        raise ValueError(f"{text!r} is not a host such as 127.0.0.1 or mail.example.com")
    return text


Host = Annotated[str, AfterValidator(host_name)]
Port = Annotated[int, Field(ge=0, le=65535)]


class Listener(Section):
    host: Host = "127.0.0.1"
    """The address on which the server listens."""

    port: Port | None = None
    """The port on which the server listens. 0 takes a free port, which the log names."""


class WithPassword(Section):
    password_env: str | None = None
    """The name of the environment variable that holds the password. Set either this or
    `password_file`.
    """

    password_file: str | None = None
    """A file that holds the password. It is read anew each time, so the password can change while
    the office runs.
    """

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.password_env and self.password_file:
            raise ValueError("set password_env or password_file, not both")
        return self
