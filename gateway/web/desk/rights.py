"""Who holds which rights on a day, what they have nominated, and how rights have changed hands."""

from datetime import date

from fastapi import APIRouter, Request, Response

from gateway.documents.sheets.export import Exact
from gateway.market.time import DAY, Interval, day_of
from gateway.office.common.step import Step
from gateway.office.views import desk_lists, outlook, parties, rights, schedules
from gateway.web import words
from gateway.web.access import Operator
from gateway.web.blocks import Badge, Block, Facts, Field, Link, Table
from gateway.web.desk.cells import auction_link, party_filter, party_link, refused_as, right_link
from gateway.web.desk.forms.accounts import PREPAY
from gateway.web.desk.steps import panels
from gateway.web.listing import Record
from gateway.web.pages import Page, asked, asked_day, href, render, window
from gateway.web.site import Here

router = APIRouter(prefix="/desk")
_DAY = Field("day", "Delivery day", "date")


def _holdings(step: Step, day: date, eic: str | None, rows: range) -> list[Record]:
    """Each holding with what its gate will confirm, as the gate itself works it out."""
    names, records = parties.names(step.db), []
    found = sorted(desk_lists.holdings_on(step, day, eic), key=lambda each: names[each.holder])
    for holding in found[rows.start : rows.stop]:
        ahead = outlook.of_holding(step, holding, day)
        records.append(
            {
                "Holder": party_link(names, holding.holder),
                "CAI": right_link(holding.right.cai, day),
                "Direction": words.direction(holding.right.direction),
                "Holds MW": Exact(holding.mw.peak),
                "Confirmed MWh": Exact(ahead.confirmed.mwh),
                "Schedule": Badge(ahead.state),
                "Why": ahead.text,
            }
        )
    return records


@router.get("/rights")
def listed(request: Request, site: Here) -> Response:
    query, rows = asked(request), window(request)
    with site.reading() as step:
        day = asked_day(query, "day", day_of(step.at) + DAY)
        party, eic = party_filter(step, query)
        records = _holdings(step, day, eic, rows)
    table = Table("Holdings", "rights", records, "Nobody holds a right for this day.", rows)
    links = [
        Link("Schedules", href("/desk/schedules", day=day, party=eic)),
        Link("Transfers and resales", href("/desk/trades", party=eic)),
    ]
    return render(request, Page("Rights", [table], words.day(day), [_DAY, party], query, links))


@router.get("/rights/{cai}")
def show(request: Request, site: Here, visitor: Operator, cai: str) -> Response:
    query = asked(request)
    with site.reading() as step:
        with refused_as(404):
            right = desk_lists.right(step.db, cai)
        days = right.interval.days()
        day = asked_day(query, "day", min(max(day_of(step.at) + DAY, days[0]), days[-1]))
        names, holdings = parties.names(step.db), rights.holdings(step.db, None, cai, day)
        has_instalments = day_of(step.at) < days[-1] and len(days) > 31
        forms = panels.panel(step, visitor.user, "Payment", [PREPAY] * has_instalments, cai)
    facts = {
        "Bought by": party_link(names, right.buyer),
        "In the auction": auction_link(right.auction),
        "Direction": words.direction(right.direction),
        "Delivery": words.span(right.interval),
    }
    holders = [
        {"Holder": party_link(names, each["holder"]), "State": Badge(each["state"])}
        | {
            f"{name.capitalize()} MWh": Exact(each[f"{name}_mwh"])
            for name in ("held", "received", "transferred", "resold", "curtailed", "lapsed")
        }
        | {"Why": " ".join(each["obstacles"])}
        for each in holdings
    ]
    moves = {tuple(move.items()): move for each in holdings for move in each["movements"]}
    movements = [
        {
            "When": move["at"],
            "From": names.get(move["from"], move["from"]),
            "To": names.get(move["to"], move["to"].replace("-", " ")),
            "Delivery": words.span(Interval(move["start"], move["end"])),
            "MW": Exact(move["mw"]),
        }
        for move in sorted(moves.values(), key=lambda move: move["at"])
    ]
    outside = "The right is not for this day."
    blocks: list[Block] = [
        Facts("Right", facts),
        Table(f"Holders on {words.day(day)}", "holders", holders, outside),
        Table("Movements that touch this day", "movements", movements, outside),
        *forms,
    ]
    return panels.show(request, Page(cai, blocks, "", [_DAY], query))


@router.get("/schedules")
def schedules_of_day(request: Request, site: Here) -> Response:
    query, rows = asked(request), window(request)
    with site.reading() as step:
        day = asked_day(query, "day", day_of(step.at) + DAY)
        party, eic = party_filter(step, query)
        names = parties.names(step.db)
        records = [
            {
                "Sent by": party_link(names, each["party"]),
                "To": words.party(step, each["to"]),
                "Direction": each["direction"],
                "CAI": right_link(each["cai"], day),
                "Gate": each["gate"],
                "Sent MWh": Exact(each["sent_mwh"]),
                "Stands MWh": Exact(each["confirmed_mwh"]),
                "State": Badge("final" if each["final"] else "before the gate"),
            }
            for each in schedules.schedules(step.db, day, eic)[rows.start : rows.stop]
        ]
    note = "A series can still be cut at its gate. The page of the rights says what will count."
    empty = "No schedule has come for this day."
    table = Table("Series", "schedules", records, empty, rows, note=note if records else "")
    links = [Link("What the gate will confirm", href("/desk/rights", day=day, party=eic))]
    return render(
        request,
        Page(
            "Schedules", [table], words.day(day), [_DAY, party], query, links, under="/desk/rights"
        ),
    )


@router.get("/trades")
def trades(request: Request, site: Here) -> Response:
    query, rows = asked(request), window(request)
    with site.reading() as step:
        party, eic = party_filter(step, query)
        names = parties.names(step.db)
        transfers = [
            {
                "From": party_link(names, each.holder),
                "To": party_link(names, each.beneficiary),
                "CAI": right_link(each.cai),
                "Delivery": words.span(each.span),
                "MWh": Exact(each.mw.mwh),
                "Deadline": each.lapses_at,
                "State": Badge(each.state),
            }
            for each in desk_lists.transfers(step.db, eic, rows)
        ]
        resales = [
            {
                "Holder": party_link(names, each.holder),
                "CAI": right_link(each.cai),
                "Returned to": auction_link(each.auction) or each.day,
                "MWh": Exact(each.mw.mwh),
                "Deadline": each.deadline,
                "State": Badge(each.state),
            }
            for each in desk_lists.resales(step.db, eic, rows)
        ]
    blocks = [
        Table("Transfers", "transfers", transfers, "There is no transfer.", rows),
        Table("Resales", "resales", resales, "There is no resale.", rows),
    ]
    return render(
        request, Page("Transfers and resales", blocks, "", [party], query, under="/desk/rights")
    )
