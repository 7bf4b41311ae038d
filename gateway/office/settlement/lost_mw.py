"""The MW that a default has taken, and which of them can go back to their buyer."""

from dataclasses import dataclass, replace

from gateway.market.profile import Profile
from gateway.market.time import Interval
from gateway.office.auctions import bid_notices, offers, specification
from gateway.office.common.step import Step
from gateway.office.rights import usable
from gateway.store import rights
from gateway.store.auctions import AUCTIONS, PENDING, Auction, Stage
from gateway.store.forfeits import FORFEITS, REOFFERS, Forfeit, Reoffer
from gateway.store.invoices import Invoice
from gateway.store.rights import FORFEITED, MOVEMENTS, RIGHTS, Right
from gateway.store.trades import RESALES, State

# The cause of the movement by which forfeited MW go back
RETURNED = "default undone"


@dataclass(frozen=True)
class Loss:
    """What one default has taken of a right: the MW that come `back`, and those that are `gone`."""

    right: Right
    back: Profile
    gone: Profile


def release(step: Step, invoice: Invoice) -> list[Loss]:
    """End the forfeits of an invoice's default, and take their MW out of auctions still to clear.

    The MW stay in the account of forfeited MW until `hand_back` moves them.
    """
    losses: dict[str, Loss] = {}
    for forfeit in _forfeits_of(step, invoice):
        right = RIGHTS.one(step.db, cai=forfeit.cai)
        sold = Profile.total(
            _keep_what_is_sold(step, each) for each in REOFFERS.all(step.db, forfeit=forfeit.id)
        )
        still_open = Interval(usable.first_open_hour(step, right), right.end)
        back = (forfeit.mw - sold).positive().within(still_open)
        gone = forfeit.mw - back
        if gone:
            FORFEITS.change(
                step.db, forfeit, mw=gone, charged=Profile(), liable=False, to_monthly=False
            )
        else:
            FORFEITS.remove(step.db, forfeit)
        earlier = losses.get(right.cai, Loss(right, Profile(), Profile()))
        losses[right.cai] = Loss(right, earlier.back + back, earlier.gone + gone)
    return list(losses.values())


def hand_back(step: Step, loss: Loss) -> None:
    """Move MW back to their buyer. `workflows/default.py` follows them up as returned MW."""
    rights.move(step.db, step.seq, loss.right.cai, FORFEITED, loss.right.buyer, loss.back, RETURNED)


def _forfeits_of(step: Step, invoice: Invoice) -> list[Forfeit]:
    """The forfeits that stand because this invoice was unpaid. Each has a movement of its MW."""
    found: list[Forfeit] = []
    for name in dict.fromkeys((invoice.id, invoice.number)):
        for move in MOVEMENTS.all(step.db, cause=f"{name} unpaid", target=FORFEITED):
            if MOVEMENTS.first(step.db, MOVEMENTS.c.id > move.id, cai=move.cai, cause=RETURNED):
                continue
            own = FORFEITS.all(step.db, cai=move.cai)
            found += [each for each in own if each.mw == move.mw and each not in found][:1]
    return found


def _keep_what_is_sold(step: Step, reoffer: Reoffer) -> Profile:
    """Lower a reoffer to the MW that its auction has sold. Returns them."""
    auction = AUCTIONS.first(step.db, id=reoffer.auction)
    sold = Profile()
    if auction and auction.stage in PENDING and step.at < auction.closes:
        _take_off_offer(step, auction, reoffer.mw)
    elif auction and auction.stage in PENDING:  # its bids are final, and its result is held
        sold = reoffer.mw
    elif auction and auction.stage != Stage.CANCELLED:
        sold = _needed_for_awards(step, auction, reoffer)
    if sold:
        REOFFERS.change(step.db, reoffer, mw=sold)
    else:
        REOFFERS.remove(step.db, reoffer)
    return sold


def _take_off_offer(step: Step, auction: Auction, mw: Profile) -> None:
    returned = auction.returned - mw
    less = int(auction.returned.peak - returned.peak)
    smaller = replace(auction, returned=returned, offered=tuple(n - less for n in auction.offered))
    smaller = offers.store(step, auction, offers.current(step, smaller))
    if smaller.stage == Stage.OPEN:
        specification.announce(step, smaller)
        bid_notices.after_new_offer(step, smaller)


def _needed_for_awards(step: Step, auction: Auction, reoffer: Reoffer) -> Profile:
    """The forfeited MW without which a cleared auction could not have served its winners.

    The TSOs offered 30 MW, and 10 forfeited MW were added. If 34 were awarded, 4 are sold.
    """
    others = [each.mw for each in REOFFERS.all(step.db, auction=auction.id) if each != reoffer]
    resold = [each.mw for each in RESALES.all(step.db, auction=auction.id, state=State.DONE)]
    of_tsos = auction.offered[0] - int(auction.returned.peak)
    needed = auction.allocated[0] - of_tsos - int(Profile.total(others + resold).peak)
    return reoffer.mw.capped(step.product_of(auction).profile([max(needed, 0)]))
