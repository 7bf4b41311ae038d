"""What stands beside one series of a schedule: its limit, the other side, and its gate."""

from dataclasses import dataclass
from datetime import date, datetime

from gateway.market.profile import Profile
from gateway.market.rulebook import Direction, Gate
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.office.schedules import correction_cycle, default_series, gates, revisions, splits
from gateway.office.views import outlook, portfolio
from gateway.office.views.outlook import Outlook
from gateway.store.rights import RIGHTS, Holding
from gateway.store.schedules import NOMINATIONS, Nomination, Schedule


@dataclass(frozen=True)
class Beside:
    """`limit` is shared by all series with the same `share`, and a netted programme has none.

    `other` is None while the other side has sent nothing, and `differs` is not 0 where the sides
    disagree. The series can change from `open_from` on, and until its gate `closes`.
    """

    outlook: Outlook | None
    limit: Profile | None
    share: object
    other: Profile | None
    differs: Profile
    confirmed: Profile
    open_from: datetime
    closes: datetime


def is_default(step: Step, schedule: Schedule) -> bool:
    """Whether the office made this schedule from default nominations, so that no form edits it."""
    return default_series.is_made_by_office(step, schedule)


def unsent(
    step: Step,
    eic: str,
    receiver: str,
    day: date,
    name: str,
    what: tuple[Direction, str | None, str, Gate],
    ends: tuple[str, str],
) -> Nomination:
    """A series without MW. `what` is its direction, CAI, holder and gate, and `ends` its areas."""
    direction, cai, holder, gate = what
    usual = step.rules_for(direction).areas_of(direction)
    return Nomination(
        schedule=0,
        series=name,
        position=0,
        version=0,
        party=eic,
        holder=holder,
        counterpart=eic,
        tso=None if receiver == step.own_eic else receiver,
        day=day,
        border=direction.border,
        direction=direction,
        areas=tuple(sorted(set(ends) - set(usual))),
        leading=False,
        gate=gate,
        cai=cai,
        contract=None,
        aggregation=None,
        minutes=60,
        sent=Profile(),
        own=Profile(),
        standing=Profile(),
        final=False,
    )


def beside(step: Step, series: Nomination) -> Beside:
    """What a nominator needs to know of a series, be it stored or `unsent`."""
    rules, span = step.rules_on(series.border, series.day), Interval.of_day(series.day)
    one_way = series.direction if series.cai else None
    closes = correction_cycle.correctable_until(step, series) or rules.nomination.closes(
        series.gate, series.day, one_way, rules.sides_of(series.tso)
    )
    open_from = span.end if revisions.late(step, series, None) else span.start
    if series.gate is Gate.INTRADAY:
        open_from = gates.closed_hours(step, series.border, series.day).end
    right = RIGHTS.first(step.db, cai=series.cai or "")
    if right is None:
        return Beside(None, None, None, None, Profile(), series.standing, open_from, closes)

    held = portfolio.held(step.db, right, series.holder, span)
    ahead = outlook.of_holding(step, Holding(right, series.holder, held), series.day)
    shares = splits.by_area(step, right, series.holder, ahead.allowed, series.day)
    limit = ahead.allowed if shares is None else shares.get(series.areas, Profile())
    share = series.cai, series.holder, shares and series.areas
    here = [each for each in ahead.series if each.areas == series.areas]
    itself = [e for e in here if (e.schedule, e.series) == (series.schedule, series.series)]
    confirmed = Profile.total(e.standing for e in itself or (e for e in here if e.leading))
    if not ahead.series and not series.areas:  # a default nomination may stand in
        confirmed = ahead.confirmed
    if series.schedule and not itself:  # it only follows the side that leads
        confirmed = series.standing
    other, differs = _other_side(step, series, here)
    closes = ahead.closes if series.gate is Gate.INTRADAY else closes
    return Beside(ahead, limit, share, other, differs, confirmed, open_from, closes)


def _other_side(
    step: Step, series: Nomination, here: list[Nomination]
) -> tuple[Profile | None, Profile]:
    """The other side's MW, and where they disagree. `here` are the holding's series."""
    rules = step.rules_on(series.border, series.day)
    if rules.nomination.leading_zone:  # the other side is the party's own netted programme
        own = NOMINATIONS.all(step.db, party=series.party, day=series.day, leading=False)
        follow = [e for e in own if e.direction == series.direction and e.cai in (None, series.cai)]
        sent = Profile.total(each.sent for each in follow)
        return (sent if follow else None), sent - Profile.total(each.standing for each in follow)
    near = rules.sides_of(series.tso)[0]
    (far,) = set(rules.zones) - {near}
    ours = [each.own for each in here if near in rules.sides_of(each.tso)]
    theirs = [each.own for each in here if far in rules.sides_of(each.tso)]
    other = Profile.total(theirs)
    return (other if theirs else None), Profile.total(ours) - other if theirs else Profile()
