"""What undoing mistakes, unattended operation and partners' systems need stored."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    """Each subject has a function of its own, which runs on SQLite and on PostgreSQL."""
    _outages()
    _bank_reports()
    _bank_orders()
    _partners_mail_and_sftp()
    _e_invoices()
    _limits_on_offers()


def _bank_reports() -> None:
    op.create_table(
        "bank_sightings",
        sa.Column("line", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("form", sa.Text(), nullable=False),
        sa.Column("statement", sa.Text(), nullable=False),
        sa.Column("page", sa.Text(), nullable=False),
        sa.Column("entry", sa.Text(), nullable=False),
        sa.Column("identified", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["line"], ["bank_lines.id"], name="fk_bank_sightings_line"),
        sa.PrimaryKeyConstraint("line", "form", name="pk_bank_sightings"),
    )
    op.create_table(
        "bank_statement_pages",
        sa.Column("book", sa.Text(), nullable=False),
        sa.Column("statement", sa.Text(), nullable=False),
        sa.Column("page", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last", sa.Boolean(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("until", sa.Date()),
        sa.ForeignKeyConstraint(["book"], ["parties.eic"], name="fk_bank_statement_pages_book"),
        sa.PrimaryKeyConstraint("book", "statement", "page", name="pk_bank_statement_pages"),
    )


def _bank_orders() -> None:
    op.create_table(
        "payouts",
        sa.Column("invoice", sa.Text(), nullable=False),
        sa.Column("file", sa.Text(), nullable=False),
        sa.Column("batch", sa.Text(), nullable=False),
        sa.Column("sha", sa.Text(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("step", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["invoice"], ["invoices.id"], name="fk_payouts_invoice"),
        sa.ForeignKeyConstraint(["sha"], ["blobs.sha"], name="fk_payouts_sha"),
        sa.PrimaryKeyConstraint("invoice", name="pk_payouts"),
    )
    op.create_index("ix_payouts_file", "payouts", ["file"])
    op.create_table(
        "withdrawn_orders",
        sa.Column("file", sa.Text(), nullable=False),
        sa.Column("invoice", sa.Text(), nullable=False),
        sa.Column("batch", sa.Text(), nullable=False),
        sa.Column("sha", sa.Text(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["invoice"], ["invoices.id"], name="fk_withdrawn_orders_invoice"),
        sa.ForeignKeyConstraint(["sha"], ["blobs.sha"], name="fk_withdrawn_orders_sha"),
        sa.PrimaryKeyConstraint("file", "invoice", name="pk_withdrawn_orders"),
    )
    op.create_table(
        "holders_invoices",
        sa.Column("advice", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["advice"], ["invoices.id"], name="fk_holders_invoices_advice"),
        sa.PrimaryKeyConstraint("advice", name="pk_holders_invoices"),
    )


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
