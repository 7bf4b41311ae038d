"""A sheet as a document, with what it leaves out taken from the office's API."""

import warnings
from collections.abc import Callable, Mapping
from functools import cache

from gateway.api_values import Account, Auction
from gateway.client import known
from gateway.client.errors import InvalidInput
from gateway.documents.messages import Document
from gateway.documents.sheets import capacity, entries
from gateway.documents.sheets.known import Known
from gateway.errors import Refusal


class _KnownByApi(Known):
    """The sender and the receiver are the token's party and its office."""

    def __init__(self, account: Account, auction_named: Callable[[str], Auction]) -> None:
        super().__init__(known.shipped().rulebooks)
        self._parties = {"sender": account.party, "receiver": account.office}
        self._auction_named = cache(auction_named)

    def terms(self, auction: str) -> dict[str, str]:
        if not auction or auction.endswith("-DEFAULT"):
            return super().terms(auction) | self._parties
        found = self._auction_named(str(auction))
        source, sink = found.direction.split("-")
        self.areas.setdefault(source, [found.out_area])
        self.areas.setdefault(sink, [found.in_area])
        terms = {"direction": found.direction, "period": found.period}
        if found.price_unit:
            terms["price_unit"] = found.price_unit
        if found.minutes not in (None, 60):
            terms["resolution"] = f"PT{found.minutes}M"
        return terms | self._parties


def draft(
    name: str,
    content: bytes,
    given: Mapping[str, str],
    encoding: str | None,
    account: Account,
    auction_named: Callable[[str], Auction],
) -> Document:
    """The document that a sheet describes. Each part of it that is not read gets a warning."""
    try:
        sheet = entries.read(name, content, given, encoding)
        document = capacity.draft(sheet, _KnownByApi(account, auction_named), account.time)
    except Refusal as refusal:
        raise InvalidInput(str(refusal)) from None
    for part in sheet.unread:
        warnings.warn(f"{name}: {part} is not read.", stacklevel=3)
    return document
