"""The deadlines of an auction."""

from enum import StrEnum


class AuctionEvent(StrEnum):
    """What falls due for an auction. The subject is its id."""

    INDICATIVE_OFFER = "indicative-offer"
    AUCTION_OPENS = "auction-opens"
    # Only where default bids wait for the auction. It follows the opening at once.
    DEFAULT_BIDS = "default-bids"
    # Only where the results are held. Otherwise the auction clears at its gate.
    BIDDING_CLOSES = "bidding-closes"
    AUCTION_CLEARS = "auction-clears"
