"""The rules in force: each border's deadlines at a glance, and every term in words."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.market.rulebook import Gate, Rulebook, Section
from gateway.office.views import rulebooks
from gateway.web import words
from gateway.web.blocks import Block, Facts, Link, Table, Text
from gateway.web.pages import Page, download, href, render
from gateway.web.public import rule_words
from gateway.web.public.rule_words import Part
from gateway.web.site import Here, Site

router = APIRouter(prefix="/rules")
_ANY_DAY = date(2027, 1, 15)  # the gates are at the same clock times on every day


def _gate(rules: Rulebook, gate: Gate) -> str:
    """A nomination gate with each TSO or direction that closes earlier, as the gates have it."""
    closes = rules.nomination.closes
    last = closes(gate, _ANY_DAY)
    others = {f"to {a.tso_name}": closes(gate, _ANY_DAY, None, (a.zone,)) for a in rules.areas}
    others |= {f"for {words.direction(d)}": closes(gate, _ANY_DAY, d) for d in rules.directions}
    earlier = [f"; {which} at {words.clock(at)}" for which, at in others.items() if at < last]
    return f"They close at {words.clock(last)} on the day before delivery{''.join(earlier)}."


def deadlines(rules: Rulebook) -> Iterator[tuple[str, str]]:
    """The deadlines of a border's daily business, each with its name."""

    def said(section: Section | None, *keys: str) -> str:
        sentences = [rule_words.sentence(rules, section, key) for key in keys] if section else []
        return " ".join(filter(None, sentences))

    yield "Long-term auctions", said(rules.timetable, "opens")
    yield "Transfers", said(rules.transfer, "deadline", "confirmation", "confirm_within")
    yield "Resales", said(rules.resale, "monthly", "daily")
    yield "Long-term nominations", _gate(rules, Gate.LONG_TERM)
    for auction in rules.daily:
        name = filter(None, ["Daily auction", rule_words.scope(rules, auction)])
        yield ", ".join(name), said(auction, "opens", "closes")
    yield "Daily nominations", _gate(rules, Gate.DAILY)
    yield "Corrections", said(rules.nomination.correction_cycle, "long_term_until")
    sessions = [said(each, "start") for each in rules.intraday.sessions] if rules.intraday else []
    intraday = said(rules.intraday, "allocation", "opens", "nomination_minutes")
    yield "Intraday capacity", " ".join([intraday, *sessions])


def _summary(book: rulebooks.InForce) -> Facts:
    rules = book.rules
    facts = {
        "Rulebook": rules.title,
        "TSOs": [area.tso_name for area in rules.areas],
        "Version": f"{rules.name}, {book.digest[:12]}",
        "Adopted here": book.since,
        "For deliveries from": rules.valid_from,
        "For deliveries until": rules.valid_until,
        "Auctions": list(rules.bidding.horizons),
        **dict(deadlines(rules)),
        "Unused rights": rule_words.sentence(rules, rules.nomination, "unnominated"),
    }
    every_term = Link(f"Every term of {rules.name}", href("/rules", book.key))
    return Facts(words.border(rules.border), facts, links=[every_term])


@router.get("")
def rules_in_force(request: Request, site: Here) -> Response:
    with site.reading() as step:
        blocks: list[Block] = [_summary(book) for book in rulebooks.in_force(step)]
    if links := site.runner.config.file.link:
        records = [{"Document": Link(each.title, each.url)} for each in links]
        blocks.append(Table("Legal texts and forms", "links", records, ""))
    lead = "The terms as the office applies them. Times are CET/CEST."
    journal = Link("Signed heads of the journal", "/journal")
    return render(request, Page("Rules in force", blocks, lead, links=[journal]))


def _named(site: Site, name: str) -> rulebooks.InForce:
    with site.reading() as step:
        books = {book.key: book for book in rulebooks.in_force(step)}
    if name not in books:
        raise HTTPException(404, "This office has no such rulebook.")
    return books[name]


def _card(heading: str, tables: list[Part]) -> Text:
    """One subject. Its own heading is the card's, so its tables show only for what they hold."""
    paragraphs = []
    for table in tables:
        for part in rule_words.flattened(table):
            if part is table:
                title = part.scope[:1].upper() + part.scope[1:]
            else:
                title = ": ".join(filter(None, [part.heading, part.scope]))
            if part.sentences:
                paragraphs.append((title, "\n".join(part.sentences)))
    return Text(heading, paragraphs)


@router.get("/{name}")
def every_term(request: Request, site: Here, name: str) -> Response:
    book = _named(site, name)
    whole = rule_words.in_words(book.rules)
    blocks: list[Block] = [Facts("Deadlines", dict(deadlines(book.rules)))]
    if whole.sentences:
        blocks.append(Text("In general", [("", "\n".join(whole.sentences))]))
    for heading, tables in groupby(whole.parts, key=lambda part: part.heading):
        blocks.append(_card(heading, list(tables)))
    lead = f"{book.rules.title}. Times are CET/CEST."
    links = [Link("Download as a file", href("/rules", name, "file"))]
    blocks.append(Facts("This version", {"SHA-256 of its file": book.digest}, links=links))
    return render(request, Page(words.border(book.rules.border), blocks, lead, id=name))


@router.get("/{name}/file")
def rulebook_file(site: Here, name: str) -> Response:
    """The rulebook as `gateway clear --rulebook` takes it."""
    book = _named(site, name)
    return download(f"{name}.toml", book.text.encode(), "application/toml")
