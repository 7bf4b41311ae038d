"""Curtailing on a TSO's word. Nothing is cut before its preview has been seen."""

import secrets
from dataclasses import replace

from fastapi import APIRouter, Request, Response

from gateway.documents.sheets.export import Exact
from gateway.market.curtailment import CAUSE_KEYS
from gateway.market.profile import ZERO
from gateway.market.rulebook import Direction
from gateway.office.curtailment.commands import Curtail
from gateway.office.views import capacity
from gateway.web import forms, listing
from gateway.web.access import Operator, Posted
from gateway.web.blocks import Block, Entry, Field, Table, choices
from gateway.web.forms import Form
from gateway.web.pages import Page, href, redirect, render
from gateway.web.site import Here, Site

router = APIRouter(prefix="/desk/curtail")
_AT_FAULT = {"--from": "from", "--to": "until", "not a TSO": "tso", "curtailed only": "cause"}


def _entry(site: Site, form: Form) -> Entry:
    with site.reading() as step:
        tsos = {a.tso: a.tso_name for rules in step.rulebooks.values() for a in rules.areas}
        fields = [
            listing.direction_field(step),
            Field("from", "From", "datetime-local", hint="On the quarter hour, CET/CEST."),
            Field("until", "Until", "datetime-local"),
            Field("limit", "MW that may remain"),
            Field("cause", "Cause", options=choices(sorted(CAUSE_KEYS.values(), reverse=True))),
            Field("tso", "Ordered by", options={"": "The exporting TSO"} | tsos),
        ]
    return Entry("Order", "/desk/curtail", fields, form, "Preview")


def _command(site: Site, form: Form) -> Curtail:
    with site.reading() as step:
        direction = form.take("direction", forms.one_of(listing.directions(step)))
    start, end = form.take("from", forms.instant), form.take("until", forms.instant)
    limit = form.take("limit", forms.megawatts)
    cause = form.take("cause", forms.one_of({key: key for key in CAUSE_KEYS.values()}))
    form.check()
    # Confirmed twice, an order of the same name only replaces itself.
    form.values.setdefault("order", f"DESK-{secrets.token_hex(4).upper()}")
    return Curtail(
        direction=str(direction),
        start=start,
        end=end,
        limit=(limit,),
        cause=cause,
        tso=form["tso"] or None,
        order=form["order"][:35],
    )


def _page(request: Request, blocks: list[Block]) -> Response:
    return render(
        request, Page("Curtail", blocks, "A preview shows who would lose what, and cuts nothing.")
    )


@router.get("")
def show(request: Request, site: Here) -> Response:
    return _page(request, [_entry(site, Form())])


@router.post("")
def preview(request: Request, site: Here, visitor: Operator, form: Posted) -> Response:
    entry = _entry(site, form)
    with form.trying(_AT_FAULT):
        command = _command(site, form)
        done = site.command(visitor.user, command, dry_run=True)
        losses, excess = done.losses, done.excess
        records = [
            {
                "Holder": loss.holding.holder,
                "CAI": loss.holding.right.cai,
                "Horizon": loss.holding.right.horizon,
                "Holds MW": Exact(loss.holding.mw.where(loss.cut).peak),
                "Cut MW": Exact(loss.cut.peak),
                "Cut MWh": Exact(loss.cut.mwh),
                "Compensation EUR": loss.compensation,
            }
            for loss in losses
        ]
        total = sum((loss.compensation for loss in losses), ZERO)
        note = f"This cuts {len(losses)} holding(s) for {total:.2f} EUR, and tells all concerned."
        if excess:
            note += (
                " With firm rights alone, "
                f"{capacity.above_limit(Direction.parse(command.direction), excess)}."
            )
        hidden = [replace(each, kind="hidden") for each in (*entry.fields, Field("order"))]
        table = Table("Preview", "preview", records, "The rights in force are within this limit.")
        confirm = Entry("Confirm", "/desk/curtail/confirm", hidden, form, "Curtail now", note=note)
        return _page(request, [entry, table, confirm])
    return _page(request, [entry])


@router.post("/confirm")
def confirm(request: Request, site: Here, visitor: Operator, form: Posted) -> Response:
    with form.trying(_AT_FAULT):
        command = _command(site, form)
        site.command(visitor.user, command)
        return redirect(href("/curtailments", direction=command.direction, done="saved"))
    return _page(request, [_entry(site, form)])
