"""The TSOs' curtailment orders: giving one, seeing what it has cut, and revoking it."""

from decimal import Decimal

from fastapi import APIRouter, Request, Response

from gateway.documents.sheets.export import Exact
from gateway.market.time import Interval
from gateway.office.views import orders, parties
from gateway.web import words
from gateway.web.access import Operator, Posted
from gateway.web.blocks import Badge, Block, Facts, Link, Table
from gateway.web.desk.cells import party_link, refused_as, right_link
from gateway.web.desk.forms import subjects
from gateway.web.desk.forms.capacity import CAUSES, CURTAIL, REVOKE
from gateway.web.desk.steps import panels, sending
from gateway.web.listing import Record
from gateway.web.pages import Page, window
from gateway.web.site import Here

router = APIRouter(prefix="/desk")


def _about(order: Record) -> str:
    return f"{order['tso']} {order['id']}"


def _totals(record: Record) -> Record:
    return {
        "Cut MWh": Exact(record["cut_mwh"]),
        "Given back MWh": Exact(record["given_back_mwh"]),
        "Compensation EUR": Decimal(record["compensation"]),
    }


def _summary(names: dict[str, str], order: Record) -> Record:
    return {
        "Status": Badge(order["status"].replace("-", " ")),
        "TSO": names[order["tso"]],
        "Direction": order["direction"],
        "Delivery": words.span(Interval(order["start"], order["end"])),
        "Cause": CAUSES.get(order["cause"], order["cause"]),
    } | _totals(order)


@router.get("/curtail")
def listed(request: Request, site: Here, visitor: Operator) -> Response:
    rows = window(request)
    with site.reading() as step:
        names = parties.names(step.db)
        records = [
            {"Order": Link(each["id"], subjects.order_page(_about(each)))} | _summary(names, each)
            for each in orders.listing(step.db)[::-1][rows.start : rows.stop]
        ]
        blocks = panels.panel(step, visitor.user, "New order", [CURTAIL], unfolded=CURTAIL)
    blocks.append(Table("Orders", "orders", records, "No TSO has ordered a curtailment.", rows))
    lead = "The review shows who would lose what, and cuts nothing."
    return panels.show(request, Page("Curtailment", blocks, lead))


@router.post("/curtail")
def preview(request: Request, site: Here, visitor: Operator, form: Posted) -> Response:
    return sending.send(request, site, visitor.user, CURTAIL, "", form)


@router.post("/curtail/confirm")
def confirm(request: Request, site: Here, visitor: Operator, form: Posted) -> Response:
    """Takes the answer to a review, or else the order's own fields."""
    if form["step"]:
        return sending.decide(request, site, visitor.user, form["step"], form)
    return sending.send(request, site, visitor.user, CURTAIL, "", form, reviewed=True)


@router.get("/order")
def show(request: Request, site: Here, visitor: Operator) -> Response:
    """The id is in the query, because a TSO may use any character in it."""
    query, rows = request.query_params, window(request)
    with site.reading() as step:
        with refused_as(404):
            order = orders.details(step.db, query.get("id", ""), query.get("tso"))
        names = parties.names(step.db)
        actions = [] if order["revoked"] else [REVOKE]
        forms = panels.panel(step, visitor.user, "Undo", actions, _about(order))
    facts = _summary(names, order) | {"Revoked": order["revoked"], "Reason": order["reason"]}
    limits = [
        {
            "Ordered": each["ordered"],
            "Direction": each["direction"],
            "Delivery": words.span(Interval(each["start"], each["end"])),
            "MW that may remain": Exact(each["mw"]),
        }
        for each in order["limits"][-200:]
    ]
    cuts = [
        {"Holder": party_link(names, each["holder"]), "CAI": right_link(each["cai"])}
        | _totals(each)
        for each in order["cuts"][rows.start : rows.stop]
    ]
    blocks: list[Block] = [
        Facts("Order", facts),
        *forms,
        Table("Limits", "limits", limits, "It has none."),
        Table("Cuts", "cuts", cuts, "It has cut no right.", rows),
    ]
    links = [Link("All orders", "/desk/curtail")]
    return panels.show(
        request, Page(f"Order {order['id']}", blocks, links=links, under="/desk/curtail")
    )
