"""Building documents without an office, to send them by any channel."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

from gateway.api_values import Auction
from gateway.client import drafts, known, revisions
from gateway.client.drafts import Bid, Nomination, Trade
from gateway.client.reading import Document, message_in, read
from gateway.documents import messages


@dataclass(frozen=True)
class Writer:
    """Writes the documents of the party `sender` for the office with the EIC `office`.

    `dialect` is "cim", or one such as "ess-2.3" or "ecan-4.0". Each method returns a `Document`,
    whose `xml` is the file. To change a document, give the last accepted one as `previous`.
    """

    sender: str
    office: str
    dialect: str = "cim"

    def bids(
        self,
        auction: Auction | str,
        bids: Iterable[Bid],
        *,
        id: str | None = None,
        previous: Document | None = None,
    ) -> Document:
        """All your bids of one document. With no bids, it withdraws those of `previous`."""
        terms = known.auction_named(auction) if isinstance(auction, str) else auction
        draft = drafts.bids(self.sender, self.office, terms, bids)
        return self._written(replace(draft, id=id or draft.id), previous)

    def schedule(
        self,
        day: date | str,
        nominations: Iterable[Nomination],
        *,
        to: str | None = None,
        previous: Document | None = None,
    ) -> Document:
        """A day's schedule for the office, or `to` a TSO. Other series of `previous` stay."""
        draft = drafts.schedule(self.sender, to or self.office, day, nominations)
        if previous:
            draft = revisions.with_earlier_series(draft, message_in(previous.xml).series)
        return self._written(draft, previous)

    def transfer(self, trade: Trade, *, to: str, id: str | None = None) -> Document:
        """A notice that transfers MW to the party `to`."""
        return self._written(drafts.transfer(self.sender, self.office, trade, to, id))

    def resale(
        self, trade: Trade, *, auction: str | None = None, id: str | None = None
    ) -> Document:
        """A resale into an auction, or else into the daily auctions."""
        return self._written(drafts.resale(self.sender, self.office, trade, auction, id))

    def answer(self, notice: Document, *, confirm: bool) -> Document:
        """Your answer to the notice of a transfer to you."""
        draft = drafts.answer(self.sender, self.office, message_in(notice.xml), confirm=confirm)
        return self._written(draft)

    def _written(self, draft: messages.Document, previous: Document | None = None) -> Document:
        if previous:
            draft = revisions.following(draft, message_in(previous.xml), self.dialect, anew=False)
        return read(revisions.to_xml(draft, self.dialect))
