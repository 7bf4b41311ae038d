"""Alembic migrations. Revisions are numbered, and a released one never changes."""

from pathlib import Path

from sqlalchemy import Connection

HEAD = "0005"


def _alembic(db: Connection, action: str) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": db})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    getattr(command, action)(config, "head")


def upgrade(db: Connection) -> None:
    _alembic(db, "upgrade")


def stamp(db: Connection) -> None:
    """Mark tables that were made as they are declared."""
    _alembic(db, "stamp")
