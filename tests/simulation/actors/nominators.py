"""Traders nominate: what they hold, more than that, old files again, and one side alone."""

from dataclasses import dataclass, field

from tests.simulation import times, views
from tests.simulation.record import Promise
from tests.support import files


@dataclass
class Schedule:
    """One trader's schedule for a day and a receiver, as far as the office has accepted it."""

    party: str
    day: object
    receiver: str
    series: dict = field(default_factory=dict)  # by CAI: its version, and its MW by slot
    files: list = field(default_factory=list)  # one for each accepted revision


def plan_month(world, month, busy_days):
    for day in busy_days:
        for party in world.traders:
            receivers = [files.OFFICE]
            if world.chance(0.2):
                receivers = world.random.sample(world.rules.tsos, world.random.choice((1, 2)))
            days, clock = world.random.choice(((5, "16:35"), (2, "16:35"), (1, "07:35")))
            for receiver in receivers:
                schedule = Schedule(party, day, receiver)
                world.schedules.append(schedule)
                world.plan(times.at(day, clock, -days), nominate, schedule, True)
                world.plan(times.at(day, "12:35", -1), nominate, schedule, False)
                if world.chance(0.35):
                    clock = world.random.choice(("07:35", "07:35", "12:35"))
                    world.plan(times.at(day, clock, -1), try_an_opening, schedule, blind=True)


def nominate(world, schedule, long_term):
    """Nominate what was bought. If that is rejected, nominate what the office says is held."""
    if long_term and (schedule.party, schedule.day) in world.record.forgetful:
        return
    rights = [r for r in world.record.rights_on(schedule.day) if r.long_term == long_term]
    slots, wanted = times.slots(schedule.day), {}
    for right in rights:
        percent = world.random.choice((100, 100, 100, 60))
        bought = {slot: world.record.holding(schedule.party, right, slot) for slot in slots}
        if max(bought.values()) > 0:
            wanted[right.cai] = {slot: max(mw, 0) * percent // 100 for slot, mw in bought.items()}
    if not wanted or revise(world, schedule, wanted):
        return
    held = world.view(views.held, schedule.day)
    left = {cai: held[schedule.party, cai] for cai in wanted if (schedule.party, cai) in held}
    if left and left != wanted:
        revise(world, schedule, left)


def try_an_opening(world, schedule):
    """Overrun a right in one slot, and perhaps send an earlier file again."""
    if not schedule.series:
        return
    cai = world.random.choice(list(schedule.series))
    slot, mw = world.random.choice(times.slots(schedule.day)), schedule.series[cai][1]
    too_much = world.record.holding(schedule.party, world.record.rights[cai], slot) + 1
    revise(world, schedule, {cai: mw | {slot: max(too_much, 1)}})
    if world.chance(0.7):
        resend(world, schedule, world.random.randrange(len(schedule.files)))


def resend(world, schedule, index):
    """An older revision has no second effect. The last one corrects an overrun."""

    def accepted():
        if index == len(schedule.files) - 1:
            _correct_overruns(world, schedule)

    what = f"sends revision {index + 1} for {schedule.day} again"
    world.send(schedule.party, schedule.files[index], what, accepted)


def revise(world, schedule, changes):
    """Send the next revision, with these MW by CAI and slot, and all other series as they were."""
    revision, series = len(schedule.files) + 1, dict(schedule.series)
    for cai, mw in changes.items():
        if cai not in series or series[cai][1] != mw:
            series[cai] = revision, mw
    day, parts = str(schedule.day), []
    for number, (cai, (version, mw)) in enumerate(series.items(), 1):
        direction = world.record.rights[cai].auction.direction
        terms = day, version, direction, times.resolution()
        parts.append(files.series(f"S{number}", cai, list(mw.values()), *terms))
    header = {"revision": revision, "day": day, "receiver": schedule.receiver}
    content = files.schedule(schedule.party, *parts, name=f"{day}-{schedule.receiver}", **header)

    def accepted():
        schedule.series = series
        schedule.files.append(content)
        for cai, (version, mw) in series.items():
            if version == revision:
                promises = world.record.promises[schedule.party, schedule.day, cai]
                promises[schedule.receiver] = Promise(mw, dict(mw))
                world.record.first_nominated.setdefault((cai, schedule.day), world.now)
        _correct_overruns(world, schedule)

    peaks = (
        ", ".join(f"{max(mw.values())} MW of {cai}" for cai, mw in changes.items()) or "the same"
    )
    what = f"nominates up to {peaks} for {day} to {schedule.receiver}, revision {revision}"
    return world.send(schedule.party, content, what, accepted)


def _correct_overruns(world, schedule):
    record = world.record
    for cai in schedule.series:
        if world.now < record.gate(record.rights[cai], schedule.day):
            record.promises[schedule.party, schedule.day, cai][schedule.receiver].overrun = False
