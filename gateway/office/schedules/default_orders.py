"""Recording and ending a holder's default nominations."""

from datetime import date

from gateway.errors import Refusal
from gateway.market.product import MAX_OFFER_MW
from gateway.market.profile import decimals, plain
from gateway.market.rulebook import Direction, Gate, Rulebook
from gateway.market.time import DAY, day_of
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.parties.standing import not_admitted
from gateway.office.schedules import gates
from gateway.office.schedules.commands import EndDefaultNomination, SetDefaultNomination
from gateway.store.parties import known
from gateway.store.standing_orders import DEFAULT_NOMINATIONS, DefaultNomination


def record(step: Step, command: SetDefaultNomination) -> str:
    """Record a default nomination, and tell its holder. Returns it in words."""
    party, direction = known(step.db, command.eic), Direction.parse(command.direction)
    rules = step.rules_for(direction, max(command.first_day, day_of(step.at)))
    if not rules.nomination.default_nominations:
        raise Refusal(f"{rules.name} takes no default nominations. Each day needs a schedule.")
    if problem := not_admitted(step.db, party, rules.border):
        raise Refusal(problem)
    order = DefaultNomination(
        party=party.eic,
        direction=direction,
        gate=Gate(command.horizon),
        first_day=command.first_day,
        last_day=command.last_day,
        percent=command.percent,
        mw=command.mw,
    )
    _check_amount(order, rules)
    _check_days(step, order)
    DEFAULT_NOMINATIONS.add(step.db, order)
    text = f"The office nominates {in_words(order)}, unless a series for that right has come."
    next_day = _next_open_day(step, direction, order.gate)
    if order.first_day < next_day:
        text += f" The first day whose gate is still open is {next_day}."
    notify(step, party.eic, "default-nomination-set", f"{direction} {order.gate}", text)
    return text


def in_words(order: DefaultNomination) -> str:
    """Such as "50 % of each long-term right GB-NL from 2027-03-01 on"."""
    amount = f"up to {plain(order.mw)} MW" if order.mw is not None else ""
    amount = f"{plain(order.percent)} %" if order.percent is not None else amount
    end = f"to {order.last_day}" if order.last_day else "on"
    return f"{amount} of each {order.gate} right {order.direction} from {order.first_day} {end}"


def _check_amount(order: DefaultNomination, rules: Rulebook) -> None:
    percent, mw, places = order.percent, order.mw, rules.nomination.mw_decimals
    if (percent is None) == (mw is None):
        raise Refusal("A default nomination has either a percentage or MW.")
    if percent is not None and not (0 <= percent <= 100 and decimals(percent) <= 2):
        raise Refusal(f"The percentage is from 0 to 100, with two decimals at most; not {percent}.")
    if mw is not None and not (0 <= mw <= MAX_OFFER_MW and decimals(mw) <= places):
        form = f"with at most {places} decimals" if places else "in whole MW"
        raise Refusal(f"{mw} MW cannot be nominated; nominate 0 to {MAX_OFFER_MW} MW, {form}.")


def _check_days(step: Step, order: DefaultNomination) -> None:
    last = order.last_day
    if last and last < order.first_day:
        raise Refusal(f"The last day, {last}, is before the first, {order.first_day}.")
    if last and last < _next_open_day(step, order.direction, order.gate):
        raise Refusal(f"The {order.gate} gate for the last day, {last}, has closed.")
    for other in _of(step, order.party, order.direction, order.gate):
        if other.holds_on(order.first_day) or order.holds_on(other.first_day):
            raise Refusal(
                f"This overlaps another default nomination of {order.party}: {in_words(other)}. "
                "End that one first, with `gateway party end-default-nomination`."
            )


def _of(step: Step, party: str, direction: Direction, gate: Gate) -> list[DefaultNomination]:
    return DEFAULT_NOMINATIONS.all(step.db, party=party, direction=direction, gate=gate)


def _next_open_day(step: Step, direction: Direction, gate: Gate) -> date:
    tomorrow = day_of(step.at) + DAY
    closed = gates.passed(step, direction.border, tomorrow, gate, direction)
    return tomorrow + DAY if closed else tomorrow


def end(step: Step, command: EndDefaultNomination) -> str:
    """End a holder's default nominations from a day on, and tell it. Returns what it is told."""
    party, direction = known(step.db, command.eic), Direction.parse(command.direction)
    step.rules_for(direction)
    gate = Gate(command.horizon)
    next_day = _next_open_day(step, direction, gate)
    first = max(command.first_day or next_day, next_day)
    orders = _of(step, party.eic, direction, gate)
    ending = [each for each in orders if each.last_day is None or each.last_day >= first]
    if not ending:
        raise Refusal(
            f"{party.eic} has no {gate} default nomination {direction} for {first} or later. "
            "See `gateway party default-nominations`."
        )
    for order in ending:
        if order.first_day < first:
            DEFAULT_NOMINATIONS.change(step.db, order, last_day=first - DAY)
        else:
            DEFAULT_NOMINATIONS.remove(step.db, order)
    text = f"From {first} on, the office no longer nominates {gate} rights {direction} by default."
    notify(step, party.eic, "default-nomination-ended", f"{direction} {gate}", text)
    return text
