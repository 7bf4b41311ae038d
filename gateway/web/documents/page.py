"""The blocks that show one document."""

from gateway.documents import codes
from gateway.documents.mapping import format_of
from gateway.documents.messages import Document, Kind, Series
from gateway.office.common.step import Step
from gateway.web import words
from gateway.web.blocks import Block, Facts, Named, Table, Text
from gateway.web.documents import invoice, reading, series_tables
from gateway.web.pages import PAGE_ROWS

_FIRST_PAGE = range(PAGE_ROWS + 1)
_MOST_REASONS = 500


def blocks(step: Step, content: bytes, window: range = _FIRST_PAGE) -> list[Block]:
    """A file in words and tables, or why it cannot be shown. `window` pages its series."""
    document = reading.readable(content)
    if document:
        return blocks_of(step, document, window)
    if len(content) > reading.MOST_BYTES:
        why = f"At {len(content) // 10**6} MB it is too large for a page. Download it to read it."
    else:
        why = "The file cannot be read as a document. Download it to see what it holds."
    return [Text("Content", [("", why)])]


def blocks_of(step: Step, document: Document, window: range = _FIRST_PAGE) -> list[Block]:
    """A document that has been read, in words and tables."""
    if document.bill:
        return invoice.blocks(document, invoice.facts_of(step, document))
    found: list[Block] = []
    if document.notice:
        found.append(Text("Notice", [("", words.sentence(step, document.notice.text))]))
    if document.reasons:
        found.append(_reasons(step, document))
    if document.kind is Kind.SPECIFICATION:
        found += [_timetable(each) for each in document.series[:PAGE_ROWS]]
    if reading.all_series(document):
        found += series_tables.tables(step, document, window)
    return [*found, Facts("About this document", _header(step, document))]


def _reasons(step: Step, document: Document) -> Table:
    records = [
        {"Says": words.sentence(step, reason.text or ""), "Code": reason.code}
        for reason in document.reasons[:_MOST_REASONS]
    ]
    return Table("What it says", "", records, "")


def _timetable(series: Series) -> Facts:
    facts = {
        "Auction": series.id,
        "Cancelled": series.cancelled == codes.INDICATOR["yes"] or None,
        "Delivery": series.delivery and words.span(series.delivery),
        "Product": reading.meaning(codes.CATEGORY, series.category),
        "Prices in": reading.price_unit(series),
        "Resales until": series.resale_until,
        "Bidding opens": series.bidding and series.bidding.start,
        "Gate": series.bidding and series.bidding.end,
        "Results by": series.notified,
        "Contests until": series.contestable,
    }
    return Facts("Timetable", facts)


def _party(step: Step, eic: str | None) -> Named | None:
    name = words.party(step, eic)
    return Named(name[0].upper() + name[1:], "" if name == eic else eic) if eic else None


def _versioned(name: str | None, revision: int | None) -> str:
    return f"{name}, version {revision}" if name and revision else name or ""


def _header(step: Step, document: Document) -> dict[str, object]:
    form = format_of(document.kind, document.version)
    objected_to = [_versioned(each.document, each.revision) for each in document.anomalies]
    answered = _versioned(document.answered_id, document.answered_revision)
    asked = {f"Asks for {a.name}": words.sentence(step, a.value) for a in document.attributes[:50]}
    return {
        "From": _party(step, document.sender),
        "To": _party(step, document.receiver),
        "For": _party(step, document.subject)
        if document.subject not in (document.sender, document.receiver)
        else None,
        "Concerns": document.notice and document.notice.subject,
        "Delivery": document.interval and words.span(document.interval),
        "Status": reading.status(document),
        **asked,
        "Answers": answered or document.answered_title or list(dict.fromkeys(objected_to)),
        "Written": document.created,
        "Its id": _versioned(document.id, document.revision),
        "Format": f"{form.root} {form.version}",
    }
