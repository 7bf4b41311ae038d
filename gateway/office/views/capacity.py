"""What the public may know of a border: NTC, offers, flows, maintenance and curtailments."""

from typing import NamedTuple

from gateway.market.profile import Profile, Run
from gateway.market.rulebook import Direction, Gate
from gateway.market.time import DAY, Horizon, Interval, day_of
from gateway.office.common.step import Step
from gateway.office.curtailment import cuts
from gateway.office.schedules import flows
from gateway.office.views import auction_lists
from gateway.office.views.published import Public
from gateway.store import limits
from gateway.store.auctions import AUCTIONS, Stage, within_day
from gateway.store.limits import CAPACITIES, LIMITS, Limit
from gateway.store.orders import CUTS


class Column(NamedTuple):
    """One column of a day's table. `known` is 1 where its MW are known, and 0 elsewhere."""

    mw: Profile
    known: Profile


def direction_with_ntc(step: Step) -> Direction | None:
    """A direction for which a TSO has sent an NTC that is not over yet."""
    found = CAPACITIES.first(step.db, CAPACITIES.c.end > step.at, auction=None)
    return found.direction if found else None


def day_columns(step: Step, direction: Direction, day: Interval) -> dict[str, Column]:
    """A day's NTC, limit, offers and confirmed nominations, by heading, as far as they exist."""
    columns = {}
    for heading, runs in (
        ("NTC", limits.stated(step.db, direction, day)),
        ("Limit", limits.ordered(step.db, direction, day)),
    ):
        if runs:
            columns[heading] = Column(Profile.of(runs), Profile.during(runs))
    whole_day = Profile.over([day], [1])
    for heading, mw in (_offers(step, direction, day) | _flows(step, direction, day)).items():
        columns[heading] = Column(mw, whole_day)
    return columns


def _offers(step: Step, direction: Direction, day: Interval) -> dict[str, Profile]:
    """The MW that the day's daily and intraday auctions have published."""
    columns = {}
    of_day = AUCTIONS.all(step.db, within_day(day.main_day), direction=direction)
    for horizon in (Horizon.DAILY, Horizon.INTRADAY):
        offers = []
        for auction in of_day:
            offered = Public(step, auction).auction.offered
            if offered and auction.stage != Stage.CANCELLED and auction.period.horizon is horizon:
                offers.append(Profile.over(auction.slots, offered))
        if offers:
            columns[f"Offered {horizon}"] = Profile.total(offers)
    return columns


def _flows(step: Step, direction: Direction, day: Interval) -> dict[str, Profile]:
    """The confirmed MW of each gate, and the net flow: 50 MW against 20 MW back are 30 MW."""
    confirmed = list(flows.confirmed(step, direction.border, day))
    if not confirmed:
        return {}
    along = [series for series in confirmed if series.direction == direction]
    against = [series for series in confirmed if series.direction != direction]
    columns = {}
    for gate in Gate:
        mw = Profile.total(series.standing for series in along if series.gate is gate)
        if mw:
            columns[f"Nominated {gate}"] = mw
    forward = Profile.total(series.standing for series in along)
    back = Profile.total(series.standing for series in against)
    columns["Net flow"] = (forward - back).positive()
    return columns


def maintenance_ahead(step: Step, direction: Direction) -> list[tuple[Run, Public]]:
    """The announced maintenance periods that are not over, each with its long-term auction."""
    today = day_of(step.at)
    first, last = today - 3660 * DAY, today + 800 * DAY
    periods = []
    for horizon in (each for each in Horizon if each.long_term):
        for public in auction_lists.starting(step, direction, horizon, first, last):
            if public.auction.stage != Stage.CANCELLED and public.auction.period.last_day >= today:
                periods += [(run, public) for run in public.maintenance if run.end > step.at]
    return sorted(periods, key=lambda period: period[0].start)


def curtailments(step: Step, direction: Direction, span: Interval) -> list[tuple[Limit, Profile]]:
    """Each stretch of the orders in force, with the MW that its order has cut in it."""
    stretches = sorted(LIMITS.during(step.db, span, direction=direction), key=lambda s: s.start)
    cut_by_order: dict[tuple[str, str], Profile] = {}
    found = []
    for stretch in stretches:
        order = (stretch.tso, stretch.document)
        if order not in cut_by_order:
            cut_by_order[order] = _cut_by(step, stretch)
        found.append((stretch, cut_by_order[order].within(Interval(stretch.start, stretch.end))))
    return found


def above_limit(direction: Direction, excess: Profile) -> str:
    """The words that say when, and by how many MW, firm rights stay above a limit."""
    return cuts.above(direction, excess)


def _cut_by(step: Step, stretch: Limit) -> Profile:
    """All MW that the order of this stretch has cut from the rights of its direction."""
    names = {"tso": stretch.tso, "document": stretch.document, "direction": stretch.direction}
    return Profile.total(cut.mw for cut in CUTS.all(step.db, order=(), limit=None, **names))
