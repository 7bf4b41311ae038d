"""When the nomination gates of a delivery day are, and the other deadlines that go with them."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta

from gateway.market import workdays
from gateway.market.profile import Profile
from gateway.market.rulebook import Direction, Gate, Rulebook
from gateway.market.time import DAY, HOUR, MINUTE, Interval, at, day_of, round_down, round_up
from gateway.office.common.step import Step
from gateway.office.schedules.deadlines import DeliveryEvent
from gateway.store import deadlines
from gateway.store.deadlines import DEADLINES, Deadline
from gateway.store.rows import given

EVENTS = {Gate.LONG_TERM: DeliveryEvent.LONG_TERM_GATE, Gate.DAILY: DeliveryEvent.DAILY_GATE}
CYCLE_ENDS = {
    Gate.LONG_TERM: DeliveryEvent.LONG_TERM_CORRECTIONS_END,
    Gate.DAILY: DeliveryEvent.DAILY_CORRECTIONS_END,
}
_OF_A_DAY = (
    *EVENTS.values(),
    DeliveryEvent.REMINDER,
    DeliveryEvent.AUTHORISATION,
    DeliveryEvent.PAYOUT,
)
_SUBJECT = DEADLINES.c.subject
_BY_SUBJECT = DEADLINES.query(_SUBJECT.between(given(_SUBJECT, "low"), given(_SUBJECT, "high")))


def authorisation_due(rules: Rulebook, day: date) -> datetime | None:
    """When the authorisations for a delivery day go out, if the rulebook has any."""
    authorisation = rules.nomination.authorisation
    return workdays.before(rules.calendar, authorisation.sent, at(day)) if authorisation else None


def _timetable(step: Step, border: str, day: date) -> Iterator[tuple[DeliveryEvent, str, datetime]]:
    """The deadlines of a delivery day, each as its event, its subject and its time.

    The subject is the day. A direction or a gate follows where the deadline is only for that.
    """
    rules = step.rules_on(border, day)
    nomination = rules.nomination
    remind = step.settings.remind_minutes
    due = authorisation_due(rules, day)
    if due:
        yield DeliveryEvent.AUTHORISATION, f"{day}", due
    for gate, event in EVENTS.items():
        last = nomination.closes(gate, day)
        yield event, f"{day}", last
        for direction in rules.directions:
            own = nomination.closes(gate, day, direction)
            if own < last:
                yield event, f"{day} {direction}", own
            if remind:
                first = nomination.closes(gate, day, direction, rules.zones)
                yield DeliveryEvent.REMINDER, f"{day} {direction} {gate}", first - MINUTE * remind
    # A right is paid out by the version under which it was sold.
    pays_out = any(each.nomination.unnominated == "paid-out" for each in step.versions[border])
    if pays_out and rules.daily:
        auction_day = day_of(nomination.closes(Gate.DAILY, day))
        auction_closes = at(auction_day, max(daily.closes for daily in rules.daily))
        yield DeliveryEvent.PAYOUT, f"{day}", auction_closes


def _row(step: Step, border: str, event: DeliveryEvent, subject: str) -> Deadline | None:
    return DEADLINES.first(step.db, border=border, event=event, subject=subject)


def schedule(step: Step, border: str, days: Iterable[date]) -> None:
    """Make sure that the deadlines still to come for these days will run."""
    wanted: dict[tuple[DeliveryEvent, str], datetime] = {}
    for day in days:
        rules = step.rules_on(border, day)
        for event, subject, due in _timetable(step, border, day):
            if event is DeliveryEvent.AUTHORISATION and step.at < rules.nomination.closes(
                Gate.LONG_TERM, day
            ):
                wanted[event, subject] = max(due, step.at)
            elif due > step.at:
                wanted[event, subject] = due
    for (name, subject), due in wanted.items():
        if not _row(step, border, name, subject):
            DEADLINES.add(step.db, Deadline(DEADLINES.next(step.db), due, border, name, subject))


def reschedule(step: Step, border: str) -> None:
    """Move pending deadlines to the times of changed settings, unless those have passed."""
    rows = DEADLINES.all(step.db, DEADLINES.c.event.in_(_OF_A_DAY), border=border, done=False)
    days = sorted({date.fromisoformat(row.subject[:10]) for row in rows})
    wanted = {
        (e, subject): due for day in days for e, subject, due in _timetable(step, border, day)
    }
    for row in rows:
        due = wanted.get((DeliveryEvent(row.event), row.subject))
        if due is None:
            DEADLINES.remove(step.db, row)
        elif due != row.due and due > step.at:
            DEADLINES.change(step.db, row, due=due)
    schedule(step, border, days)


def closed(
    step: Step, border: str, day: date, gate: Gate, direction: Direction | None = None
) -> datetime | None:
    """Like `passed`, but only once the gate's series are final: after its correction cycle."""
    if running_cycle(step, border, day, gate):
        return None
    return passed(step, border, day, gate, direction)


def running_cycle(step: Step, border: str, day: date, gate: Gate) -> Deadline | None:
    """The deadline that ends this gate's correction cycle, if the cycle is running."""
    row = _row(step, border, CYCLE_ENDS[gate], f"{day}") if gate in CYCLE_ENDS else None
    return row if row and not row.done else None


def cycle_ended(step: Step, border: str, day: date, gate: Gate) -> datetime | None:
    """When the correction cycle of a long-term or daily gate ended, if one has."""
    row = _row(step, border, CYCLE_ENDS[gate], f"{day}")
    return row.due if row and row.done else None


def passed(
    step: Step, border: str, day: date, gate: Gate, direction: Direction | None = None
) -> datetime | None:
    """When the long-term or daily gate fell, for this direction or else for both, if it has."""
    for subject in (f"{day} {direction}", f"{day}") if direction else (f"{day}",):
        row = _row(step, border, EVENTS[gate], subject)
        if row:
            return row.due if row.done else None
    due = step.rules_on(border, day).nomination.closes(gate, day, direction)
    return due if due <= step.at else None


def days_missed(step: Step, border: str, days: Iterable[date], gate: Gate) -> list[date]:
    """The first of these days, as far as their gate has already closed."""
    missed = []
    for day in days:
        if not passed(step, border, day, gate):
            break
        missed.append(day)
    return missed


def pending(step: Step, border: str, day: date, gate: Gate) -> Deadline | None:
    """The deadline of a day's gate, or else of its correction cycle, that is yet to run."""
    row = _row(step, border, EVENTS[gate], f"{day}")
    return row if row and not row.done else running_cycle(step, border, day, gate)


def intraday_lead(rules: Rulebook) -> timedelta:
    """How long before an hour its intraday gate closes."""
    return MINUTE * (rules.intraday.nomination_minutes if rules.intraday else 0)


def intraday_unit(rules: Rulebook) -> timedelta:
    """The stretch of delivery that one intraday gate closes: an hour, or a part of one."""
    return MINUTE * rules.intraday.mtu if rules.intraday else HOUR


def schedule_hours(step: Step, rules: Rulebook, mw: Profile) -> None:
    """Plan an intraday gate for each hour of these MW, or for each shorter market time unit."""
    unit = intraday_unit(rules)
    for run in mw.runs:
        for hour in Interval(round_down(run.start, unit), round_up(run.end, unit)).split(unit):
            subject = f"{day_of(hour.start)} {hour.start:%Y-%m-%dT%H:%MZ}"
            if unit != HOUR:
                subject += f" {unit // MINUTE}"
            due = max(hour.start - intraday_lead(rules), step.at)
            deadlines.put(step.db, due, rules.border, DeliveryEvent.INTRADAY_GATE, subject)


def hour_of(deadline: Deadline) -> Interval:
    """The hour that an intraday gate closes, or the minutes of it that its subject ends with."""
    _day, instant, *minutes = deadline.subject.split()
    start = datetime.fromisoformat(instant)
    return Interval(start, start + (MINUTE * int(minutes[0]) if minutes else HOUR))


def closed_hours(step: Step, border: str, day: date) -> Interval:
    """The first part of the day, for which intraday nominations have closed. It may be empty."""
    span = Interval.of_day(day)
    rules = step.rules_on(border, day)
    end = round_up(step.at + intraday_lead(rules) + timedelta.resolution, intraday_unit(rules))
    of_day = {"low": f"{day}", "high": f"{day + DAY}", "border": border}
    for row in _BY_SUBJECT(step.db, **of_day, event=DeliveryEvent.INTRADAY_GATE, done=True):
        end = max(end, hour_of(row).end)
    return Interval(span.start, min(max(end, span.start), span.end))
