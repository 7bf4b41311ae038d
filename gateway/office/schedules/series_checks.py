"""Judging one series of a schedule: its border, its right, its sender, its version and its gate."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from gateway.documents.codes import BUSINESS
from gateway.documents.curves import Resolution
from gateway.documents.form import Examined
from gateway.market.findings import Code, Fault, Finding
from gateway.market.nomination import repeats
from gateway.market.profile import Profile, decimals, plain
from gateway.market.rulebook import Direction, Gate, Rulebook
from gateway.market.time import HOUR, Interval, show
from gateway.office.common.step import Step
from gateway.office.parties.standing import is_balance_group, nominator, standing_of
from gateway.office.schedules import corridor, flows, gates, holders, programme
from gateway.store import rows
from gateway.store.parties import BARRED, PARTIES
from gateway.store.rights import Right
from gateway.store.schedules import Nomination, Schedule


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
        barriers = (Code.GATE, Code.NOT_ADMITTED)
        return not self.examined.faults and all(f.code not in barriers for f in self.faults)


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
        named = (series.out_area, series.in_area)
        tsos = [area.tso for area in route[0].areas if area.eic in named] if route else []
        if route is None or schedule.receiver not in (step.settings.eic, *tsos):
            text = (
                f"From {series.out_area or 'no area'} to {series.in_area or 'no area'} is not a "
                f"border that this office handles for {schedule.receiver}."
            )
            foreign.append(examined.finding(Code.AREA, text))
            continue
        draft = _draft(step, schedule, examined, *route, position, before.get(series.id))
        proposals.append(_against_earlier(step, schedule, earlier, before.get(series.id), draft))
    # A first schedule is late even if it only holds zeros.
    if earlier is None and all(_late(step, each.nomination, None) for each in proposals):
        pairs = ((each, _late(step, each.nomination, None)) for each in proposals)
        proposals = [
            _with(each, [fault]) if fault and not each.changed else each for each, fault in pairs
        ]
    return proposals, foreign


def _with(proposal: Proposal, faults: list[Fault]) -> Proposal:
    if not faults:
        return proposal
    findings = [proposal.examined.finding(*fault) for fault in faults]
    return replace(proposal, faults=[*proposal.faults, *findings])


def _draft(
    step: Step,
    schedule: Schedule,
    examined: Examined,
    rules: Rulebook,
    direction: Direction,
    position: int,
    old: Nomination | None,
) -> Proposal:
    series, mw, leader = examined.series, examined.curve.profile, rules.nomination.leading_zone
    tso = schedule.receiver if schedule.receiver in rules.tsos else None
    zones, by_cai = rules.sides_of(tso), series.business == BUSINESS["nomination"]
    faults = [*_kind_faults(examined, rules, zones), *_value_faults(examined, rules)]

    right, holder = None, schedule.party
    if by_cai and series.cai:
        right, holder, problems = holders.find(
            step, schedule, examined, direction, zones, old.holder if old else None
        )
        faults += problems
    others = [zone for zone in rules.zones if zone not in zones and by_cai]
    counterpart = (
        nominator(step.db, holder, rules.border, others[0], schedule.day)
        if others
        else schedule.party
    )
    faults += _party_faults(step, schedule, examined, rules, {holder, counterpart})

    nominates = by_cai and (leader is None or leader in zones)
    gate = Gate.of(right.horizon) if right and nominates else Gate.DAILY
    one_way = direction if by_cai else None
    steps = (Resolution.parse(period.resolution) for period in series.periods)
    nomination = Nomination(
        schedule=schedule.id,
        series=series.id,
        position=position,
        version=series.version or 1,
        party=schedule.party,
        holder=holder,
        counterpart=counterpart,
        tso=tso,
        day=schedule.day,
        border=rules.border,
        direction=direction,
        areas=tuple(
            sorted({str(series.out_area), str(series.in_area)} - set(rules.areas_of(direction)))
        ),
        leading=nominates and leader is not None,
        gate=gate,
        cai=series.cai,
        contract=series.contract,
        aggregation=series.aggregation,
        minutes=min((each.minutes for each in steps if each), default=0),
        sent=mw,
        own=mw,
        standing=mw,
        final=gate is not Gate.INTRADAY
        and bool(gates.closed(step, rules.border, schedule.day, gate, one_way)),
    )
    return _with(Proposal(examined, nomination, right, True, examined.faults), faults)


def _party_faults(
    step: Step, schedule: Schedule, examined: Examined, rules: Rulebook, involved: set[str]
) -> Iterator[Fault]:
    series, sender = examined.series, PARTIES.one(step.db, eic=schedule.party)
    zones = rules.sides_of(schedule.receiver if schedule.receiver in rules.tsos else None)
    for zone in (zone for zone in zones if not is_balance_group(sender, zone)):
        text = f"{sender.eic} is no balance group in {zone}. Join one, which then nominates there."
        yield Code.NOT_ADMITTED, text
    allowed = sorted({sender.eic, *involved})
    if {series.out_party, series.in_party} - {None, *allowed}:
        yield Code.PARTY, f"The in party and the out party must both be {' or '.join(allowed)}."


def _kind_faults(examined: Examined, rules: Rulebook, zones: tuple[str, ...]) -> Iterator[Fault]:
    series, terms = examined.series, rules.nomination
    nomination, netted = BUSINESS["nomination"], BUSINESS["programme"]
    takers = [zone for zone in rules.zones if terms.leading_zone not in (None, zone)]
    takers += [terms.corridor.zone] if terms.corridor else []
    if series.business not in (nomination, netted):
        text = f"Business type {series.business} cannot cross {rules.border}. "
        yield Code.BUSINESS_TYPE, text + f"Use {nomination} with a CAI, or {netted} without."
    elif series.business == nomination and not series.cai:
        yield Code.CAI, f"Business type {nomination} needs the CAI in marketAgreement.mRID."
    elif series.business == netted and series.cai:
        yield Code.CAI, f"A netted programme ({netted}) names no CAI; use {nomination} for one."
    elif series.business == netted and not set(takers) & set(zones):
        who = rules.area(zones[0]).tso_name if len(zones) == 1 else "This border"
        text = f"{who} takes nominations by CAI ({nomination}), not a netted programme"
        yield Code.LOCAL_RULE, f"{text} ({rules.cite(terms.article)})."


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
    if max(map(decimals, examined.curve.values), default=0) > limit:
        bad = next(block for block in examined.curve.blocks if decimals(block.mw) > limit)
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
    same_flow = old and (old.direction, old.areas, old.cai) == (new.direction, new.areas, new.cai)
    if old and not (same_flow and (old.holder == new.holder or not old.own)):
        text = (
            f"This id stands for {old.direction}, "
            f"{old.cai or 'netted'}, in its first areas and for "
            f"{old.holder}. Cancel that series with zeros, and give the new one another id."
        )
        return _with(draft, [(Code.SERIES_ID, text)])
    none = Profile()
    before = (
        old
        if old and old.holder == new.holder
        else rows.changed(new, sent=none, own=none, standing=_imposed(step, new))
    )
    changed = not repeats(new.sent, before.sent, before.standing)

    faults = list(_version_faults(schedule, earlier, old, new, changed=changed))
    if changed and (late := _late(step, new, before)):
        faults.append(late)
    if changed and new.sent:
        faults += _bar_faults(step, new)
    closed = flows.closed_part(step, new) if changed else Interval.of_day(new.day)
    own = new.sent
    if closed.start < closed.end:
        own = own - own.within(closed) + before.own.capped(own).within(closed)
    new = rows.changed(new, own=own, standing=before.standing, leading=before.leading)
    return _with(replace(draft, nomination=new, changed=changed), faults)


def _version_faults(
    schedule: Schedule,
    earlier: Schedule | None,
    old: Nomination | None,
    new: Nomination,
    *,
    changed: bool,
) -> Iterator[Fault]:
    due = f"its version must be {schedule.revision}, not {new.version}"
    if old and changed and new.version < schedule.revision:
        yield Code.SERIES_VERSION, f"The series has changed, so {due}."
    elif old and new.version < old.version:
        yield (
            Code.SERIES_VERSION,
            f"Version {new.version} is older than the accepted version {old.version}.",
        )
    elif not old and earlier and new.version <= earlier.revision:
        yield Code.SERIES_VERSION, f"The series is new, so {due}."


def _bar_faults(step: Step, series: Nomination) -> Iterator[Fault]:
    """fr-de 2.04: a barred party also loses the use of its rights."""
    rules = step.rulebooks[series.border]
    if not rules.parties.barred_parties_nominate:
        standing = standing_of(step.db, PARTIES.one(step.db, eic=series.holder), series.border)
        if standing in BARRED:
            article = rules.cite(rules.parties.article)
            yield (
                Code.NOT_ADMITTED,
                f"{series.holder} is {standing} and cannot nominate ({article}).",
            )


def _imposed(step: Step, new: Nomination) -> Profile:
    """What was confirmed for a programme's direction before the programme had a series for it."""
    if new.cai:
        return Profile()
    rules = step.rulebooks[new.border]
    found = corridor.corridors(step, rules, new.party, new.day)
    missing = [
        flow for each in found if each.programme[0].areas == new.areas for flow in each.missing
    ]
    if rules.nomination.leading_zone:
        missing = programme.compare(step, rules, new.party, new.day).missing
    return Profile.total(flow.mw for flow in missing if flow.direction == new.direction)


def _late(step: Step, series: Nomination, before: Nomination | None) -> Fault | None:
    """Why a series that differs from `before` comes too late, if it does."""
    rules, received = step.rulebooks[series.border], "the schedule was received at"
    if series.gate is Gate.INTRADAY:
        for hour in flows.closed_part(step, series).split(HOUR) if before else ():
            if before and not repeats(
                *(mw.within(hour) for mw in (series.sent, before.sent, before.standing))
            ):
                gate = show(hour.start - gates.intraday_lead(rules))
                return (
                    Code.GATE,
                    f"The intraday gate for {show(hour.start)} closed at {gate}; "
                    f"{received} {show(step.at)}.",
                )
        return None
    one_way = series.direction if series.cai else None
    closed = gates.closed(step, series.border, series.day, series.gate, one_way)
    for_all = rules.nomination.closes(series.gate, series.day, one_way)
    for_side = rules.nomination.closes(series.gate, series.day, one_way, rules.sides_of(series.tso))
    if for_side < for_all and for_side <= step.at:
        closed = for_side
    if closed is None:
        return None
    return (
        Code.GATE,
        f"The {series.gate} gate for {series.day} closed at {show(closed)}; "
        f"{received} {show(step.at)}.",
    )
