"""Transfers and resales."""

import secrets
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.documents import codes
from gateway.documents.messages import Document, Kind, Series, Status
from gateway.documents.sheets.export import Exact
from gateway.market import eic
from gateway.market.findings import Code, Finding
from gateway.market.time import DAY, Interval, is_full_hour
from gateway.office.common.step import Step
from gateway.office.views import auction_lists, messages, parties, portfolio, trades
from gateway.office.views.types import Right, State, Transfer
from gateway.web import forms
from gateway.web.access import Member, Posted
from gateway.web.api import Number
from gateway.web.blocks import Badge, Block, Buttons, Countdown, Entry, Field, Table, choices
from gateway.web.forms import Form
from gateway.web.listing import Record
from gateway.web.pages import Page, href, render
from gateway.web.portal import sending
from gateway.web.site import Here, Site

router = APIRouter(prefix="/portal/trades")
_WHAT = (
    Field("document", kind="hidden"),
    Field("from", "From", "datetime-local", hint="On the hour, CET/CEST."),
    Field("until", "Until", "datetime-local", hint="For a whole day, 00:00 of the next."),
    Field("mw", "MW"),
)
_MARKS = {
    Code.CAI: ["cai"],
    Code.GATE: ["from"],
    Code.INTERVAL: ["from", "until"],
    Code.NOT_ADMITTED: ["to"],
    Code.OVERRUN: ["mw"],
    Code.PARTY: ["to"],
}


def _about(transfer: Transfer) -> Record:
    mw = transfer.mw
    return {
        "CAI": transfer.cai,
        "From": mw.span.start,
        "Until": mw.span.end,
        "MW": Exact(mw.peak),
        "MWh": Exact(mw.mwh),
    }


def to_answer(step: Step, party: str) -> Table:
    records = [
        {"Holder": parties.name_of(step.db, each.holder), **_about(each)}
        | {
            "Time left": Countdown(each.lapses_at),
            "": Buttons(
                href("/portal/trades/transfers", each.id),
                {"confirm": "Confirm", "decline": "Decline"},
            ),
        }
        for each in trades.to_answer(step.db, party)
    ]
    return Table("Transfers that wait for your answer", "waiting", records, "None waits.")


def _history(step: Step, party: str) -> list[Block]:
    transfers = [
        {"With": f"to {each.beneficiary}" if each.holder == party else f"from {each.holder}"}
        | _about(each)
        | {"State": Badge(each.state)}
        for each in trades.latest_transfers(step.db, party, 200)
    ]
    resales = [
        {
            "CAI": each.cai,
            "Into": each.auction or f"the daily auction for {each.day}",
            "MW": Exact(each.mw.peak),
            "MWh": Exact(each.mw.mwh),
            "Fixed from": each.deadline,
            "State": Badge(each.state),
            "": Buttons(
                href("/portal/trades/resales", each.id),
                {"withdraw": f"Withdraw all of {each.document}"},
            )
            if each.state == State.PENDING and step.at < each.deadline
            else None,
        }
        for each in trades.latest_resales(step.db, party, 200)
    ]
    return [
        Table("Transfers", "transfers", transfers, "You have made and received none."),
        Table("Resales", "resales", resales, "You have resold nothing."),
    ]


def _page(request: Request, site: Site, party: str, **typed: Form) -> Response:
    own = defaultdict(Form, typed)
    for name in ("transfer", "resale"):  # sent twice, the form is the same document
        own[name].values.setdefault("document", f"WEB-{secrets.token_hex(6).upper()}")
    with site.reading() as step:
        held = portfolio.rights_of(step.db, party, Interval(step.at, step.at + 800 * DAY))
        books = {r.cai: step.rulebooks[r.direction.border] for r in held if r.horizon.long_term}
        names = {right.cai: f"{right.direction}: {right.cai}" for right in held}
        taking = [auction.id for auction in auction_lists.taking_resales(step)]
        waiting, history = to_answer(step, party), _history(step, party)
    waiting.note = " ".join(own["answer"].problems)
    blocks: list[Block] = [waiting]
    for name, title, rights_, field in (
        (
            "transfer",
            "Transfer a right",
            [c for c, r in books.items() if r.transfer],
            Field("to", "Beneficiary's EIC"),
        ),
        (
            "resale",
            "Resell a right",
            [c for c, r in books.items() if r.resale],
            Field("auction", "Into", options=choices(taking, "The daily auctions")),
        ),
    ):
        fields = [
            Field("cai", "Right", options={cai: names[cai] for cai in rights_}),
            field,
            *_WHAT,
        ]
        entry = Entry(
            title, f"/portal/trades/{name}s", fields, own[name], f"Send {name}", half=True
        )
        none = Table(
            title, name, [], f"You hold no right that the rules allow a {name} of.", half=True
        )
        blocks.append(entry if rights_ or own[name].failed else none)
    status = 422 if own["answer"].failed else 200
    return render(request, Page("Transfers and resales", [*blocks, *history], status=status))


@router.get("")
def show(request: Request, site: Here, visitor: Member) -> Response:
    return _page(request, site, visitor.eic)


def _document(
    kind: str, name: str, span: Interval, domain: str | None, *series: Series
) -> Document:
    return Document(
        kind=Kind.RIGHTS,
        id=name,
        revision=1,
        type=codes.DOCUMENT[kind],
        sender_role=codes.ROLE["trader"],
        receiver_role=codes.ROLE["office"],
        interval=span,
        domain=domain,
        status=Status(codes.STATUS["final"]),
        series=series,
    )


def _offered(site: Site, party: str, form: Form) -> tuple[Series, Interval]:
    with site.reading() as step:
        held = portfolio.rights_of(step.db, party, Interval(step.at, step.at + 800 * DAY))

        def right_named(cai: str) -> Right:
            for right in (right for right in held if right.cai == cai):
                return right
            raise ValueError("you hold no such right")

        right, mw = form.take("cai", right_named), form.take("mw", forms.megawatts)
        start, end = form.take("from", forms.instant), form.take("until", forms.instant)
        for name, instant in (("from", start), ("until", end)):
            if instant and not is_full_hour(instant):
                form.mark(name, "rights are traded by the whole hour")
            elif instant and right and not right.start <= instant <= right.end:
                form.mark(name, "this lies outside the right's time")
        if mw == 0:
            form.mark("mw", "give at least 1 MW")
        if start and end and end <= start:
            form.mark("until", "this must be later than the start")
        form.check()
        span = Interval(start, end)
        series = trades.series_to_offer(step, right, party, span, mw)
        return replace(series, id="1", auction=None), span


def _marks(finding: Finding) -> Iterable[str]:
    return _MARKS.get(finding.code, ())


@router.post("/transfers")
def transfer(request: Request, site: Here, visitor: Member, form: Posted) -> Response:
    with form.trying():
        to = form.take("to", lambda text: eic.validate(text.upper()))
        series, span = _offered(site, visitor.eic, form)
        series = replace(
            series, id=form["document"], business=codes.BUSINESS["transfer"], transferee=to
        )
        document = _document("transfer_notice", form["document"], span, series.out_area, series)
        return sending.send(site, visitor, form, document, _marks)
    return _page(request, site, visitor.eic, transfer=form)


@router.post("/resales")
def resell(request: Request, site: Here, visitor: Member, form: Posted) -> Response:
    with form.trying():
        series, span = _offered(site, visitor.eic, form)
        series = replace(series, business=codes.BUSINESS["resale"], auction=form["auction"] or None)
        document = _document("resale", form["document"], span, series.out_area, series)
        return sending.send(site, visitor, form, document, _marks)
    return _page(request, site, visitor.eic, resale=form)


@router.post("/transfers/{number}")
def answer(request: Request, site: Here, visitor: Member, form: Posted, number: Number) -> Response:
    with site.reading() as step:
        found = trades.offered_to(step.db, visitor.eic, number)
        if found is None or form["do"] not in ("confirm", "decline"):
            raise HTTPException(404, "No such transfer was offered to you.")
        series = replace(
            trades.series_to_answer(step, found),
            id=found.series,
            business=codes.BUSINESS["transfer"],
            transferee=visitor.eic,
        )
    name = f"WEB-{form['do'].upper()}-{number}"
    document = _document("transfer_confirmation", name, found.span, series.out_area, series)
    if form["do"] == "decline":
        document = replace(document, status=Status(codes.STATUS["rejected"]))
    with form.trying():
        return sending.send(site, visitor, form, document)
    return _page(request, site, visitor.eic, answer=form)


@router.post("/resales/{number}")
def withdraw(
    request: Request, site: Here, visitor: Member, form: Posted, number: Number
) -> Response:
    with site.reading() as step:
        found = trades.own_resale(step.db, visitor.eic, number)
        if found is None:
            raise HTTPException(404, "You have no such resale.")
        area = step.rules_for(found.direction).areas_of(found.direction)[0]
        used = visitor.eic, Kind.RIGHTS, step.settings.eic, found.document
        revision = messages.next_revision(step.db, *used)
    document = _document("resale", found.document, found.asked.span, area)
    with form.trying():
        return sending.send(site, visitor, form, replace(document, revision=revision))
    return _page(request, site, visitor.eic, answer=form)
