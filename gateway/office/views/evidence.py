"""The evidence on one auction, as files for the other side of a dispute."""

import json
from collections.abc import Iterator

from sqlalchemy import Connection

from gateway.documents.sheets import export
from gateway.errors import Refusal
from gateway.market.auction import Result
from gateway.market.bids import Form
from gateway.market.explanation import explain
from gateway.market.product import Product
from gateway.office.auctions import results, sealing
from gateway.office.common.step import product_of
from gateway.office.views import auctions, heads
from gateway.office.views.evidence_case import Case
from gateway.office.views.lookup import known_party
from gateway.store import blobs, journal, parties
from gateway.store.auctions import PlacedBid
from gateway.store.invoices import INVOICES
from gateway.store.messages import MESSAGES, Message
from gateway.store.outbox import Outgoing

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
head.txt         the office's signature on the entry of the gate, once it is made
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


def gather(db: Connection, name: str, party: str | None) -> Files:
    """Each file of the evidence with its name. The last one lists the digests of the others."""
    auction = auctions.known_auction(db, name)
    if sealing.is_sealed(db, auction):
        raise Refusal(f"{name} is {auction.stage}, and its bids are still sealed.")
    sums = []
    for file, content in _files(Case(db, auction, party and known_party(db, party).eic)):
        sums.append(f"{blobs.digest(content)}  {file}\n")
        yield file, content
    yield "SHA256SUMS", "".join(sums).encode()


def _files(case: Case) -> Files:
    yield "README.txt", _readme(case)
    yield "auction.json", _terms_and_result(case)
    yield "rulebook.toml", blobs.get(case.db, case.auction.rulebook)
    if case.auction.prices:
        product = product_of(case.db, case.auction)
        bids, result = results.stored(case.db, case.auction, product)
        names = _bidder_names(case, bids)
        yield "bids.csv", _bids(case, bids, names)
        yield "merit-order.csv", _merit_order(case, product, bids, result, names)
    messages = case.messages()
    sent = case.sent(messages)
    yield from _received(case, messages)
    yield from _sent(case.db, sent)
    lines = [f"{json.dumps(entry)}\n" for entry in case.entries(messages, sent)]
    yield "journal.jsonl", "".join(lines).encode()
    if signed := heads.at_gate(case.db, case.auction.id):
        yield "head.txt", signed.encode()


def _readme(case: Case) -> bytes:
    seq, head = journal.head(case.db)
    scope = f", for {case.party}. The other bidders are numbered." if case.party else ""
    terms = vars(case.auction) | {"offered": ",".join(map(str, case.auction.offered))}
    return _ABOUT.format(**terms, scope=scope, seq=seq, head=head).encode()


def _terms_and_result(case: Case) -> bytes:
    summary = auctions.auction(case.db, case.auction.id)
    for key in ("bids", "contests"):
        summary[key] = [each for each in summary[key] if case.shows(each["party"])]
    invoices = INVOICES.all(case.db, auction=case.auction.id)
    summary["invoices"] = [invoice.id for invoice in invoices if case.shows(invoice.party)]
    return json.dumps(summary, indent=2, default=str).encode()


def _bidder_names(case: Case, bids: list[PlacedBid]) -> dict[str, str]:
    """What each bidder is called: its EIC, or "bidder 2" if it is the second and not shown."""
    bidders = dict.fromkeys(bid.party for bid in bids)
    return {eic: eic if case.shows(eic) else f"bidder {n}" for n, eic in enumerate(bidders, 1)}


def _bids(case: Case, bids: list[PlacedBid], names: dict[str, str]) -> bytes:
    """The bids as the sheet that `gateway clear` reads."""
    groups = parties.groups(case.db)
    rows = []
    for number, bid in enumerate(bids, 1):
        group = names[min(groups[bid.party] & names.keys())]
        whole = "yes" if bid.form == Form.ALL_OR_NOTHING else "no"
        block = number if bid.form == Form.BLOCK else None
        received = bid.placed_at.isoformat() if case.shows(bid.party) else None
        for hour, (mw, price) in enumerate(zip(bid.mw, bid.prices, strict=True), 1):
            if mw:
                rows.append([names[bid.party], hour, mw, price, group, whole, block, received])
    columns = ("participant", "hour", "mw", "price", "group", "all_or_nothing", "block", "received")
    return export.to_csv(columns, rows)


def _merit_order(
    case: Case, product: Product, bids: list[PlacedBid], result: Result, names: dict[str, str]
) -> bytes:
    rows = []
    for line in explain(product, result):
        eic = bids[line.bid].party
        why = (line.text, line.article) if case.shows(eic) else ("", "")
        rows.append([line.slot + 1, line.rank, names[eic], line.mw, line.price, line.awarded, *why])
    columns = ("hour", "rank", "participant", "mw", "price", "awarded", "reason", "article")
    return export.to_csv(columns, rows)


def _received(case: Case, messages: list[Message]) -> Files:
    """The files that came in, and their list. A sealed one is only listed, without its faults."""
    rows = []
    for message in messages:
        faults = ""
        if not sealing.sealed_by(case.db, message):
            faults = " ".join(f"{finding.code} {finding}" for finding in message.findings)
            yield f"received/{message.id}.xml", blobs.get(case.db, message.sha)
        if message.envelope and _shows_envelope(case, message.envelope, messages):
            yield f"received/{message.id}.envelope", blobs.get(case.db, message.envelope)
        receipt = (
            message.received_at.isoformat(),
            message.channel,
            message.party or message.origin,
        )
        rows.append([message.id, *receipt, message.name, message.verdict, faults, message.sha])
    columns = ["message", "received", "channel", "sender", "file", "verdict", "faults", "sha256"]
    yield "messages.csv", export.to_csv(columns, rows)


def _shows_envelope(case: Case, envelope: str, messages: list[Message]) -> bool:
    """Whether a mail or an archive holds nothing that is sealed, or that the party may not see."""
    for packed in MESSAGES.all(case.db, envelope=envelope):
        if sealing.sealed_by(case.db, packed) or (case.party and packed not in messages):
            return False
    return True


def _sent(db: Connection, sent: list[Outgoing]) -> Files:
    """The documents that went out, and their list. A reply to a sealed message is only listed."""
    rows = []
    for each in sent:
        delivered = each.delivered_at and each.delivered_at.isoformat()
        rows.append([each.party, each.name, each.message, delivered, each.route, each.sha])
        if not (each.message and sealing.sealed_by(db, MESSAGES.one(db, id=each.message))):
            yield f"sent/{each.name}", blobs.get(db, each.sha)
    yield "sent.csv", export.to_csv(["to", "file", "message", "delivered", "route", "sha256"], rows)
