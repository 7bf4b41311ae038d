"""The command line. Each command, or group of commands, has a file of its own name.

Every file here is loaded at each start. A command therefore imports heavy packages inside its
function, so that `gateway check` and `gateway clear` start quickly.
"""

import atexit
import gc
import sys
from collections.abc import Sequence

from gateway.errors import Refusal
from gateway.text import printable

atexit.register(gc.freeze)  # spares the last garbage collection, as the process ends anyway


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. Exit 0 is success, 1 a refusal or an invalid file, and 2 a wrong call."""
    # A gate keeps millions of small values alive, and frequent collections would only walk them.
    gc.set_threshold(200_000)
    from gateway.cli.app import app  # only now, as the imports too are faster without them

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
