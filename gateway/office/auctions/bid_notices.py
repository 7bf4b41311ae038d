"""Telling a party when its acknowledged bids stop counting in full, and when they count again."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import select

from gateway.engine.submission import Resend, Submission
from gateway.market.auction import Cut, screen
from gateway.market.product import Product
from gateway.market.time import show
from gateway.office.auctions import cover, eligibility
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.store.auctions import BIDS, TIME_ORDER, Auction, PlacedBid, Stage
from gateway.store.parties import PARTIES


@dataclass(frozen=True)
class _Outlook:
    """What would become of a bid if the gate were now. `counted` is empty if all of it counts."""

    bid: PlacedBid
    cut: Cut | None = None
    counted: tuple[int, ...] = ()
    why: str = ""

    @property
    def is_news(self) -> bool:
        return (self.cut, self.counted) != (self.bid.cut, self.bid.counted)


def review(step: Step, auction: Auction) -> None:
    """Check an open auction's bids again, and tell each party for which something has changed."""
    if _is_plainly_in_order(step, auction):
        return
    bids = BIDS.all(step.db, auction=auction.id, order=TIME_ORDER)
    for party, own in _by_party(step, auction, bids).items():
        if _store(step, own):
            _tell(step, auction, party, own)


def _is_plainly_in_order(step: Step, auction: Auction) -> bool:
    """A quick look that reads no bid: their values need no cover, and all count and still may."""
    product = step.product_of(auction)
    if product.cover and product.cover.check:
        return False
    bidders = select(BIDS.c.party, BIDS.c.cut).filter_by(auction=auction.id).distinct()
    for eic, cut in step.db.execute(bidders).all():
        if cut or eligibility.barrier(step, PARTIES.one(step.db, eic=eic), product):
            return False
    return True


def after_new_offer(step: Step, auction: Auction) -> None:
    """Where bids are limited to a share of the offer, tell every bidder how its bids stand now.

    All are told, because the operator sees who gets a notice, and must not learn whose are large.
    """
    if not step.product_of(auction).size_limits:
        return
    bids = BIDS.all(step.db, auction=auction.id, order=TIME_ORDER)
    for party, own in _by_party(step, auction, bids).items():
        _store(step, own)
        _tell(step, auction, party, own, "The offer has changed, and with it the limit on bids. ")


def mark_as_warned(step: Step, auction: Auction, party: str) -> None:
    """The party's acknowledgement has said how its bids stand, so no notice need repeat that."""
    bids = BIDS.all(step.db, auction=auction.id, party=party, order=TIME_ORDER)
    for own in _by_party(step, auction, bids).values():
        _store(step, own)


def on_resend(step: Step, submission: Submission) -> Resend:
    """The answer to a resent document names those of its bids that no longer count in full."""
    fates = []
    for bid in BIDS.all(step.db, party=submission.party.eic, document=submission.document.id):
        if bid.cut and step.auction(bid.auction).stage == Stage.OPEN:
            fates.append(_fate(_Outlook(bid, Cut(bid.cut), bid.counted)))
    return Resend(f"As things stand, {'; '.join(fates)}." if fates else "")


def _by_party(step: Step, auction: Auction, bids: Sequence[PlacedBid]) -> dict[str, list[_Outlook]]:
    product = step.product_of(auction)
    struck_out = eligibility.struck_out(step, auction, bids)
    credit = cover.credit_limits(step, auction, {bid.party for bid in bids})
    causes = {number: cut for number, (cut, _) in struck_out.items()}
    counted, cuts = screen([bid.terms() for bid in bids], product, auction.offered, credit, causes)
    found = defaultdict(list)
    for number, bid in enumerate(bids):
        outlook = _Outlook(bid)
        if number in cuts:
            why = struck_out[number][1] if number in struck_out else _why(product, cuts[number])
            outlook = _Outlook(bid, cuts[number], counted[number], why)
        found[bid.party].append(outlook)
    return found


def _why(product: Product, cut: Cut) -> str:
    if cut is Cut.CREDIT_LIMIT and product.cover:
        article = product.rules.cite(product.cover.article)
        return f"Your bids could cost more than your credit limit ({article})."
    article = product.rules.cite(product.size_limits[0].article)
    return f"Bids are limited to a share of the offer, which has fallen ({article})."


def _store(step: Step, outlooks: Sequence[_Outlook]) -> bool:
    """Returns whether anything has changed since the party was last told."""
    news = [each for each in outlooks if each.is_news]
    for each in news:
        BIDS.change(step.db, each.bid, cut=each.cut, counted=each.counted)
    return bool(news)


def _tell(
    step: Step, auction: Auction, party: str, own: Sequence[_Outlook], opening: str = ""
) -> None:
    affected = [each for each in own if each.cut]
    if not affected:
        text = f"{opening}All your bids in {auction.id} count in full."
        notify(step, party, "bids-count", auction.id, text, sealed_by=auction.id)
        return
    fates = "; ".join(_fate(each) for each in affected)
    reasons = " ".join(dict.fromkeys(each.why for each in affected))
    text = f"{opening}In {auction.id}, {fates}. {reasons}"
    if step.at < auction.closes:
        text += f" What holds at the gate, {show(auction.closes)}, decides."
    notify(step, party, "bids-at-risk", auction.id, text, sealed_by=auction.id)


def _fate(outlook: _Outlook) -> str:
    bid = outlook.bid
    name = f"bid {bid.series} of {bid.document}"
    if not any(outlook.counted):
        return f"{name} does not count"
    if len(bid.mw) == 1:
        return f"{name} counts with {outlook.counted[0]} of its {bid.mw[0]} MW"
    return f"{name} counts with {sum(outlook.counted)} of its {sum(bid.mw)} MWh"
