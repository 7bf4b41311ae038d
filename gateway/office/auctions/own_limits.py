"""The limits that a party sets on its own bids. They hold on every channel."""

from collections.abc import Iterable
from fractions import Fraction

from gateway.errors import Refusal
from gateway.market.findings import Code, Finding
from gateway.market.money import MAX_PRICE, euro, to_cents
from gateway.market.product import MAX_OFFER_MW, Product
from gateway.market.profile import decimals
from gateway.office.auctions.commands import SetOwnLimits
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.store.auctions import PlacedBid
from gateway.store.own_limits import OWN_LIMITS, OwnLimits
from gateway.store.parties import known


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
    return " ".join(sentences) or "You have set no limits of your own."


def check(
    step: Step, eic: str, bids: Iterable[tuple[PlacedBid, Product]]
) -> tuple[list[Finding], str | None]:
    """Why a party's limits refuse these bids, and a warning about the highest of their prices.

    The warning is for the acknowledgement's note. As a finding, the operator would see its code,
    and so learn something of a sealed price.
    """
    limits, refusals, highest = of(step, eic), [], Fraction(0)
    if limits == OwnLimits(eic):
        return [], None
    for bid, product in bids:
        texts, rate = [], _highest_rate(bid, product)
        if limits.highest_mw is not None and max(bid.mw) > limits.highest_mw:
            texts.append(f"{max(bid.mw)} MW are above your own limit of {limits.highest_mw} MW.")
        if limits.refuse_price is not None and rate > Fraction(limits.refuse_price):
            limit = euro(limits.refuse_price)
            texts.append(f"{euro(to_cents(rate))} EUR/MWh are above your own limit of {limit}.")
        refusals += [Finding(Code.LOCAL_RULE, text, series=bid.series) for text in texts]
        highest = max(highest, rate)
    if limits.warn_price is None or highest <= Fraction(limits.warn_price):
        return refusals, None
    bid_price, limit = euro(to_cents(highest)), euro(limits.warn_price)
    return refusals, f"Warning: you bid {bid_price} EUR/MWh, and asked to be warned above {limit}."


def _highest_rate(bid: PlacedBid, product: Product) -> Fraction:
    """A price for each MW counts by its hours: 7,200 EUR/MW for April are 10 EUR/MWh."""
    rates = zip(bid.mw, product.rates(bid.prices), strict=True)
    return max((rate for mw, rate in rates if mw), default=Fraction(0))
