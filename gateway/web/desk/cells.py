"""Cells and filters that several pages of the desk have."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from fastapi import HTTPException

from gateway.errors import Refusal
from gateway.office.common.step import Step
from gateway.office.views import desk_lists
from gateway.web.blocks import Field, Link
from gateway.web.desk.steps import wording
from gateway.web.forms import Form
from gateway.web.pages import asked_choice, href


def party_link(names: Mapping[str, str], eic: str) -> Link:
    return Link(names.get(eic, eic), href("/desk/parties", eic))


def right_link(cai: str | None, day: object = None) -> Link | None:
    return Link(cai, href("/desk/rights", cai, day=day)) if cai else None


def auction_link(name: str | None) -> Link | None:
    return Link(name, href("/desk/auctions", name)) if name else None


def party_filter(step: Step, query: Form) -> tuple[Field, str | None]:
    """The field that narrows a list to one trader, and the EIC that is chosen in it."""
    names = desk_lists.trader_names(step.db)
    chosen = asked_choice(query, "party", {eic: eic for eic in names})
    return Field("party", "Party", options={"": "All"} | names), chosen


@contextmanager
def refused_as(status: int) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise HTTPException(status, wording.for_the_desk(str(refusal))) from None
