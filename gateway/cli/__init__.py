"""The command line. Heavy packages are imported by the commands that need them."""

import atexit
import gc
import sys
from collections.abc import Sequence

from gateway.cli.app import app
from gateway.errors import Refusal
from gateway.text import printable

atexit.register(gc.freeze)  # spares the last collection, as the process ends anyway


def main(arguments: Sequence[str] | None = None) -> None:
    """Exits with 0 for success, 1 for a refusal or an invalid file, and 2 for a wrong call."""
    # A gate keeps millions of small values alive, and frequent collections would only walk them.
    gc.set_threshold(200_000)
    try:
        app(arguments, prog_name="gateway")
    except Refusal as refusal:
        for line in str(refusal).splitlines():
            print(f"Error: {printable(line)}", file=sys.stderr)
        sys.exit(1)
    except UnicodeEncodeError as error:
        print(
            f"Error: {printable(error.object[:80])!a} is not text in {error.encoding}.",
            file=sys.stderr,
        )
        sys.exit(2)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"Error: {place}{error.strerror or error}.", file=sys.stderr)
        sys.exit(1)
