"""NTC, offered capacity, aggregated nominations, maintenance and curtailments."""

from fastapi import APIRouter, Request, Response

from gateway.documents.sheets.export import Exact
from gateway.market.curtailment import CAUSE_KEYS
from gateway.market.findings import Code
from gateway.market.profile import resolution
from gateway.market.rulebook import Direction
from gateway.market.time import DAY, Interval, at, day_of
from gateway.office.common.step import Step
from gateway.office.views import capacity as views
from gateway.web import charts, listing, words
from gateway.web.blocks import Block, Field, Named, Table
from gateway.web.pages import Page, asked, asked_choice, asked_day, render
from gateway.web.site import Here

router = APIRouter()


def _maintenance(step: Step, direction: Direction) -> list[listing.Record]:
    return [
        {
            "From": period.start,
            "Until": period.end,
            "Remaining MW": Exact(period.mw),
            "Auction": listing.head(public)["Auction"],
        }
        for period, public in views.maintenance_ahead(step, direction)
    ]


@router.get("/capacity")
def capacity(request: Request, site: Here) -> Response:
    with site.reading() as step:
        ways = listing.directions(step)
        query = asked(request, direction=views.direction_with_ntc(step) or next(iter(ways)))
        direction = asked_choice(query, "direction", ways) or next(iter(ways.values()))
        day = Interval.of_day(asked_day(query, "day", day_of(step.at) + DAY))
        columns = views.day_columns(step, direction, day)
        maintenance = _maintenance(step, direction)
        filters = [listing.direction_field(step), Field("day", "Delivery day", "date")]
    fine = resolution(mw for pair in columns.values() for mw in pair)
    records = listing.by_time(day, fine, ((name, mw) for name, (mw, _) in columns.items()))
    for name, (_, known) in columns.items():
        for record, stated in zip(
            records, known.sample(p.start for p in day.split(fine)), strict=True
        ):
            record[name] = record[name] if stated else None
    title = words.title(direction, day.main_day)
    drawn: dict[str, list[Exact | None]] = {
        n: [r[n] for r in records] for n in ("NTC", "Offered daily", "Net flow") if n in columns
    }
    blocks: list[Block] = []
    if drawn:
        blocks.append(charts.steps(title, [r["From"] for r in records], drawn, "CET/CEST", "MW"))
        blocks[0].half = False
    empty = "Nothing is published for this day yet. The TSOs usually send the NTC two days ahead."
    note = "Nominations count once their gate has closed. A limit is that of a curtailment order."
    blocks += [
        Table(f"{title}, in MW", "capacity", records if columns else [], empty, note=note),
        Table(
            "Maintenance and reduction periods", "maintenance", maintenance, "None is announced."
        ),
    ]
    return render(request, Page("Capacity and nominations", blocks, "", filters, query))


@router.get("/curtailments")
def curtailments(request: Request, site: Here) -> Response:
    query = asked(request)
    with site.reading() as step:
        ways, today = listing.directions(step), day_of(step.at)
        chosen = asked_choice(query, "direction", ways)
        first, last = (
            asked_day(query, "from", today - 90 * DAY),
            asked_day(query, "to", today + 366 * DAY),
        )
        records: list[listing.Record] = [
            {
                "Direction": Named(words.direction(direction), str(direction)),
                "From": limit.start,
                "Until": limit.end,
                "Limit MW": Exact(limit.mw),
                "Cut MW, at most": Exact(cut.peak),
                "Cut MWh": Exact(cut.mwh),
                "Cause": CAUSE_KEYS[Code(limit.cause)].replace("-", " "),
            }
            for direction in ([chosen] if chosen else ways.values())
            for limit, cut in views.curtailments(
                step, direction, Interval(at(first), at(last + DAY))
            )
        ]
        filters = [
            listing.direction_field(step, "All"),
            Field("from", "From", "date"),
            Field("to", "To", "date"),
        ]
    records.sort(key=lambda record: record["From"], reverse=True)
    table = Table("Orders in force", "curtailments", records, "Nothing is curtailed on these days.")
    return render(request, Page("Curtailments", [table], "", filters, query))
