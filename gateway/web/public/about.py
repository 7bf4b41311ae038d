"""Announcements, help, and what there is to download."""

from fastapi import APIRouter, HTTPException, Request, Response

from gateway import resources
from gateway.documents.sheets import blanks, export
from gateway.market.time import DAY, MINUTE, DeliveryPeriod, Horizon, day_of
from gateway.office.views.announcements import standing
from gateway.office.views.known import KnownInOffice
from gateway.web import listing, words
from gateway.web.blocks import Block, Facts, Field, Link, Links, Table, Text
from gateway.web.pages import Page, asked, asked_day, download, href, render
from gateway.web.site import Here

router = APIRouter()
_QUESTIONS = (
    (
        "How do I take part?",
        "Apply to the office for admission. Once you are admitted, bid in the portal, or "
        "send ENTSO-E XML by SFTP, by mail or through the API.",
    ),
    (
        "When is a bid or a schedule on time?",
        "If the office receives it before the gate. Your own timestamps do not count, and a "
        "document received at the very second of the gate is late.",
    ),
    (
        "What do I pay?",
        "Every winner pays the marginal price, not its own. If less is bid than is offered, the "
        "price is 0.",
    ),
    (
        "Who sees my bids?",
        "Until the gate, only your company. After it the bid curve is published without names.",
    ),
    (
        "How do I change or withdraw a bid?",
        "Until the gate, send the same document with a higher revision, where the rules allow it. "
        "One without series withdraws. The portal does this for you.",
    ),
    (
        "What is a CAI?",
        "The capacity agreement identification names the right that you have won. Schedules, "
        "transfers and resales quote it.",
    ),
    (
        "Which time applies?",
        "CET/CEST on these pages, and UTC within documents. The days of a clock change have 23 or "
        "25 hours.",
    ),
)
_API = {
    "GET /OWSMP/getcorridors, gethorizons": "The directions and horizons that are sold.",
    "GET /OWSMP/getauctions": "corridor, horizon, fromdate, todate: specifications and results.",
    "GET /OWSMP/getbids": "auctionid: the bid curve of a cleared auction.",
    "GET /OWSMP/getcurtailment": "corridor, fromdate, todate: the orders in force.",
    "POST /api/v1/documents": "Send a file, with a token from your account page.",
    "GET /api/v1/documents": "after: list your documents; add /NUMBER to fetch one.",
}


@router.get("/announcements")
def announcements(request: Request, site: Here) -> Response:
    with site.reading() as step:
        found = standing(step.db, 200)
    blocks: list[Block] = [
        Text(each.title, [("", each.text)], note=words.time(each.at)) for each in found
    ]
    empty = Table("", "announcements", [], "The office has announced nothing yet.")
    return render(request, Page("Announcements", blocks or [empty]))


@router.get("/help")
def help_page(request: Request, site: Here) -> Response:
    file = site.runner.config.file
    contacts = [
        {
            "Name": each.name,
            "For": each.role,
            "Mail": each.email and Link(each.email, f"mailto:{each.email}"),
            "Phone": each.phone,
            "Fax": each.fax,
        }
        for each in file.contact
    ]
    questions = [*((each.question, each.answer) for each in file.faq), *_QUESTIONS]
    blocks = [
        Table("Contacts", "contacts", contacts, "The office has not named its contacts yet."),
        Text("Frequently asked questions", questions),
    ]
    return render(request, Page("Help and contacts", blocks))


@router.get("/downloads")
def downloads(request: Request, site: Here) -> Response:
    query = asked(request)
    with site.reading() as step:
        day = asked_day(query, "day", day_of(step.at) + DAY)
    sheets = {
        name: Link(f"schedule-{day}.xlsx", href("/downloads/sheet", day=day, minutes=minutes))
        for name, minutes in (("By the hour", 60), ("By the quarter hour", 15))
    }
    note = (
        "The command gateway convert turns a sheet into XML. Bid "
        "sheets are on each open auction's page."
    )
    schemas = [
        Link(path.name, href("/downloads/schemas", path.name))
        for path in sorted(resources.SCHEMAS.glob("*.xsd"))
    ]
    blocks = [
        Facts("Schedule templates", sheets, note=note),
        Facts(
            "API",
            _API,
            links=[Link("OpenAPI", "/openapi.json")],
            note="The market data has the form of JAO's API, and needs no key.",
        ),
        Links(
            "Schemas", schemas, note="Keep codes.xsd or etso-codes.xsd beside the one that you use."
        ),
    ]
    filters = [Field("day", "Templates for the day", "date")]
    return render(request, Page("Downloads", blocks, "", filters, query))


@router.get("/downloads/schemas/{name}")
def schema(name: str) -> Response:
    found = next((path for path in resources.SCHEMAS.glob("*.xsd") if path.name == name), None)
    if found is None:
        raise HTTPException(404, "There is no such schema.")
    return download(found.name, found.read_bytes(), "application/xml")


@router.get("/downloads/sheet")
def sheet(request: Request, site: Here) -> Response:
    query = asked(request)
    with site.reading() as step:
        terms = KnownInOffice(step.db).terms(query["auction"])
        if query["auction"]:
            auction = listing.auction_named(step, query["auction"])
            name, blank = auction.id, blanks.bid(terms | {"auction": auction.id}, auction.period, 5)
        else:
            day = DeliveryPeriod(Horizon.DAILY, asked_day(query, "day", day_of(step.at) + DAY))
            minutes = 15 if query["minutes"] == "15" else 60
            name, blank = f"schedule-{day}", blanks.schedule(terms, day, MINUTE * minutes, [{}] * 5)
    if query.failed:
        raise HTTPException(404, "There is no such day.")
    return download(f"{name}.xlsx", export.blank(blank, as_workbook=True))
