"""The portal's first page: what needs the party now, and what closes next."""

from dataclasses import replace

from fastapi import APIRouter, Request, Response

from gateway.office.common.step import Step
from gateway.office.views import correspondence, parties
from gateway.office.views.correspondence import Filter
from gateway.web.access import Member, Visitor
from gateway.web.blocks import Block, Link, Table
from gateway.web.pages import Page, href, render, wants_csv
from gateway.web.portal import bids, message_lists, needs, outlooks, trades
from gateway.web.site import Here

router = APIRouter()
_AUCTIONS, _NOTICES, _FILES = 12, 5, 5


def _latest_files(step: Step, visitor: Visitor) -> Table:
    found = correspondence.sent(step.db, visitor.eic, Filter(), range(_FILES))
    links = [Link("All messages", "/portal/messages")]
    return replace(message_lists.sent(step, visitor, found), title="Your latest files", links=links)


def _unread(step: Step, visitor: Visitor) -> Table:
    found = message_lists.unread(step, visitor, range(_NOTICES + 1))
    table = message_lists.unread_table(step, visitor, found[:_NOTICES])
    if len(found) > _NOTICES:
        table.note = f"These are the newest {_NOTICES}."
    table.links = [Link("All unread notices", href("/portal/messages", box="unread"))]
    return table


@router.get("/portal")
def now(request: Request, site: Here, visitor: Member) -> Response:
    eic = visitor.eic
    with site.reading() as step:
        ahead = outlooks.ahead(step, eic)
        urgent = needs.of(step, visitor, ahead)
        transfers, unread = trades.to_answer(step, eic), _unread(step, visitor)
        gates = Table(
            "Nomination gates",
            "nominations",
            [outlooks.row(step, eic, each) for each in ahead],
            f"You hold no right to nominate in the next {outlooks.DAYS_AHEAD} days.",
            export=outlooks.exported(step, eic, ahead) if wants_csv(request) else None,
        )
        calm = "No schedule needs you, and no right of yours is curtailed."
        blocks: list[Block] = [
            *([needs.Needs("At stake", urgent, calm)] if urgent or not transfers.records else []),
            *(table for table in (transfers, unread) if table.records),
            bids.open_auctions(step, eic, _AUCTIONS),
            gates,
            _latest_files(step, visitor),
        ]
        name = parties.name_of(step.db, eic)
    lead = f"{name} · {eic}. This page updates by itself."
    return render(request, Page("What needs you now", blocks, lead, live=True))
