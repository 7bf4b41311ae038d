"""The debit files and payout files that the office has written."""

from collections import defaultdict
from decimal import Decimal

from sqlalchemy import Connection

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.office.views.lookup import Record
from gateway.store import blobs
from gateway.store.bank import DEBITS, Debit
from gateway.store.bank_orders import PAYOUTS, WITHDRAWN_ORDERS, Payout, WithdrawnOrder


def files(db: Connection) -> list[Record]:
    """Each file with its first day, its orders and their sum, and what is withdrawn of it."""
    by_file: dict[str, list[Debit | Payout | WithdrawnOrder]] = defaultdict(list)
    for rows in (DEBITS, PAYOUTS, WITHDRAWN_ORDERS):
        for order in rows.all(db):
            by_file[order.file].append(order)
    records: list[Record] = []
    for name, orders in sorted(by_file.items()):
        withdrawn = [each for each in orders if isinstance(each, WithdrawnOrder)]
        records.append(
            {
                "id": name,
                "kind": "debits" if "-DD-" in name else "payouts",
                "day": min(each.day for each in orders).isoformat(),
                "orders": len(orders),
                "amount": euro(sum((abs(each.amount) for each in orders), ZERO)),
                "withdrawn": len(withdrawn),
                "reason": "; ".join(dict.fromkeys(each.reason for each in withdrawn)),
            }
        )
    return records


def content(db: Connection, name: str, *, of_debits: bool) -> tuple[bytes, int, Decimal]:
    """A file's bytes, how many orders it has, and their sum.

    A file with a withdrawn order is refused, as that order may stand in a newer file too.
    """
    if withdrawn := WITHDRAWN_ORDERS.first(db, file=name):
        raise Refusal(
            f"{name} must not go to the bank again: its order for {withdrawn.invoice} is "
            "withdrawn. Make a new file with --direction."
        )
    orders = DEBITS.all(db, file=name) if of_debits else PAYOUTS.all(db, file=name)
    if not orders:
        kind = "debit" if of_debits else "payout"
        raise Refusal(f"There is no {kind} file {name}. See `gateway bank files`.")
    return blobs.get(db, orders[0].sha), len(orders), sum((each.amount for each in orders), ZERO)
