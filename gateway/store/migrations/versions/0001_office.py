"""The first format of an office."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "alerts",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("topic", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("open", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_alerts"),
    )
    op.create_index("ix_alerts_open_topic", "alerts", ["open", "topic"], unique=False)
    op.create_table(
        "blobs",
        sa.Column("sha", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("sha", name="pk_blobs"),
    )
    op.create_table(
        "deadlines",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("due", sa.DateTime(), nullable=False),
        sa.Column("border", sa.Text(), nullable=False),
        sa.Column("event", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("done", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_deadlines"),
        sa.UniqueConstraint("border", "event", "subject", name="uq_deadlines_border_event_subject"),
    )
    op.create_index("ix_deadlines_done_due_id", "deadlines", ["done", "due", "id"], unique=False)
    op.create_table(
        "journal",
        sa.Column("seq", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("body", sa.Text(), nullable=False),
        sa.Column("hash", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("seq", name="pk_journal"),
    )
    op.create_table(
        "meta",
        sa.Column("name", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("value", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("name", name="pk_meta"),
    )
    op.create_table(
        "netted_files",
        sa.Column("border", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("day", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("series", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("border", "day", "revision", name="pk_netted_files"),
    )
    op.create_table(
        "parties",
        sa.Column("eic", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("tso", sa.Boolean(), nullable=False),
        sa.Column("admitted", sa.Boolean(), nullable=False),
        sa.Column("guarantee", sa.BigInteger(), nullable=False),
        sa.Column("related_to", sa.Text(), nullable=False),
        sa.Column("acts_for", sa.Text(), nullable=False),
        sa.Column("channel", sa.Text(), nullable=False),
        sa.Column("email", sa.Text(), nullable=True),
        sa.Column("unsigned_mail", sa.Boolean(), nullable=False),
        sa.Column("ssh_keys", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("eic", name="pk_parties"),
        sa.UniqueConstraint("email", name="uq_parties_email"),
    )
    op.create_table(
        "auctions",
        sa.Column("id", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("rulebook", sa.Text(), nullable=False),
        sa.Column("direction", sa.Text(), nullable=False),
        sa.Column("period", sa.Text(), nullable=False),
        sa.Column("product", sa.Text(), nullable=False),
        sa.Column("offered", sa.Text(), nullable=False),
        sa.Column("opens", sa.DateTime(), nullable=False),
        sa.Column("closes", sa.DateTime(), nullable=False),
        sa.Column("stage", sa.Text(), nullable=False),
        sa.Column("requested", sa.Text(), nullable=False),
        sa.Column("allocated", sa.Text(), nullable=False),
        sa.Column("prices", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["rulebook"], ["blobs.sha"], name="fk_auctions_rulebook"),
        sa.PrimaryKeyConstraint("id", name="pk_auctions"),
        sa.UniqueConstraint("number", name="uq_auctions_number"),
    )
    op.create_index("ix_auctions_stage", "auctions", ["stage"], unique=False)
    op.create_table(
        "messages",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("received_at", sa.DateTime(), nullable=False),
        sa.Column("channel", sa.Text(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("party", sa.Text(), nullable=True),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("sha", sa.Text(), nullable=False),
        sa.Column("envelope", sa.Text(), nullable=True),
        sa.Column("fault", sa.Text(), nullable=True),
        sa.Column("ignored", sa.Text(), nullable=True),
        sa.Column("source", sa.Text(), nullable=True),
        sa.Column("verdict", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=True),
        sa.Column("document", sa.Text(), nullable=True),
        sa.Column("revision", sa.Integer(), nullable=True),
        sa.Column("findings", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("sealed_by", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["envelope"], ["blobs.sha"], name="fk_messages_envelope"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_messages_party"),
        sa.ForeignKeyConstraint(["sha"], ["blobs.sha"], name="fk_messages_sha"),
        sa.PrimaryKeyConstraint("id", name="pk_messages"),
        sa.UniqueConstraint("source", name="uq_messages_source"),
    )
    op.create_index(
        "ix_messages_verdict_received_at_id",
        "messages",
        ["verdict", "received_at", "id"],
        unique=False,
    )
    op.create_table(
        "schedules",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("party", sa.Text(), nullable=False),
        sa.Column("receiver", sa.Text(), nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("schema_version", sa.Text(), nullable=False),
        sa.Column("domain", sa.Text(), nullable=False),
        sa.Column("process", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_schedules_party"),
        sa.PrimaryKeyConstraint("id", name="pk_schedules"),
        sa.UniqueConstraint(
            "party", "receiver", "document", name="uq_schedules_party_receiver_document"
        ),
    )
    op.create_index("ix_schedules_party_day", "schedules", ["party", "day"], unique=False)
    op.create_table(
        "accepted",
        sa.Column("party", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("receiver", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("document", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("message", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["message"], ["messages.id"], name="fk_accepted_message"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_accepted_party"),
        sa.PrimaryKeyConstraint(
            "party", "kind", "receiver", "document", "revision", name="pk_accepted"
        ),
    )
    op.create_table(
        "bids",
        sa.Column("auction", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("party", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("document", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("series", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("schema_version", sa.Text(), nullable=False),
        sa.Column("mw", sa.Text(), nullable=False),
        sa.Column("prices", sa.Text(), nullable=False),
        sa.Column("placed_at", sa.DateTime(), nullable=False),
        sa.Column("message", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("awarded", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["auction"], ["auctions.id"], name="fk_bids_auction"),
        sa.ForeignKeyConstraint(["message"], ["messages.id"], name="fk_bids_message"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_bids_party"),
        sa.PrimaryKeyConstraint("auction", "party", "document", "series", name="pk_bids"),
    )
    op.create_index("ix_bids_party_document", "bids", ["party", "document"], unique=False)
    op.create_table(
        "limits",
        sa.Column("tso", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("document", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("series", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("start", sa.DateTime(), autoincrement=False, nullable=False),
        sa.Column("end", sa.DateTime(), nullable=False),
        sa.Column("direction", sa.Text(), nullable=False),
        sa.Column("mw", sa.Text(), nullable=False),
        sa.Column("cause", sa.Text(), nullable=False),
        sa.Column("message", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["message"], ["messages.id"], name="fk_limits_message"),
        sa.ForeignKeyConstraint(["tso"], ["parties.eic"], name="fk_limits_tso"),
        sa.PrimaryKeyConstraint("tso", "document", "series", "start", name="pk_limits"),
    )
    op.create_index("ix_limits_direction_end", "limits", ["direction", "end"], unique=False)
    op.create_table(
        "outbox",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("party", sa.Text(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("sha", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("step", sa.Integer(), nullable=False),
        sa.Column("message", sa.Integer(), nullable=True),
        sa.Column("delivered_at", sa.DateTime(), nullable=True),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("error", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["message"], ["messages.id"], name="fk_outbox_message"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_outbox_party"),
        sa.ForeignKeyConstraint(["sha"], ["blobs.sha"], name="fk_outbox_sha"),
        sa.PrimaryKeyConstraint("id", name="pk_outbox"),
        sa.UniqueConstraint("party", "name", name="uq_outbox_party_name"),
        sa.UniqueConstraint("party", "number", name="uq_outbox_party_number"),
    )
    op.create_index(
        "ix_outbox_delivered_at_party_id", "outbox", ["delivered_at", "party", "id"], unique=False
    )
    op.create_index("ix_outbox_message", "outbox", ["message"], unique=False)
    op.create_index("ix_outbox_step", "outbox", ["step"], unique=False)
    op.create_table(
        "rights",
        sa.Column("cai", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("auction", sa.Text(), nullable=False),
        sa.Column("buyer", sa.Text(), nullable=False),
        sa.Column("direction", sa.Text(), nullable=False),
        sa.Column("horizon", sa.Text(), nullable=False),
        sa.Column("start", sa.DateTime(), nullable=False),
        sa.Column("end", sa.DateTime(), nullable=False),
        sa.Column("usable", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["auction"], ["auctions.id"], name="fk_rights_auction"),
        sa.ForeignKeyConstraint(["buyer"], ["parties.eic"], name="fk_rights_buyer"),
        sa.PrimaryKeyConstraint("cai", name="pk_rights"),
    )
    op.create_index("ix_rights_auction", "rights", ["auction"], unique=False)
    op.create_index("ix_rights_direction_end", "rights", ["direction", "end"], unique=False)
    op.create_table(
        "invoices",
        sa.Column("id", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("book", sa.Text(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("party", sa.Text(), nullable=False),
        sa.Column("auction", sa.Text(), nullable=False),
        sa.Column("cai", sa.Text(), nullable=False),
        sa.Column("issued", sa.Date(), nullable=False),
        sa.Column("due", sa.Date(), nullable=False),
        sa.Column("net", sa.BigInteger(), nullable=False),
        sa.Column("vat", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["auction"], ["auctions.id"], name="fk_invoices_auction"),
        sa.ForeignKeyConstraint(["book"], ["parties.eic"], name="fk_invoices_book"),
        sa.ForeignKeyConstraint(["cai"], ["rights.cai"], name="fk_invoices_cai"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_invoices_party"),
        sa.PrimaryKeyConstraint("id", name="pk_invoices"),
        sa.UniqueConstraint("book", "year", "number", name="uq_invoices_book_year_number"),
    )
    op.create_table(
        "movements",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("cai", sa.Text(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("target", sa.Text(), nullable=False),
        sa.Column("start", sa.DateTime(), nullable=False),
        sa.Column("end", sa.DateTime(), nullable=False),
        sa.Column("mw", sa.Text(), nullable=False),
        sa.Column("step", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["cai"], ["rights.cai"], name="fk_movements_cai"),
        sa.PrimaryKeyConstraint("id", name="pk_movements"),
    )
    op.create_index("ix_movements_cai_end", "movements", ["cai", "end"], unique=False)
    op.create_table(
        "nominations",
        sa.Column("schedule", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("series", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("party", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("border", sa.Text(), nullable=False),
        sa.Column("direction", sa.Text(), nullable=False),
        sa.Column("leading", sa.Boolean(), nullable=False),
        sa.Column("gate", sa.Text(), nullable=False),
        sa.Column("cai", sa.Text(), nullable=True),
        sa.Column("contract", sa.Text(), nullable=True),
        sa.Column("aggregation", sa.Text(), nullable=True),
        sa.Column("minutes", sa.Integer(), nullable=False),
        sa.Column("sent", sa.Text(), nullable=False),
        sa.Column("standing", sa.Text(), nullable=False),
        sa.Column("final", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["cai"], ["rights.cai"], name="fk_nominations_cai"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_nominations_party"),
        sa.ForeignKeyConstraint(["schedule"], ["schedules.id"], name="fk_nominations_schedule"),
        sa.PrimaryKeyConstraint("schedule", "series", name="pk_nominations"),
    )
    op.create_index("ix_nominations_day_border", "nominations", ["day", "border"], unique=False)
    op.create_index("ix_nominations_party_day", "nominations", ["party", "day"], unique=False)
    op.create_table(
        "bookings",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("step", sa.Integer(), nullable=False),
        sa.Column("book", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("debit", sa.Text(), nullable=False),
        sa.Column("credit", sa.Text(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("party", sa.Text(), nullable=False),
        sa.Column("auction", sa.Text(), nullable=False),
        sa.Column("cai", sa.Text(), nullable=False),
        sa.Column("invoice", sa.Text(), nullable=True),
        sa.Column("article", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["auction"], ["auctions.id"], name="fk_bookings_auction"),
        sa.ForeignKeyConstraint(["book"], ["parties.eic"], name="fk_bookings_book"),
        sa.ForeignKeyConstraint(["cai"], ["rights.cai"], name="fk_bookings_cai"),
        sa.ForeignKeyConstraint(["invoice"], ["invoices.id"], name="fk_bookings_invoice"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_bookings_party"),
        sa.PrimaryKeyConstraint("id", name="pk_bookings"),
    )
    op.create_index("ix_bookings_invoice", "bookings", ["invoice"], unique=False)
    op.create_index("ix_bookings_party", "bookings", ["party"], unique=False)
