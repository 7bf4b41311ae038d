"""Several borders, admissions, the secondary market, and nominations from two sides."""

import json
from datetime import UTC

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "admissions",
        sa.Column("party", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("border", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("standing", sa.Text(), nullable=False),
        sa.Column("since", sa.DateTime(), nullable=False),
        sa.Column("met", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("until", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_admissions_party"),
        sa.PrimaryKeyConstraint("party", "border", name="pk_admissions"),
    )
    op.create_table(
        "arrangements",
        sa.Column("holder", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("border", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("zone", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("start", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("end", sa.Date(), nullable=True),
        sa.Column("nominator", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["holder"], ["parties.eic"], name="fk_arrangements_holder"),
        sa.ForeignKeyConstraint(["nominator"], ["parties.eic"], name="fk_arrangements_nominator"),
        sa.PrimaryKeyConstraint("holder", "border", "zone", "start", name="pk_arrangements"),
    )
    with op.batch_alter_table("arrangements") as table:
        table.create_index("ix_arrangements_nominator", ["nominator"], unique=False)

    op.create_table(
        "capacities",
        sa.Column("tso", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("document", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("series", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("direction", sa.Text(), nullable=False),
        sa.Column("auction", sa.Text(), nullable=True),
        sa.Column("start", sa.DateTime(), nullable=False),
        sa.Column("end", sa.DateTime(), nullable=False),
        sa.Column("runs", sa.Text(), nullable=False),
        sa.Column("step", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["tso"], ["parties.eic"], name="fk_capacities_tso"),
        sa.PrimaryKeyConstraint("tso", "document", "series", name="pk_capacities"),
    )
    with op.batch_alter_table("capacities") as table:
        table.create_index("ix_capacities_direction_end", ["direction", "end"], unique=False)

    op.create_table(
        "collateral",
        sa.Column("party", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("book", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("guarantee", sa.BigInteger(), nullable=False),
        sa.Column("deposit", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["book"], ["parties.eic"], name="fk_collateral_book"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_collateral_party"),
        sa.PrimaryKeyConstraint("party", "book", name="pk_collateral"),
    )
    op.create_table(
        "overruns",
        sa.Column("day", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("holder", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("direction", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("gate", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("party", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("receiver", sa.Text(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["holder"], ["parties.eic"], name="fk_overruns_holder"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_overruns_party"),
        sa.PrimaryKeyConstraint(
            "day", "holder", "direction", "gate", "party", "receiver", name="pk_overruns"
        ),
    )
    op.create_table(
        "contests",
        sa.Column("auction", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("party", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("received_at", sa.DateTime(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("answer_due", sa.DateTime(), nullable=False),
        sa.Column("answered_at", sa.DateTime(), nullable=True),
        sa.Column("upheld", sa.Boolean(), nullable=True),
        sa.Column("answer", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["auction"], ["auctions.id"], name="fk_contests_auction"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_contests_party"),
        sa.PrimaryKeyConstraint("auction", "party", "number", name="pk_contests"),
    )
    op.create_table(
        "resales",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("holder", sa.Text(), nullable=False),
        sa.Column("cai", sa.Text(), nullable=False),
        sa.Column("direction", sa.Text(), nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.Column("series", sa.Text(), nullable=False),
        sa.Column("auction", sa.Text(), nullable=True),
        sa.Column("day", sa.Date(), nullable=True),
        sa.Column("asked", sa.Text(), nullable=False),
        sa.Column("mw", sa.Text(), nullable=False),
        sa.Column("deadline", sa.DateTime(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["cai"], ["rights.cai"], name="fk_resales_cai"),
        sa.ForeignKeyConstraint(["holder"], ["parties.eic"], name="fk_resales_holder"),
        sa.PrimaryKeyConstraint("id", name="pk_resales"),
    )
    with op.batch_alter_table("resales") as table:
        table.create_index("ix_resales_auction", ["auction"], unique=False)
        table.create_index("ix_resales_day_direction", ["day", "direction"], unique=False)
        table.create_index("ix_resales_holder_document", ["holder", "document"], unique=False)

    op.create_table(
        "splits",
        sa.Column("holder", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("document", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("series", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("cai", sa.Text(), nullable=False),
        sa.Column("area", sa.Text(), nullable=False),
        sa.Column("runs", sa.Text(), nullable=False),
        sa.Column("deadline", sa.DateTime(), nullable=False),
        sa.Column("step", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["cai"], ["rights.cai"], name="fk_splits_cai"),
        sa.ForeignKeyConstraint(["holder"], ["parties.eic"], name="fk_splits_holder"),
        sa.PrimaryKeyConstraint("holder", "document", "series", name="pk_splits"),
    )
    with op.batch_alter_table("splits") as table:
        table.create_index("ix_splits_cai_holder", ["cai", "holder"], unique=False)

    op.create_table(
        "transfers",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("holder", sa.Text(), nullable=False),
        sa.Column("beneficiary", sa.Text(), nullable=False),
        sa.Column("cai", sa.Text(), nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.Column("series", sa.Text(), nullable=False),
        sa.Column("schema_version", sa.Text(), nullable=False),
        sa.Column("start", sa.DateTime(), nullable=False),
        sa.Column("end", sa.DateTime(), nullable=False),
        sa.Column("mw", sa.Text(), nullable=False),
        sa.Column("noticed_at", sa.DateTime(), nullable=False),
        sa.Column("lapses_at", sa.DateTime(), nullable=False),
        sa.Column("answer_version", sa.Text(), nullable=True),
        sa.Column("state", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["beneficiary"], ["parties.eic"], name="fk_transfers_beneficiary"),
        sa.ForeignKeyConstraint(["cai"], ["rights.cai"], name="fk_transfers_cai"),
        sa.ForeignKeyConstraint(["holder"], ["parties.eic"], name="fk_transfers_holder"),
        sa.PrimaryKeyConstraint("id", name="pk_transfers"),
    )
    with op.batch_alter_table("transfers") as table:
        table.create_index(
            "ix_transfers_cai_holder_state", ["cai", "holder", "state"], unique=False
        )
        table.create_index("ix_transfers_holder_document", ["holder", "document"], unique=False)

    with op.batch_alter_table("accepted") as table:
        table.add_column(sa.Column("voided", sa.Boolean(), nullable=False, server_default="0"))

    with op.batch_alter_table("auctions") as table:
        table.add_column(sa.Column("automatic", sa.Boolean(), nullable=False, server_default="0"))
        table.add_column(sa.Column("indicative", sa.Boolean(), nullable=False, server_default="0"))
        table.add_column(sa.Column("maintenance", sa.Text(), nullable=False, server_default="[]"))
        table.add_column(sa.Column("returned", sa.Text(), nullable=False, server_default="[]"))
        table.add_column(sa.Column("results_at", sa.DateTime(), nullable=True))
        table.add_column(sa.Column("contest_until", sa.DateTime(), nullable=True))
        table.add_column(sa.Column("voided_at", sa.DateTime(), nullable=True))
        table.add_column(sa.Column("revision", sa.Integer(), nullable=False, server_default="0"))
        table.add_column(sa.Column("note", sa.Text(), nullable=True))
        table.add_column(sa.Column("repeated_as", sa.Text(), nullable=True))
        table.add_column(sa.Column("publication", sa.Text(), nullable=True))
        table.create_index("ix_auctions_period_direction", ["period", "direction"], unique=False)

    with op.batch_alter_table("bids") as table:
        table.add_column(sa.Column("entry", sa.Integer(), nullable=False, server_default="0"))
        table.add_column(sa.Column("form", sa.Text(), nullable=False, server_default="divisible"))
        table.add_column(sa.Column("entered_by", sa.Text(), nullable=True))
        table.add_column(sa.Column("counted", sa.Text(), nullable=False, server_default="[]"))
        table.add_column(sa.Column("cut", sa.Text(), nullable=True))
        table.alter_column("message", existing_type=sa.Integer(), nullable=True)

    with op.batch_alter_table("bookings") as table:
        table.add_column(sa.Column("day", sa.Date(), nullable=True))
        table.add_column(sa.Column("capped", sa.Boolean(), nullable=False, server_default="0"))
        table.create_index("ix_bookings_auction", ["auction"], unique=False)
        table.create_index("ix_bookings_day", ["day"], unique=False)

    with op.batch_alter_table("limits") as table:
        table.add_column(sa.Column("step", sa.Integer(), nullable=False, server_default="0"))
        table.alter_column("message", existing_type=sa.Integer(), nullable=True)

    with op.batch_alter_table("movements") as table:
        table.add_column(sa.Column("cause", sa.Text(), nullable=False, server_default=""))
        table.create_index("ix_movements_cai_target", ["cai", "target"], unique=False)
        table.create_index("ix_movements_cause", ["cause"], unique=False)

    with op.batch_alter_table("nominations") as table:
        table.add_column(sa.Column("holder", sa.Text(), nullable=False, server_default=""))
        table.add_column(sa.Column("counterpart", sa.Text(), nullable=False, server_default=""))
        table.add_column(sa.Column("tso", sa.Text(), nullable=True))
        table.add_column(sa.Column("areas", sa.Text(), nullable=False, server_default="[]"))
        table.add_column(sa.Column("own", sa.Text(), nullable=False, server_default="[]"))
        table.add_column(sa.Column("implied", sa.Boolean(), nullable=False, server_default="0"))
        table.create_index("ix_nominations_cai_holder_day", ["cai", "holder", "day"], unique=False)
        table.create_index("ix_nominations_counterpart_day", ["counterpart", "day"], unique=False)
        table.create_index("ix_nominations_holder_day", ["holder", "day"], unique=False)

    with op.batch_alter_table("outbox") as table:
        table.add_column(sa.Column("sealed_by", sa.Text(), nullable=True))

    with op.batch_alter_table("parties") as table:
        table.add_column(
            sa.Column("guarantee_stated", sa.Boolean(), nullable=False, server_default="0")
        )
        table.add_column(
            sa.Column("balance_group_in", sa.Text(), nullable=False, server_default="[]")
        )

    op.execute("UPDATE parties SET guarantee_stated = guarantee > 0")
    op.execute("UPDATE auctions SET revision = 1 WHERE stage <> 'planned'")
    op.execute(
        "UPDATE nominations SET holder = party, counterpart = party, "
        'own = CASE WHEN "leading" THEN standing ELSE sent END, '
        "tso = (SELECT receiver FROM schedules JOIN parties ON parties.eic = schedules.receiver "
        "WHERE schedules.id = nominations.schedule)"
    )
    _movements_as_profiles()


def _movements_as_profiles() -> None:
    """A movement's MW become a list of runs: its start, its end and its value."""
    columns = [sa.column(name, sa.DateTime) for name in ("start", "end")]
    movements = sa.table("movements", sa.column("id"), sa.column("mw"), *columns)
    db = op.get_bind()
    for number, mw, *edges in db.execute(sa.select(movements)).all():
        run = [*(edge.replace(tzinfo=UTC).isoformat() for edge in edges), mw]
        db.execute(movements.update().filter_by(id=number).values(mw=json.dumps([run])))
