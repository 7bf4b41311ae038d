"""A party's own results, with the reason for each bid."""

from fastapi import APIRouter, HTTPException, Request, Response
from sqlalchemy import select

from gateway.market.explanation import explain
from gateway.market.profile import ZERO, Profile
from gateway.office.auctions import results
from gateway.office.rights import awards
from gateway.office.views.published import Public
from gateway.store.auctions import AUCTIONS, BIDS, Stage
from gateway.store.ledger import BOOKINGS, Account
from gateway.web import listing
from gateway.web.access import Member
from gateway.web.blocks import Badge, Figures, Link, Table
from gateway.web.pages import Page, asked, href, render, window
from gateway.web.site import Here

router = APIRouter(prefix="/portal/results")
# An intraday request is served at once.
_DECIDED = (AUCTIONS.c.stage != Stage.CANCELLED, AUCTIONS.c.prices != ())


@router.get("")
def listed(request: Request, site: Here, visitor: Member) -> Response:
    query, rows, records = asked(request), window(request), []
    with site.reading() as step:
        filters, where = listing.auction_filters(step, query)
        took_part = (
            select(BIDS.c.auction).filter_by(auction=AUCTIONS.c.id, party=visitor.eic).exists()
        )
        order = (AUCTIONS.c.closes.desc(), AUCTIONS.c.id)
        for auction in AUCTIONS.page(
            step.db, took_part, *_DECIDED, *where, order=order, window=rows
        ):
            own = BIDS.all(step.db, auction=auction.id, party=visitor.eic)
            asked_for, won = (
                [sum(slot) for slot in zip(*mw, strict=True)]
                for mw in ([b.mw for b in own], [b.awarded for b in own])
            )
            records.append(
                listing.head(Public(step, auction), "/portal/results")
                | {
                    "Bid MW": listing.spread(asked_for),
                    "Won MW": listing.spread(won),
                    "Price": listing.spread(auction.prices),
                    "Unit": listing.price_unit(step.product_of(auction)),
                }
            )
    empty = "No auction in which you bid has cleared yet."
    table = Table("Auctions in which you bid", "results", records, empty, rows)
    return render(request, Page("Your results", [table], "", filters, query))


@router.get("/{name}")
def show(request: Request, site: Here, visitor: Member, name: str) -> Response:
    with site.reading() as step:
        auction = AUCTIONS.first(step.db, *_DECIDED, id=name)
        if auction is None or not BIDS.first(step.db, auction=name, party=visitor.eic):
            raise HTTPException(404, "You have no result in this auction.")
        product = step.product_of(auction)
        bids, result = results.stored(step.db, auction, product)
        charged = BOOKINGS.all(step.db, auction=name, party=visitor.eic, kind="capacity")
    own = [bid for bid in bids if bid.party == visitor.eic]
    won, unit = (
        Profile.total(product.profile(bid.awarded) for bid in own),
        listing.price_unit(product),
    )
    hourly = not product.horizon.long_term
    records = [
        ({"Hour": line.slot + 1} if hourly else {})
        | {
            "Bid": bids[line.bid].series,
            "MW": line.mw,
            "Price": line.price,
            "Won MW": line.awarded,
            "Outcome": Badge(line.why.value),
            "Reason": f"{line.text.removesuffix('.')} ({line.article}).",
        }
        for line in explain(product, result)
        if bids[line.bid].party == visitor.eic
    ]
    figures = {
        "Won": (
            listing.spread([sum(slot) for slot in zip(*(b.awarded for b in own), strict=True)]),
            "MW",
        ),
        "Marginal price": (listing.spread(auction.prices), unit),
        "Payable": (
            ZERO - sum(each.effect_on(Account.INCOME) for each in charged),
            "EUR, before VAT",
        ),
    }
    lead = f"Your right has the CAI {awards.cai_of(auction, visitor.eic)}." if won else ""
    blocks = [Figures("", figures), Table("Your bids", "bids", records, "You bid no MW.")]
    return render(
        request, Page(name, blocks, lead, links=[Link("Bid curve", href("/auctions", name))])
    )
