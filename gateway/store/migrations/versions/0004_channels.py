"""Certificates, fallback channels, the parties' own servers, and held documents."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column(
        "parties", sa.Column("certificates", sa.Text(), nullable=False, server_default="[]")
    )
    op.add_column("parties", sa.Column("fallback", sa.Text()))
    op.add_column("outbox", sa.Column("held", sa.Text()))
    op.add_column("outbox", sa.Column("route", sa.Text()))
    op.add_column("outbox", sa.Column("resends", sa.Integer(), nullable=False, server_default="0"))
    op.create_index("ix_outbox_sha", "outbox", ["sha"])
    op.create_table(
        "servers",
        sa.Column("party", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("host", sa.Text(), nullable=False),
        sa.Column("port", sa.Integer(), nullable=False),
        sa.Column("user", sa.Text(), nullable=False),
        sa.Column("host_key", sa.Text(), nullable=False),
        sa.Column("deliver_to", sa.Text()),
        sa.Column("collect_from", sa.Text()),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_servers_party"),
        sa.PrimaryKeyConstraint("party", name="pk_servers"),
    )
