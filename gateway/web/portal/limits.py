"""The limits that a party sets on its own bids."""

from functools import partial

from fastapi import APIRouter, Request, Response

from gateway.documents.sheets import cells
from gateway.office.auctions.commands import SetOwnLimits
from gateway.office.views import bidding
from gateway.web import forms
from gateway.web.access import Member, Posted
from gateway.web.blocks import Entry, Field, Text
from gateway.web.forms import Form
from gateway.web.pages import Page, redirect, render
from gateway.web.site import Here, Site

router = APIRouter(prefix="/portal/limits")
_FIELDS = (
    Field("highest_mw", "Highest MW of one bid"),
    Field("warn_price", "Price that warns, EUR/MWh"),
    Field("refuse_price", "Price that refuses, EUR/MWh"),
)
_RULES = (
    "They hold for all your company's logins and on every channel. An empty field is no limit.",
    "A document with a bid above a limit is rejected whole, and your earlier bids stay.",
    "Bids that already stand are left as they are.",
)


def _page(request: Request, site: Site, eic: str, form: Form) -> Response:
    with site.reading() as step:
        lead = bidding.limits_in_words(step, eic)
    blocks = [
        Entry("Set your limits", "/portal/limits", _FIELDS, form, "Save limits", half=True),
        Text("How they work", [("", text) for text in _RULES], half=True),
    ]
    return render(request, Page("Your limits", blocks, lead))


@router.get("")
def show(request: Request, site: Here, visitor: Member) -> Response:
    with site.reading() as step:
        limits = bidding.limits(step.db, visitor.eic)
    form = Form({name: str(value) for name, value in limits.items() if value is not None})
    return _page(request, site, visitor.eic, form)


@router.post("")
def save(request: Request, site: Here, visitor: Member, form: Posted) -> Response:
    price = partial(cells.amount, "the price", places=2)
    with form.trying({"MW": "highest_mw", "warns": "warn_price", "refuses": "refuse_price"}):
        mw = form.take("highest_mw", forms.megawatts) if form["highest_mw"] else None
        warns = form.take("warn_price", price) if form["warn_price"] else None
        refuses = form.take("refuse_price", price) if form["refuse_price"] else None
        form.check()
        limits = SetOwnLimits(
            eic=visitor.eic, highest_mw=mw, warn_price=warns, refuse_price=refuses
        )
        site.command(visitor.user, limits)
        return redirect("/portal/limits?done=saved")
    return _page(request, site, visitor.eic, form)
