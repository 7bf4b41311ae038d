"""NTC, offered capacity, aggregated nominations, maintenance and curtailments."""

from fastapi import APIRouter, Request, Response

from gateway.documents.sheets.export import Exact
from gateway.market.curtailment import CAUSE_KEYS
from gateway.market.findings import Code
from gateway.market.profile import Profile, resolution
from gateway.market.rulebook import Direction, Gate
from gateway.market.time import DAY, DeliveryPeriod, Horizon, Interval, at, day_of
from gateway.office.common.step import Step
from gateway.office.schedules import flows
from gateway.office.views import published
from gateway.office.views.published import Public
from gateway.store import limits
from gateway.store.auctions import AUCTIONS, Stage
from gateway.web import charts, listing
from gateway.web.blocks import Block, Field, Table
from gateway.web.pages import Page, asked, asked_choice, asked_day, render
from gateway.web.site import Here

router = APIRouter()


def _columns(step: Step, direction: Direction, day: Interval) -> dict[str, tuple[Profile, Profile]]:
    """Each column's MW, and 1 where they are known."""
    whole = Profile.over([day], [1])
    stated = {
        "NTC": limits.stated(step.db, direction, day),
        "Limit": limits.ordered(step.db, direction, day),
    }
    columns = {
        name: (Profile.of(runs), Profile.during(runs)) for name, runs in stated.items() if runs
    }
    for horizon in (Horizon.DAILY, Horizon.INTRADAY):
        found = AUCTIONS.all(
            step.db, period=DeliveryPeriod(horizon, day.main_day), direction=direction
        )
        offers = [
            Public(step, each).auction.offered for each in found if each.stage != Stage.CANCELLED
        ]
        if any(offers):
            offered = (Profile.over(day.split(DAY / 24), mw) for mw in offers if mw)
            columns[f"Offered {horizon}"] = Profile.total(offered), whole
    if confirmed := list(flows.confirmed(step, direction.border, day)):
        own = [each for each in confirmed if each.direction == direction]
        for gate in Gate:
            if mw := Profile.total(each.standing for each in own if each.gate is gate):
                columns[f"Nominated {gate}"] = mw, whole
        against = Profile.total(each.standing for each in confirmed if each.direction != direction)
        columns["Net flow"] = (
            (Profile.total(each.standing for each in own) - against).positive(),
            whole,
        )
    return columns


def _maintenance(step: Step, direction: Direction) -> list[listing.Record]:
    today, records = day_of(step.at), []
    for horizon in (Horizon.YEARLY, Horizon.MONTHLY):
        ahead = published.starting(horizon, today - 366 * DAY, today + 800 * DAY)
        for each in AUCTIONS.all(
            step.db, *ahead, AUCTIONS.c.stage != Stage.CANCELLED, direction=direction
        ):
            public = Public(step, each)
            records += [
                {
                    "From": start,
                    "Until": end,
                    "Remaining MW": Exact(mw),
                    "Auction": listing.head(public)["Auction"],
                }
                for start, end, mw in public.maintenance
                if end > step.at
            ]
    return sorted(records, key=lambda record: record["From"])


@router.get("/capacity")
def capacity(request: Request, site: Here) -> Response:
    with site.reading() as step:
        ways = listing.directions(step)
        latest = limits.CAPACITIES.first(step.db, limits.CAPACITIES.c.end > step.at, auction=None)
        query = asked(request, direction=latest.direction if latest else next(iter(ways)))
        direction = asked_choice(query, "direction", ways) or next(iter(ways.values()))
        day = Interval.of_day(asked_day(query, "day", day_of(step.at) + DAY))
        columns, maintenance = _columns(step, direction, day), _maintenance(step, direction)
        filters = [listing.direction_field(step), Field("day", "Delivery day", "date")]
    fine = resolution(mw for pair in columns.values() for mw in pair)
    records = listing.by_time(day, fine, ((name, mw) for name, (mw, _) in columns.items()))
    for name, (_, known) in columns.items():
        for record, stated in zip(
            records, known.sample(p.start for p in day.split(fine)), strict=True
        ):
            record[name] = record[name] if stated else None
    title = f"{direction} on {day.main_day}"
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
        Table("Maintenance periods", "maintenance", maintenance, "None is announced."),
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
                "Direction": str(direction),
                "From": limit.start,
                "Until": limit.end,
                "Limit MW": Exact(limit.mw),
                "Cut MW, at most": Exact(cut.peak),
                "Cut MWh": Exact(cut.mwh),
                "Cause": CAUSE_KEYS[Code(limit.cause)].replace("-", " "),
            }
            for direction in ([chosen] if chosen else ways.values())
            for limit, cut in published.curtailments(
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
