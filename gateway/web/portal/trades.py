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
from gateway.market.profile import plain
from gateway.market.time import DAY, Interval, day_of, is_full_hour
from gateway.office.common.step import Step
from gateway.office.views import auctions, messages, parties, portfolio, trade_choices, trades
from gateway.office.views.types import Right, State, Transfer
from gateway.web import forms, words
from gateway.web.access import Member, Posted
from gateway.web.api import Number
from gateway.web.blocks import Badge, Block, Buttons, Countdown, Field, Named, Table
from gateway.web.forms import Form
from gateway.web.listing import Record
from gateway.web.pages import Page, href, redirect, render
from gateway.web.portal import review, sending
from gateway.web.portal.sheet import ReviewedEntry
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
                {"review-confirm": "Confirm", "review-decline": "Decline"},
            ),
        }
        for each in trades.to_answer(step.db, party)
    ]
    return Table("Transfers that wait for your answer", "waiting", records, "None waits.")


def _other_party(step: Step, transfer: Transfer, party: str) -> Named:
    way, other = "to", transfer.beneficiary
    if transfer.holder != party:
        way, other = "from", transfer.holder
    return Named(f"{way} {parties.name_of(step.db, other)}", f"{way} {other}")


def _history(step: Step, party: str) -> list[Block]:
    transfers = [
        {"With": _other_party(step, each, party)} | _about(each) | {"State": Badge(each.state)}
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
                {"review-withdraw": "Withdraw"},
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


def _right_choices(step: Step, party: str, rights: Iterable[Right]) -> dict[str, str]:
    """Each right in words, with the most MW that are free of it."""
    found = {}
    for right in rights:
        ahead = Interval(max(step.at, right.start), right.end)
        free = plain(trade_choices.free(step, right, party, ahead).peak)
        sold = words.auction(step.auction(right.auction), day_of(step.at))
        found[right.cai] = f"{sold}: {free} MW free ({right.cai})"
    return found


def _transfer_form(step: Step, party: str, held: list[Right], form: Form) -> Block:
    rights = [
        right
        for right in held
        if any(rules.transfer for rules in step.rules_ahead(right.direction.border))
    ]
    if not (rights or form.failed):
        return Table("Transfer a right", "", [], "You hold no right that can be transferred.")
    names = trade_choices.beneficiaries(step, party, rights)
    others = {"": "Choose a party"} | {code: f"{name} ({code})" for code, name in names.items()}
    fields = [
        Field("cai", "Right", options=_right_choices(step, party, rights)),
        Field("to", "Beneficiary", options=others),
        *_WHAT,
    ]
    action = "/portal/trades/transfers"
    return ReviewedEntry("Transfer a right", action, fields, form, "Review transfer")


def _resale_form(step: Step, party: str, held: list[Right], form: Form) -> Block:
    """Each auction is listed with the rights that it takes back."""
    into: dict[str, str] = {}
    fits: dict[str, list[str]] = defaultdict(list)
    for right in held:
        books = step.rules_ahead(right.direction.border)
        if any(rules.resale and rules.resale.daily for rules in books):
            into[""] = "The daily auctions"
            fits[right.cai].append("")
        for auction in trade_choices.auctions_for(step, right):
            into[auction.id] = f"{words.auction(auction, day_of(step.at))} ({auction.id})"
            fits[right.cai].append(auction.id)
    if not (fits or form.failed):
        return Table("Resell a right", "", [], "You hold no right that can be resold now.")
    rights = _right_choices(step, party, (right for right in held if right.cai in fits))
    hint = "For a long-term auction, leave the times empty: it takes its whole period."
    fields = [
        Field("cai", "Right", options=rights),
        Field("auction", "Into", options=dict(sorted(into.items())), hint=hint),
        *_WHAT,
    ]
    action = "/portal/trades/resales"
    return ReviewedEntry("Resell a right", action, fields, form, "Review resale", fits=dict(fits))


def _page(request: Request, site: Site, party: str, **typed: Form) -> Response:
    own = defaultdict(Form, typed)
    for name in ("transfer", "resale"):  # sent twice, the form is the same document
        own[name].values.setdefault("document", f"WEB-{secrets.token_hex(6).upper()}")
    with site.reading() as step:
        held = trade_choices.long_term_rights(step, party)
        waiting, history = to_answer(step, party), _history(step, party)
        entries = [
            _transfer_form(step, party, held, own["transfer"]),
            _resale_form(step, party, held, own["resale"]),
        ]
    for entry in entries:
        entry.half = True
    waiting.note = " ".join(own["answer"].problems)
    status = 422 if own["answer"].failed else 200
    page = Page("Transfers and resales", [waiting, *entries, *history], status=status)
    return render(request, page)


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
        held = portfolio.rights_of(step.db, party, Interval(step.at, step.at + 4000 * DAY))

        def right_named(cai: str) -> Right:
            for right in (right for right in held if right.cai == cai):
                return right
            raise ValueError("you hold no such right")

        right, mw = form.take("cai", right_named), form.take("mw", forms.megawatts)
        into = auctions.named(step.db, form["auction"])
        if into and not (form["from"] or form["until"]):
            start, end = into.period.interval.start, into.period.interval.end
        else:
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
    if form["do"] == "edit":
        return _page(request, site, visitor.eic, transfer=form)
    with form.trying():
        to = form.take("to", lambda text: eic.validate(text.upper()))
        series, span = _offered(site, visitor.eic, form)
        series = replace(
            series, id=form["document"], business=codes.BUSINESS["transfer"], transferee=to
        )
        document = _document("transfer_notice", form["document"], span, series.out_area, series)
        return review.submit(request, site, visitor, form, document, _marks)
    return _page(request, site, visitor.eic, transfer=form)


@router.post("/resales")
def resell(request: Request, site: Here, visitor: Member, form: Posted) -> Response:
    if form["do"] == "edit":
        return _page(request, site, visitor.eic, resale=form)
    with form.trying():
        series, span = _offered(site, visitor.eic, form)
        series = replace(series, business=codes.BUSINESS["resale"], auction=form["auction"] or None)
        document = _document("resale", form["document"], span, series.out_area, series)
        return review.submit(request, site, visitor, form, document, _marks)
    return _page(request, site, visitor.eic, resale=form)


@router.post("/transfers/{number}")
def answer(request: Request, site: Here, visitor: Member, form: Posted, number: Number) -> Response:
    if form["do"] == "edit":
        return redirect("/portal/trades")
    says = review.intent(form)
    with site.reading() as step:
        found = trades.offered_to(step.db, visitor.eic, number)
        if found is None or says not in ("confirm", "decline"):
            raise HTTPException(404, "No such transfer was offered to you.")
        series = replace(
            trades.series_to_answer(step, found),
            id=found.series,
            business=codes.BUSINESS["transfer"],
            transferee=visitor.eic,
        )
    name = f"WEB-{says.upper()}-{number}"
    document = _document("transfer_confirmation", name, found.span, series.out_area, series)
    if says == "decline":
        document = replace(document, status=Status(codes.STATUS["rejected"]))
    with form.trying():
        return review.submit(request, site, visitor, form, document)
    return _page(request, site, visitor.eic, answer=form)


@router.post("/resales/{number}")
def withdraw(
    request: Request, site: Here, visitor: Member, form: Posted, number: Number
) -> Response:
    if form["do"] == "edit":
        return redirect("/portal/trades")
    with site.reading() as step:
        found = trades.own_resale(step.db, visitor.eic, number)
        if found is None:
            raise HTTPException(404, "You have no such resale.")
        area = step.rules_for(found.direction).areas_of(found.direction)[0]
        used = visitor.eic, Kind.RIGHTS, step.settings.eic, found.document
        form.values.setdefault("revision", str(messages.next_revision(step.db, *used)))
    document = _document("resale", found.document, found.asked.span, area)
    with form.trying():
        document = replace(document, revision=sending.revision_in(form))
        return review.submit(request, site, visitor, form, document)
    return _page(request, site, visitor.eic, answer=form)
