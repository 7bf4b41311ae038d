"""Alembic migrations. Revisions are numbered, and a released one never changes."""

from pathlib import Path

from sqlalchemy import Connection

HEAD = "0005"


def upgrade(db: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": db})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    command.upgrade(config, "head")
