"""Whose right a series nominates. A CAI can have several holders, and a sender several clients."""

from gateway.documents.form import Examined
from gateway.documents.messages import Series
from gateway.market.findings import Code, Fault
from gateway.market.rulebook import Direction
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.office.parties.standing import nominator
from gateway.office.rights import usable
from gateway.store import rights
from gateway.store.rights import RIGHTS, Right
from gateway.store.schedules import Schedule


def find(
    step: Step,
    schedule: Schedule,
    examined: Examined,
    direction: Direction,
    zones: tuple[str, ...],
    before: str | None,
) -> tuple[Right | None, str, list[Fault]]:
    """The right that a series names, and the holder for which the sender nominates it.

    `before` is the holder that the series had in the last revision.
    """
    series = examined.series
    party, day = schedule.party, schedule.day
    right = RIGHTS.first(step.db, cai=series.cai)
    senders: dict[str, set[str]] = {}  # for each holder of the right, who nominates for it
    if right:
        for holder in rights.holders(step.db, right.cai):
            senders[holder] = {nominator(step.db, holder, direction.border, z, day) for z in zones}
    holders = [holder for holder, who in senders.items() if who == {party}]
    if right is None or not any(party in (holder, *who) for holder, who in senders.items()):
        text = (
            f"{party} holds no right {series.cai}. Use the CAI of your result or rights document."
        )
        return None, party, [(Code.CAI, text)]
    if right.direction != direction:
        text = f"{right.cai} is a right {right.direction}, but the series flows {direction}."
        hint = "Power flows from out_Domain to in_Domain."
        return None, party, [(Code.CAI, text), (Code.AREA, hint)]
    if not holders:
        holder = next(holder for holder, who in senders.items() if party in (holder, *who))
        who = (f"{nominator(step.db, holder, direction.border, z, day)} in {z}" for z in zones)
        text = (
            f"The rights of {holder} are nominated by {' and '.join(who)}, each to that side's TSO."
        )
        return None, party, [(Code.NOT_ADMITTED, text)]

    span = Interval.of_day(day)
    if len(holders) > 1:
        left = [h for h in holders if usable.allowance(step, right, h, span, lapsed_too=True).free]
        holders = left or holders
    if before in holders:
        return right, before, []
    chosen = _choose(step, schedule, series, direction, holders) if len(holders) > 1 else holders[0]
    if chosen is None:
        text = (
            f"{' and '.join(holders)} both hold {right.cai} on {day}. Send a series for each, with "
            "that holder as both the in party and the out party."
        )
        return None, party, [(Code.PARTY, text)]
    return right, chosen, []


def _choose(
    step: Step, schedule: Schedule, series: Series, direction: Direction, holders: list[str]
) -> str | None:
    """Which of several holders of a CAI a series is for, or None if it does not say.

    The in and out party decide. Both sides must come to the same holder, and two partners name
    each other in every series, so for them that says nothing.
    """
    party = schedule.party
    zones = (direction.source, direction.sink)
    named = {series.out_party, series.in_party} & set(holders)
    if len(named) == 1:
        return named.pop()
    own_nominators = {nominator(step.db, party, direction.border, z, schedule.day) for z in zones}
    if party not in holders or own_nominators & set(holders) - {party}:
        return None
    return next((holder for holder in holders if holder in named and holder != party), party)
