"""A document in one line: what it is, what it is about, and what it says."""

from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from gateway.documents import codes, curves, invoice_words
from gateway.documents.messages import Bill, Document, Kind, Series
from gateway.market.findings import Code
from gateway.market.profile import ZERO, Profile, plain
from gateway.market.time import day_of
from gateway.office.common.step import Step
from gateway.office.views import auctions
from gateway.web import words
from gateway.web.documents import invoice, reading

KINDS = {
    Kind.ACKNOWLEDGEMENT: "Acknowledgement",
    Kind.ALLOCATION: "Auction result",
    Kind.ANOMALY: "Anomaly report",
    Kind.BID: "Bids",
    Kind.CAPACITY: "Capacity",
    Kind.CONFIRMATION: "Confirmation",
    Kind.INVOICE: "Invoice",
    Kind.NOTICE: "Notice",
    Kind.PUBLICATION: "Public result",
    Kind.RIGHTS: "Rights",
    Kind.SCHEDULE: "Schedule",
    Kind.SPECIFICATION: "Auction specification",
    Kind.STATUS_REQUEST: "Status request",
}
# The kinds that serve several purposes, by the name of the document's type
_PURPOSES = {
    (Kind.CONFIRMATION, "final confirmation"): "Final confirmation",
    (Kind.CONFIRMATION, "intermediate confirmation"): "Intermediate confirmation",
    (Kind.RIGHTS, "portfolio"): "Portfolio",
    (Kind.RIGHTS, "resale"): "Resale",
    (Kind.RIGHTS, "transfer confirmation"): "Answer to a transfer",
    (Kind.RIGHTS, "transfer notice"): "Transfer",
    (Kind.SCHEDULE, "netted schedule"): "Netted schedule",
}
_CAUSES = (Code.FORCE_MAJEURE, Code.SECURITY, Code.EMERGENCY)
_ABOUT_AN_AUCTION = (Kind.ALLOCATION, Kind.BID, Kind.PUBLICATION, Kind.SPECIFICATION)
_VERDICTS = {"Accepted.": "A01", "Rejected.": "A02", "Accepted in part.": "A03"}
_MOST_BYTES_IN_LIST = 200_000
_LONGEST_GIST = 240
# The first page lists the same few documents at each update, and a receipt names its file again.
_SMALL = 30_000
_remembered = lru_cache(maxsize=256)(reading.readable)


@dataclass(frozen=True)
class Headline:
    """For example "Bids", "Austria → Slovenia, April 2027" and "2 bids, 15 MW at 1.00 to 2.50"."""

    what: str
    about: str = ""
    gist: str = ""

    @property
    def title(self) -> str:
        return f"{self.what}: {self.about}" if self.about else self.what


def kind_name(kind: str | None) -> str:
    """What to call a file of which only the kind is known, or not even that."""
    return KINDS[Kind(kind)] if kind in KINDS else "File"


def headline_in_list(step: Step, kind: str | None, content: bytes) -> Headline:
    """A short headline. A large file is not read for it, so that a list stays quick."""
    if len(content) > _MOST_BYTES_IN_LIST:
        return Headline(kind_name(kind), gist=f"A large document of {len(content) // 1000} kB.")
    document = _remembered(content) if len(content) < _SMALL else reading.readable(content)
    if document is None:
        return Headline(kind_name(kind), gist="It cannot be read as a document.")
    whole = headline(step, document)
    if len(whole.gist) <= _LONGEST_GIST:
        return whole
    return Headline(whole.what, whole.about, f"{whole.gist[:_LONGEST_GIST].rpartition(' ')[0]} …")


def headline(step: Step, document: Document) -> Headline:
    if document.notice:
        topic = document.notice.topic.replace("-", " ").capitalize()
        about = _subject(step, document.notice.subject)
        return Headline(topic or "Notice", about, words.sentence(step, document.notice.text))
    if document.bill:
        title = invoice_words.title(document, invoice.facts_of(step, document))
        return Headline(title, gist=_of_bill(document.bill))
    return Headline(_what(document), _about(step, document), _gist(step, document))


def _subject(step: Step, name: str) -> str:
    """A notice's subject is the id of an auction, a party, a right or an invoice."""
    auction = auctions.named(step.db, name)
    return words.auction(auction, day_of(step.at)) if auction else words.party(step, name)


def _of_bill(bill: Bill) -> str:
    amount = f"{invoice_words.euro(abs(bill.gross or Decimal(0)))} EUR with VAT"
    whose = "from" if (bill.gross or 0) < 0 else "to"
    due = f", due on {words.day(bill.due)}" if bill.due else ""
    return f"{amount} {whose} {bill.payee_name}{due}."


def _what(document: Document) -> str:
    series = document.series
    reasons = {r.code for r in document.reasons} | {r.code for s in series for r in s.reasons}
    if document.kind is Kind.CAPACITY:
        return "Curtailment order" if reasons.intersection(_CAUSES) else "Capacity"
    if document.kind is Kind.RIGHTS and Code.CURTAILMENT in reasons:
        return "Curtailment"
    if series and series[0].business == codes.BUSINESS["authorisation"]:
        return "Authorisation"
    purpose = reading.meaning(codes.DOCUMENT, document.type)
    return _PURPOSES.get((document.kind, purpose), KINDS[document.kind])


def _about(step: Step, document: Document) -> str:
    series, today = reading.all_series(document), day_of(step.at)
    if document.kind in _ABOUT_AN_AUCTION:
        specified = document.kind is Kind.SPECIFICATION
        names = {each.id if specified else each.auction or "" for each in series}
        auction = auctions.named(step.db, names.pop()) if len(names) == 1 else None
        if auction and document.interval == auction.period.interval:
            return words.auction(auction, today)
    ways = [way for way in dict.fromkeys(reading.direction(step, each) for each in series) if way]
    if len(ways) == 2 and ways[0].split(" → ") == ways[1].split(" → ")[::-1]:
        ways = [ways[0].replace("→", "↔")]
    where = " and ".join(ways) if len(ways) < 3 else f"{len(ways)} directions"
    when = words.span(document.interval, today) if document.interval else ""
    return ", ".join(filter(None, (where, when)))


def _gist(step: Step, document: Document) -> str:
    series = reading.all_series(document)
    reasons = [r.text for r in document.reasons if r.text]
    match document.kind:
        case Kind.ACKNOWLEDGEMENT:
            parts = reasons or [reading.meaning(_VERDICTS, r.code) for r in document.reasons]
        case Kind.STATUS_REQUEST:
            parts = ["Asks the office to send documents again."]
        case Kind.BID:
            parts = [_of_bids(series)]
        case Kind.ALLOCATION:
            parts = [f"Won {_mw(series)}{_at_prices(series)}.", *reasons[:1]]
        case Kind.PUBLICATION | Kind.SPECIFICATION:
            parts = _of_auction(series)
        case Kind.ANOMALY:
            parts = [r.text for each in series for r in each.reasons if r.text]
        case _:
            status = reading.status(document)
            ended = f"{status.capitalize()}." if status not in ("", "final") else ""
            parts = [ended, _of_flows(step, document, series), *reasons]
    return words.sentence(step, " ".join(dict.fromkeys(filter(None, parts))))


def _mw(series: list[Series]) -> str:
    """The MW of these series together, in the times that they have values for."""
    found = [curves.expand(each) for each in series]
    if all(curve.spans == found[0].spans for curve in found):
        together = [sum(mw, ZERO) for mw in zip(*(curve.mw for curve in found), strict=True)]
    else:
        starts = sorted({span.start for curve in found for span in curve.spans})
        together = Profile.total(curve.profile for curve in found).sample(starts)
    return f"{reading.extent(together) or 0} {reading.unit(series[0]) if series else 'MW'}"


def _at_prices(series: list[Series]) -> str:
    """The prices of the points that have MW. A price for 0 MW means nothing."""
    points = (point for each in series for period in each.periods for point in period.points)
    prices = [point.price for point in points if point.price is not None and point.quantity]
    if not prices:
        return ""
    return f" at {reading.extent(prices, as_price=True)} {reading.price_unit(series[0])}"


def _of_bids(series: list[Series]) -> str:
    if not series:
        return "No bids. This withdraws those that the document had before."
    return f"{words.count(len(series), 'bid')} for {_mw(series)}{_at_prices(series)}."


def _of_auction(series: list[Series]) -> list[str]:
    parts = []
    for each in series:
        parts += [
            f"Cancelled. {r.text or ''}" for r in each.reasons if r.code == Code.AUCTION_CANCELLED
        ]
        verb = {"request": "requested", "allocated": "allocated"}.get(
            reading.meaning(codes.BUSINESS, each.business), "offered"
        )
        if each.periods:
            parts.append(f"{_mw([each])} {verb}{_at_prices([each])}.")
        if each.bidding and each.cancelled != codes.INDICATOR["yes"]:
            parts.append(f"Gate: {words.time(each.bidding.end)}.")
    return parts


def _of_flows(step: Step, document: Document, series: list[Series]) -> str:
    if not series:
        return "No series."
    if len(series) > 1:
        totals = [each for each in series if each.business == codes.BUSINESS["net_total"]]
        mwh = sum((curves.expand(each).profile.mwh for each in totals or series), Decimal(0))
        return f"{len(series)} series, {_mwh(mwh)} {'net' if totals else 'in all'}."
    (only,) = series
    said = f"{_mw(series)}, {_mwh(curves.expand(only).profile.mwh)}"
    if only.transferee:
        said += f", from {words.party(step, only.holder or document.sender)}"
        said += f" to {words.party(step, only.transferee)}"
    if document.kind is Kind.SCHEDULE and step.is_tso(document.receiver):
        said += f", to {words.party(step, document.receiver)}"
    return f"{said}."


def _mwh(amount: Decimal) -> str:
    return f"{plain(round(amount, 6))} MWh"
