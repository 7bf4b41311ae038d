"""Balance-group memberships and 1:1 partnerships: for whole months, and with notice."""

from collections.abc import Sequence
from datetime import date, datetime

from gateway.errors import Refusal
from gateway.market import workdays
from gateway.market.rulebook import Rulebook
from gateway.market.rulebook.auctions import Partnership
from gateway.market.time import DAY, LAST_DAY, add_months, at, show
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.parties import requirements
from gateway.office.parties.commands import Arrange, EndArrangement, Join, Partner
from gateway.office.parties.deadlines import PartyEvent
from gateway.office.parties.standing import arrangements, is_balance_group
from gateway.store import deadlines
from gateway.store.parties import ARRANGEMENTS, Arrangement, known
from gateway.store.schedules import NOMINATIONS


def memberships(step: Step, command: Join) -> list[Arrangement]:
    """at-ch-2011 11: check a party's joining a balance group, and draft it for each zone."""
    rules = step.rulebook_named(command.rulebook, command.first_month)
    terms = rules.parties.membership
    if terms is None:
        raise Refusal(f"Under {rules.name} nobody nominates through another's balance group.")
    group = known(step.db, command.balance_group)
    if command.zone and command.zone not in terms.zones:
        raise Refusal(
            f"Under {rules.name} a balance group is joined in {' or '.join(terms.zones)}."
        )
    zones = [zone for zone in terms.zones if is_balance_group(group, zone)] or terms.zones
    joined_in = [command.zone] if command.zone else zones
    if command.first_month.day != 1:
        _check_start_within_month(step, command, rules, joined_in)
    _check_notice(step, command, rules, terms)
    return [_draft(command, rules, "membership", command.eic, z, group.eic) for z in joined_in]


def _check_start_within_month(
    step: Step, command: Join, rules: Rulebook, zones: Sequence[str]
) -> None:
    """Only a first membership may start on any day, where the rulebook says so (at-si-2010 13)."""
    terms = rules.parties.membership
    assert terms is not None, "the caller has checked that"
    advice = f"({rules.cite(terms.article)}). Give --from a month."
    if not terms.first_starts_any_day:
        raise Refusal(f"A membership holds for whole months {advice}")
    for earlier in ARRANGEMENTS.all(step.db, holder=command.eic, border=rules.border):
        same_side = earlier.kind == "membership" and earlier.zone in zones
        if same_side and earlier.start < command.first_month:
            raise Refusal(
                f"{command.eic} is a member of {earlier.nominator} from {earlier.start}, and "
                f"a membership changes only with a month {advice}"
            )


def partnership(step: Step, command: Partner) -> list[Arrangement]:
    """Check a 1:1 partnership, and draft its two sides (at-si-2010 13).

    Each of the two parties nominates one side of the border, for the rights of both.
    """
    rules = step.rulebook_named(command.rulebook, command.first_month)
    if rules.parties.partnership is None:
        raise Refusal(f"{rules.name} has no 1:1 partnerships.")
    if command.zone not in rules.zones:
        raise Refusal(f"--zone must be {' or '.join(rules.zones)}, not {command.zone}.")
    _check_notice(step, command, rules, rules.parties.partnership)
    other_zone = next(zone for zone in rules.zones if zone != command.zone)
    for eic in (command.eic, command.partner):
        taken = _overlapping(step, command, holder=eic, border=rules.border, kind="partnership")
        if taken:
            raise Refusal(
                f"{eic} is the partner of {taken[0].nominator} from {taken[0].start:%Y-%m}, and a "
                "partnership is exclusive. End it first with `gateway party leave`."
            )
    return [
        _draft(command, rules, "partnership", command.eic, other_zone, command.partner),
        _draft(command, rules, "partnership", command.partner, command.zone, command.eic),
    ]


def _draft(
    command: Arrange, rules: Rulebook, kind: str, holder: str, zone: str, nominator: str
) -> Arrangement:
    return Arrangement(
        holder=holder,
        border=rules.border,
        zone=zone,
        start=command.first_month,
        end=command.last_month and add_months(command.last_month, 1),
        nominator=nominator,
        kind=kind,
    )


def add(step: Step, new: Arrangement) -> None:
    """Store an arrangement, and tell both parties. It takes over from an earlier membership."""
    holder, nominator, zone = new.holder, new.nominator, new.zone
    if known(step.db, holder).tso or holder == nominator:
        raise Refusal(f"A {new.kind} is between two different parties, and neither is a TSO.")
    if not is_balance_group(known(step.db, nominator), zone):
        raise Refusal(
            f"{nominator} is no balance group in {zone}. "
            f"If it is, record that with `gateway party update --balance-group-in {zone}`."
        )
    _check_no_schedules(step, holder, step.rulebooks[new.border], new.start)
    last = new.end - DAY if new.end else LAST_DAY
    same_side = {"holder": holder, "border": new.border, "zone": zone}
    for earlier in arrangements(step.db, new.start, last, **same_side):
        if earlier.kind == "partnership":
            raise Refusal(f"{holder} has a partner in {zone}. End that with `gateway party leave`.")
        _cut_short(step, earlier, new.start)
    ARRANGEMENTS.add(step.db, new)
    if new.end:
        _watch_end(step, new, new.end)
    until = f" to {last}" if new.end else ""
    text = f"From {new.start}{until}, {nominator} nominates the rights of {holder} in {zone}."
    for eic in (holder, nominator):
        notify(step, eic, new.kind, new.border, text)
    requirements.report(step, holder, step.rulebooks[new.border])


def _watch_end(step: Step, arrangement: Arrangement, day: date) -> None:
    """When a membership ends, its member may lose a requirement for bidding."""
    if arrangement.kind == "membership":
        subject = f"{arrangement.holder} {day}"
        deadlines.put(step.db, at(day), arrangement.border, PartyEvent.MEMBERSHIP_ENDS, subject)


def end(step: Step, command: EndArrangement) -> None:
    """End a party's memberships and its partnership from the start of a month."""
    rules = step.rulebook_named(command.rulebook, command.first_month)
    own = _overlapping(step, command, holder=command.eic, border=rules.border)
    if not own:
        raise Refusal(f"Nobody nominates for {command.eic} from {command.first_month:%Y-%m}.")
    mirrored = _overlapping(
        step, command, nominator=command.eic, border=rules.border, kind="partnership"
    )
    for each in (*own, *mirrored):
        terms = rules.parties.membership if each.kind == "membership" else rules.parties.partnership
        if terms:
            _check_notice(step, command, rules, terms)
        _check_no_schedules(step, each.holder, rules, command.first_month)
        _cut_short(step, each, command.first_month)
    requirements.report(step, command.eic, rules)


def _overlapping(step: Step, command: Arrange, **equal: str) -> list[Arrangement]:
    """The arrangements that are in force in any of the command's months."""
    last = add_months(command.last_month, 1) - DAY if command.last_month else LAST_DAY
    return arrangements(step.db, command.first_month, last, **equal)


def _check_notice(step: Step, command: Arrange, rules: Rulebook, terms: Partnership) -> None:
    received: datetime = step.receipt(command.received)
    if command.last_month and command.last_month < command.first_month.replace(day=1):
        raise Refusal("--until must not be earlier than --from.")
    deadline = workdays.before(rules.calendar, terms.notice, at(command.first_month))
    if received >= deadline or step.at >= at(command.first_month):
        start, unit = f"{command.first_month:%Y-%m}", "month"
        if command.first_month.day != 1:
            start, unit = str(command.first_month), "day"
        raise Refusal(
            f"Notice for {start} was due before {show(deadline)} "
            f"({rules.cite(terms.article)}). Choose a later {unit}."
        )


def _check_no_schedules(step: Step, holder: str, rules: Rulebook, start: date) -> None:
    ahead = NOMINATIONS.all(step.db, NOMINATIONS.c.day >= start, border=rules.border, holder=holder)
    for series in ahead:
        if series.sent:
            raise Refusal(
                f"{series.party} has already sent a schedule for {holder} for {series.day}. "
                "It must first cancel that with zeros."
            )


def _cut_short(step: Step, arrangement: Arrangement, day: date) -> None:
    """Let an arrangement end before this day, and tell both parties."""
    if arrangement.start < day:
        ARRANGEMENTS.change(step.db, arrangement, end=day)
        _watch_end(step, arrangement, day)
    else:
        ARRANGEMENTS.remove(step.db, arrangement)
    text = (
        f"From {max(day, arrangement.start)}, {arrangement.nominator} no longer nominates for "
        f"{arrangement.holder} in {arrangement.zone}."
    )
    for eic in (arrangement.holder, arrangement.nominator):
        notify(step, eic, arrangement.kind, arrangement.border, text)
