"""The website's lists of auctions. A `window` is the range of rows that one page shows."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection, func, select

from gateway.market.rulebook import Direction
from gateway.market.time import Horizon
from gateway.office.auctions import specification
from gateway.office.common.step import Step
from gateway.office.parties.standing import not_admitted
from gateway.office.views.published import Public
from gateway.store.auctions import AUCTIONS, BIDS, PENDING, PERIOD_TEXT, Auction, Stage
from gateway.store.parties import PARTIES
from gateway.store.rows import Where

# These are stored as 2027, 2027-03 and 2027-03-10. Any other period has its first day and horizon.
_LENGTHS = {Horizon.YEARLY: 4, Horizon.MONTHLY: 7, Horizon.DAILY: 10}
_FIRST_COME = PERIOD_TEXT.like(f"% {Horizon.INTRADAY}")
_SOONEST_FIRST = (AUCTIONS.c.closes, AUCTIONS.c.id)
_LATEST_FIRST = (AUCTIONS.c.closes.desc(), AUCTIONS.c.id)


@dataclass(frozen=True)
class Filter:
    """The direction and the horizon that a visitor has chosen. None stands for all."""

    direction: Direction | None
    horizon: Horizon | None


def next_gates(step: Step, most: int) -> list[Public]:
    """The planned and open auctions whose gates come next."""
    ahead = (AUCTIONS.c.stage.in_(PENDING), AUCTIONS.c.closes > step.at)
    return _public(step, AUCTIONS.page(step.db, *ahead, order=_SOONEST_FIRST, window=range(most)))


def latest_results(step: Step, most: int) -> list[Public]:
    """The auctions that have cleared last, without first come, first served."""
    past = (AUCTIONS.c.closes <= step.at) & ~_FIRST_COME
    found = AUCTIONS.page(
        step.db, past, stage=Stage.CLEARED, order=_LATEST_FIRST, window=range(most)
    )
    return _public(step, found)


def calendar(step: Step, chosen: Filter, window: range, *, past: bool) -> list[Public]:
    """The auctions whose gates are to come, or else past. The nearest is first."""
    when = AUCTIONS.c.closes <= step.at if past else AUCTIONS.c.closes > step.at
    order = _LATEST_FIRST if past else _SOONEST_FIRST
    found = AUCTIONS.page(step.db, *_conditions(chosen), when, order=order, window=window)
    return _public(step, found)


def cleared(step: Step, chosen: Filter, window: range) -> list[Public]:
    """The cleared auctions, the latest first."""
    found = AUCTIONS.page(
        step.db, *_conditions(chosen), stage=Stage.CLEARED, order=_LATEST_FIRST, window=window
    )
    return _public(step, found)


def for_desk(db: Connection, chosen: Filter, window: range, *, ended: bool) -> list[Auction]:
    """The planned and open auctions, or else the ended ones, with offers not published yet."""
    pending = AUCTIONS.c.stage.in_(PENDING)
    order = _LATEST_FIRST if ended else _SOONEST_FIRST
    stage = ~pending if ended else pending
    return AUCTIONS.page(db, stage, *_conditions(chosen), order=order, window=window)


def last_priced(db: Connection) -> Auction | None:
    """The cleared auction with the latest gate, apart from first come, first served."""
    priced = ~_FIRST_COME
    return AUCTIONS.first(db, priced, stage=Stage.CLEARED, order=(AUCTIONS.c.closes.desc(),))


def price_history(
    step: Step, direction: Direction, horizon: Horizon, first: date, last: date, most: int
) -> list[Public]:
    """The cleared auctions whose delivery starts on these days, the latest delivery first."""
    found = AUCTIONS.page(
        step.db,
        *_starting(horizon, first, last),
        ~_FIRST_COME,
        direction=direction,
        stage=Stage.CLEARED,
        order=(AUCTIONS.c.period.desc(), AUCTIONS.c.id),
        window=range(most),
    )
    return _public(step, found)


def starting(
    step: Step, direction: Direction, horizon: Horizon, first: date, last: date
) -> list[Public]:
    """The auctions whose delivery starts on these days, cancelled ones too."""
    found = AUCTIONS.all(step.db, *_starting(horizon, first, last), direction=direction)
    return _public(step, found)


def taking_resales(step: Step) -> list[Auction]:
    """The planned long-term auctions into which a right can be resold."""
    planned = AUCTIONS.all(step.db, stage=Stage.PLANNED, automatic=False)
    return [each for each in planned if specification.resale_due(each, step.rules_of(each))]


def admitted_directions(step: Step, eic: str) -> list[Direction]:
    """The directions of the borders on which a party is admitted."""
    party = PARTIES.one(step.db, eic=eic)
    directions: list[Direction] = []
    for border, rules in step.rulebooks.items():
        if not not_admitted(step.db, party, border):
            directions += rules.directions
    return directions


def open_for_bids(step: Step, directions: list[Direction], most: int) -> list[Auction]:
    """The auctions that take bids now in these directions, the next gate first."""
    where = (AUCTIONS.c.closes > step.at, AUCTIONS.c.direction.in_(directions))
    return AUCTIONS.all(step.db, *where, stage=Stage.OPEN, order=(AUCTIONS.c.closes,), limit=most)


def with_own_result(db: Connection, eic: str, chosen: Filter, window: range) -> list[Auction]:
    """The auctions in which a party has a result, the latest first.

    An intraday request is served at once, so its auction need not have cleared.
    """
    took_part = select(BIDS.c.auction).filter_by(auction=AUCTIONS.c.id, party=eic).exists()
    decided = (AUCTIONS.c.stage != Stage.CANCELLED, AUCTIONS.c.prices != ())
    return AUCTIONS.page(
        db, took_part, *decided, *_conditions(chosen), order=_LATEST_FIRST, window=window
    )


def _public(step: Step, auctions: list[Auction]) -> list[Public]:
    return [Public(step, auction) for auction in auctions]


def _conditions(chosen: Filter) -> list[Where]:
    conditions = []
    if chosen.direction:
        conditions.append(AUCTIONS.c.direction == chosen.direction)
    if chosen.horizon:
        conditions.append(_of_horizon(chosen.horizon))
    return conditions


def _of_horizon(horizon: Horizon) -> Where:
    if horizon in _LENGTHS:
        return func.length(PERIOD_TEXT) == _LENGTHS[horizon]
    return PERIOD_TEXT.like(f"% {horizon}%")


def _starting(horizon: Horizon, first: date, last: date) -> list[Where]:
    """The conditions for the auctions of one horizon whose delivery starts on these days.

    Periods are compared as text, in which "~" sorts after any digit. From 10 March to 20 May,
    the monthly periods lie between "2027-03~" and "2027-05~": they are April and May.
    """
    if horizon not in _LENGTHS:
        first_day = func.substr(PERIOD_TEXT, 1, len("2027-03-10"))
        return [_of_horizon(horizon), first_day.between(str(first), str(last))]
    length = _LENGTHS[horizon]
    since = str(first)[:length]
    starts_a_period = "-01-01".startswith(str(first)[length:])
    if not starts_a_period:
        since += "~"
    until = f"{str(last)[:length]}~"
    return [_of_horizon(horizon), PERIOD_TEXT.between(since, until)]
