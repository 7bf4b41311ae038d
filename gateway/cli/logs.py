"""Log lines on standard error. A record's `fields` follow as key=value, or as keys of its JSON."""

import json
import logging
import sys
from contextlib import suppress
from datetime import UTC, datetime
from typing import Literal

Style = Literal["alerts", "text", "json"]
# These log every port scan and every late tick; what matters is reported by the gateway.
_NOISY = (
    "apscheduler",
    "imapclient",
    "paramiko",
    "psycopg",
    "python_multipart",
    "sqlalchemy",
    "uvicorn",
)


class _Handler(logging.Handler):
    def __init__(self, style: Style) -> None:
        super().__init__()
        self._style = style

    def format(self, record: logging.LogRecord) -> str:
        text, stated = record.getMessage(), getattr(record, "fields", {})
        if self._style == "alerts":
            return f"Alert: {text}"
        fields = {name: value for name, value in stated.items() if value is not None}
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        if self._style == "json":
            return json.dumps({"time": time, "level": record.levelname, "text": text} | fields)
        return " ".join([time, record.levelname, text, *(f"{k}={v}" for k, v in fields.items())])

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(OSError):  # a log on a full disk must not stop the office
            sys.stderr.write(f"{self.format(record)}\n")
            sys.stderr.flush()


def start(style: Style) -> None:
    log = logging.getLogger("gateway")
    log.handlers, log.propagate = [_Handler(style)], False
    log.setLevel(logging.WARNING if style == "alerts" else logging.INFO)
    for library in _NOISY:
        logging.getLogger(library).setLevel(logging.CRITICAL)
