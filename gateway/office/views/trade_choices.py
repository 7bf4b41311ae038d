"""What a holder can choose from when it transfers or resells a right."""

from gateway.market.profile import Profile
from gateway.market.time import DAY, Interval
from gateway.office.auctions import specification
from gateway.office.common.step import Step
from gateway.office.parties.standing import admitted
from gateway.office.rights import usable
from gateway.office.secondary import resale_document
from gateway.office.views import auction_lists, parties, portfolio
from gateway.store.auctions import Auction
from gateway.store.rights import Right


def long_term_rights(step: Step, holder: str) -> list[Right]:
    """The long-term rights of which a party has, or has had, MW for a time that is not over."""
    found = portfolio.rights_of(step.db, holder, Interval(step.at, step.at + 4000 * DAY))
    return [right for right in found if right.horizon.long_term]


def free(step: Step, right: Right, holder: str, span: Interval) -> Profile:
    """The MW of a right that its holder may trade."""
    return usable.allowance(step, right, holder, span, usable.Use.TRADE).mw


def beneficiaries(step: Step, holder: str, rights: list[Right]) -> dict[str, str]:
    """The other parties that are admitted on the border of any of these rights, by name."""
    names, borders = parties.names(step.db), {right.direction.border for right in rights}
    found = {eic for border in borders for eic in admitted(step.db, border)} - {holder}
    return {eic: names[eic] for eic in sorted(found, key=lambda eic: (names[eic].casefold(), eic))}


def auctions_for(step: Step, right: Right) -> list[Auction]:
    """The long-term auctions into which this right can still be resold."""
    found = []
    for auction in auction_lists.taking_resales(step):
        rules = step.rules_for(right.direction, auction.period.first_day)
        due = specification.resale_due(auction, rules)
        if due and step.at < due and resale_document.takes_back(step, auction, right):
            found.append(auction)
    return found
