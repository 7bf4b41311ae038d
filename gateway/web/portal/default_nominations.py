"""Default nominations: those in force, and setting or ending one after a review."""

from decimal import Decimal
from functools import partial

from fastapi import APIRouter, Request, Response

from gateway.documents.sheets import cells
from gateway.errors import Refusal
from gateway.market.rulebook import Direction
from gateway.market.time import DAY, day_of
from gateway.office.schedules.commands import EndDefaultNomination, SetDefaultNomination
from gateway.office.views import standing_orders
from gateway.web import forms, words
from gateway.web.access import Member, Posted
from gateway.web.blocks import Block, Buttons, Field, Table, Text, choices
from gateway.web.forms import Form
from gateway.web.listing import Record
from gateway.web.pages import Page, render
from gateway.web.portal import review
from gateway.web.portal.sheet import Confirmation, ReviewedEntry
from gateway.web.site import Here, Site

_HERE = "/portal/default-nominations"
router = APIRouter(prefix=_HERE)
_LEAD = "At the gate, the office nominates each right for which no series has come, on both sides."
_HORIZONS = choices(("long-term", "daily"))
_KINDS = {"percent": "Percent of each right", "mw": "MW, at most the right"}
_ADVICE_FOR_OPERATORS = (", with `gateway party", " See `gateway party")


def _directions(site: Site) -> dict[str, str]:
    with site.reading() as step:
        books = [each for each in step.rules_ahead() if each.nomination.default_nominations]
    return {str(way): words.direction(way) for rules in books for way in rules.directions}


def _row(order: Record) -> Record:
    which = {name: order[name] for name in ("direction", "horizon", "from")}
    return {
        "Direction": words.direction(Direction.parse(order["direction"])),
        "Rights": order["horizon"],
        "Nominates": f"up to {order['mw']} MW" if order["mw"] else f"{order['percent']} %",
        "From": forms.day(order["from"]),
        "Until": order["until"] and forms.day(order["until"]),
        "": Buttons(_HERE, {"review-end": "End"}, which),
    }


def _page(request: Request, site: Site, eic: str, form: Form, receipt: str = "") -> Response:
    directions = _directions(site)
    with site.reading() as step:
        records = list(map(_row, standing_orders.default_nominations(step.db, eic)))
        form.values.setdefault("from", str(day_of(step.at) + DAY))
    empty = "You have none." if directions else "This office's rules take no default nominations."
    blocks: list[Block] = [Text("Receipt", [("", receipt)])] if receipt else []
    blocks.append(Table("In force", "default-nominations", records, empty))
    fields = [
        Field("direction", "Direction", options=directions),
        Field("horizon", "Rights", options=_HORIZONS),
        Field("kind", "Nominate", options=_KINDS),
        Field("amount", "Percent or MW"),
        Field("from", "First day of delivery", "date"),
        Field("until", "Last day", "date", hint="Empty for no end."),
    ]
    if directions or form.failed:
        blocks.append(ReviewedEntry("Add one", _HERE, fields, form, "Review default nomination"))
    return render(request, Page("Default nominations", blocks, _LEAD))


@router.get("")
def show(request: Request, site: Here, visitor: Member) -> Response:
    return _page(request, site, visitor.eic, Form())


def _command(eic: str, form: Form) -> SetDefaultNomination | EndDefaultNomination:
    known = {
        "eic": eic,
        "direction": form.take("direction", lambda text: str(Direction.parse(text))),
        "horizon": form.take("horizon", forms.one_of(_HORIZONS)),
        "first_day": form.take("from", forms.day),
    }
    if review.intent(form) == "end":
        form.check()
        return EndDefaultNomination.model_validate(known)
    kind = form.take("kind", forms.one_of(choices(_KINDS)))
    amount: Decimal = form.take("amount", partial(cells.number, "the amount"))
    last_day = form.take("until", forms.day) if form["until"] else None
    form.check()
    return SetDefaultNomination.model_validate({**known, kind: amount, "last_day": last_day})


@router.post("")
def change(request: Request, site: Here, visitor: Member, form: Posted) -> Response:
    if form["do"] == "edit":
        return _page(request, site, visitor.eic, form)
    confirmed = form["do"].startswith("reviewed-")
    with form.trying():
        command = _command(visitor.eic, form)
        try:
            effect = site.command(visitor.user, command, dry_run=True)
        except Refusal as refusal:
            text = str(refusal)
            for advice in _ADVICE_FOR_OPERATORS:
                text = text.partition(advice)[0]
            stale = "This review was confirmed before, or is out of date. " if confirmed else ""
            raise Refusal(f"{stale}Nothing was changed. {text.rstrip('.')}.") from None
        if confirmed and form["basis"] == effect:
            return _page(request, site, visitor.eic, Form(), site.command(visitor.user, command))
        alert = "This review was out of date, so nothing was changed." if confirmed else ""
        form.values["basis"] = effect
        notes = ["Later ones of this direction and kind end too."] * (review.intent(form) == "end")
        buttons = {f"reviewed-{review.intent(form)}": "Confirm and send", "edit": "Back"}
        blocks = [
            Text("What changes", [("", effect)]),
            Confirmation("", _HERE, form, buttons, notes, alert),
        ]
        return render(
            request, Page("Review the default nomination", blocks, status=409 if alert else 200)
        )
    return _page(request, site, visitor.eic, form)
