"""The audit of the rights ledger against the auctions' results."""

from collections.abc import Iterator

from sqlalchemy import Connection

from gateway.engine.audit import missing_files
from gateway.market.profile import Profile
from gateway.office.auctions import results
from gateway.office.common.step import product_of
from gateway.store import rights
from gateway.store.auctions import AUCTIONS, BIDS, Stage
from gateway.store.rights import MOVEMENTS, RIGHTS


def check_rulebooks(db: Connection) -> Iterator[str]:
    """The text of the rulebook under which each auction ran is stored."""
    return missing_files(db, AUCTIONS.c.rulebook)


def check_rights(db: Connection) -> Iterator[str]:
    """In every hour, what an auction allocated is held, resold, curtailed or lapsed."""
    for auction in AUCTIONS.all(db):
        span, found = auction.period.interval, []
        for right in RIGHTS.all(db, auction=auction.id):
            accounts = rights.balances(MOVEMENTS.all(db, cai=right.cai), span)
            for account, mw in accounts.items():
                if account != rights.AUCTIONED:
                    found.append(mw)
                    if mw != mw.positive():
                        yield f"The account {account} of {right.cai} is negative."
        bids, product = BIDS.all(db, auction=auction.id), product_of(db, auction)
        awarded, expected = Profile(), Profile()
        if auction.prices and auction.stage != Stage.CANCELLED:
            holdings = results.holdings(auction, product, bids).values()
            awarded = Profile.total(won for won, _ in holdings) - product.profile(auction.allocated)
            expected = Profile.total(held for _, held in holdings)
        if awarded or Profile.total(found) != expected:
            yield f"The rights of {auction.id} do not add up to what it allocated."
