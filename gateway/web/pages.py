"""A page of blocks as HTML, or one of its tables as CSV."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

import jinja2
from fastapi import HTTPException, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from gateway.documents.sheets import export
from gateway.market.profile import plain
from gateway.market.time import MARKET, day_of
from gateway.web import forms, permissions, words
from gateway.web.blocks import Block, Countdown, Entry, Field, Link, Named, Table
from gateway.web.forms import Form
from gateway.web.site import site_of

PAGE_ROWS, CSV_ROWS = 50, 25_000
_SECTIONS = {
    "public": {
        "/": "Overview",
        "/auctions": "Calendar",
        "/results": "Results",
        "/prices": "Prices",
        "/capacity": "Capacity",
        "/curtailments": "Curtailments",
        "/announcements": "Announcements",
        "/rules": "Rules",
        "/downloads": "Downloads",
        "/apply": "Apply",
        "/help": "Help",
    },
    "portal": {
        "/portal": "Now",
        "/portal/bids": "Bids",
        "/portal/schedule": "Schedule",
        "/portal/upload": "Upload",
        "/portal/results": "Results",
        "/portal/rights": "Rights",
        "/portal/position": "Position",
        "/portal/trades": "Transfers and resales",
        "/portal/money": "Cover and invoices",
        "/portal/messages": "Messages",
        "/portal/logins": "Logins",
    },
    "desk": {
        "/desk": "Today",
        "/desk/steps": "Steps",
        "/desk/parties": "Parties",
        "/desk/applications": "Applications",
        "/desk/auctions": "Auctions",
        "/desk/capacity": "Capacity",
        "/desk/rights": "Rights",
        "/desk/curtail": "Curtail",
        "/desk/invoices": "Invoices",
        "/desk/bank": "Bank",
        "/desk/reports": "Reports",
        "/desk/messages": "Messages",
        "/desk/outbox": "Outbox",
        "/desk/deadlines": "Deadlines",
        "/desk/announcements": "Announcements",
        "/desk/logins": "Logins",
    },
}
# The pages that belong under a menu entry with another address
_UNDER = {"/portal/invoices/": "/portal/money", "/portal/received/": "/portal/messages"}
# What a page may say of the action before it. The address holds only the key.
_DONE = {
    "saved": "Done.",
    "password": "Your password is changed. Your other sessions and your API tokens have ended.",
    "logout": "You are logged out.",
    "expired": "Your session had ended, so nothing was sent. Log in and send it again.",
}
_NUMBER = re.compile(r"-?[\d\u202f]+(\.\d+)?( to \d+(\.\d+)?)?")


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return words.time(value)
    if isinstance(value, date):
        return words.short_day(value)
    if isinstance(value, export.Exact):
        return plain(value)
    if isinstance(value, Decimal):
        return f"{value:,.2f}".replace(",", "\u202f")
    if isinstance(value, list | tuple):
        return ", ".join(map(_shown, value))
    return "" if value is None else str(value)


def _is_numeric(table: Table, column: str) -> bool:
    texts = [text for record in table.records[:30] if (text := _shown(record[column]))]
    return bool(texts) and all(map(_NUMBER.fullmatch, texts))


def _layout(table: Table) -> str:
    """On a narrow screen each row of a list becomes a card, while a grid of numbers stays one."""
    first = list(table.records[0].values())
    if all(value is None or isinstance(value, int | Decimal) for value in first[2:]) and not any(
        isinstance(value, Link) for value in first
    ):
        return "slim" if len(first) < 5 and not table.half else ""
    return "list" if len(first) > 2 else ""


_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_TEMPLATES.filters |= {"shown": _shown, "kind": lambda value: type(value).__name__}
_TEMPLATES.globals |= {"is_numeric": _is_numeric, "layout": _layout}


@dataclass
class Page:
    """`filters` are fields of the address, whose values `asked` holds.

    `id` stands beside the title. A `live` page fetches its blocks anew while it is open. `under`
    is the address by which the menu marks its entry, if that is not the page's own.
    """

    title: str
    blocks: Sequence[Block]
    lead: str = ""
    filters: Sequence[Field] = ()
    asked: Form | None = None
    links: Sequence[Link] = ()
    status: int = 200
    refresh: bool = False
    id: str = ""
    live: bool = False
    under: str = ""


def href(path: str, /, *parts: object, **query: object) -> str:
    stated = {name: value for name, value in query.items() if value not in (None, "")}
    address = "/".join([path, *(quote(str(part), safe="") for part in parts)])
    return f"{address}?{urlencode(stated)}" if stated else address


def redirect(address: str) -> Response:
    return RedirectResponse(address, 303)


def asked(request: Request, **defaults: object) -> Form:
    given = {name: value for name, value in request.query_params.items() if value}
    return Form({name: str(value) for name, value in defaults.items()} | given)


def asked_day(query: Form, name: str, otherwise: date) -> date:
    """A faulty one is marked, and the page shows the other."""
    query.values.setdefault(name, str(otherwise))
    return query.take(name, forms.day) or otherwise


def asked_choice(query: Form, name: str, options: Mapping[str, Any]) -> Any:
    """None if there is none, or after marking an unknown one."""
    return query.take(name, forms.one_of(options)) if query[name] else None


def window(request: Request) -> range:
    """The rows of this page, and one more to show that there is a next; for CSV, all."""
    if "csv" in request.query_params:
        return range(CSV_ROWS)
    text = request.query_params.get("page", "1")
    start = (int(text) - 1) * PAGE_ROWS if re.fullmatch("[1-9][0-9]{0,5}", text) else 0
    return range(start, start + PAGE_ROWS + 1)


def wants_csv(request: Request) -> bool:
    """Whether a table is asked for as a file, so that a page can spare itself the other form."""
    return "csv" in request.query_params


def download(name: str, content: bytes, media_type: str = "application/octet-stream") -> Response:
    """Never shown in the browser, and under a name of harmless characters."""
    safe = re.sub(r"[^A-Za-z0-9._-]", "_", name).lstrip(".")[:150] or "file"
    headers = {"Content-Disposition": f'attachment; filename="{safe}"'}
    return Response(content, media_type=media_type, headers=headers)


def _csv(table: Table) -> Response:
    def cell(value: object) -> object:
        value = value.until if isinstance(value, Countdown) else value
        if isinstance(value, datetime):
            return value.astimezone(MARKET).isoformat(" ", "seconds")
        if isinstance(value, date):
            return value.isoformat()
        if isinstance(value, Link | Named):
            return value.id or value.text
        return (
            value
            if isinstance(value, Decimal | int) and not isinstance(value, bool)
            else _shown(value)
        )

    records = table.records if table.export is None else table.export
    columns = [name for name in records[0] if name.strip()] if records else []
    rows = [[cell(record[name]) for name in columns] for record in records]
    return download(f"{table.key}.csv", export.to_csv(columns, rows), "text/csv; charset=utf-8")


def render(request: Request, page: Page, csrf: str | None = None) -> Response:
    query, path = dict(request.query_params), request.url.path
    if request.method == "GET" and page.status == 200 and "csv" in query:
        tables = (b for b in page.blocks if isinstance(b, Table) and b.key == query["csv"])
        if (
            (table := next(tables, None)) is None
            or not table.key
            or (page.asked and page.asked.failed)
        ):
            raise HTTPException(404, "There is no such table.")
        return _csv(table)
    runner, visitor = site_of(request).runner, getattr(request.state, "visitor", None)
    section = next((name for name in ("portal", "desk") if path.startswith(f"/{name}")), "public")
    if visitor and path.startswith("/account"):
        section = "portal" if visitor.user.party else "desk"
    failed = any(isinstance(block, Entry) and block.form.failed for block in page.blocks)
    now = runner.clock.now() if page.status < 500 else None
    user = visitor.user if visitor else None
    place = next((entry for start, entry in _UNDER.items() if path.startswith(start)), path)
    menu = dict(_SECTIONS[section])
    if not runner.config.file.http.applications:
        menu.pop("/apply", None)
    html = _TEMPLATES.get_template("page.html").render(
        page=page,
        office=runner.config.file.office,
        visitor=visitor,
        csrf=csrf or (visitor.session.csrf if visitor else ""),
        section=section,
        menu=menu,
        may_open=partial(permissions.may_open, user),
        may_post=partial(permissions.may_post, user),
        current=max(
            (e for e in _SECTIONS[section] if f"{page.under or place}/".startswith(f"{e}/")),
            default=path,
        ),
        done=_DONE.get(query.get("done", "")),
        now=now,
        today=now and day_of(now),
        simulated=runner.clock.simulated,
        exportable=request.method == "GET",
        rows_in_page=PAGE_ROWS,
        here=lambda **changes: href(path, **query | {"done": None} | changes),
    )
    return HTMLResponse(html, 422 if failed and page.status == 200 else page.status)
