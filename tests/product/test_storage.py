"""The stored format."""

from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import create_engine

from gateway.store import migrations
from gateway.store.rows import METADATA


def test_the_migrations_give_the_declared_tables(office):
    engine = create_engine(f"sqlite:///{office.home}/data/office.db")
    with engine.connect() as db:
        context = MigrationContext.configure(db)
        assert context.get_current_revision() == migrations.HEAD
        assert compare_metadata(context, METADATA) == []
    engine.dispose()
