"""Judging one series of a schedule: its border, its right, its version and its gate."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from gateway.documents.codes import BUSINESS
from gateway.documents.curves import Resolution
from gateway.documents.form import Examined
from gateway.market.findings import Code, Finding
from gateway.market.nomination import repeats
from gateway.market.profile import Profile, decimals, plain
from gateway.market.rulebook import Direction, Gate, Rulebook
from gateway.market.time import Interval, show
from gateway.office import gates, matching
from gateway.office.step import Step
from gateway.store.rights import RIGHTS, Right
from gateway.store.schedules import Nomination, Schedule

Fault = tuple[Code, str]


@dataclass(frozen=True)
class Proposal:
    """A series on one of our borders, as it would be stored."""

    examined: Examined
    nomination: Nomination
    right: Right | None
    changed: bool
    faults: list[Finding]

    @property
    def measurable(self) -> bool:
        """Whether it makes sense to hold its values against the right."""
        return not self.examined.faults and all(f.code is not Code.GATE for f in self.faults)


def propose(
    step: Step,
    schedule: Schedule,
    earlier: Schedule | None,
    before: dict[str, Nomination],
    all_series: list[Examined],
) -> tuple[list[Proposal], list[Finding]]:
    """The series on our borders, and a finding for each of the others."""
    proposals, foreign = [], []
    for position, examined in enumerate(all_series):
        series = examined.series
        route = step.route(series.out_area, series.in_area)
        if route is None or schedule.receiver not in (step.settings.eic, *route[0].tsos):
            text = (
                f"From {series.out_area or 'no area'} to {series.in_area or 'no area'} is not a "
                f"border that this office handles for {schedule.receiver}."
            )
            foreign.append(examined.finding(Code.AREA, text))
            continue
        draft = _draft(step, schedule, examined, *route, position)
        proposals.append(_against_earlier(step, schedule, earlier, before.get(series.id), draft))
    if earlier is None and proposals and all(each.nomination.final for each in proposals):
        # A first schedule is late even if it only holds zeros.
        proposals = [p if p.changed else _with(p, [_late(step, p)]) for p in proposals]
    return proposals, foreign


def _with(proposal: Proposal, faults: list[Fault]) -> Proposal:
    findings = [proposal.examined.finding(*fault) for fault in faults]
    return replace(proposal, faults=[*proposal.faults, *findings])


def _draft(
    step: Step,
    schedule: Schedule,
    examined: Examined,
    rules: Rulebook,
    direction: Direction,
    position: int,
) -> Proposal:
    series, mw = examined.series, examined.curve.profile
    leader = rules.area(rules.nomination.leading_zone or rules.zones[0]).tso
    by_cai = series.business == BUSINESS["nomination"]
    leading = by_cai and schedule.receiver in (leader, step.settings.eic)
    faults = [*_kind_faults(examined, schedule, rules), *_value_faults(examined, rules)]

    right = None
    if by_cai and series.cai:
        right = RIGHTS.first(step.db, cai=series.cai, buyer=schedule.party)
        if right is None:
            text = f"{schedule.party} holds no right {series.cai}. Use the CAI of your result."
            faults.append((Code.CAI, text))
        elif right.direction != direction:
            text = f"{right.cai} is a right {right.direction}, but the series flows {direction}."
            faults += [(Code.CAI, text), (Code.AREA, "Power flows from out_Domain to in_Domain.")]
            right = None
    gate = Gate.of(right.horizon) if right and leading else Gate.DAILY
    steps = (Resolution.parse(period.resolution) for period in series.periods)
    nomination = Nomination(
        schedule=schedule.id,
        series=series.id,
        position=position,
        version=series.version or 1,
        party=schedule.party,
        day=schedule.day,
        border=rules.border,
        direction=direction,
        leading=leading,
        gate=gate,
        cai=series.cai,
        contract=series.contract,
        aggregation=series.aggregation,
        minutes=min((each.minutes for each in steps if each), default=0),
        sent=mw,
        standing=mw,
        final=gates.closed(step, rules.border, schedule.day, gate) is not None,
    )
    return _with(Proposal(examined, nomination, right, True, examined.faults), faults)


def _kind_faults(examined: Examined, schedule: Schedule, rules: Rulebook) -> Iterator[Fault]:
    series, leader = examined.series, rules.area(rules.nomination.leading_zone or rules.zones[0])
    nomination, programme = BUSINESS["nomination"], BUSINESS["programme"]
    if series.business not in (nomination, programme):
        text = f"Business type {series.business} cannot cross {rules.border}. "
        yield Code.BUSINESS_TYPE, text + f"Use {nomination} with a CAI, or {programme} without."
    elif series.business == nomination and not series.cai:
        yield Code.CAI, f"Business type {nomination} needs the CAI in marketAgreement.mRID."
    elif series.business == programme and series.cai:
        yield Code.CAI, f"A netted programme ({programme}) names no CAI; use {nomination} for one."
    elif series.business == programme and schedule.receiver == leader.tso:
        text = f"{leader.tso_name} takes nominations by CAI ({nomination}), not a netted programme"
        yield Code.LOCAL_RULE, f"{text} ({rules.cite(rules.nomination.article)})."
    if {series.out_party, series.in_party} - {None, schedule.party}:
        yield Code.PARTY, f"The in party and the out party must both be {schedule.party}."


def _value_faults(examined: Examined, rules: Rulebook) -> Iterator[Fault]:
    allowed = [Resolution(minutes=minutes) for minutes in rules.nomination.resolutions_minutes]
    for period in examined.series.periods:
        step = Resolution.parse(period.resolution)
        if step is None or step not in allowed:
            choices = " or ".join(map(str, allowed))
            yield Code.RESOLUTION, f"The resolution is {period.resolution}; use {choices}."
        elif period.interval and not step.count(
            Interval(period.interval.start.replace(minute=0), period.interval.end)
        ):
            yield Code.INTERVAL, f"The period {period.interval} is off the grid of {step}."
    limit = rules.nomination.mw_decimals
    if bad := next((b for b in examined.curve.blocks if decimals(b.mw) > limit), None):
        form = f"with at most {limit} decimals" if limit else "in whole MW"
        text = f"{plain(bad.mw)} MW from {show(bad.interval.start)} cannot be nominated"
        yield Code.LOCAL_RULE, f"{text}; nominate {form}."


def _against_earlier(
    step: Step,
    schedule: Schedule,
    earlier: Schedule | None,
    old: Nomination | None,
    draft: Proposal,
) -> Proposal:
    """Repeating the last accepted values or the confirmed ones is no change."""
    new = draft.nomination
    if old and (old.direction, old.cai) != (new.direction, new.cai):
        text = (
            f"This id stands for {old.direction}, {old.cai or 'netted'}. "
            "Cancel that series with zeros, and give the new one another id."
        )
        return _with(draft, [(Code.SERIES_ID, text)])
    sent, standing = (old.sent, old.standing) if old else (Profile(), _imposed(step, new))
    changed = not repeats(new.sent, sent, standing)

    faults = []
    if old and changed and new.version < schedule.revision:
        text = f"The series has changed, so its version must be {schedule.revision}"
        faults.append((Code.SERIES_VERSION, f"{text}, not {new.version}."))
    elif old and new.version < old.version:
        text = f"Version {new.version} is older than the accepted version {old.version}."
        faults.append((Code.SERIES_VERSION, text))
    elif not old and earlier and new.version <= earlier.revision:
        text = f"The series is new, so its version must be {schedule.revision}"
        faults.append((Code.SERIES_VERSION, f"{text}, not {new.version}."))
    if changed and new.final:
        faults.append(_late(step, draft))
    if not changed and new.leading:
        new = replace(new, standing=standing)
    return _with(replace(draft, nomination=new, changed=changed), faults)


def _imposed(step: Step, new: Nomination) -> Profile:
    """What was confirmed for a programme's direction before the programme had a series for it."""
    if new.leading or new.cai:
        return Profile()
    comparison = matching.compare(step, step.rulebooks[new.border], new.party, new.day)
    return Profile.total(flow.mw for flow in comparison.missing if flow.direction == new.direction)


def _late(step: Step, proposal: Proposal) -> Fault:
    series = proposal.nomination
    closed = gates.closed(step, series.border, series.day, series.gate)
    assert closed is not None, "only a final series can be late"
    text = (
        f"The {series.gate} gate for {series.day} closed at {show(closed)}; "
        f"the schedule was received at {show(step.at)}."
    )
    return Code.GATE, text
