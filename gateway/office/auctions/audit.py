"""The audit of the rights ledger against the auctions' results."""

from collections.abc import Iterator

from sqlalchemy import Connection

from gateway.engine.audit import missing_files
from gateway.market.profile import Profile
from gateway.office.auctions import results
from gateway.office.common.step import product_of
from gateway.store import rights
from gateway.store.auctions import AUCTIONS, BIDS, Auction, Stage
from gateway.store.rights import MOVEMENTS, RIGHTS


def check_rulebooks(db: Connection) -> Iterator[str]:
    """The text of the rulebook under which each auction ran is stored."""
    return missing_files(db, AUCTIONS.c.rulebook)


def check_rights(db: Connection) -> Iterator[str]:
    """In every hour, what an auction allocated is held, resold, curtailed or lapsed."""
    for auction in AUCTIONS.all(db):
        in_ledger = []
        for right in RIGHTS.all(db, auction=auction.id):
            movements = MOVEMENTS.all(db, cai=right.cai)
            for account, mw in rights.balances(movements, auction.period.interval).items():
                if account == rights.AUCTIONED:
                    continue
                in_ledger.append(mw)
                if mw != mw.positive():
                    yield f"The account {account} of {right.cai} is negative."
        if not _matches_result(db, auction, Profile.total(in_ledger)):
            yield f"The rights of {auction.id} do not add up to what it allocated."


def _matches_result(db: Connection, auction: Auction, in_ledger: Profile) -> bool:
    """Whether the bids' awards add up to the result, and the ledger holds what they left."""
    if not auction.prices or auction.stage == Stage.CANCELLED:
        return not in_ledger
    product = product_of(db, auction)
    holdings = results.holdings(auction, product, BIDS.all(db, auction=auction.id)).values()
    all_won = Profile.total(won for won, _ in holdings)
    all_held = Profile.total(held for _, held in holdings)
    return all_won == product.profile(auction.allocated) and in_ledger == all_held
