"""What undoing mistakes, unattended operation and partners' systems need stored."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    """Each subject has a function of its own, which runs on SQLite and on PostgreSQL."""
    _outages()
    _partners_mail_and_sftp()
    _e_invoices()
    _limits_on_offers()


def _outages() -> None:
    op.create_table(
        "outages",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("since", sa.DateTime(), nullable=False),
        sa.Column("missed_from", sa.DateTime(), nullable=False),
        sa.Column("until", sa.DateTime(), nullable=False),
        sa.Column("holds_auctions", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_outages"),
    )
    op.create_index("ix_outages_until", "outages", ["until"])


def _partners_mail_and_sftp() -> None:
    op.add_column(
        "servers", sa.Column("direct", sa.Boolean(), nullable=False, server_default=sa.false())
    )
    op.create_table(
        "mail_profiles",
        sa.Column("party", sa.Text(), nullable=False),
        sa.Column("signature", sa.Text()),
        sa.Column("digest", sa.Text()),
        sa.Column("key_transport", sa.Text()),
        sa.Column("cipher", sa.Text()),
        sa.Column("gzip", sa.Boolean(), nullable=False),
        sa.Column("content_type", sa.Text()),
        sa.PrimaryKeyConstraint("party", name="pk_mail_profiles"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_mail_profiles_party"),
    )


def _limits_on_offers() -> None:
    for name in ("reductions", "uncapped"):
        op.add_column("auctions", sa.Column(name, sa.Text(), nullable=False, server_default="[]"))


def _e_invoices() -> None:
    for name in ("street", "postcode", "town"):
        op.add_column("billing", sa.Column(name, sa.Text()))
    op.add_column(
        "billing", sa.Column("invoices_as", sa.Text(), nullable=False, server_default="pdf")
    )
    op.create_table(
        "invoice_facts",
        sa.Column("document", sa.Text(), nullable=False),
        sa.Column("facts", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("document", name="pk_invoice_facts"),
    )
