"""Working with one office over its API."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from functools import cached_property
from hashlib import sha256
from http import HTTPStatus
from os import PathLike
from pathlib import Path
from urllib.parse import quote

from gateway.api_values import Account, Auction, ConfirmedSeries, Invoice, Right
from gateway.client import drafts, known, revisions
from gateway.client.drafts import Bid, Nomination, Trade
from gateway.client.errors import InvalidInput, NoAnswer, Refused
from gateway.client.reading import Document, message_in, read
from gateway.client.receipts import Listed, Receipt
from gateway.client.writer import Writer
from gateway.documents import conversion, messages
from gateway.documents.messages import Kind
from gateway.pauses import pause

_LONGEST_WAIT = 30  # seconds that one request waits for a document
_NOT_READ = "The office has not read file {} yet. It is stored as message {}, and counts from {}."


class Client:
    """Your party's access to the office at `url`, with an API token from the portal.

    A call that gets no answer is repeated for `timeout` seconds, and then raises `NoAnswer`. Any
    call is safe to repeat, also from a new process: the client keeps no state of its own.
    Documents are written in the party's registered dialect, unless `dialect` names another.
    """

    def __init__(
        self,
        url: str,
        token: str,
        *,
        dialect: str | None = None,
        timeout: float = 60,
        allow_http: bool = False,
    ) -> None:
        from gateway.client.connection import Connection  # it loads TLS, which takes a moment

        self._api = Connection(url, token, timeout, allow_http=allow_http)
        self._dialect = dialect

    def account(self) -> Account:
        """Your party, the office's EIC, and the time on its clock."""
        return self._api.request("account").parsed(Account)

    def auctions(self) -> list[Auction]:
        """The auctions in which you can bid now, the next gate first."""
        return self._api.request("auctions").parsed(list[Auction])

    def auction(self, id: str) -> Auction:
        """One auction, open or not."""
        return self._api.request(f"auctions/{quote(id, safe='')}").parsed(Auction)

    def rights(self, day: date | str | None = None) -> list[Right]:
        """Your rights from today on. With a day, those that you nominate on it, others' too."""
        return self._api.request("rights", {"day": day}).parsed(list[Right])

    def schedules(self, day: date | str) -> list[ConfirmedSeries]:
        """Your series for a day, each as sent and as confirmed."""
        return self._api.request("schedules", {"day": day}).parsed(list[ConfirmedSeries])

    def invoices(self) -> list[Invoice]:
        """Your invoices and credit notes, with what is open on each."""
        return self._api.request("invoices").parsed(list[Invoice])

    def result(self, auction: Auction | str) -> Document | None:
        """Your latest result in an auction. None before its gate, or if you did not bid."""
        name = auction if isinstance(auction, str) else auction.id
        results = self._api.request(f"auctions/{quote(name, safe='')}/results")
        listed = results.parsed(list[Listed])
        return self.document(listed[-1]) if listed else None

    def documents(self, after: int = 0, *, wait: float = 0) -> Iterator[Document]:
        """The documents for you with a number above `after`, the oldest first.

        If there is none yet, it waits up to `wait` seconds for the next.
        """
        limit = time.monotonic() + wait
        while True:
            left = min(max(limit - time.monotonic(), 0), _LONGEST_WAIT)
            query = {"after": after, "wait": f"{left:.1f}"}
            listed = self._api.request("documents", query).parsed(list[Listed])
            for each in listed:
                yield self.document(each)
                after, limit = each.number, 0
            if not listed and time.monotonic() >= limit:
                return

    def document(self, listed: Listed) -> Document:
        """One document of the office, such as one of a receipt's `replies`."""
        content = self._api.request(f"documents/{listed.number}").body
        if sha256(content).hexdigest() != listed.sha256:
            raise NoAnswer(f"Document {listed.number} was damaged on its way. Fetch it again.")
        return replace(read(content), number=listed.number, name=listed.name)

    def bid(self, auction: Auction | str, bids: Iterable[Bid], *, id: str | None = None) -> Receipt:
        """Make these your bids in an auction, in place of your earlier ones. None withdraws them.

        Bids in documents with another `id`, such as those from the portal, stay and add up.
        """
        terms = self.auction(auction) if isinstance(auction, str) else auction
        draft = drafts.bids(self._writer.sender, self._writer.office, terms, bids)
        return self._send_revised(replace(draft, id=id or draft.id))

    def nominate(
        self, day: date | str, nominations: Iterable[Nomination], *, to: str | None = None
    ) -> Receipt:
        """Nominate for both sides of the border, or `to` one TSO. Your other series stay."""
        rights = self.rights(known.period_of(day).first_day)
        completed = [self._completed(each, rights, day) for each in nominations]
        draft = drafts.schedule(self._writer.sender, to or self._writer.office, day, completed)
        return self._send_revised(draft, keep_other_series=True)

    def transfer(self, trade: Trade, *, to: str, id: str | None = None) -> Receipt:
        """Give notice of a transfer. To make the same transfer a second time, give it an `id`."""
        return self.send(self._writer.transfer(self._of_own_right(trade), to=to, id=id))

    def resell(self, trade: Trade, *, auction: str | None = None, id: str | None = None) -> Receipt:
        """Resell into an auction, or else into the daily ones. `id` is as for `transfer`."""
        return self.send(self._writer.resale(self._of_own_right(trade), auction=auction, id=id))

    def answer(self, notice: Document, *, confirm: bool) -> Receipt:
        """Confirm or decline the transfer in a notice to you, a document of type A21."""
        return self.send(self._writer.answer(notice, confirm=confirm))

    def send(self, document: Document) -> Receipt:
        """Send a document as it is, and wait for its verdict."""
        return self._post(f"{document.kind}.xml", document.xml)[0]

    def send_file(
        self, path: str | PathLike[str], *, encoding: str | None = None, **given: str
    ) -> list[Receipt]:
        """Send an XML file, an archive or a sheet. There is a receipt for each document in it.

        A sheet of bids or a schedule becomes the revision that follows the one in force. `given`
        states what it leaves out, such as `auction="AT-CH-M-BASE-------270301-01"`.
        """
        name, content = Path(path).name, Path(path).read_bytes()
        if not conversion.is_sheet(content):
            if given:
                raise InvalidInput(
                    f"{name} is no sheet, so its {', '.join(given)} cannot be given."
                )
            return self._post(name, content)
        from gateway.client import sheets  # it loads the rulebooks, which takes a moment

        draft = sheets.draft(name, content, given, encoding, self.account(), self.auction)
        if "revision" in given:
            return self._post(name, revisions.to_xml(draft, self._writer.dialect))
        return [self._send_revised(draft)]

    @cached_property
    def _writer(self) -> Writer:
        account = self.account()
        return Writer(account.party, account.office, self._dialect or account.dialect)

    def _post(self, name: str, content: bytes) -> list[Receipt]:
        """The receipt for a file, or for each file of an archive, once all have their verdicts."""
        limit = time.monotonic() + self._api.timeout
        receipts = self._api.request("documents", {"name": name}, content).parsed(list[Receipt])
        for place, receipt in enumerate(receipts):
            while receipts[place].verdict == "pending":
                if time.monotonic() > limit:
                    raise NoAnswer(_NOT_READ.format(name, receipt.message, receipt.received))
                pause(0.5)
                receipts[place] = self._api.request(f"messages/{receipt.message}").parsed(Receipt)
        return receipts

    def _send_revised(
        self, draft: messages.Document, *, keep_other_series: bool = False
    ) -> Receipt:
        """Send a draft as the revision that follows the one in force."""
        in_force = self._series_in_force(draft) if draft.kind is Kind.SCHEDULE else []
        name = in_force[0].document if in_force else draft.id
        query = {"kind": draft.kind.value, "document": name, "receiver": draft.receiver}
        dialect = self._writer.dialect
        try:
            answer = self._api.request("accepted", query)
        except Refused as refusal:
            if refusal.status != HTTPStatus.NOT_FOUND:
                raise
        else:
            previous = message_in(answer.body)
            if keep_other_series:
                names = {each.series for each in in_force}
                earlier = [each for each in previous.series if each.id in names]
                draft = revisions.with_earlier_series(draft, earlier)
            # A repetition would only get the old verdict on the series that were rejected.
            anew = answer.headers["Verdict"] != "accepted"
            draft = revisions.following(draft, previous, dialect, anew=anew)
        return self._post(f"{draft.kind}.xml", revisions.to_xml(draft, dialect))[0]

    def _series_in_force(self, schedule: messages.Document) -> list[ConfirmedSeries]:
        """The series of the schedule that this one revises, whichever tool has sent that."""
        assert schedule.interval is not None
        is_netted = not any(each.cai for each in schedule.series)
        by_document: dict[str, list[ConfirmedSeries]] = {}
        for each in self.schedules(schedule.interval.main_day):
            if each.receiver == schedule.receiver:
                by_document.setdefault(each.document, []).append(each)
        for series in by_document.values():
            if is_netted == (not any(each.cai for each in series)):
                return series
        return []

    def _completed(
        self, nomination: Nomination, rights: list[Right], day: date | str
    ) -> Nomination:
        """The nomination with the direction and the holder of its right."""
        if nomination.cai is None:
            return nomination
        found = [right for right in rights if right.cai == nomination.cai]
        fitting = [right for right in found if nomination.holder in (None, right.holder)]
        if not fitting:
            held = ", ".join(sorted({right.cai for right in rights})) or "none"
            raise InvalidInput(f"You have no right {nomination.cai} on {day}. You have {held}.")
        if len(fitting) > 1:
            holders = " and ".join(right.holder for right in fitting)
            raise InvalidInput(f"{holders} hold {nomination.cai}. Name one as the holder.")
        (right,) = fitting
        direction = nomination.direction or known.route_of(right)
        return replace(nomination, direction=direction, holder=right.holder)

    def _of_own_right(self, trade: Trade) -> Trade:
        """The trade with the direction and the horizon of its right."""
        for right in self.rights():
            if right.cai == trade.cai:
                areas = trade.direction or (right.out_area, right.in_area)
                return replace(trade, direction=areas, horizon=right.horizon)
        raise InvalidInput(f"You hold no right {trade.cai}.")
