"""A party's files and the office's documents as rows that say what each one says."""

from collections.abc import Sequence
from dataclasses import replace

from gateway.documents.messages import Kind
from gateway.market.findings import Code
from gateway.office.common.step import Step
from gateway.office.parties import read_marks
from gateway.office.views import correspondence, messages, readable
from gateway.office.views.correspondence import Filter
from gateway.office.views.types import Message, Outgoing, Verdict
from gateway.web import documents, words
from gateway.web.access import Visitor
from gateway.web.blocks import Badge, Buttons, Link, Table
from gateway.web.documents.headlines import Headline, kind_name
from gateway.web.listing import Record
from gateway.web.pages import href

_WITHHELD = "Your roles do not let you read this."
# How many unread notices are looked at for a login that may read only some of them
_MOST_UNREAD = 300


def message_row(message: Message, base: str) -> Record:
    """What is known of a file without reading it. These are the columns of the CSV file."""
    return {
        "Message": Link(str(message.id), href(base, message.id)),
        "Verdict": Badge(message.verdict),
        "Received": message.received_at,
        "By": message.channel,
        "File": message.name,
        "Kind": message.kind,
        "Document": message.document,
        "Revision": message.revision,
    }


def document_row(outgoing: Outgoing) -> Record:
    """What is known of a document without reading it. These are the columns of the CSV file."""
    return {"Written": outgoing.created_at, "Kind": outgoing.kind, "File": outgoing.name}


def _of_message(step: Step, visitor: Visitor, message: Message) -> Headline:
    if not readable.may_read_message(step.db, visitor.user, message):
        return Headline(kind_name(message.kind), gist=_WITHHELD)
    if message.kind is None or any(each.code is Code.UNREADABLE for each in message.findings):
        found = Headline(kind_name(message.kind), message.name)
    else:
        content = correspondence.content(step.db, message)
        found = documents.headline_in_list(step, message.kind, content)
    if message.verdict in (Verdict.REJECTED, Verdict.PARTLY_ACCEPTED) and message.findings:
        return replace(found, gist=words.sentence(step, message.findings[0].text))
    return found


def _of_document(step: Step, visitor: Visitor, outgoing: Outgoing) -> Headline:
    if not readable.may_read_document(step.db, visitor.user, outgoing):
        return Headline(kind_name(outgoing.kind), gist=_WITHHELD)
    content = correspondence.content(step.db, outgoing)
    found = documents.headline_in_list(step, outgoing.kind, content)
    if outgoing.kind == Kind.ACKNOWLEDGEMENT and outgoing.message is not None:
        answered = messages.own_message(step.db, visitor.eic, outgoing.message)
        if answered:
            said = _of_message(step, visitor, answered)
            return Headline(f"Receipt for {said.what.lower()}", said.about, found.gist)
    return found


def sent(step: Step, visitor: Visitor, found: Sequence[Message], *, as_csv: bool = False) -> Table:
    """The party's own files. For a CSV file, which may have thousands of rows, none is read."""
    records = []
    for message in [] if as_csv else found:
        said = _of_message(step, visitor, message)
        address = href("/portal/messages", message.id)
        records.append(
            {
                "Document": Link(said.title, address, message.document or ""),
                "Says": said.gist,
                "Verdict": Badge(message.verdict),
                "Sent": message.received_at,
                "By": message.origin if message.channel in ("web", "api") else message.channel,
            }
        )
    export = [message_row(each, "/portal/messages") for each in found]
    empty = "Your company has sent nothing of the kind."
    return Table("Sent by you", "sent", records, empty, export=export)


def _received_row(step: Step, visitor: Visitor, outgoing: Outgoing) -> Record:
    said = _of_document(step, visitor, outgoing)
    return {
        "Document": Link(said.title, href("/portal/received", outgoing.number)),
        "Says": said.gist,
        "Written": outgoing.created_at,
    }


def received(
    step: Step, visitor: Visitor, found: Sequence[Outgoing], *, as_csv: bool = False
) -> Table:
    """The office's documents, with a mark on the notices that this login has not read."""
    shown = [] if as_csv else found
    unread_ones = read_marks.unread_among(step.db, visitor.user, shown)
    records = []
    for each in shown:
        mark = {"": Badge("unread") if each.number in unread_ones else None}
        records.append(_received_row(step, visitor, each) | (mark if unread_ones else {}))
    empty = "The office has sent you nothing of the kind."
    return Table("Sent to you", "received", records, empty, export=list(map(document_row, found)))


def unread(
    step: Step, visitor: Visitor, rows: range, chosen: Filter | None = None
) -> list[Outgoing]:
    """A page of the unread notices that the visitor's roles let it read, the newest first."""
    looked_at = range(max(rows.stop, _MOST_UNREAD))
    found = correspondence.received(
        step.db, visitor.user, chosen or Filter(), looked_at, only_unread=True
    )
    kept: list[Outgoing] = []
    for each in found:
        if len(kept) < rows.stop and readable.may_read_document(step.db, visitor.user, each):
            kept.append(each)
    return kept[rows.start :]


def unread_table(step: Step, visitor: Visitor, found: Sequence[Outgoing]) -> Table:
    records = []
    for each in found:
        numbers = {"first": str(each.number), "last": str(each.number)}
        button = Buttons("/portal/notices/read", {"one": "Mark as read"}, numbers)
        records.append(_received_row(step, visitor, each) | {"": button})
    return Table("Unread notices", "", records, "You have read them all.")
