"""Whether a party's bids may count. Receipt, every later change and the gate all ask here."""

from collections.abc import Sequence

from gateway.market.auction import Cut
from gateway.market.findings import Code, Fault
from gateway.market.product import Product
from gateway.office.auctions import cover, specification
from gateway.office.common.step import Step
from gateway.office.parties import requirements
from gateway.office.parties.standing import not_admitted
from gateway.store.auctions import Auction, PlacedBid
from gateway.store.parties import PARTIES, Party


def barrier(step: Step, party: Party, product: Product) -> Fault | None:
    """Why the party may not bid for this product at all, if so (at-ch-2011 6.3)."""
    border = product.direction.border
    rules = step.rulebooks.get(border, product.rules)
    problem = not_admitted(step.db, party, border) or requirements.lacking(step, party, rules)
    if problem:
        return Code.NOT_ADMITTED, problem
    problem = cover.below_minimum(step, party, product)
    return (Code.CREDIT, problem) if problem else None


def struck_out(
    step: Step, auction: Auction, bids: Sequence[PlacedBid]
) -> dict[int, tuple[Cut, str]]:
    """The bids that would not count at all if the gate were now, by their place in `bids`.

    Each has its cause, and the words for its party.
    """
    product = step.product_of(auction)
    barriers = {}
    uncovered = {}
    for eic in sorted({bid.party for bid in bids}):
        party = PARTIES.one(step.db, eic=eic)
        barriers[eic] = barrier(step, party, product)
        uncovered[eic] = cover.no_longer_covered(step, party, auction)
    found = {}
    for number, bid in enumerate(bids):
        if fault := barriers[bid.party]:
            code, text = fault
            found[number] = Cut.NO_COVER if code is Code.CREDIT else Cut.NOT_ADMITTED, text
        elif shortfall := uncovered[bid.party].get((bid.document, bid.series)):
            found[number] = Cut.NO_COVER, shortfall
    return found


def at_clearing(step: Step, auction: Auction, bids: Sequence[PlacedBid]) -> dict[int, Cut]:
    """The bids that do not count. If the results were held, that was settled at the gate."""
    if specification.results_due(auction, step.rules_of(auction)) == auction.closes:
        return {number: cut for number, (cut, _) in struck_out(step, auction, bids).items()}
    settled = (Cut.NOT_ADMITTED, Cut.NO_COVER)
    return {number: Cut(bid.cut) for number, bid in enumerate(bids) if bid.cut in settled}
