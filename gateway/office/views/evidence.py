"""The evidence on one auction, as files for the other side of a dispute."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import Connection, Text, type_coerce

from gateway.documents.messages import Kind
from gateway.documents.sheets import export
from gateway.errors import Refusal
from gateway.market.bids import Form
from gateway.market.explanation import explain
from gateway.office.auctions import results, sealing
from gateway.office.common.step import product_of
from gateway.office.views import auctions as views
from gateway.office.views.lookup import find, known_party
from gateway.store import blobs, journal, parties
from gateway.store.auctions import AUCTIONS, Auction
from gateway.store.invoices import INVOICES
from gateway.store.journal import JOURNAL, Entry
from gateway.store.limits import CAPACITIES
from gateway.store.messages import ACCEPTED, MESSAGES, Message
from gateway.store.outbox import OUTBOX, Outgoing

_ABOUT = """\
Evidence on the auction {id}{scope}

auction.json     its terms and its result
rulebook.toml    the rules that applied
bids.csv         the bids at the gate, in time order
merit-order.csv  what each bid got, and why
messages.csv     each file that concerned it, with its time of receipt and its verdict
received/        those files, as they came; a mail or archive around one is its envelope
sent.csv, sent/  what the office sent, and when it was delivered
journal.jsonl    the journal's entries on all that
SHA256SUMS       check the files with `sha256sum -c SHA256SUMS`

A file that may hold a bid in an auction that is still open is listed by its digest alone.

An entry's hash is the SHA-256 of five lines without a final line break: the hash of the entry
before, its number, its time, its kind and its body. A body names the digest of each file that came
or went. At this export, the journal ended with entry {seq} and the hash
{head}.

To recompute the result, apart from credit limits at the gate and intraday requests:

gateway clear bids.csv --rulebook rulebook.toml --direction {direction} --period {period} \\
    --product {product} --offered {offered}
"""
Files = Iterator[tuple[str, bytes]]
_OF_AUCTIONS = (Kind.ALLOCATION, Kind.PUBLICATION, Kind.SPECIFICATION)


@dataclass(frozen=True)
class _Case:
    """With a `party`, all other parties are numbered, and their files are left out."""

    db: Connection
    auction: Auction
    party: str | None

    def shows(self, eic: str | None) -> bool:
        return self.party in (None, eic)

    def messages(self) -> list[Message]:
        naming = type_coerce(MESSAGES.c.sealed_by, Text).contains(
            json.dumps(self.auction.id), autoescape=True
        )
        found = [
            each for each in MESSAGES.all(self.db, naming) if self.auction.id in each.sealed_by
        ]
        span = self.auction.period.interval
        for offer in CAPACITIES.during(self.db, span, direction=self.auction.direction):
            if offer.auction == self.auction.id or (
                offer.auction is None and self.auction.automatic
            ):
                number = JOURNAL.one(self.db, seq=offer.step).facts["message"]
                found.append(MESSAGES.one(self.db, id=number))
        by_agents = {each.message for each in ACCEPTED.all(self.db, party=self.party or "")}
        shown = {each.id: each for each in found if self.shows(each.party) or each.id in by_agents}
        return [shown[number] for number in sorted(shown)]

    def sent(self, messages: list[Message]) -> list[Outgoing]:
        db, name = self.db, self.auction.id
        marks = (f">{name}<".encode(), f'"{name}"'.encode())
        of_day = OUTBOX.c.name.startswith(
            f"{self.auction.period.first_day:%Y%m%d}_AUC_", autoescape=True
        )
        candidates = OUTBOX.all(db, of_day, OUTBOX.c.kind.in_((*_OF_AUCTIONS, Kind.INVOICE)))
        found = [e for e in candidates if any(mark in blobs.get(db, e.sha) for mark in marks)]
        found += OUTBOX.all(db, sealed_by=name)
        shown = {each.id: each for each in found if self.shows(each.party)}
        shown |= {e.id: e for m in messages for e in OUTBOX.all(db, message=m.id, party=m.party)}
        return [shown[number] for number in sorted(shown)]

    def entries(self, messages: list[Message], sent: list[Outgoing]) -> Iterator[dict[str, object]]:
        """A command on paper bids states them, so another party's is left out."""
        numbers, steps = {each.id for each in messages}, {each.step for each in sent}
        previous, quoted = journal.GENESIS, json.dumps(self.auction.id)
        for entry in journal.entries(self.db):
            if self._concerns(entry, numbers, steps, quoted):
                fields = {"previous": previous, **vars(entry), "at": entry.at.isoformat()}
                # What a step sent names its receivers, which gives the other bidders away.
                foreign = any(not self.shows(to) for to, *_ in entry.facts.get("sent", ()))
                yield fields | ({"body": None} if foreign else {})
            previous = entry.hash

    def _concerns(self, entry: Entry, messages: set[int], steps: set[int], quoted: str) -> bool:
        if entry.kind == "arrival":
            return entry.facts["id"] in messages
        if entry.kind == "command" and quoted in entry.body:
            return self.shows(entry.facts["arguments"].get("party", self.party))
        return entry.seq in steps or (entry.kind == "deadline" and quoted in entry.body)


def _bids(case: _Case) -> Files:
    db, auction = case.db, case.auction
    product, groups = product_of(db, auction), parties.groups(db)
    bids, result = results.stored(db, auction, product)
    order = {eic: n for n, eic in enumerate(dict.fromkeys(bid.party for bid in bids), 1)}

    def name(eic: str) -> str:
        return eic if case.shows(eic) else f"bidder {order[eic]}"

    rows = [
        [
            name(bid.party),
            hour,
            mw,
            price,
            name(min(groups[bid.party] & order.keys())),
            "yes" if bid.form == Form.ALL_OR_NOTHING else "no",
            number if bid.form == Form.BLOCK else None,
            bid.placed_at.isoformat() if case.shows(bid.party) else None,
        ]
        for number, bid in enumerate(bids, 1)
        for hour, (mw, price) in enumerate(zip(bid.mw, bid.prices, strict=True), 1)
        if mw
    ]
    columns = ("participant", "hour", "mw", "price", "group", "all_or_nothing", "block", "received")
    yield "bids.csv", export.to_csv(columns, rows)
    rows = [
        [
            e.slot + 1,
            e.rank,
            name(eic),
            e.mw,
            e.price,
            e.awarded,
            *((e.text, e.article) if case.shows(eic) else ("", "")),
        ]
        for e in explain(product, result)
        for eic in [bids[e.bid].party]
    ]
    columns = ("hour", "rank", "participant", "mw", "price", "awarded", "reason", "article")
    yield "merit-order.csv", export.to_csv(columns, rows)


def _documents(case: _Case, messages: list[Message], sent: list[Outgoing]) -> Files:
    db, sealed = case.db, {m.id for m in messages if sealing.sealed_by(case.db, m)}
    rows: list[list[object]] = []
    for each in messages:
        faults = "" if each.id in sealed else " ".join(f"{f.code} {f}" for f in each.findings)
        rows.append(
            [
                each.id,
                each.received_at.isoformat(),
                each.channel,
                each.party or each.origin,
                each.name,
                each.verdict,
                faults,
                each.sha,
            ]
        )
        if each.id not in sealed:
            yield f"received/{each.id}.xml", blobs.get(db, each.sha)
        packed = MESSAGES.all(db, envelope=each.envelope) if each.envelope else []
        if each.envelope and not any(
            sealing.sealed_by(db, m) or (case.party and m not in messages) for m in packed
        ):
            yield f"received/{each.id}.envelope", blobs.get(db, each.envelope)
    columns = ["message", "received", "channel", "sender", "file", "verdict", "faults", "sha256"]
    yield "messages.csv", export.to_csv(columns, rows)
    rows = []
    for out in sent:
        rows.append(
            [
                out.party,
                out.name,
                out.message,
                out.delivered_at and out.delivered_at.isoformat(),
                out.route,
                out.sha,
            ]
        )
        if not (out.message and sealing.sealed_by(db, MESSAGES.one(db, id=out.message))):
            yield f"sent/{out.name}", blobs.get(db, out.sha)
    yield "sent.csv", export.to_csv(["to", "file", "message", "delivered", "route", "sha256"], rows)


def _files(case: _Case) -> Files:
    db, auction = case.db, case.auction
    seq, head = journal.head(db)
    scope = f", for {case.party}. The other bidders are numbered." if case.party else ""
    terms = vars(auction) | {"offered": ",".join(map(str, auction.offered))}
    yield "README.txt", _ABOUT.format(**terms, scope=scope, seq=seq, head=head).encode()
    summary = views.auction(db, auction.id)
    for key in ("bids", "contests"):
        summary[key] = [each for each in summary[key] if case.shows(each["party"])]
    summary["invoices"] = [
        e.id for e in INVOICES.all(db, auction=auction.id) if case.shows(e.party)
    ]
    yield "auction.json", json.dumps(summary, indent=2, default=str).encode()
    yield "rulebook.toml", blobs.get(db, auction.rulebook)
    if auction.prices:
        yield from _bids(case)
    messages = case.messages()
    sent = case.sent(messages)
    yield from _documents(case, messages, sent)
    yield (
        "journal.jsonl",
        "".join(f"{json.dumps(e)}\n" for e in case.entries(messages, sent)).encode(),
    )


def gather(db: Connection, name: str, party: str | None) -> Files:
    """Each file with its name, and last their digests."""
    auction = find(db, AUCTIONS, "auction", "auction list", id=name)
    if sealing.is_sealed(db, auction):
        raise Refusal(f"{name} is {auction.stage}, and its bids are still sealed.")
    sums = []
    for file, content in _files(_Case(db, auction, party and known_party(db, party).eic)):
        sums.append(f"{blobs.digest(content)}  {file}\n")
        yield file, content
    yield "SHA256SUMS", "".join(sums).encode()
