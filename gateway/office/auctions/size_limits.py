"""How many bids the office takes from one party in one auction, under every rulebook."""

from collections import Counter

from gateway.engine.submission import Submission
from gateway.market.findings import Code, Finding
from gateway.office.common.step import Step
from gateway.store.auctions import AUCTIONS, BIDS
from gateway.store.standing_orders import default_documents


def too_many_bids(step: Step, submission: Submission) -> Finding | None:
    """The fault of a document that would give its party too many bids. Invalid ones count too.

    A revision that adds none always passes, so bids can be changed after the limit was lowered.
    """
    limits = step.settings.limits
    if limits is None:
        return None
    for name, count in Counter(each.series.auction for each in submission.series).items():
        auction = AUCTIONS.first(step.db, id=name or "")
        if auction is None:
            continue
        standing = BIDS.all(step.db, auction=auction.id, party=submission.party.eic)
        replaced = {submission.document.id, *default_documents(step.db, submission.party.eic)}
        total = count + sum(bid.document not in replaced for bid in standing)
        if total > max(limits.bids_per_auction, len(standing)):
            text = (
                f"That makes {total:,} bids in {name}, and the office's limit for one party is "
                f"{limits.bids_per_auction:,}. Join bids of the same price, or withdraw some."
            )
            return Finding(Code.LOCAL_RULE, text)
    return None


def too_many_default_bids(step: Step, submission: Submission) -> Finding | None:
    """The fault of a default bid that would put too many bids into each of its auctions."""
    limits = step.settings.limits
    for name, count in Counter(each.series.auction for each in submission.series).items():
        if limits and count > limits.bids_per_auction:
            text = (
                f"That makes {count:,} bids in {name}, and the office's limit for one party is "
                f"{limits.bids_per_auction:,}. Join bids of the same price."
            )
            return Finding(Code.LOCAL_RULE, text)
    return None
