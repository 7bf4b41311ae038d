"""Closing an alert by hand. Alerts are no part of the journal."""

from sqlalchemy import Connection

from gateway.errors import Refusal
from gateway.store.alerts import ALERTS


def close(db: Connection, number: int) -> None:
    """Close the alert with this number. An unknown number is refused."""
    alert = ALERTS.first(db, id=number)
    if alert is None:
        raise Refusal(f"There is no alert {number}. See `gateway alert list`.")
    ALERTS.change(db, alert, open=False)
