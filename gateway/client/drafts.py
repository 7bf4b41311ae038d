"""Bids, nominations and trades as typed messages in their first revision."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from hashlib import sha256

from gateway.api_values import Auction
from gateway.client import amounts, known
from gateway.client.amounts import Amounts, TimeSeries
from gateway.client.errors import InvalidInput
from gateway.documents import codes, curves
from gateway.documents.messages import Document, Kind, Period, Point, Series, Status
from gateway.market.bids import check_values
from gateway.market.profile import Profile, plain
from gateway.market.time import MINUTE, Horizon, Interval, show


@dataclass(frozen=True)
class Bid:
    """One bid. In a daily or intraday auction, 0 MW means no bid in that interval.

    Without an `id`, bids are named by their place: B1, B2 and so on.
    """

    mw: Amounts
    price: Amounts
    all_or_nothing: bool = False
    block: bool = False
    id: str | None = None


@dataclass(frozen=True)
class Nomination:
    """The MW that flow under the right `cai`. Without a CAI it is a netted programme.

    `holder` is the right's holder if that is not the sender. `out_party` and `in_party` are needed
    only if another party nominates on one side of the border.
    """

    cai: str | None
    mw: Amounts
    direction: known.Route | None = None
    holder: str | None = None
    out_party: str | None = None
    in_party: str | None = None


@dataclass(frozen=True)
class Trade:
    """The MW of a long-term right to transfer or resell.

    `period` is a day or a text such as "2027-03-20/2027-03-21". A time series needs none. Without
    an office, also give the right's `direction` and its `horizon`, such as "yearly".
    """

    cai: str
    mw: Amounts
    period: date | str | None = None
    direction: known.Route | None = None
    horizon: str | None = None


def bids(sender: str, receiver: str, auction: Auction, given: Iterable[Bid]) -> Document:
    """A bid document with the auction's id as its own. With no bids it withdraws."""
    series = [_bid(auction, bid, f"B{number}") for number, bid in enumerate(given, 1)]
    return Document(
        kind=Kind.BID,
        id=auction.id,
        revision=1,
        type=codes.DOCUMENT["bid"],
        sender=sender,
        sender_role=codes.ROLE["trader"],
        receiver=receiver,
        receiver_role=codes.ROLE["office"],
        subject=sender,
        subject_role=codes.ROLE["trader"],
        interval=Interval(auction.start, auction.end),
        domain=auction.out_area,
        series=tuple(series),
    )


def _bid(auction: Auction, bid: Bid, usual_id: str) -> Series:
    name, period = bid.id or usual_id, known.period_of(auction.period)
    span = period.interval
    if auction.minutes:
        mw = amounts.by_interval(bid.mw, span, f"The MW of bid {name}", auction.minutes)
        prices = amounts.by_interval(bid.price, span, f"The price of bid {name}", auction.minutes)
    elif amounts.is_single(bid.mw) and amounts.is_single(bid.price):
        mw = [amounts.exact(bid.mw, f"The MW of bid {name}")]
        prices = [amounts.exact(bid.price, f"The price of bid {name}")]
    else:
        raise InvalidInput(f"Bid {name} needs one MW value and one price, for all of {period}.")

    points: list[Point] = []
    for slot, quantity, price in zip(period.slots(auction.minutes or 60), mw, prices, strict=True):
        for fault in check_values(quantity, price, hourly=bool(auction.minutes)):
            raise InvalidInput(f"Bid {name}, {show(slot.start)} to {show(slot.end)}: {fault.text}")
        points.append(Point(len(points) + 1, quantity, price if quantity else Decimal(0)))
    return Series(
        id=name,
        auction=auction.id,
        business=codes.BUSINESS["bid"],
        out_area=auction.out_area,
        in_area=auction.in_area,
        unit=codes.UNIT["MW"],
        currency="EUR",
        price_unit=auction.price_unit,
        divisible=codes.INDICATOR["no" if bid.all_or_nothing or bid.block else "yes"],
        block=codes.INDICATOR["yes" if bid.block else "no"],
        periods=curves.by_slot(period, points),
    )


def schedule(sender: str, receiver: str, day: date | str, given: Iterable[Nomination]) -> Document:
    """A day's schedule for one receiver."""
    period = known.period_of(day)
    if period.horizon is not Horizon.DAILY:
        raise InvalidInput(f"A schedule is for one day, not for {period}.")
    series = []
    for number, nomination in enumerate(given, 1):
        series.append(replace(_nomination(sender, period.interval, nomination), id=f"S{number}"))
    if not series:
        raise InvalidInput("A schedule needs a nomination. To cancel one, nominate 0 MW.")
    stem = "TPS" if any(each.cai for each in series) else "NET"
    return Document(
        kind=Kind.SCHEDULE,
        id=f"{stem}-{period.first_day:%Y%m%d}-{receiver}",
        revision=1,
        type=codes.DOCUMENT["schedule"],
        process=codes.PROCESS["schedule_day"],
        sender=sender,
        sender_role=codes.ROLE["balance_group"],
        receiver=receiver,
        receiver_role=codes.ROLE["tso"],
        interval=period.interval,
        domain=series[0].out_area,
        series=tuple(series),
    )


def _nomination(sender: str, span: Interval, nomination: Nomination) -> Series:
    cai = nomination.cai
    what = f"The nomination of {cai}" if cai else "The netted programme"
    if nomination.direction is None:
        raise InvalidInput(f"{what} needs its direction, such as 'AT-CH'.")
    out_area, in_area = known.areas_of(nomination.direction, exactly=True)
    mw = _megawatts(nomination.mw, span, what)
    step = curves.Resolution(minutes=(span.end - span.start) // MINUTE // len(mw))
    points = tuple(Point(position, value) for position, value in enumerate(mw, 1))
    return Series(
        version=1,
        business=codes.BUSINESS["nomination" if cai else "programme"],
        aggregation=codes.AGGREGATION["agreement" if cai else "party"],
        out_area=out_area,
        in_area=in_area,
        out_party=nomination.out_party or nomination.holder or sender,
        in_party=nomination.in_party or nomination.holder or sender,
        cai=cai,
        unit=codes.UNIT["MW"],
        periods=(Period(span, str(step), points),),
    )


def _megawatts(given: Amounts, span: Interval, what: str) -> list[Decimal]:
    """The MW of equal intervals that fill the span. None may be negative."""
    mw = amounts.by_interval(given, span, what)
    for interval, value in zip(span.split((span.end - span.start) / len(mw)), mw, strict=True):
        if value < 0:
            raise InvalidInput(
                f"{what} is {plain(value)} MW from {show(interval.start)} to {show(interval.end)}. "
                "MW are never negative; give the other direction its own series."
            )
    return mw


def transfer(sender: str, receiver: str, trade: Trade, to: str, name: str | None) -> Document:
    """A notice that transfers MW to another party."""
    series = replace(_trade(sender, trade), business=codes.BUSINESS["transfer"], transferee=to)
    name = name or _id_from_content("TRANSFER", [series])
    return _rights("transfer_notice", name, sender, receiver, [replace(series, id=name)])


def resale(
    sender: str, receiver: str, trade: Trade, auction: str | None, name: str | None
) -> Document:
    """A resale into an auction, or else into the daily auctions."""
    series = replace(_trade(sender, trade), business=codes.BUSINESS["resale"], auction=auction)
    name = name or _id_from_content("RESALE", [series])
    return _rights("resale", name, sender, receiver, [replace(series, id="1")])


def answer(sender: str, receiver: str, notice: Document, *, confirm: bool) -> Document:
    """The beneficiary's answer to the notice of a transfer."""
    if notice.type != codes.DOCUMENT["transfer_notice"]:
        raise InvalidInput(f"{notice.id} is no notice of a transfer, which has the type A21.")
    series = [replace(each, reasons=()) for each in notice.series]
    name = _id_from_content("CONFIRM" if confirm else "DECLINE", series, notice.id)
    document = _rights("transfer_confirmation", name, sender, receiver, series)
    return document if confirm else replace(document, status=Status(codes.STATUS["rejected"]))


def _trade(holder: str, trade: Trade) -> Series:
    what = f"The trade of {trade.cai}"
    if trade.direction is None or trade.horizon not in codes.CONTRACT:
        raise InvalidInput(f"{what} needs the right's direction, and its horizon such as 'yearly'.")
    if trade.period:
        span = known.period_of(trade.period).interval
    elif isinstance(trade.mw, TimeSeries):
        span = amounts.span_of(trade.mw, what)
    else:
        raise InvalidInput(f"{what} needs a period, or its MW as a time series.")
    mw = _megawatts(trade.mw, span, what)
    step = (span.end - span.start) / len(mw)
    out_area, in_area = known.areas_of(trade.direction)
    return Series(
        out_area=out_area,
        in_area=in_area,
        holder=holder,
        cai=trade.cai,
        contract=codes.CONTRACT[trade.horizon],
        unit=codes.UNIT["MW"],
        curve=codes.CURVE["changes_only"],
        periods=curves.changes_only(Profile.over(span.split(step), mw), span, step),
    )


def _id_from_content(stem: str, series: Sequence[Series], about: str = "") -> str:
    """The same trade always gets the same id, so the office knows it when it comes again."""
    facts = [about]
    for each in series:
        facts.append(f"{each.id} {each.cai} {each.holder} {each.transferee} {each.auction}")
        for start, end, mw in curves.expand(each).profile.runs:
            facts.append(f"{Interval(start, end)} {plain(mw)}")
    return f"{stem}-{sha256(' '.join(facts).encode()).hexdigest()[:16].upper()}"


def _rights(kind: str, name: str, sender: str, receiver: str, series: Sequence[Series]) -> Document:
    spans = [period.interval for each in series for period in each.periods if period.interval]
    return Document(
        kind=Kind.RIGHTS,
        id=name,
        revision=1,
        type=codes.DOCUMENT[kind],
        sender=sender,
        sender_role=codes.ROLE["trader"],
        receiver=receiver,
        receiver_role=codes.ROLE["office"],
        interval=Interval(min(span.start for span in spans), max(span.end for span in spans)),
        domain=series[0].out_area,
        status=Status(codes.STATUS["final"]),
        series=tuple(series),
    )
