"""The receipt of a reviewed form: the verdict, and once more what has changed."""

from collections.abc import Iterator

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.documents.messages import Document, Kind
from gateway.market.profile import plain
from gateway.office.common.step import Step
from gateway.office.views import auctions, bidding, messages, outlook, revisions
from gateway.office.views.types import Verdict
from gateway.web import api, words
from gateway.web.access import Member
from gateway.web.api import Number
from gateway.web.blocks import Link
from gateway.web.pages import Page, asked, href, redirect, render
from gateway.web.portal.changes import Changes
from gateway.web.portal.sheet import Notices
from gateway.web.site import Here

router = APIRouter(prefix="/portal/receipts")


@router.get("/{number}")
def show(request: Request, site: Here, visitor: Member, number: Number) -> Response:
    with site.reading() as step:
        message = messages.own_message(step.db, visitor.eic, number)
        if message is None:
            raise HTTPException(404, "Your company has sent no such message.")
        api.refuse_if_withheld(step.db, visitor.user, message)
        if message.verdict == Verdict.PENDING:
            lead = "It counts from when it came. This page shows the verdict once there is one."
            return render(request, Page("Received, and being processed", [], lead, refresh=True))
        sent = revisions.of_message(step.db, message)
        traded = message.kind in (Kind.BID, Kind.SCHEDULE, Kind.RIGHTS)
        if sent is None or message.verdict != Verdict.ACCEPTED or not traded:
            return redirect(href("/portal/messages", number))
        changes = Changes.of(step, visitor.eic, sent.document)
        received = (
            f"The office received the {changes.subject} on {words.time(message.received_at)}."
        )
        again = " You had sent this already. It counts once." if asked(request)["again"] else ""
        said = [(received + again, False)]
        said += [(message.note, bool(sent.document.series))] if message.note else []
        said += [(finding.text, True) for finding in message.findings]
        said += _what_follows(step, visitor.eic, sent.document)
        figures, *tables = changes.blocks()
        receipt = Notices("", [(words.sentence(step, text), warns) for text, warns in said])
        links = [_way_back(step, changes), Link("The message", href("/portal/messages", number))]
        return render(
            request, Page("Accepted", [receipt, figures, *tables], changes.lead, links=links)
        )


def _what_follows(step: Step, eic: str, document: Document) -> Iterator[tuple[str, bool]]:
    """What the gate will make of a schedule, or what a request got; and whether that warns."""
    if document.kind is Kind.SCHEDULE and document.interval:
        named = {series.cai for series in document.series}
        for each in outlook.of_party(step, eic, document.interval.main_day):
            if each.right.cai in named:
                yield f"{each.right.cai}, as things stand: {each.text}", each.needs_action
    sent = {series.id for series in document.series if document.kind is Kind.BID}
    for bid in bidding.in_document(step.db, eic, document.id):
        auction = auctions.named(step.db, bid.auction)
        if bid.series in sent and auction and auction.period.first_come:
            got, wanted = (step.product_of(auction).profile(mw).mwh for mw in (bid.awarded, bid.mw))
            yield f"Request {bid.series} got {plain(got)} of {plain(wanted)} MWh.", got < wanted


def _way_back(step: Step, changes: Changes) -> Link:
    document = changes.document
    if document.kind is Kind.SCHEDULE and document.interval:
        day = document.interval.main_day
        netted = "" if any(each.cai for each in document.series) else " netted"
        return Link(
            "Your schedule", href("/portal/schedule", day=day, to=document.receiver + netted)
        )
    if document.kind is Kind.RIGHTS:
        return Link("Transfers and resales", "/portal/trades")
    for line in (changes.after or changes.before).values():
        if auctions.named(step.db, line.auction or ""):
            return Link("Your bids", href("/portal/bids", line.auction))
        return Link("Default bids", "/portal/default-bids")
    return Link("Bids", "/portal/bids")
