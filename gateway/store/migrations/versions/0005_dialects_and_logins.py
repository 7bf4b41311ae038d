"""Each party's dialect, the website's logins and announcements, and indexes for its pages."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def _column(name: str, kind: Any = sa.Text, *, nullable: bool = False) -> sa.Column[Any]:
    return sa.Column(name, kind, autoincrement=False, nullable=nullable)


def _table(name: str, key: sa.Column[Any], *others: Any) -> None:
    op.create_table(name, key, *others, sa.PrimaryKeyConstraint(key.name, name=f"pk_{name}"))


def _refers(table: str, column: str, target: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [target], name=f"fk_{table}_{column}")


def upgrade() -> None:
    op.add_column("parties", sa.Column("dialect", sa.Text(), nullable=False, server_default="cim"))
    _table(
        "announcements",
        _column("id", sa.Integer),
        _column("at", sa.DateTime),
        _column("title"),
        _column("text"),
        _column("withdrawn", sa.Boolean),
    )
    _table(
        "users",
        _column("login"),
        _column("party", nullable=True),
        _column("password"),
        _column("provisional", sa.Boolean),
        _column("disabled", sa.Boolean),
        _column("totp", nullable=True),
        _column("totp_step", sa.BigInteger),
        _column("last_address", nullable=True),
        _refers("users", "party", "parties.eic"),
    )
    _table(
        "sessions",
        _column("digest"),
        _column("login"),
        _column("csrf"),
        _column("started", sa.BigInteger),
        _column("seen", sa.BigInteger),
        _refers("sessions", "login", "users.login"),
    )
    _table(
        "tokens",
        _column("digest"),
        _column("login"),
        _column("label"),
        _column("created", sa.BigInteger),
        _refers("tokens", "login", "users.login"),
    )
    _table(
        "attempts",
        _column("id", sa.Integer),
        _column("login"),
        _column("address"),
        _column("at", sa.BigInteger),
    )
    for table, *columns in (
        ("attempts", "login"),
        ("attempts", "address"),
        ("auctions", "closes"),
        ("bids", "party", "placed_at"),
        ("messages", "party", "id"),
        ("movements", "target", "end"),
    ):
        op.create_index("_".join(["ix", table, *columns]), table, columns)
