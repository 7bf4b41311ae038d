"""A guarantee that must cover all of a party's debts from auctions (fr-de 2.02 and 2.04 c)."""

from decimal import Decimal

from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.rulebook import Direction, Rulebook
from gateway.office.accounts import positions
from gateway.office.auctions import cover
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.store import alerts
from gateway.store.alerts import ALERTS
from gateway.store.parties import PARTIES, Party

_TOPIC = "uncovered"


def _article(rules: Rulebook, direction: Direction) -> str | None:
    """The article under which debts above the guarantee can bar a party, if there is one."""
    for terms in rules.payment.terms:
        applies = terms.direction in (None, str(direction))
        if applies and terms.default and terms.default.bar_only_if_uncovered:
            return rules.cite(terms.default.article)
    return None


def balance(step: Step, party: Party, book: str) -> Decimal:
    """The collateral with a TSO, less all the debts that it must cover.

    With a guarantee of 1,000 EUR and debts of 61,891.90 EUR, it is -60,891.90 EUR.
    """
    unused = cover.unused(step, party, book)
    for rules in step.rulebooks.values():
        for direction in rules.directions:
            # Where bids need cover too, `unused` has taken the debts off already.
            if _article(rules, direction) and not rules.cover:
                unused -= _debts(step, party, book, direction)
    return unused


def _debts(step: Step, party: Party, book: str, direction: Direction) -> Decimal:
    return positions.debts(step, party.eic, lambda e: (e.book, e.direction) == (book, direction))


def shortfall(step: Step, party: Party, book: str) -> Decimal:
    """By how much the debts exceed the collateral. `--admitted` alone vouches for any amount."""
    if positions.is_vouched_for(step, party, book):
        return ZERO
    return max(-balance(step, party, book), ZERO)


def check_winner(step: Step, eic: str, rules: Rulebook, direction: Direction) -> None:
    """Tell the winner and the operator if an award has taken its debts above its guarantee."""
    article = _article(rules, direction)
    if article is None:
        return
    collector = rules.collector(direction)
    missing = shortfall(step, PARTIES.one(step.db, eic=eic), collector.tso)
    if missing:
        text = (
            f"The debts of {eic} to {collector.tso_name} exceed its guarantee by {euro(missing)} "
            f"EUR. Unless it pays or raises the guarantee, it may be suspended ({article})."
        )
        notify(step, eic, "guarantee", collector.tso, text)
        step.alert(f"{_TOPIC} {eic} {collector.tso}", text)


def resolve_alerts(step: Step) -> None:
    """Close the alert about each party that has paid or raised its guarantee."""
    for alert in ALERTS.all(step.db, open=True):
        if alert.topic.startswith(f"{_TOPIC} "):
            _, eic, book = alert.topic.split()
            if not shortfall(step, PARTIES.one(step.db, eic=eic), book):
                alerts.resolve(step.db, alert.topic)
