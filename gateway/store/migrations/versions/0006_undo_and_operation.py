"""What undoing mistakes, unattended operation and partners' systems need stored."""

import json
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    """Each subject has a function of its own, which runs on SQLite and on PostgreSQL."""
    _units_and_reserve_prices()
    _outages()
    _signed_heads()
    _desk_steps()
    _bank_reports()
    _bank_orders()
    _partners_mail_and_sftp()
    _ecp()
    _e_invoices()
    _limits_on_offers()
    _data_recipients()
    _debts()
    _call_ins()
    _order_history()
    _own_limits()
    _roles()
    _applications()
    _read_marks()
    _standing_orders()


def _standing_orders() -> None:
    op.create_table(
        "default_bids",
        sa.Column("message", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("party", sa.Text(), nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("schema_version", sa.Text(), nullable=False),
        sa.Column("series", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("start", sa.DateTime(), nullable=False),
        sa.Column("end", sa.DateTime(), nullable=False),
        sa.Column("first", sa.Text(), nullable=False),
        sa.Column("mtu", sa.Integer(), nullable=False),
        sa.Column("mw", sa.Text(), nullable=False),
        sa.Column("prices", sa.Text(), nullable=False),
        sa.Column("form", sa.Text(), nullable=False),
        sa.Column("ended_at", sa.DateTime()),
        sa.ForeignKeyConstraint(["message"], ["messages.id"], name="fk_default_bids_message"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_default_bids_party"),
        sa.PrimaryKeyConstraint("message", "position", name="pk_default_bids"),
    )
    op.create_index("ix_default_bids_party_ended_at", "default_bids", ["party", "ended_at"])
    op.create_index("ix_default_bids_name_end", "default_bids", ["name", "end"])
    op.create_table(
        "default_nominations",
        sa.Column("party", sa.Text(), nullable=False),
        sa.Column("direction", sa.Text(), nullable=False),
        sa.Column("gate", sa.Text(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date()),
        sa.Column("percent", sa.Text()),
        sa.Column("mw", sa.Text()),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_default_nominations_party"),
        sa.PrimaryKeyConstraint(
            "party", "direction", "gate", "first_day", name="pk_default_nominations"
        ),
    )


def _roles() -> None:
    """Each login and token gets the roles for all that it could do."""
    of_parties = json.dumps(["trader", "nominator", "finance"])
    for table in ("users", "tokens"):
        op.add_column(table, sa.Column("roles", sa.Text(), nullable=False, server_default="[]"))
        op.execute(sa.table(table, sa.column("roles")).update().values(roles=of_parties))
    users = sa.table("users", sa.column("party"), sa.column("roles"))
    of_operators = json.dumps(["operator", "accountant"])
    op.execute(users.update().where(users.c.party.is_(None)).values(roles=of_operators))
    op.add_column("messages", sa.Column("barred_kinds", sa.Text()))


def _applications() -> None:
    texts = ("digest", "eic", "name", "contact", "email", "rulebooks", "note", "address")
    op.create_table(
        "applications",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in texts),
        sa.Column("created", sa.BigInteger(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("decided", sa.BigInteger()),
        sa.Column("reason", sa.Text()),
        sa.Column("login", sa.Text()),
        sa.PrimaryKeyConstraint("id", name="pk_applications"),
    )
    op.create_index("ix_applications_digest", "applications", ["digest"])


def _read_marks() -> None:
    op.create_table(
        "read_marks",
        sa.Column("login", sa.Text(), nullable=False),
        sa.Column("document", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["login"], ["users.login"], name="fk_read_marks_login"),
        sa.PrimaryKeyConstraint("login", "document", name="pk_read_marks"),
    )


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


def _own_limits() -> None:
    op.create_table(
        "own_limits",
        sa.Column("party", sa.Text(), nullable=False),
        sa.Column("highest_mw", sa.Integer()),
        sa.Column("warn_price", sa.BigInteger()),
        sa.Column("refuse_price", sa.BigInteger()),
        sa.PrimaryKeyConstraint("party", name="pk_own_limits"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_own_limits_party"),
    )


def _ecp() -> None:
    op.create_table(
        "ecp_addresses",
        sa.Column("party", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("message_types", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("party", name="pk_ecp_addresses"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_ecp_addresses_party"),
        sa.UniqueConstraint("code", name="uq_ecp_addresses_code"),
    )
    op.create_table(
        "ecp_messages",
        sa.Column("reference", sa.Text(), nullable=False),
        sa.Column("document", sa.Integer(), nullable=False),
        sa.Column("resends", sa.Integer(), nullable=False),
        sa.Column("party", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("sent_at", sa.DateTime(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("ecp_id", sa.Text()),
        sa.Column("cause", sa.Text()),
        sa.Column("awaited", sa.Boolean(), nullable=False),
        sa.Column("overdue", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("reference", name="pk_ecp_messages"),
    )
    for column in ("ecp_id", "awaited"):
        op.create_index(f"ix_ecp_messages_{column}", "ecp_messages", [column])


def _units_and_reserve_prices() -> None:
    op.add_column("auctions", sa.Column("mtu", sa.Integer(), nullable=False, server_default="60"))
    op.add_column(
        "auctions", sa.Column("reserve_price", sa.BigInteger(), nullable=False, server_default="0")
    )


def _desk_steps() -> None:
    op.create_table(
        "desk_steps",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("about", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("content", sa.JSON(), nullable=False),
        sa.Column("effect", sa.Text(), nullable=False),
        sa.Column("decided_by", sa.Text()),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("key", name="pk_desk_steps"),
    )
    op.create_index("ix_desk_steps_state_at", "desk_steps", ["state", "at"])


def _signed_heads() -> None:
    op.create_table(
        "signed_heads",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("signed_at", sa.DateTime(), nullable=False),
        sa.Column("auction", sa.Text(), nullable=True),
        sa.Column("text", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_signed_heads"),
    )
    op.create_index("ix_signed_heads_auction", "signed_heads", ["auction"])


def _data_recipients() -> None:
    op.create_table(
        "data_recipients",
        sa.Column("party", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("party", name="pk_data_recipients"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_data_recipients_party"),
    )
    op.create_table(
        "data_sent",
        sa.Column("party", sa.Text(), nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("party", "document", name="pk_data_sent"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_data_sent_party"),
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
    op.add_column(
        "billing",
        sa.Column("self_billing", sa.Boolean(), nullable=False, server_default=sa.false()),
    )
    op.create_table(
        "invoice_facts",
        sa.Column("document", sa.Text(), nullable=False),
        sa.Column("facts", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("document", name="pk_invoice_facts"),
    )


def _call_ins() -> None:
    op.create_table(
        "call_ins",
        sa.Column("invoice", sa.Text(), nullable=False),
        sa.Column("usual_due", sa.Date(), nullable=False),
        sa.PrimaryKeyConstraint("invoice", name="pk_call_ins"),
        sa.ForeignKeyConstraint(["invoice"], ["invoices.id"], name="fk_call_ins_invoice"),
    )


def _order_history() -> None:
    def shared_columns(table: str) -> list[Any]:
        return [
            sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
            *(sa.Column(name, sa.Text(), nullable=False) for name in ("tso", "document", "series")),
            sa.Column("step", sa.Integer(), nullable=False),
            *(sa.Column(name, sa.Text(), nullable=False) for name in ("direction", "cause")),
            sa.PrimaryKeyConstraint("id", name=f"pk_{table}"),
            sa.ForeignKeyConstraint(["tso"], ["parties.eic"], name=f"fk_{table}_tso"),
        ]

    series = op.create_table(
        "order_series",
        *shared_columns("order_series"),
        *(sa.Column(name, sa.DateTime(), nullable=False) for name in ("at", "start", "end")),
        sa.Column("runs", sa.Text(), nullable=False),
        sa.Column("revoked_at", sa.DateTime()),
        sa.Column("revoked_for", sa.Text()),
    )
    op.create_index("ix_order_series_document", "order_series", ["document"])
    op.create_index("ix_order_series_direction_end", "order_series", ["direction", "end"])
    cuts = op.create_table(
        "cuts",
        *shared_columns("cuts"),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("cai", "holder")),
        sa.Column("month", sa.Date(), nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("mw", "given_back")),
        sa.Column("compensation", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["cai"], ["rights.cai"], name="fk_cuts_cai"),
        sa.ForeignKeyConstraint(["holder"], ["parties.eic"], name="fk_cuts_holder"),
    )
    for name in ("document", "cai", "month"):
        op.create_index(f"ix_cuts_{name}", "cuts", [name])

    op.add_column("transfers", sa.Column("completed_in", sa.Integer()))

    latest = _latest_revisions_of_orders()
    made = list(_cuts_made_so_far(latest))
    revisions = sorted([*_replaced_revisions(made, latest), *latest], key=lambda row: row["step"])
    for row in revisions:  # the limits of format 0001 have the step 0
        row["at"] = _stored_rows("journal", seq=row["step"] or 1)[0].at
    for table, rows in ((series, revisions), (cuts, made)):
        for number, row in enumerate(rows, 1):
            values = {name: row[name] for name in row if name in table.c}
            op.get_bind().execute(table.insert().values(id=number, **values))


_TABLES_READ = sa.MetaData()


def _stored_rows(name: str, **equal: Any) -> list[Any]:
    """The rows of a table that have these values, in the order of its key."""
    table = sa.Table(name, _TABLES_READ, autoload_with=op.get_bind(), resolve_fks=False)
    query = table.select().filter_by(**equal).order_by(*table.primary_key)
    return list(op.get_bind().execute(query))


def _latest_revisions_of_orders() -> list[dict[str, Any]]:
    """A row for each series of the limits, which hold only the last revision of each order."""
    _TABLES_READ.clear()
    found: dict[tuple[str, str, str], list[Any]] = {}
    for limit in _stored_rows("limits"):
        found.setdefault((limit.tso, limit.document, limit.series), []).append(limit)
    rows = []
    for limits in found.values():
        runs = [[_in_utc(each.start), _in_utc(each.end), each.mw] for each in limits]
        rows.append({**limits[0]._asdict(), "end": limits[-1].end, "runs": json.dumps(runs)})
    return rows


def _in_utc(stored: datetime) -> str:
    return stored.replace(tzinfo=UTC).isoformat()


def _cuts_made_so_far(latest: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """A row for each month of each movement that an order made, with what was booked for it."""
    causes = {"force majeure": "A97", "network security": "A98", "an emergency": "B26"}
    credits = [
        booking
        for booking in _stored_rows("bookings", kind="curtailment")
        if " MWh curtailed from " in booking.text
    ]
    for move in _stored_rows("movements", target="curtailed"):
        order = _order_behind(move)
        if order is None:
            continue
        own = [row for row in latest if order.items() <= row.items() and row["step"] <= move.step]
        own.sort(key=lambda row: not row["start"] <= move.start < row["end"])
        for month, runs in _runs_by_month(json.loads(move.mw)).items():
            cut = {
                **order,
                "series": own[0]["series"] if own else "1",
                "step": move.step,
                # Only force majeure leaves no booking where the right has a price.
                "cause": own[0]["cause"] if own else "A97",
                "cai": move.cai,
                "holder": move.source,
                "month": month,
                "mw": json.dumps(runs),
                "given_back": "[]",
                "compensation": 0,
                "start": move.start,
                "end": move.end,
            }
            first, last = _local_day(runs[0][0]), _local_day(runs[-1][1], ends=True)
            for credit in credits:
                same = (credit.step, credit.cai, credit.party) == (move.step, move.cai, move.source)
                if same and first <= (credit.day or first) <= last:
                    if credit.day is None:  # format 0001 did not keep the day of delivery
                        bookings = _TABLES_READ.tables["bookings"]
                        op.execute(bookings.update().filter_by(id=credit.id).values(day=first))
                    cut["compensation"] = credit.amount
                    cut["cause"] = causes.get(credit.text.rpartition(" for ")[2], cut["cause"])
                    credits.remove(credit)
                    break
            yield cut


def _order_behind(move: Any) -> dict[str, str] | None:
    """The order that a movement names. In format 0001 it names none: take the lowest limit."""
    direction = _stored_rows("rights", cai=move.cai)[0].direction
    document, _, tso = move.cause.removeprefix("order ").rpartition(" of ")
    if not document:
        limits = _stored_rows("limits", direction=direction)
        limits = [each for each in limits if each.start < move.end and move.start < each.end]
        if not limits:
            return None
        lowest = min(limits, key=lambda each: float(each.mw))
        tso, document = lowest.tso, lowest.document
    return {"tso": tso, "document": document, "direction": direction}


def _local_day(instant: str, *, ends: bool = False) -> date:
    """The day of delivery that starts at this instant or, with `ends`, runs up to it."""
    moment = datetime.fromisoformat(instant) - timedelta(seconds=ends)
    return moment.astimezone(ZoneInfo("Europe/Vienna")).date()


def _runs_by_month(runs: list[list[str]]) -> dict[date, list[list[str]]]:
    by_month: dict[date, list[list[str]]] = {}
    for start, end, mw in runs:
        while datetime.fromisoformat(start) < datetime.fromisoformat(end):
            month = _local_day(start).replace(day=1)
            next_month = (month + timedelta(days=31)).replace(day=1)
            month_ends = datetime.combine(next_month, time(), ZoneInfo("Europe/Vienna"))
            until = min(datetime.fromisoformat(end), month_ends).astimezone(UTC).isoformat()
            by_month.setdefault(month, []).append([start, until, mw])
            start = until
    return by_month


def _replaced_revisions(
    cuts: list[dict[str, Any]], latest: list[dict[str, Any]]
) -> list[dict[str, Any]]:
    """The revisions that are known only by their cuts. Their limits were not kept."""
    last_step = {(row["tso"], row["document"]): row["step"] for row in latest}
    found: dict[tuple[Any, ...], dict[str, Any]] = {}
    for cut in cuts:
        order = (cut["tso"], cut["document"])
        if order not in last_step or cut["step"] < last_step[order]:
            row = found.setdefault((*order, cut["step"], cut["direction"]), {**cut, "runs": "[]"})
            row["start"], row["end"] = min(row["start"], cut["start"]), max(row["end"], cut["end"])
    return list(found.values())


def _debts() -> None:
    def names_invoice(table: str, column: str) -> sa.ForeignKeyConstraint:
        return sa.ForeignKeyConstraint([column], ["invoices.id"], name=f"fk_{table}_{column}")

    op.create_table(
        "set_offs",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("credit", sa.Text(), nullable=False),
        sa.Column("invoice", sa.Text(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("booked", sa.Date(), nullable=False),
        sa.Column("value_day", sa.Date(), nullable=False),
        sa.Column("corrects", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_set_offs"),
        names_invoice("set_offs", "credit"),
        names_invoice("set_offs", "invoice"),
    )
    op.create_index("ix_set_offs_credit", "set_offs", ["credit"])
    op.create_index("ix_set_offs_invoice", "set_offs", ["invoice"])
    op.create_table(
        "expiries",
        sa.Column("invoice", sa.Text(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.Column("waiting", sa.Boolean(), nullable=False),
        sa.Column("ran_after", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("invoice", name="pk_expiries"),
        names_invoice("expiries", "invoice"),
    )
    op.create_index("ix_expiries_waiting", "expiries", ["waiting"])
