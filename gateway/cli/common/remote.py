"""What `send` and `fetch` share: the address of an office, the token, and the exit codes."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.errors import Refusal
from gateway.files import read_text
from gateway.text import printable

if TYPE_CHECKING:
    from gateway.client import Client

NO_ANSWER = 4

Url = Annotated[
    str,
    typer.Option(
        "--url", metavar="URL", envvar="GATEWAY_URL", help="The address of the office's website."
    ),
]
TokenFile = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="A file with your API token. Without it, GATEWAY_TOKEN holds the token.",
    ),
]
Timeout = Annotated[
    int, typer.Option(metavar="SECONDS", min=1, help="How long to try if no answer comes.")
]
AllowHttp = Annotated[
    bool, typer.Option("--allow-http", help="Allow an unencrypted address beyond this machine.")
]


@contextmanager
def connected(
    url: str, token_file: Path | None, timeout: int, *, allow_http: bool
) -> Iterator["Client"]:
    """A client whose errors end the command with the right exit code."""
    from gateway.client import Client, ClientError, NoAnswer

    token = read_text(token_file) if token_file else os.environ.get("GATEWAY_TOKEN")
    if token is None:
        raise typer.BadParameter("give it, or set GATEWAY_TOKEN", param_hint="--token-file")
    try:
        yield Client(url, token, timeout=timeout, allow_http=allow_http)
    except NoAnswer as error:
        print(printable(f"Error: {error} It is safe to repeat the command."), file=sys.stderr)
        raise typer.Exit(NO_ANSWER) from None
    except ClientError as error:
        raise Refusal(str(error)) from None
