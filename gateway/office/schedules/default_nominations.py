"""Making default nominations at a gate, as the series that the holder's side would have sent."""

from collections.abc import Iterator
from datetime import date
from itertools import count

from gateway.documents import codes, mapping
from gateway.documents.messages import Kind
from gateway.market.profile import Profile, plain
from gateway.market.rulebook import Direction, Gate, Rulebook
from gateway.market.standing_orders import default_share
from gateway.market.time import MINUTE, Interval
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.parties.standing import nominator
from gateway.office.rights import usable
from gateway.office.schedules import default_orders
from gateway.office.schedules.closing import Closing
from gateway.office.schedules.default_series import PREFIX
from gateway.store import rights
from gateway.store.parties import PARTIES
from gateway.store.rights import Holding, Right
from gateway.store.schedules import NOMINATIONS, SCHEDULES, Nomination, Schedule
from gateway.store.standing_orders import DEFAULT_NOMINATIONS, DefaultNomination


def make(step: Step, closing: Closing) -> None:
    """Nominate each right of this gate that has a default nomination and no series, and say so."""
    day, gate = closing.day, closing.gate
    rules = step.rules_on(closing.rules.border, day)
    for direction in rules.directions:
        has_own_gate = rules.nomination.closes(gate, day, direction) < rules.nomination.closes(
            gate, day
        )
        if closing.only != (direction if has_own_gate else None):
            continue
        orders = _in_force(step, direction, gate, day)
        holdings = rights.holdings(step.db, direction, Interval.of_day(day)) if orders else []
        for order in orders:
            for holding in holdings:
                if holding.holder == order.party and _is_left_to_default(step, holding, gate, day):
                    _nominate(step, rules, order, holding.right, day)


def foreseen(step: Step, holding: Holding, day: date) -> Profile | None:
    """The MW that a default nomination will nominate of this holding as things stand, if any."""
    right, holder, gate = holding.right, holding.holder, Gate.of(holding.right.horizon)
    rules = step.rules_on(right.direction.border, day)
    for order in _in_force(step, right.direction, gate, day):
        if order.party == holder and _is_left_to_default(step, holding, gate, day):
            hindered = any(_hindrances(step, rules, right, holder, day))
            return None if hindered else _share(step, rules, order, right, day)[0]
    return None


def _in_force(step: Step, direction: Direction, gate: Gate, day: date) -> list[DefaultNomination]:
    orders = DEFAULT_NOMINATIONS.all(step.db, direction=direction, gate=gate)
    return [each for each in orders if each.holds_on(day)]


def _is_left_to_default(step: Step, holding: Holding, gate: Gate, day: date) -> bool:
    """Any accepted series for the right takes the default's place: also zeros, or one side's."""
    if Gate.of(holding.right.horizon) is not gate or not holding.mw:
        return False
    return not NOMINATIONS.first(step.db, day=day, cai=holding.right.cai, holder=holding.holder)


def _senders(step: Step, rules: Rulebook, holder: str, day: date) -> dict[str, str]:
    """Who nominates for the holder, by zone."""
    return {zone: nominator(step.db, holder, rules.border, zone, day) for zone in rules.zones}


def _hindrances(step: Step, rules: Rulebook, right: Right, holder: str, day: date) -> Iterator[str]:
    """Why a schedule for this right would be rejected."""
    if not rules.nomination.default_nominations:
        yield f"{rules.name} no longer takes default nominations."
    for obstacle in usable.obstacles(
        step, right, holder, Interval.of_day(day), usable.Use.NOMINATE
    ):
        yield obstacle.text
    for zone, sender in _senders(step, rules, holder, day).items():
        if problem := usable.sender_problem(step, sender, (zone,)):
            yield problem


def _share(
    step: Step, rules: Rulebook, order: DefaultNomination, right: Right, day: date
) -> tuple[Profile, Profile]:
    """The MW that the order takes of a right, and those that its holder may nominate."""
    span, terms = Interval.of_day(day), rules.nomination
    allowed = usable.allowance(step, right, order.party, span, open_from=span.start).mw
    unit = MINUTE * min(terms.resolutions_minutes)
    mw = default_share(allowed, span, unit, terms.mw_decimals, percent=order.percent, mw=order.mw)
    return mw, allowed


def _nominate(
    step: Step, rules: Rulebook, order: DefaultNomination, right: Right, day: date
) -> None:
    mw, allowed = _share(step, rules, order, right, day)
    senders = _senders(step, rules, order.party, day)
    hindrances = list(_hindrances(step, rules, right, order.party, day))
    if not (hindrances or allowed):
        hindrances = ["All its MW are in a transfer that is not confirmed."]

    about = f"The default nomination of {order.party} ({default_orders.in_words(order)})"
    if hindrances:
        topic = "default-nomination-not-used"
        text = " ".join([f"{about} could not be used for {right.cai} on {day}.", *hindrances])
    else:
        _store(step, rules, order, right, day, mw, senders)
        topic = "default-nomination-used"
        text = (
            f"{about} has nominated {plain(mw.mwh)} MWh of {right.cai} for {day}, on both sides. "
            f"The right allows {plain(allowed.mwh)} MWh."
        )
    for party in dict.fromkeys([order.party, *senders.values()]):
        notify(step, party, topic, right.cai, text)


def _store(
    step: Step,
    rules: Rulebook,
    order: DefaultNomination,
    right: Right,
    day: date,
    mw: Profile,
    senders: dict[str, str],
) -> None:
    """One series to the office or, if the sides have different nominators, one to each TSO."""
    first, second = rules.zones
    sides: list[tuple[str, str, str | None]] = [(senders[first], senders[first], None)]
    if senders[first] != senders[second]:
        sides = [
            (senders[first], senders[second], rules.area(first).tso),
            (senders[second], senders[first], rules.area(second).tso),
        ]
    for sender, counterpart, tso in sides:
        schedule = _schedule(step, rules, order, sender, tso or step.own_eic, day)
        used = {each.series for each in NOMINATIONS.all(step.db, schedule=schedule.id)}
        names = (f"{PREFIX}{number}" for number in count(1))
        series = Nomination(
            schedule=schedule.id,
            series=next(name for name in names if name not in used),
            position=len(used),
            version=schedule.revision,
            party=sender,
            holder=order.party,
            counterpart=counterpart,
            tso=tso,
            day=day,
            border=rules.border,
            direction=right.direction,
            areas=(),
            leading=False,  # matching decides
            gate=order.gate,
            cai=right.cai,
            contract=codes.CONTRACT[right.horizon],
            aggregation=codes.AGGREGATION["agreement"],
            minutes=_minutes(rules, mw, day),
            sent=mw,
            own=mw,
            standing=mw,
            final=False,
        )
        NOMINATIONS.add(step.db, series)


def _minutes(rules: Rulebook, mw: Profile, day: date) -> int:
    """The longest of the rulebook's resolutions that can state these MW."""
    midnight = Interval.of_day(day).start
    return max(
        minutes
        for minutes in rules.nomination.resolutions_minutes
        if not any((edge - midnight) % (MINUTE * minutes) for edge in mw.edges())
    )


def _schedule(
    step: Step, rules: Rulebook, order: DefaultNomination, sender: str, receiver: str, day: date
) -> Schedule:
    """The schedule that holds a sender's default nominations of one gate, beside its own."""
    name = f"{PREFIX}{rules.border}-{order.gate.upper()}-{day:%Y%m%d}"
    found = SCHEDULES.first(step.db, party=sender, receiver=receiver, document=name)
    if found:
        return found
    schedule = Schedule(
        id=SCHEDULES.next(step.db),
        party=sender,
        receiver=receiver,
        document=name,
        day=day,
        revision=1,
        schema_version=mapping.version_in(PARTIES.one(step.db, eic=sender).dialect, Kind.SCHEDULE),
        domain=rules.areas_of(order.direction)[0],
        process=codes.PROCESS["schedule_day"],
    )
    return SCHEDULES.add(step.db, schedule)
