"""The review before a form's document is sent.

A button's `do` says how far a post goes. `review-X` shows what X would change. `reviewed-X` comes
from that page, and sends it if the page is still true. A plain X, or none, sends at once: programs
post the forms that way. Nothing is stored in between, as the review carries the form's fields.
"""

from collections.abc import Iterator
from hashlib import sha256

from fastapi import Request, Response

from gateway.documents import codes, conversion
from gateway.documents.dialects import meaning
from gateway.documents.messages import Document, Kind
from gateway.engine.foresight import foresee
from gateway.market.profile import ZERO, Profile, plain
from gateway.market.standing_orders import DefaultName
from gateway.office.common.step import Step
from gateway.office.handlers import HANDLERS
from gateway.office.parties import roles
from gateway.office.views import auctions, bidding, messages, revisions
from gateway.office.views.types import Verdict
from gateway.web import access, words
from gateway.web.access import Visitor
from gateway.web.forms import Form, Invalid
from gateway.web.pages import Page, href, redirect, render
from gateway.web.portal import sending
from gateway.web.portal.changes import Changes
from gateway.web.portal.sheet import Confirmation
from gateway.web.site import Site

_OUT_OF_DATE = "This review was out of date, so nothing was sent."


def intent(form: Form) -> str:
    """What the form is to do in the end, such as "withdraw"."""
    return form["do"].removeprefix("review-").removeprefix("reviewed-")


def submit(
    request: Request,
    site: Site,
    visitor: Visitor,
    form: Form,
    document: Document,
    mark: sending.Marker = lambda _: (),
    notes: tuple[str, ...] = (),
) -> Response:
    """Review a form's document, or send it. A fault stays on the form, and raises Invalid."""
    stage = form["do"].partition("-")[0]
    if stage not in ("review", "reviewed"):
        return sending.send(site, visitor, form, document, mark)
    access.require(visitor.user, *roles.SENDERS[document.kind])
    content = sending.written(site, visitor, document)
    document, _ = conversion.sound("The form", content)
    with site.reading() as step:
        sent = revisions.same(step.db, visitor.eic, document)
        if sent and meaning(sent.document) == meaning(document):
            return redirect(href("/portal/receipts", sent.message.id, again="yes"))
        _check_revision(step, visitor.eic, form, document)
        changes = Changes.of(step, visitor.eic, document)
        warnings = [*_foreseen(step, visitor.eic, form, document, mark), *notes]
        warnings += [*_one_side(step, document), *_short_requests(changes)]
        basis = _basis(changes, warnings)
        if stage == "review" or form["basis"] != basis:
            alert = f"{_OUT_OF_DATE} This is how things stand now." if stage == "reviewed" else ""
            form.values["basis"] = basis
            return _page(request, form, changes, warnings, alert)
    return sending.send_written(site, visitor, form, document, content, mark, "/portal/receipts")


def _page(
    request: Request, form: Form, changes: Changes, warnings: list[str], alert: str
) -> Response:
    action = request.url.path + (f"?{request.url.query}" if request.url.query else "")
    buttons = {f"reviewed-{intent(form)}": "Confirm and send", "edit": "Back"}
    head = Confirmation("", action, form, buttons, warnings, alert)
    figures, *tables = changes.blocks()
    for name in {each.auction for each in (changes.after or changes.before).values()}:
        if changes.document.kind is Kind.BID and (
            auction := auctions.named(changes.step.db, name or "")
        ):
            head.closes = min(head.closes or auction.closes, auction.closes)
    title = f"Review the {changes.subject}"
    page = Page(title, [figures, head, *tables], changes.lead, status=409 if alert else 200)
    return render(request, page)


def _check_revision(step: Step, eic: str, form: Form, document: Document) -> None:
    """The form was made for one revision. If that is taken, the form goes on to the next."""
    following = messages.next_revision(step.db, eic, document.kind, document.receiver, document.id)
    if (document.revision or 1) >= following:
        return
    if form.values.pop("revision", None):
        why = "Someone at your company has sent a change meanwhile. Review yours against it."
    else:
        form.values.pop("document", None)
        why = "This form was sent before, with other values. Sending it again adds to that."
    start = _OUT_OF_DATE if form["do"].startswith("reviewed") else "This page was out of date."
    form.problems.append(f"{start} {why}")
    raise Invalid


def _foreseen(
    step: Step, eic: str, form: Form, document: Document, mark: sending.Marker
) -> list[str]:
    """The warnings that the office would give. What it would reject stays on the form."""
    if any(DefaultName.parse(each.auction) for each in document.series):
        return []  # judging a default bid stores its rulebook, which a page cannot do
    outcome = foresee(step, HANDLERS, eic, document)
    if outcome.verdict is not Verdict.ACCEPTED:
        start = _OUT_OF_DATE if form["do"].startswith("reviewed") else "Nothing was sent."
        form.problems.append(f"{start} The office would reject this:")
        sending.show_findings(form, document, outcome.findings, mark)
        raise Invalid
    notes = [outcome.note] if outcome.note and document.series else []
    if document.type == codes.DOCUMENT["transfer_notice"]:
        notes.append("Once it is sent, a transfer cannot be cancelled or changed.")
    return [words.sentence(step, text) for text in (*notes, *(e.text for e in outcome.findings))]


def _one_side(step: Step, document: Document) -> Iterator[str]:
    """A nomination that goes to one TSO alone does not reach the other."""
    if document.kind is not Kind.SCHEDULE or document.receiver == step.own_eic:
        return
    routes = (step.route(each.out_area, each.in_area) for each in document.series if each.cai)
    for rules in {route[0].border: route[0] for route in routes if route}.values():
        if not rules.nomination.leading_zone and rules.nomination.matching != "lower-or-single":
            far = [zone for zone in rules.zones if zone not in rules.sides_of(document.receiver)]
            for zone in far:
                yield f"This counts for one side only. {words.zone(zone)} needs the same values."


def _short_requests(changes: Changes) -> Iterator[str]:
    """What each new intraday request would get, if that is less than it asks for."""
    step, new = changes.step, {k: v for k, v in changes.after.items() if k not in changes.before}
    for name in dict.fromkeys(each.auction for each in new.values()):
        auction = auctions.named(step.db, name or "")
        if changes.document.kind is not Kind.BID or not (auction and auction.period.first_come):
            continue
        slots = step.product_of(auction).slots
        own = {series: line for series, line in new.items() if line.auction == name}
        asked = [
            ([int(mw) for mw in line.mw.sample(slot.start for slot in slots)], line.shape)
            for line in own.values()
        ]
        yield "A request is served at once, and cannot be withdrawn."
        for (series, line), mw in zip(
            own.items(), bidding.would_get(step, auction, asked), strict=True
        ):
            given = Profile.over(slots, mw).mwh
            if given < line.mw.mwh:
                why = "That time is sold out" if given == ZERO else "Too little is left"
                share = f"{plain(given)} of {plain(line.mw.mwh)} MWh"
                yield f"{why}: request {series} would get {share}."


def _basis(changes: Changes, warnings: list[str]) -> str:
    """A digest of all that the review shows, by which a later post knows it to be still true."""
    sides = [
        [(k, e.about, e.shape, e.mw.runs, e.prices and e.prices.runs) for k, e in side.items()]
        for side in (changes.before, changes.after)
    ]
    return sha256(repr((changes.subject, sides, warnings)).encode()).hexdigest()
