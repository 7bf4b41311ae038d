"""The limits that a party sets on its own bids. They hold on every channel."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from gateway.engine.command import Command
from gateway.errors import Refusal
from gateway.market.money import MAX_PRICE, euro, to_cents
from gateway.market.product import MAX_OFFER_MW, Product
from gateway.market.profile import decimals
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.store.own_limits import OWN_LIMITS, OwnLimits
from gateway.store.parties import known

# A bid's MW and its price in each slot
Values = tuple[tuple[int, ...], tuple[Decimal, ...]]


class SetOwnLimits(Command):
    """Replace all three of a party's limits. The prices are in EUR/MWh, and None is no limit."""

    eic: str
    highest_mw: int | None = None
    warn_price: Decimal | None = None
    refuse_price: Decimal | None = None


def of(step: Step, eic: str) -> OwnLimits:
    """A party's limits. It has none until it sets some."""
    return OWN_LIMITS.first(step.db, party=eic) or OwnLimits(eic)


def set_limits(step: Step, command: SetOwnLimits) -> None:
    """Record the limits, and tell the party. Bids that stand are left as they are."""
    eic = known(step.db, command.eic).eic
    if command.highest_mw is not None and not 1 <= command.highest_mw <= MAX_OFFER_MW:
        raise Refusal(f"The highest MW must be from 1 to {MAX_OFFER_MW}.")
    warns, refuses = command.warn_price, command.refuse_price
    for verb, price in (("warns", warns), ("refuses", refuses)):
        if price is not None and not (0 <= price <= MAX_PRICE and decimals(price) <= 2):
            raise Refusal(f"The price that {verb} must be from 0 to {MAX_PRICE}, in whole cents.")
    if warns is not None and refuses is not None and warns > refuses:
        raise Refusal("The price that warns must not be above the one that refuses.")
    before, limits = of(step, eic), OwnLimits(eic, command.highest_mw, warns, refuses)
    if limits == before:
        return
    OWN_LIMITS.remove(step.db, before)
    if limits != OwnLimits(eic):
        OWN_LIMITS.add(step.db, limits)
    notify(step, eic, "own-limits", eic, f"Your own limits on bids have changed. {words(limits)}")


def words(limits: OwnLimits) -> str:
    """The limits in sentences."""
    sentences = []
    if limits.highest_mw is not None:
        sentences.append(f"A bid above {limits.highest_mw} MW is refused.")
    if limits.warn_price is not None:
        sentences.append(f"A price above {euro(limits.warn_price)} EUR/MWh gets a warning.")
    if limits.refuse_price is not None:
        sentences.append(f"A price above {euro(limits.refuse_price)} EUR/MWh is refused.")
    return " ".join(sentences) or "No limit is set."


def refusals(limits: OwnLimits, bid: Values, product: Product) -> Iterator[str]:
    """Why the party's own limits refuse a bid."""
    most = max(bid[0])
    if limits.highest_mw is not None and most > limits.highest_mw:
        yield f"{most} MW are above your own limit of {limits.highest_mw} MW for one bid."
    if text := _above(limits.refuse_price, bid, product):
        yield f"{text}, which is your own limit."


def warning(limits: OwnLimits, bid: Values, product: Product) -> str | None:
    """What to tell a party whose bid is above its price that warns."""
    text = _above(limits.warn_price, bid, product)
    return text and f"Warning: {text}, where you asked to be warned."


def _above(limit: Decimal | None, bid: Values, product: Product) -> str | None:
    """A price for each MW counts by its hours: 7,200 EUR/MW for April are 10 EUR/MWh."""
    if limit is None:
        return None
    rates = [rate for mw, rate in zip(bid[0], product.rates(bid[1]), strict=True) if mw]
    highest = max(rates, default=Fraction(0))
    if highest <= Fraction(limit):
        return None
    return f"{euro(to_cents(highest))} EUR/MWh are above {euro(limit)}"
