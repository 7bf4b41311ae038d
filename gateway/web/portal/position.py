"""A party's position: what it holds, has nominated, pays and earns, month by month."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from fastapi import APIRouter, Request, Response

from gateway.documents.sheets.export import Exact
from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.parties.roles import READS_MONEY
from gateway.office.views import position
from gateway.office.views.position import Position
from gateway.web import listing, words
from gateway.web.access import Member
from gateway.web.blocks import Block, Field, Figures, Table, choices
from gateway.web.listing import Record
from gateway.web.pages import Page, asked, asked_choice, render
from gateway.web.site import Here

router = APIRouter()
Columns = Mapping[str, Callable[[Position], Decimal]]

_ENERGY: Columns = {
    "Bought": lambda each: each.bought,
    "Transfers": lambda each: each.transferred,
    "Resold": lambda each: each.resold,
    "Cut or forfeited": lambda each: each.lost,
    "Held": lambda each: each.held,
    "Nominated": lambda each: each.nominated,
    "Not used": lambda each: each.unused,
    "Gate to come": lambda each: each.ahead,
}
_MONEY: Columns = {
    "Price of capacity": lambda each: each.price,
    "Other charges": lambda each: each.other_charges,
    "Earned by resales": lambda each: each.earned("resale"),
    "Earned for unused MW": lambda each: each.earned("unnominated"),
    "Compensation": lambda each: each.earned("curtailment"),
    "Balance": lambda each: each.balance,
}
_YEARS_BACK, _YEARS_AHEAD = 10, 10


def _totals(found: Sequence[Position], columns: Columns) -> dict[str, Decimal]:
    return {name: sum(map(value, found), ZERO) for name, value in columns.items()}


def _table(
    title: str, key: str, found: Sequence[Position], columns: Columns, number: type[Decimal]
) -> Table:
    """A row for each month and direction. The page adds a row of totals, and the CSV does not."""
    records: list[Record] = []
    for each in found:
        head = {"Month": f"{each.month:%B %Y}", "Direction": words.direction(each.direction)}
        records.append(head | {name: number(value(each)) for name, value in columns.items()})
    export = [
        record | {"Month": f"{each.month:%Y-%m}", "Direction": str(each.direction)}
        for record, each in zip(records, found, strict=True)
    ]
    if len(records) > 1:
        totals = {name: number(total) for name, total in _totals(found, columns).items()}
        records.append({"Month": "Total", "Direction": ""} | totals)
    return Table(title, key, records, "You have had no rights in this year.", export=export)


@router.get("/portal/position")
def show(request: Request, site: Here, visitor: Member) -> Response:
    with site.reading() as step:
        this_year = day_of(step.at).year
        years = {str(n): n for n in range(this_year - _YEARS_BACK, this_year + _YEARS_AHEAD + 1)}
        query = asked(request, year=this_year)
        year = asked_choice(query, "year", years) or this_year
        direction = asked_choice(query, "direction", listing.directions(step))
        filters = [
            Field("year", "Year", options=choices(years)),
            listing.direction_field(step, "All"),
        ]
        found = position.of_year(step.db, visitor.eic, year)
    found = [each for each in found if direction in (None, each.direction)]
    mwh, euros = _totals(found, _ENERGY), _totals(found, _MONEY)
    figures: dict[str, tuple[Decimal, str]] = {
        name: (Exact(mwh[name]), "MWh") for name in ("Held", "Nominated")
    }
    energy = _table("Energy, in MWh", "energy", found, _ENERGY, Exact)
    energy.note = (
        "Held is what you bought and received, less what you gave, resold or lost. "
        "MWh count as nominated, or as not used, once their gate has closed."
    )
    blocks: list[Block] = [Figures("", figures), energy]
    if visitor.has(*READS_MONEY):
        cost = euros["Price of capacity"] + euros["Other charges"]
        figures |= {"Charged": (cost, "EUR"), "Earned": (euros["Balance"] + cost, "EUR")}
        money = _table("Money, in EUR before VAT", "money", found, _MONEY, Decimal)
        money.note = "By month of delivery, invoiced yet or not. A negative balance is a cost."
        blocks.append(money)
    return render(request, Page(f"Your position in {year}", blocks, "", filters, query))
