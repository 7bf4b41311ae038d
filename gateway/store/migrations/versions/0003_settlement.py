"""Charges as the lines of invoices, deposits in the ledger, bank files, disputes and forfeits."""

from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_MARKET = ZoneInfo("Europe/Berlin")
_Row = dict[str, Any]


def upgrade() -> None:
    invoices, bookings = _read("invoices"), _read("bookings")
    op.drop_table("bookings")
    op.drop_table("invoices")
    _create_tables()
    op.add_column("rights", sa.Column("unpaid", sa.Text(), nullable=False, server_default="[]"))
    op.add_column("admissions", sa.Column("for_debt_to", sa.Text()))
    op.add_column(
        "admissions",
        sa.Column("guarantee_needed", sa.BigInteger(), nullable=False, server_default="0"),
    )
    op.add_column("collateral", sa.Column("expires", sa.Date()))
    for name in ("drawn", "drawn_general"):
        op.add_column(
            "collateral", sa.Column(name, sa.BigInteger(), nullable=False, server_default="0")
        )

    last: Any = (
        op.get_bind()
        .execute(
            sa.select(sa.column("seq"), sa.column("at", sa.DateTime))
            .select_from(sa.table("journal"))
            .order_by(sa.desc("seq"))
        )
        .first()
    )
    if last:
        rights = {right["cai"]: right for right in _read("rights")}
        cancelled = {each["id"] for each in _read("auctions") if each["stage"] == "cancelled"}
        _keep_invoices(invoices, bookings, rights, cancelled)
        _keep_bookings(bookings, last.seq, last.at)
        _make_charges(bookings, rights, cancelled, last.at)
    op.drop_column("collateral", "deposit")


def _table(name: str) -> sa.Table:
    return sa.Table(name, sa.MetaData(), autoload_with=op.get_bind(), resolve_fks=False)


def _read(name: str) -> list[_Row]:
    table = _table(name)
    return [
        dict(row)
        for row in op.get_bind().execute(table.select().order_by(*table.primary_key)).mappings()
    ]


def _write(name: str, rows: list[_Row]) -> None:
    table = _table(name)
    if rows:
        op.get_bind().execute(
            table.insert(), [{c.name: row.get(c.name) for c in table.c} for row in rows]
        )


def _day(instant: datetime) -> date:
    return instant.replace(tzinfo=UTC).astimezone(_MARKET).date()


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time.min, _MARKET).astimezone(UTC).replace(tzinfo=None)


def _hours(span: timedelta) -> int:
    return span // timedelta(hours=1)


def _next_month(day: date) -> date:
    return date(day.year + day.month // 12, day.month % 12 + 1, 1)


def _keep_invoices(
    invoices: list[_Row], bookings: list[_Row], rights: dict[str, _Row], cancelled: set[str]
) -> None:
    articles, serials = {each["invoice"]: each["article"] for each in bookings}, {}
    for each in invoices:
        prefix, right = each["id"].rpartition("-")[0], rights[each["cai"]]
        serials[prefix] = each["number"]
        each.update(
            number=each["id"],
            kind="invoice",
            article=articles[each["id"]],
            by_debit=False,
            defaulted=False,
        )
        each.update(
            direction=right["direction"],
            horizon=right["horizon"],
            void=each["auction"] in cancelled,
        )
    _write("invoices", invoices)
    _write("serials", [{"prefix": prefix, "last": last} for prefix, last in serials.items()])


def _keep_bookings(bookings: list[_Row], step: int, now: datetime) -> None:
    """Each deposit becomes an entry, and what is to be paid back becomes money on account."""
    for each in (each for each in _read("collateral") if each["deposit"]):
        entry = {
            "id": len(bookings) + 1,
            "at": now,
            "step": step,
            "kind": "deposit",
            "capped": False,
        }
        entry |= {"debit": "bank", "credit": "deposit", "amount": each["deposit"], "article": ""}
        bookings.append(
            entry | {"book": each["book"], "party": each["party"], "text": "The deposit's balance"}
        )
    for each in bookings:
        each["booked"] = each["value_day"] = _day(each["at"])
        if each["kind"] == "refund":
            each["credit"] = "on-account"
    _write("bookings", bookings)


def _make_charges(
    bookings: list[_Row], rights: dict[str, _Row], cancelled: set[str], now: datetime
) -> None:
    """A price is spread over its months by their hours. A credit awaits the month's end."""
    charges, runs = [], set()
    for entry in bookings:
        sign = (entry["credit"] == "congestion-income") - (entry["debit"] == "congestion-income")
        if not sign or (entry["invoice"] and entry["auction"] in cancelled):
            continue
        right = rights[entry["cai"]]
        line = entry | {
            "booking": entry["id"],
            "prepaid": 0,
            "notified": False,
            "ready": entry["booked"],
        }
        line |= {"direction": right["direction"], "horizon": right["horizon"]}
        if entry["invoice"]:
            start, end = right["start"], right["end"]
            edges = [start]
            while edges[-1] < end:
                edges.append(min(_midnight(_next_month(_day(edges[-1]))), end))
            for since, until in pairwise(edges):
                before, after = (
                    entry["amount"] * _hours(edge - start) // _hours(end - start)
                    for edge in (since, until)
                )
                month = _day(since).replace(day=1)
                charges.append(
                    line | {"month": month, "net": after - before, "bill_on": entry["booked"]}
                )
        else:
            month = (entry["day"] or entry["booked"]).replace(day=1)
            bill_on = max(_next_month(month), _next_month(_day(now)))
            charges.append(
                line
                | {
                    "month": month,
                    "net": sign * entry["amount"],
                    "ready": bill_on,
                    "bill_on": bill_on,
                }
            )
            runs.add(("-".join(sorted(right["direction"].split("-"))), bill_on))
    percents = {each["id"]: round(each["vat"] * 100 / each["net"], 1) for each in _read("invoices")}
    for number, each in enumerate(charges, 1):
        each.update(id=number, vat_percent=each["invoice"] and f"{percents[each['invoice']]:g}")
    _write("charges", charges)
    first = max((each["id"] for each in _read("deadlines")), default=0) + 1
    _write(
        "deadlines",
        [
            {
                "id": n,
                "due": _midnight(day),
                "border": border,
                "event": "billing",
                "subject": f"{day}",
                "done": False,
            }
            for n, (border, day) in enumerate(sorted(runs), first)
        ],
    )


def _create_tables() -> None:
    op.create_table(
        "invoices",
        sa.Column("id", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("book", sa.Text(), nullable=False),
        sa.Column("party", sa.Text(), nullable=False),
        sa.Column("direction", sa.Text(), nullable=False),
        sa.Column("horizon", sa.Text(), nullable=True),
        sa.Column("auction", sa.Text(), nullable=True),
        sa.Column("cai", sa.Text(), nullable=True),
        sa.Column("article", sa.Text(), nullable=False),
        sa.Column("issued", sa.Date(), nullable=False),
        sa.Column("due", sa.Date(), nullable=False),
        sa.Column("net", sa.BigInteger(), nullable=False),
        sa.Column("vat", sa.BigInteger(), nullable=False),
        sa.Column("by_debit", sa.Boolean(), nullable=False),
        sa.Column("void", sa.Boolean(), nullable=False),
        sa.Column("defaulted", sa.Boolean(), nullable=False),
        sa.Column("held_until", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["auction"], ["auctions.id"], name="fk_invoices_auction"),
        sa.ForeignKeyConstraint(["book"], ["parties.eic"], name="fk_invoices_book"),
        sa.ForeignKeyConstraint(["cai"], ["rights.cai"], name="fk_invoices_cai"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_invoices_party"),
        sa.PrimaryKeyConstraint("id", name="pk_invoices"),
        sa.UniqueConstraint("number", name="uq_invoices_number"),
    )
    op.create_index("ix_invoices_party", "invoices", ["party"])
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
        sa.Column("party", sa.Text(), nullable=True),
        sa.Column("auction", sa.Text(), nullable=True),
        sa.Column("cai", sa.Text(), nullable=True),
        sa.Column("invoice", sa.Text(), nullable=True),
        sa.Column("article", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("booked", sa.Date(), nullable=False),
        sa.Column("value_day", sa.Date(), nullable=False),
        sa.Column("day", sa.Date(), nullable=True),
        sa.Column("capped", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["auction"], ["auctions.id"], name="fk_bookings_auction"),
        sa.ForeignKeyConstraint(["book"], ["parties.eic"], name="fk_bookings_book"),
        sa.ForeignKeyConstraint(["cai"], ["rights.cai"], name="fk_bookings_cai"),
        sa.ForeignKeyConstraint(["invoice"], ["invoices.id"], name="fk_bookings_invoice"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_bookings_party"),
        sa.PrimaryKeyConstraint("id", name="pk_bookings"),
    )
    op.create_index("ix_bookings_auction", "bookings", ["auction"])
    op.create_index("ix_bookings_day", "bookings", ["day"])
    op.create_index("ix_bookings_invoice", "bookings", ["invoice"])
    op.create_index("ix_bookings_party", "bookings", ["party"])
    op.create_table(
        "charges",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("booking", sa.Integer(), nullable=False),
        sa.Column("book", sa.Text(), nullable=False),
        sa.Column("party", sa.Text(), nullable=False),
        sa.Column("direction", sa.Text(), nullable=False),
        sa.Column("horizon", sa.Text(), nullable=False),
        sa.Column("auction", sa.Text(), nullable=False),
        sa.Column("cai", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("article", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("month", sa.Date(), nullable=False),
        sa.Column("net", sa.BigInteger(), nullable=False),
        sa.Column("ready", sa.Date(), nullable=False),
        sa.Column("bill_on", sa.Date(), nullable=False),
        sa.Column("mwh", sa.Text(), nullable=True),
        sa.Column("vat_percent", sa.Text(), nullable=True),
        sa.Column("prepaid", sa.BigInteger(), nullable=False),
        sa.Column("invoice", sa.Text(), nullable=True),
        sa.Column("about", sa.Text(), nullable=True),
        sa.Column("corrects", sa.Integer(), nullable=True),
        sa.Column("notified", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["about"], ["invoices.id"], name="fk_charges_about"),
        sa.ForeignKeyConstraint(["auction"], ["auctions.id"], name="fk_charges_auction"),
        sa.ForeignKeyConstraint(["book"], ["parties.eic"], name="fk_charges_book"),
        sa.ForeignKeyConstraint(["booking"], ["bookings.id"], name="fk_charges_booking"),
        sa.ForeignKeyConstraint(["cai"], ["rights.cai"], name="fk_charges_cai"),
        sa.ForeignKeyConstraint(["invoice"], ["invoices.id"], name="fk_charges_invoice"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_charges_party"),
        sa.PrimaryKeyConstraint("id", name="pk_charges"),
    )
    op.create_index("ix_charges_auction", "charges", ["auction"])
    op.create_index("ix_charges_cai", "charges", ["cai"])
    op.create_index("ix_charges_invoice_party", "charges", ["invoice", "party"])
    op.create_index("ix_charges_notified_kind", "charges", ["notified", "kind"])
    op.create_index("ix_charges_party", "charges", ["party"])
    op.create_table(
        "serials",
        sa.Column("prefix", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("last", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("prefix", name="pk_serials"),
    )
    op.create_table(
        "disputes",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("invoice", sa.Text(), nullable=False),
        sa.Column("received", sa.DateTime(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("suspends", sa.Boolean(), nullable=False),
        sa.Column("answer", sa.Text(), nullable=True),
        sa.Column("credited", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["invoice"], ["invoices.id"], name="fk_disputes_invoice"),
        sa.PrimaryKeyConstraint("id", name="pk_disputes"),
    )
    op.create_index("ix_disputes_invoice", "disputes", ["invoice"])
    op.create_table(
        "bank_lines",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("book", sa.Text(), nullable=False),
        sa.Column("statement", sa.Text(), nullable=False),
        sa.Column("entry", sa.Text(), nullable=False),
        sa.Column("identified", sa.Boolean(), nullable=False),
        sa.Column("notification", sa.Boolean(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("reference", sa.Text(), nullable=False),
        sa.Column("waiting", sa.BigInteger(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["book"], ["parties.eic"], name="fk_bank_lines_book"),
        sa.PrimaryKeyConstraint("id", name="pk_bank_lines"),
    )
    op.create_index("ix_bank_lines_book_day", "bank_lines", ["book", "day"])
    op.create_table(
        "debits",
        sa.Column("invoice", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("file", sa.Text(), nullable=False),
        sa.Column("batch", sa.Text(), nullable=False),
        sa.Column("sha", sa.Text(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(["invoice"], ["invoices.id"], name="fk_debits_invoice"),
        sa.ForeignKeyConstraint(["sha"], ["blobs.sha"], name="fk_debits_sha"),
        sa.PrimaryKeyConstraint("invoice", name="pk_debits"),
    )
    op.create_index("ix_debits_file", "debits", ["file"])
    op.create_table(
        "billing",
        sa.Column("party", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("country", sa.Text(), nullable=True),
        sa.Column("vat_id", sa.Text(), nullable=True),
        sa.Column("vat", sa.Text(), nullable=False),
        sa.Column("iban", sa.Text(), nullable=True),
        sa.Column("bic", sa.Text(), nullable=True),
        sa.Column("mandate", sa.Text(), nullable=True),
        sa.Column("mandate_signed", sa.Date(), nullable=True),
        sa.Column("scheme", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_billing_party"),
        sa.PrimaryKeyConstraint("party", name="pk_billing"),
    )
    op.create_table(
        "forfeits",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("cai", sa.Text(), nullable=False),
        sa.Column("party", sa.Text(), nullable=False),
        sa.Column("direction", sa.Text(), nullable=False),
        sa.Column("start", sa.DateTime(), nullable=False),
        sa.Column("end", sa.DateTime(), nullable=False),
        sa.Column("mw", sa.Text(), nullable=False),
        sa.Column("charged", sa.Text(), nullable=False),
        sa.Column("to_monthly", sa.Boolean(), nullable=False),
        sa.Column("liable", sa.Boolean(), nullable=False),
        sa.Column("article", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["cai"], ["rights.cai"], name="fk_forfeits_cai"),
        sa.ForeignKeyConstraint(["party"], ["parties.eic"], name="fk_forfeits_party"),
        sa.PrimaryKeyConstraint("id", name="pk_forfeits"),
    )
    op.create_index("ix_forfeits_direction_end", "forfeits", ["direction", "end"])
    op.create_table(
        "reoffers",
        sa.Column("forfeit", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("auction", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("mw", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["forfeit"], ["forfeits.id"], name="fk_reoffers_forfeit"),
        sa.PrimaryKeyConstraint("forfeit", "auction", name="pk_reoffers"),
    )
    op.create_index("ix_reoffers_auction", "reoffers", ["auction"])
