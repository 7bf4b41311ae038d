"""Log lines on standard error.

A log record may carry a dict `fields`. They follow its text as key=value, or are keys of its JSON.
"""

import json
import logging
import sys
from contextlib import suppress
from datetime import UTC, datetime
from typing import Literal

# A single command prints only "alerts". `gateway serve` logs every step, as "text" or "json".
Style = Literal["alerts", "text", "json"]

# These log every port scan and every late tick; what matters is reported by the gateway.
_NOISY_LIBRARIES = (
    "imapclient",
    "paramiko",
    "psycopg",
    "python_multipart",
    "sqlalchemy",
    "uvicorn",
)


def start(style: Style) -> None:
    """Send the gateway's log to standard error in this style, in place of any earlier one."""
    log = logging.getLogger("gateway")
    log.handlers = [_Handler(style)]
    log.propagate = False
    log.setLevel(logging.WARNING if style == "alerts" else logging.INFO)
    for library in _NOISY_LIBRARIES:
        logging.getLogger(library).setLevel(logging.CRITICAL)


class _Handler(logging.Handler):
    def __init__(self, style: Style) -> None:
        super().__init__()
        self._style = style

    def format(self, record: logging.LogRecord) -> str:
        text = record.getMessage()
        if self._style == "alerts":
            return f"Alert: {text}"
        all_fields = getattr(record, "fields", {})
        fields = {name: value for name, value in all_fields.items() if value is not None}
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        if self._style == "json":
            return json.dumps({"time": time, "level": record.levelname, "text": text} | fields)
        pairs = [f"{name}={value}" for name, value in fields.items()]
        return " ".join([time, record.levelname, text, *pairs])

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(OSError):  # a log on a full disk must not stop the office
            sys.stderr.write(f"{self.format(record)}\n")
            sys.stderr.flush()
