"""The address of an office's PostgreSQL database."""

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from gateway.config.office import Config
from gateway.errors import Refusal


def database_url(config: Config) -> URL | None:
    """None for SQLite."""
    settings = config.file.database
    if settings.url is None:
        return None
    try:
        url = make_url(settings.url).set(drivername="postgresql+psycopg")
    except (ArgumentError, ValueError):
        raise Refusal(f"{config.home.config}: database.url cannot be read as an address.") from None
    return url.set(password=config.password(settings) or url.password)
