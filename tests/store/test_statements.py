"""What `gateway/store/statements.py` relies on in SQLAlchemy, one fact to a test.

That file compiles a statement once and runs it on the driver's own cursor. It reads parts of the
compiler that SQLAlchemy does not promise to keep, so `pyproject.toml` caps the version.
"""

import tomllib
from contextlib import contextmanager
from datetime import UTC, date, datetime
from decimal import Decimal
from importlib import import_module
from pkgutil import iter_modules

import pytest
import sqlalchemy
from sqlalchemy import (
    Boolean,
    Column,
    Date,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    bindparam,
    create_engine,
    select,
)
from sqlalchemy.sql.compiler import SQLCompiler

from gateway import store
from gateway.store.columns import EURO, INSTANT, JSON
from gateway.store.rows import METADATA
from gateway.store.statements import Statement, memory
from tests.support import oracle

SAMPLES = Table(
    "samples",
    MetaData(),
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("name", Text),
    Column("at", INSTANT),
    Column("day", Date),
    Column("amount", EURO),
    Column("paid", Boolean),
    Column("facts", JSON),
    Column("content", LargeBinary),
)
ROW = {
    "id": 1,
    "name": "100 % sure?",
    "at": datetime(2027, 3, 10, 7, 0, 0, 250, tzinfo=UTC),
    "day": date(2027, 3, 10),
    "amount": Decimal("1234.56"),
    "paid": True,
    "facts": {"mw": [10, 20]},
    "content": b"\x00\xff",
}
# It has a parameter that stands twice, and two values that are fixed in the statement.
QUERY = (
    select(SAMPLES)
    .where(SAMPLES.c.name == bindparam("wanted"), SAMPLES.c.id > 0)
    .where(SAMPLES.c.at >= bindparam("since"), SAMPLES.c.name >= bindparam("wanted"))
    .limit(7)
)


@contextmanager
def relied_on(fact, place):
    """Turns any failure inside into one that says what has changed, and where to look."""
    try:
        yield
    except Exception as error:
        pytest.fail(
            f"SQLAlchemy has changed. In version {sqlalchemy.__version__} it no longer holds that "
            f"{fact}. Look at `{place}` in gateway/store/statements.py, which relies on that. "
            f"Adapt it, or go back to the version in requirements.txt.\n{error!r}"
        )


@pytest.fixture(params=["sqlite", "postgresql+psycopg"])
def dialect(request):
    return create_engine(f"{request.param}://").dialect  # an engine connects only when it is used


@pytest.fixture
def engine(database, request, tmp_path):
    url = f"sqlite:///{tmp_path}/samples.db"
    if database == "postgresql":
        url = request.getfixturevalue("cluster").new_database().replace(":", "+psycopg:", 1)
    engine = create_engine(url)
    SAMPLES.create(engine)
    yield engine
    engine.dispose()


def test_the_cap_is_the_series_that_these_tests_have_passed_on():
    project = tomllib.loads((oracle.ROOT / "pyproject.toml").read_text())["project"]
    major, minor = map(int, sqlalchemy.__version__.split(".")[:2])
    assert f"SQLAlchemy>={major}.{minor},<{major}.{minor + 1}" in project["dependencies"], (
        f"SQLAlchemy has changed to {sqlalchemy.__version__}, and pyproject.toml does not cap it "
        "to that series. If the other tests in this file pass, move the cap."
    )


def test_a_compiled_statement_is_finished_sql(dialect):
    with relied_on("`compile` gives an SQLCompiler whose `string` is the final SQL", "_compile"):
        compiled = QUERY.compile(dialect=dialect, column_keys=None)
        assert isinstance(compiled, SQLCompiler)
        assert compiled.string.startswith("SELECT samples.id, samples.name")
        assert "POSTCOMPILE" not in compiled.string


def test_each_parameter_has_its_name_its_type_and_its_fixed_value(dialect):
    with relied_on("`bind_names` maps each parameter to its name in the SQL", "_compile"):
        by_name = {name: each for each, name in QUERY.compile(dialect=dialect).bind_names.items()}
        assert by_name.pop("since").type is INSTANT
        assert isinstance(by_name.pop("wanted").type, Text)
        assert {each.value for each in by_name.values()} == {0, 7}


def test_sqlite_takes_the_parameters_in_the_order_of_positiontup():
    with relied_on("on SQLite, `positiontup` has a name for each `?`, in order", "_Compiled.bind"):
        compiled = QUERY.compile(dialect=create_engine("sqlite://").dialect)
        assert compiled.positional
        assert len(compiled.positiontup) == compiled.string.count("?")
        first, _, third, fourth, *_ = compiled.positiontup
        assert (first, third, fourth) == ("wanted", "since", "wanted")


def test_postgresql_takes_the_parameters_by_name():
    with relied_on("on PostgreSQL, each parameter stands as `%(name)s`", "_Compiled.bind"):
        compiled = QUERY.compile(dialect=create_engine("postgresql+psycopg://").dialect)
        assert not compiled.positional
        assert not compiled.positiontup
        assert len(compiled.bind_names) >= 4
        for name in compiled.bind_names.values():
            assert f"%({name})s" in compiled.string


@pytest.mark.parametrize("write", [SAMPLES.insert, SAMPLES.update])
def test_column_keys_choose_what_is_written(dialect, write):
    with relied_on("`column_keys` gives each column a parameter of its own name", "_compile"):
        compiled = write().compile(dialect=dialect, column_keys=["id", "amount"])
        by_name = {name: each for each, name in compiled.bind_names.items()}
        assert set(by_name) == {"id", "amount"}
        assert by_name["amount"].type is EURO


def test_selected_columns_keep_their_order_and_their_very_types():
    """A JSON value can be changed by its reader, so it is told apart and never cached."""
    with relied_on("`selected_columns` has the columns in order, with their own types", "_compile"):
        assert [column.name for column in QUERY.selected_columns] == list(ROW)
        assert QUERY.selected_columns.facts.type is JSON


def test_a_type_converts_its_values_in_both_directions(dialect):
    with relied_on("a type's `dialect_impl` has bind and result processors", "_compile"):
        euro = EURO.dialect_impl(dialect)
        assert euro.bind_processor(dialect)(Decimal("1234.56")) == 123456
        assert euro.result_processor(dialect, None)(123456) == Decimal("1234.56")


def test_no_column_of_the_office_needs_the_drivers_type_code(dialect):
    for module in iter_modules(store.__path__):
        import_module(f"gateway.store.{module.name}")
    assert {"journal", "outbox", "invoices"} <= set(METADATA.tables)
    for table in METADATA.tables.values():
        for column in table.c:
            with relied_on(f"{column} can be read without the driver's type code", "_compile"):
                column.type.dialect_impl(dialect).result_processor(dialect, None)


@pytest.mark.both_databases
def test_a_statement_writes_and_reads_what_sqlalchemy_itself_does(engine):
    empty = dict.fromkeys(ROW) | {"id": 2}
    given = {"wanted": ROW["name"], "since": ROW["at"]}
    fact = "a compiled statement gives the same values on the driver's cursor"
    with engine.begin() as db, relied_on(fact, "Statement"):
        Statement(SAMPLES.insert(), list(ROW)).run(db, [ROW, empty])
        assert db.execute(select(SAMPLES).order_by("id")).mappings().all() == [ROW, empty]

        db.execute(SAMPLES.delete())
        db.execute(SAMPLES.insert(), [ROW, empty])
        assert [list(row) for row in Statement(QUERY).rows(db, given)] == [list(ROW.values())]


@pytest.mark.both_databases
def test_the_drivers_cursor_takes_part_in_the_connections_transaction(engine):
    insert = Statement(SAMPLES.insert(), ["id"])
    with relied_on("`db.connection.cursor()` commits and rolls back with `db`", "_State"):
        with engine.connect() as db, db.begin() as transaction:
            insert.run(db, [{"id": 1}])
            transaction.rollback()
        with engine.begin() as db:
            insert.run(db, [{"id": 2}])
        with engine.connect() as db:
            assert db.scalars(select(SAMPLES.c.id)).all() == [2]


@pytest.mark.both_databases
def test_what_a_transaction_remembers_ends_with_it(engine):
    with relied_on("each transaction has a new Connection that takes attributes", "_state"):
        with engine.begin() as db:
            memory(db, "samples")["key"] = "value"
            assert memory(db, "samples") == {"key": "value"}
        with engine.begin() as db:
            assert memory(db, "samples") == {}
