"""What makes a bid's numbers valid under every rulebook."""

from decimal import Decimal

from gateway.market.findings import Code, Finding
from gateway.market.profile import decimals, plain

# Far above any real price, and low enough for every amount to fit a 64-bit count of cents.
MAX_PRICE = Decimal(10_000_000)
MAX_OFFER_MW = 100_000


def check_values(mw: Decimal, price: Decimal | None, *, hourly: bool) -> list[Finding]:
    """Whole MW from 1, prices from 0 with two decimals. In an hourly bid 0 MW means no bid."""
    if hourly and mw == 0:
        return []
    faults = []
    if mw < 0:
        faults.append((Code.SIGN, f"{plain(mw)} MW is negative; bid whole MW from 1."))
    elif mw == 0 or decimals(mw):
        faults.append((Code.LOCAL_RULE, f"{plain(mw)} MW cannot be bid; bid whole MW from 1."))
    if price is None:
        faults.append((Code.LOCAL_RULE, "The price is missing; state it in EUR, from 0.00."))
    elif price < 0:
        faults.append((Code.SIGN, f"The price {plain(price)} is negative; bid 0.00 or more."))
    elif decimals(price) > 2:
        text = f"The price {plain(price)} has {decimals(price)} decimals; at most two are allowed."
        faults.append((Code.LOCAL_RULE, text))
    elif price > MAX_PRICE:
        faults.append((Code.LOCAL_RULE, f"The price {plain(price)} is above {MAX_PRICE} EUR."))
    return [Finding(code, text) for code, text in faults]
