"""Announcements, the rules in force, help, and what there is to download."""

from fastapi import APIRouter, HTTPException, Request, Response

from gateway import resources
from gateway.documents.sheets import blanks, export
from gateway.market.rulebook import Rulebook
from gateway.market.time import DAY, MINUTE, DeliveryPeriod, Horizon, day_of, show
from gateway.office.views import rulebooks
from gateway.office.views.announcements import standing
from gateway.office.views.known import KnownInOffice
from gateway.web import listing
from gateway.web.blocks import Block, Facts, Field, Link, Links, Source, Table, Text
from gateway.web.pages import Page, asked, asked_day, download, href, render
from gateway.web.site import Here

router = APIRouter()
_QUESTIONS = (
    (
        "How do I take part?",
        "Ask the office for admission on a border. Once you are admitted, bid in the portal, or "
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
        Text(each.title, [("", each.text)], note=show(each.at)) for each in found
    ]
    empty = Table("", "announcements", [], "The office has announced nothing yet.")
    return render(request, Page("Announcements", blocks or [empty]))


def _correction_cycle(rules: Rulebook) -> dict[str, str]:
    cycle = rules.nomination.correction_cycle
    if cycle is None:
        return {}
    ends = f"{cycle.long_term_until:%H:%M} and {cycle.daily_until:%H:%M}"
    return {"Corrections": f"until {ends}, where the two sides differ"}


def _summary(book: rulebooks.InForce) -> Facts:
    rules = book.rules
    nomination = rules.nomination
    facts = {
        "Border": " and ".join(map(str, rules.directions)),
        "TSOs": [area.tso_name for area in rules.areas],
        "Version": f"{rules.name}, {book.digest[:12]}",
        "In force here since": book.since,
        "Auctions": list(rules.bidding.horizons),
        "Long-term prices": f"EUR/{rules.bidding.price_per}",
        "Long-term nominations": f"by {nomination.long_term_gate:%H:%M} on the day before",
        "Daily nominations": f"by {nomination.daily_gate:%H:%M} on the day before",
        **_correction_cycle(rules),
        "Unused rights": nomination.unnominated.replace("-", " "),
        "Transfers": rules.transfer is not None,
        "Resales": rules.resale is not None,
    }
    return Facts(
        rules.title, facts, half=True, links=[Link("Every term", href("/rules", rules.name))]
    )


@router.get("/rules")
def rules_in_force(request: Request, site: Here) -> Response:
    with site.reading() as step:
        blocks: list[Block] = [_summary(book) for book in rulebooks.in_force(step)]
    if links := site.runner.config.file.link:
        records = [{"Document": Link(each.title, each.url)} for each in links]
        blocks.append(Table("Legal texts and forms", "links", records, ""))
    lead = "The terms as the office applies them. The version changes with any change to them."
    journal = Link("Signed heads of the journal", "/journal")
    return render(request, Page("Rules in force", blocks, lead, links=[journal]))


@router.get("/rules/{name}")
def rulebook(request: Request, site: Here, name: str) -> Response:
    with site.reading() as step:
        books = {book.rules.name: book for book in rulebooks.in_force(step)}
    if name not in books:
        raise HTTPException(404, "This office has no such rulebook.")
    book = books[name]
    source = Source(name, book.text, note=f"SHA-256 {book.digest}")
    return render(request, Page(book.rules.title, [source], "Each term with its article."))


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
