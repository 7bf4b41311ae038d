"""Databases that cannot be opened."""

import sqlite3
from contextlib import closing

import pytest


@pytest.mark.sqlite
def test_a_database_of_a_newer_release_is_refused(bare_office):
    with closing(sqlite3.connect(bare_office.home / "data" / "office.db")) as db, db:
        db.execute("UPDATE alembic_version SET version_num = '9999'")
    assert "newer release" in bare_office.refused("party", "list")


@pytest.mark.sqlite
def test_a_damaged_database_is_named(bare_office):
    (bare_office.home / "data" / "office.db").write_text("not a database, " * 100)
    assert "file is not a database" in bare_office.refused("audit", "verify")
