"""Judging one series of a schedule: its border, its kind, its values, its right and its sender."""

from collections.abc import Iterator

from gateway.documents.codes import BUSINESS
from gateway.documents.curves import Resolution
from gateway.documents.form import Examined
from gateway.market.findings import Code, Fault, Finding
from gateway.market.profile import decimals, plain
from gateway.market.rulebook import Direction, Gate, Rulebook
from gateway.market.time import Interval, show
from gateway.office.common.step import Step
from gateway.office.parties.standing import nominator
from gateway.office.rights import usable
from gateway.office.schedules import default_series, gates, holders, revisions
from gateway.office.schedules.proposal import Proposal
from gateway.store.schedules import Nomination, Schedule


def propose(
    step: Step,
    schedule: Schedule,
    earlier: Schedule | None,
    before: dict[str, Nomination],
    all_series: list[Examined],
) -> tuple[list[Proposal], list[Finding]]:
    """The series on our borders, and a finding for each of the others."""
    proposals, foreign = [], []
    by_default = default_series.made_for(step, schedule)
    is_first = earlier is None and not by_default
    for position, examined in enumerate(all_series):
        series = examined.series
        route = step.route(series.out_area, series.in_area, schedule.day)
        named = (series.out_area, series.in_area)
        tsos = [area.tso for area in route[0].areas if area.eic in named] if route else []
        if route is None or schedule.receiver not in (step.settings.eic, *tsos):
            text = (
                f"From {series.out_area or 'no area'} to {series.in_area or 'no area'} is not a "
                f"border that this office handles for {schedule.receiver}."
            )
            foreign.append(examined.finding(Code.AREA, text))
            continue
        old = before.get(series.id)
        draft = _draft(step, schedule, examined, *route, position, old)
        old = old or by_default.pop((series.cai, draft.nomination.holder), None)
        proposals.append(revisions.against_earlier(step, schedule, earlier, old, draft))
    if is_first:
        proposals = _late_even_with_zeros(step, proposals)
    return proposals, foreign


def _late_even_with_zeros(step: Step, proposals: list[Proposal]) -> list[Proposal]:
    """A first schedule whose gates have all closed is late, even if it holds only zeros."""
    judged = []
    for each in proposals:
        fault = revisions.late(step, each.nomination, None)
        if fault is None:
            return proposals
        judged.append(each if each.changed else each.with_faults([fault]))
    return judged


def _draft(
    step: Step,
    schedule: Schedule,
    examined: Examined,
    rules: Rulebook,
    direction: Direction,
    position: int,
    old: Nomination | None,
) -> Proposal:
    """A series as it would be stored, with the faults that it has by itself."""
    series = examined.series
    mw = examined.curve.profile
    leader = rules.nomination.leading_zone
    tso = schedule.receiver if schedule.receiver in rules.tsos else None
    zones = rules.sides_of(tso)
    by_cai = series.business == BUSINESS["nomination"]
    faults = [*_kind_faults(examined, rules, zones), *_value_faults(examined, rules)]

    right, holder = None, schedule.party
    if by_cai and series.cai:
        right, holder, problems = holders.find(
            step, schedule, examined, direction, zones, old.holder if old else None
        )
        faults += problems
    others = [zone for zone in rules.zones if zone not in zones and by_cai]
    counterpart = schedule.party
    if others:
        counterpart = nominator(step.db, holder, rules.border, others[0], schedule.day)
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
    return Proposal(examined, nomination, right, True, examined.faults).with_faults(faults)


def _party_faults(
    step: Step, schedule: Schedule, examined: Examined, rules: Rulebook, involved: set[str]
) -> Iterator[Fault]:
    series = examined.series
    zones = rules.sides_of(schedule.receiver if schedule.receiver in rules.tsos else None)
    for zone in zones:
        problem = usable.sender_problem(step, schedule.party, (zone,))
        if problem:
            yield Code.NOT_ADMITTED, f"{problem} Join one, which then nominates there."
    allowed = sorted({schedule.party, *involved})
    if {series.out_party, series.in_party} - {None, *allowed}:
        yield Code.PARTY, f"The in party and the out party must both be {' or '.join(allowed)}."


def _kind_faults(examined: Examined, rules: Rulebook, zones: tuple[str, ...]) -> Iterator[Fault]:
    series = examined.series
    terms = rules.nomination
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
