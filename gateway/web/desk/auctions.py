"""The auctions, and each auction's page with its forms, its contests and its cleared bids."""

from dataclasses import replace

from fastapi import APIRouter, Request, Response

from gateway.market.time import day_of
from gateway.office.common.step import Step
from gateway.office.views import auction_lists, auctions, desk_lists, parties
from gateway.office.views.published import Public
from gateway.office.views.types import Auction
from gateway.web import listing, words
from gateway.web.access import Operator, Posted
from gateway.web.blocks import Badge, Block, Field, Link, Table
from gateway.web.desk.cells import party_link
from gateway.web.desk.forms import auctions as auction_forms
from gateway.web.desk.forms import capacity, fields, operation, paper_bids
from gateway.web.desk.forms.action import Action
from gateway.web.desk.steps import panels, sending
from gateway.web.desk.steps.panels import Notice, panel
from gateway.web.listing import Record
from gateway.web.pages import Page, asked, href, window
from gateway.web.public.auctions import terms
from gateway.web.site import Here

router = APIRouter(prefix="/desk/auctions")
_SURE = fields.tick("sure", "Void its bids, and any rights that it has given")


def _lacks_offer(auction: Auction) -> bool:
    return auction.stage == "planned" and not auction.offered and not auction.automatic


def _status(step: Step, auction: Auction) -> Badge:
    if _lacks_offer(auction):
        return Badge("waits for its offer" if auction.opens <= step.at else "no offer yet")
    return Badge(Public(step, auction).status)


@router.get("")
def listed(request: Request, site: Here, visitor: Operator) -> Response:
    query, rows = asked(request), window(request)
    with site.reading() as step:
        filters, chosen = listing.auction_filters(step, query)
        records = [
            listing.planned(Public(step, each), "/desk/auctions")
            | {"Offered MW": listing.spread(each.offered), "Status": _status(step, each)}
            for each in auction_lists.for_desk(step.db, chosen, rows, ended=query["when"] == "past")
        ]
        forms = panel(step, visitor.user, "Plan", (auction_forms.PLAN, auction_forms.CALENDAR))
    filters.append(Field("when", "Show", options={"": "Planned and open", "past": "Ended"}))
    table = Table("Auctions", "auctions", records, "There is no such auction.", rows)
    return panels.show(request, Page("Auctions", [*forms, table], "", filters, query))


@router.post("")
def plan(request: Request, site: Here, visitor: Operator, form: Posted) -> Response:
    action, reviewed = auction_forms.PLAN, form["do"] != "review"
    return sending.send(request, site, visitor.user, action, "", form, reviewed=reviewed)


def _bids(step: Step, auction: Auction, rows: range) -> Table:
    names = parties.names(step.db)
    records = [
        {
            "Party": party_link(names, bid.party),
            "Bid": bid.series,
            "Received": bid.placed_at,
            "MW": listing.spread(bid.mw),
            "Price": listing.spread(bid.prices),
            "Awarded MW": listing.spread(bid.awarded),
        }
        for bid in auctions.cleared_bids(step.db, auction)[rows.start : rows.stop]
    ]
    cleared = auction.stage == "cleared"
    empty = "Nobody bid." if cleared else "Bids are sealed unless the auction has cleared."
    return Table("Bids", "bids", records, empty, rows)


def _contests(step: Step, auction: Auction) -> list[Record]:
    names = parties.names(step.db)
    decisions = {None: "waiting", True: "upheld", False: "dismissed"}
    return [
        {
            "Party": party_link(names, each.party),
            "Received": each.received_at,
            "Grounds": each.reason,
            "Answer by": each.answer_due,
            "State": Badge(decisions[each.upheld]),
            "Answer": each.answer,
        }
        for each in desk_lists.contests(step.db, auction.id)
    ]


def _actions(step: Step, auction: Auction, contests: list[Record]) -> list[Action]:
    """The forms that make sense at the auction's stage."""
    actions = []
    if auctions.is_pending(auction):
        takes_offer = step.at < auction.closes and not auction.period.first_come
        actions += [capacity.OFFER] if takes_offer else []
        actions.append(auction_forms.POSTPONE)
    if any(each["State"].text == "waiting" for each in contests):
        actions.append(auction_forms.ANSWER)
    if auction.stage == "cleared":
        actions.append(auction_forms.CONTEST)
    if not auction.repeated_as:
        actions.append(auction_forms.REPEAT)
    if auction.stage != "cancelled":
        actions.append(auction_forms.CANCEL)
    return actions


def _waits(step: Step, auction: Auction) -> str:
    """What the auction waits for, if anything."""
    gate = words.soon(auction.closes, step.at)
    if _lacks_offer(auction):
        state = "It has not opened, because" if auction.opens <= step.at else "It cannot open while"
        return f"{state} no TSO has given its offer. Without one it is cancelled {gate}."
    past_gate = auctions.is_pending(auction) and auction.closes <= step.at
    if past_gate and auction.id in desk_lists.auctions_waiting(step):
        return "Its gate has passed without a result. Clear it, postpone it or cancel it."
    return ""


@router.get("/{name}")
def show(request: Request, site: Here, visitor: Operator, name: str) -> Response:
    user = visitor.user
    with site.reading() as step:
        auction = listing.auction_named(step, name)
        facts = terms(Public(step, auction))
        own = {"Status": _status(step, auction), "Offered MW": listing.spread(auction.offered)}
        facts = replace(facts, facts={**facts.facts, **own}, half=False)
        contests, waits = _contests(step, auction), _waits(step, auction)
        blocks: list[Block] = [Notice(waits, "warn")] if waits else []
        blocks.append(facts)
        blocks += [Table("Contests", "contests", contests, "")] if contests else []
        if waits and auction.closes <= step.at:
            blocks += panel(step, user, "After the outage", [operation.RESUME])
        first = capacity.OFFER if _lacks_offer(auction) else auction_forms.ANSWER
        actions = _actions(step, auction, contests)
        blocks += panel(step, user, "Change its course", actions, name, unfolded=first)
        blocks += panel(step, user, "Bids on paper", paper_bids.offered_for(step, auction), name)
        blocks.append(_bids(step, auction, window(request)))
        lead = words.auction(auction, day_of(step.at))
    links = [Link("Public page", href("/auctions", name))]
    return panels.show(request, Page(name, blocks, lead, links=links))


@router.post("/{name}/postpone")
def postpone(request: Request, site: Here, visitor: Operator, form: Posted, name: str) -> Response:
    action, reviewed = auction_forms.POSTPONE, form["do"] != "review"
    return sending.send(request, site, visitor.user, action, name, form, reviewed=reviewed)


@router.post("/{name}/cancel")
def cancel(request: Request, site: Here, visitor: Operator, form: Posted, name: str) -> Response:
    """The page's button leads to the review. A request that skips the review must be `sure`."""
    action, reviewed = auction_forms.CANCEL, form["do"] != "review"
    if reviewed and not form["sure"]:
        form.mark("sure", "tick this to go on")
        with_tick = replace(action, fields=(*auction_forms.CANCEL_FIELDS, _SURE))
        return sending.form_page(request, site, with_tick, name, form)
    return sending.send(request, site, visitor.user, action, name, form, reviewed=reviewed)
