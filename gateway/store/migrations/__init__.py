"""Alembic migrations. Revisions are numbered, and a released one never changes.

Those up to 0005 run on SQLite alone.
"""

from pathlib import Path

from sqlalchemy import Column, Connection, MetaData, PrimaryKeyConstraint, String, Table

from gateway.store.rows import METADATA

HEAD = "0006"
_VERSION = Table(
    "alembic_version",
    MetaData(),
    Column("version_num", String(32), nullable=False),
    PrimaryKeyConstraint("version_num", name="alembic_version_pkc"),
)


def create(db: Connection) -> None:
    """A new database gets the tables as they are declared."""
    METADATA.create_all(db, checkfirst=False)
    _VERSION.create(db)
    db.execute(_VERSION.insert().values(version_num=HEAD))


def upgrade(db: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": db})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    command.upgrade(config, "head")
