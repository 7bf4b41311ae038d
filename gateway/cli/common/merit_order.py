"""An auction's totals and merit order, as `explain` and `clear` print them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from gateway.cli.common.output import print_table
from gateway.errors import Refusal
from gateway.market.money import euro

if TYPE_CHECKING:
    from gateway.market.auction import Result
    from gateway.market.product import Product

Record = dict[str, Any]
# A bid's participant and id, or None where the reader may not see them.
BidName = tuple[str, str] | None


def describe_result(
    product: "Product", result: "Result", names: Sequence[BidName], only_hour: int | None = None
) -> Record:
    """The totals ("slots") and the "merit_order" of a result. `names` has one for each bid."""
    last_hour = len(result.offered)
    if only_hour and only_hour > last_hour:
        raise Refusal(f"--hour is {only_hour}, but this auction's last is {last_hour}.")
    return {
        "slots": _totals(result, only_hour),
        "merit_order": _merit_order(product, result, names, only_hour),
    }


def print_result(title: str, description: Record) -> None:
    """Print what `describe_result` has returned, as tables."""
    print_table(description["slots"], title)
    rows = []
    for line in description["merit_order"]:
        row = dict(line)
        del row["why"]  # a code for scripts; people read the reason
        rows.append(row)
    if rows:
        print_table(rows, "Merit order")


def _totals(result: "Result", only_hour: int | None) -> list[Record]:
    totals = zip(result.offered, result.requested, result.allocated, result.prices, strict=True)
    records = []
    for hour, (offered, requested, allocated, price) in enumerate(totals, 1):
        if only_hour in (None, hour):
            records.append(
                {
                    "hour": hour,
                    "offered": offered,
                    "requested": requested,
                    "allocated": allocated,
                    "price": euro(price),
                }
            )
    return records


def _merit_order(
    product: "Product", result: "Result", names: Sequence[BidName], only_hour: int | None
) -> list[Record]:
    """A record for each bid and hour. A bid without a name shows no reason either."""
    from gateway.market.explanation import explain

    records = []
    for line in explain(product, result):
        hour = line.slot + 1
        if only_hour not in (None, hour):
            continue
        participant, bid_id = names[line.bid] or (None, None)
        records.append(
            {
                "hour": hour,
                "rank": line.rank,
                "participant": participant,
                "bid": bid_id,
                "mw": line.mw,
                "price": euro(line.price),
                "total_mw": line.total,
                "awarded": line.awarded,
                "why": line.why if participant else None,
                "reason": line.text if participant else None,
                "article": line.article if participant else None,
            }
        )
    return records
