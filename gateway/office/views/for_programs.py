"""One party's auctions, rights, schedules and invoices, as the values of the API."""

from datetime import date
from decimal import Decimal

from sqlalchemy import Connection

from gateway import api_values
from gateway.api_values import Point
from gateway.documents import codes
from gateway.documents.read import read
from gateway.market.profile import Profile, plain, resolution
from gateway.market.time import LAST_DAY, MINUTE, Interval, at, day_of, starts
from gateway.office.common.step import Step
from gateway.office.rights import usable
from gateway.office.views import auction_lists, money, portfolio, schedules
from gateway.office.views.published import Public
from gateway.store import blobs
from gateway.store.auctions import Auction
from gateway.store.messages import ACCEPTED, MESSAGES, Message
from gateway.store.outbox import OUTBOX, Outgoing
from gateway.store.parties import PARTIES
from gateway.store.rights import Right

_MOST_AUCTIONS = 1000


def account(step: Step, eic: str) -> api_values.Account:
    party = PARTIES.one(step.db, eic=eic)
    return api_values.Account(eic, party.name, party.dialect, step.settings.eic, step.at)


def open_auctions(step: Step, eic: str) -> list[api_values.Auction]:
    """The auctions that take this party's bids now."""
    directions = auction_lists.admitted_directions(step, eic)
    found = auction_lists.open_for_bids(step, directions, _MOST_AUCTIONS)
    return [auction(step, each) for each in found]


def auction(step: Step, found: Auction) -> api_values.Auction:
    """What is published of an auction."""
    public = Public(step, found)
    shown, rules = public.auction, public.product.rules
    out_area, in_area = rules.areas_of(shown.direction)
    offered = []
    for place, (slot, mw) in enumerate(zip(shown.slots, shown.offered, strict=False)):
        price = shown.prices[place] if shown.prices else None
        offered.append(Point(slot.start, slot.end, Decimal(mw), price))
    return api_values.Auction(
        id=shown.id,
        direction=str(shown.direction),
        out_area=out_area,
        in_area=in_area,
        period=str(shown.period),
        start=shown.period.interval.start,
        end=shown.period.interval.end,
        minutes=None if shown.period.horizon.long_term else shown.mtu,
        price_unit=codes.UNIT[rules.bidding.price_per],
        product=shown.product,
        status=public.status,
        opens=shown.opens,
        closes=shown.closes,
        reserve_price=shown.reserve_price,
        offered=tuple(offered),
    )


def results(db: Connection, eic: str, found: Auction) -> list[Outgoing]:
    """The result documents that a party has got in an auction, the oldest first."""
    of_that_day = OUTBOX.c.name.like(f"{found.period.first_day:%Y%m%d}%RES%")
    own = []
    for outgoing in OUTBOX.all(db, of_that_day, party=eic, order=(OUTBOX.c.number,)):
        document = read(blobs.get(db, outgoing.sha)).document
        if document and any(series.auction == found.id for series in document.series):
            own.append(outgoing)
    return own


def rights(step: Step, eic: str, day: date | None) -> list[api_values.Right]:
    """A party's rights from today on, or else those that it nominates on a day."""
    if day:
        span = Interval.of_day(day)
        holdings = portfolio.to_nominate(step.db, eic, span)
        return [_right(step, each.right, each.holder, each.mw, span) for each in holdings]
    ahead = Interval(at(day_of(step.at)), at(LAST_DAY))
    found = []
    for right in portfolio.rights_of(step.db, eic, ahead):
        held = portfolio.held(
            step.db, right, eic, Interval(max(right.start, ahead.start), right.end)
        )
        found.append(_right(step, right, eic, held, portfolio.next_day(step, right, held)))
    return found


def _right(step: Step, right: Right, holder: str, held: Profile, day: Interval) -> api_values.Right:
    out_area, in_area = step.rules_for(right.direction, day.main_day).areas_of(right.direction)
    return api_values.Right(
        cai=right.cai,
        holder=holder,
        auction=right.auction,
        horizon=right.horizon.value,
        direction=str(right.direction),
        out_area=out_area,
        in_area=in_area,
        start=right.start,
        end=right.end,
        state=portfolio.state(step, right, holder, day),
        obstacles=tuple(portfolio.obstacles(step, right, holder, day)),
        held=_runs(held),
        nominable=_runs(usable.nominable(step, right, holder, day).mw),
    )


def _runs(mw: Profile) -> tuple[Point, ...]:
    return tuple(Point(start, end, Decimal(plain(value))) for start, end, value in mw.runs)


def confirmed_series(db: Connection, eic: str, day: date) -> list[api_values.ConfirmedSeries]:
    """Each series of a party's schedules for a day."""
    found = []
    for schedule, all_series in schedules.of_party(db, eic, day):
        for series in all_series:
            sent, confirmed = _on_one_grid(day, series.minutes, series.sent, series.standing)
            values = api_values.ConfirmedSeries(
                document=schedule.document,
                revision=schedule.revision,
                receiver=schedule.receiver,
                series=series.series,
                cai=series.cai,
                holder=series.holder,
                direction=str(series.direction),
                final=series.final,
                sent=sent,
                confirmed=confirmed,
            )
            found.append(values)
    return found


def _on_one_grid(day: date, minutes: int, *profiles: Profile) -> list[tuple[Point, ...]]:
    """A point for each interval. The other side's quarter hours can split an hourly series."""
    step, span = min(MINUTE * minutes, resolution(profiles)), Interval.of_day(day)
    times = starts(span, step)
    all_points = []
    for profile in profiles:
        values = zip(times, profile.sample(times), strict=True)
        all_points.append(tuple(Point(t, t + step, Decimal(plain(mw))) for t, mw in values))
    return all_points


def invoices(db: Connection, eic: str) -> list[api_values.Invoice]:
    return [
        api_values.Invoice(
            id=record["id"],
            number=record["number"],
            kind=record["kind"],
            issued=date.fromisoformat(record["issued"]),
            due=date.fromisoformat(record["due"]),
            net=Decimal(record["net"]),
            vat=Decimal(record["vat"]),
            gross=Decimal(record["gross"]),
            open=Decimal(record["open"]),
        )
        for record in money.invoices(db, eic)
    ]


def last_accepted(db: Connection, eic: str, kind: str, receiver: str, name: str) -> Message | None:
    """The message with the revision in force of one of a party's documents."""
    used = ACCEPTED.all(db, party=eic, kind=kind, receiver=receiver, document=name)
    return MESSAGES.one(db, id=used[-1].message) if used else None
