"""Entering the office's outgoing documents into the record."""

import re
from datetime import date
from decimal import Decimal

from tests.simulation import documents, times
from tests.simulation.record import Auction, Invoice, Right

STANDINGS = ("admitted", "suspended", "excluded")
# A notice on any other topic may be the one that tells a party of a lost condition.
HARMLESS = (
    "admitted",
    "credits",
    "payment-reminder",
    "reminder",
    "resale",
    "guarantee",
    "journal-head",
    "auction-delayed",
    "default-bid-used",
    "default-nomination-set",
    "default-nomination-used",
)


def observe(record, news):
    """`news` are the documents of one instant."""
    answered = [each.party for each in news if each.tag == "ACK" and "_TPS_" in each.name]
    for document in news:
        if document.tag in READERS:
            READERS[document.tag](record, document)
        elif document.tag == "ANO":
            _anomaly(record, document, is_answer=document.party in answered)
        elif document.tag == "CNF" and document["type"] == "A07" and not answered:
            _lower_promises(record, document)


def _result(record, document):
    for series in document.series:
        mw, cai = documents.by_slot(series), series["marketAgreement.mRID"]
        if any(mw.values()):
            auction = record.auctions[series["auction.mRID"]]
            right = record.rights.setdefault(cai, Right(cai, document.party, auction))
            right.awarded.update(mw)
            right.earlier_orders = [order.name for order in record.orders if not order.revoked]


def _publication(record, document):
    name = document["mRID"]
    if document.party != record.rules.tsos[0] or "INTRADAY" in name:
        return
    for series in document.series:
        if series["businessType"] == "B05":
            unplanned = Auction(
                name, documents.direction_of(series), str(document.day), document.at
            )
            auction = record.auctions.setdefault(name, unplanned)
            per_period = record.rules.price_per_mw and auction.horizon != "daily"
            share = len(auction.slots) if per_period else 60 // times.slot_minutes
            prices = documents.by_slot(series, "price.amount")
            auction.price = {slot: price / share for slot, price in prices.items()}


def _specification(record, document):
    auction = record.auctions.get(document["mRID"])
    if auction and any(series["auction.cancelled"] == "A01" for series in document.series):
        auction.cancelled = True
        for trade in record.trades.values():
            if trade.into == auction.name and record.rules.cancellation_returns_resales:
                trade.stands = False


def _invoice(record, document):
    (details,) = document.all("Details")
    if details["kind"] == "invoice" and details["refersTo"]:
        record.pro_formas[document["number"]] = details["refersTo"]
    lines = [line for line in details.all("Line") if line["kind"] == "capacity"]
    record.invoices[document["number"]] = Invoice(
        document["number"],
        document.party,
        details["payee"],
        date.fromisoformat(details["due"] or details["issued"]),
        Decimal(details["open"]),
        {(line["cai"], line["month"]) for line in lines},
    )


def _notice(record, document):
    topic, text = document["Details/topic"], document["Details/text"]
    if topic in STANDINGS:
        record.standings[document.party].append((document.at, topic))
    subject = document["Details/subject"]
    if topic == "default-nomination-not-used":
        record.defaults_not_used.add((document.party, subject))
    if invoice := record.invoices.get(record.pro_formas.get(subject, subject)):
        if topic == "default":
            invoice.defaulted = invoice.defaulted or document.at
        if topic == "invoice-cancelled":
            invoice.cancelled = True
        if topic == "payment-reminder" and (due := re.search(r"is due on ([-\d]{10})", text)):
            invoice.due = date.fromisoformat(due[1])
    if topic not in HARMLESS:
        record.warned[document.party] = document.at
        for (party, day, cai), promises in record.promises.items():
            if party == document.party and document.at <= record.gate(record.rights[cai], day):
                _void(promises)


def _portfolio(record, document):
    for series in document.series:
        record.trades[series["mRID"]].stands = True


def _netted_file(record, document):
    known = record.netted.get((document.party, document.day))
    if known is None or int(known["revisionNumber"]) < int(document["revisionNumber"]):
        record.netted[document.party, document.day] = document


def _lower_promises(record, document):
    """The party is told how many MW remain."""
    for series in document.series:
        for slot, mw in documents.by_slot(series).items():
            key = document.party, times.day_of_slot(slot), series["marketAgreement.mRID"]
            for promise in record.promises.get(key, {}).values():
                promise.least[slot] = min(promise.least[slot], mw)


def _anomaly(record, document, is_answer):
    """An overrun leaves the last accepted schedule in force, unless the rulebook makes it zero."""
    for series in document.series:
        right = record.rights.get(series["marketAgreement.mRID"])
        if right is None or "A27" not in series.codes:
            continue
        if document.at >= record.gate(right, document.day):
            continue
        if not is_answer:
            _void(record.promises.get((document.party, document.day, right.cai), {}))
        elif record.rules.overrun_makes_zero and right.long_term:
            _overrun(record, document, right.auction.direction)


def _overrun(record, document, direction):
    """An overrun puts all the holder's long-term nominations in that direction at stake."""
    for right in record.rights_on(document.day):
        if right.long_term and right.auction.direction == direction:
            promises = record.promises.get((document.party, document.day, right.cai), {})
            for promise in promises.values():
                promise.overrun = True


def _void(promises):
    for promise in promises.values():
        promise.least = dict.fromkeys(promise.least, 0)


READERS = {
    "RES": _result,
    "PUB": _publication,
    "SPC": _specification,
    "INV": _invoice,
    "CRN": _invoice,
    "NOT": _notice,
    "PFL": _portfolio,
    "NET": _netted_file,
    "CUR": _lower_promises,
}
