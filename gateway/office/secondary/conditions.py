"""What follows when a party loses or regains a condition for using its rights.

The conditions are those of `rights/usable.py`: payment, standing and balance groups.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import or_, select

from gateway.documents.messages import Reason
from gateway.market.findings import Code
from gateway.market.profile import Profile
from gateway.market.time import LAST_DAY, Interval, day_of, show
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.parties.standing import arrangements
from gateway.office.rights import documents, usable
from gateway.office.rights.usable import Use
from gateway.office.schedules import authorisations, updates
from gateway.office.secondary import proceeds, transfers
from gateway.store import rights
from gateway.store.rights import MOVEMENTS, RIGHTS, Right
from gateway.store.schedules import NOMINATIONS
from gateway.store.trades import TRANSFERS, State, Transfer

# A CAI and one of its holders
_Key = tuple[str, str]


@dataclass(frozen=True)
class _Before:
    """When each holding was `blocked`, and what kept each pending transfer from being confirmed."""

    blocked: dict[_Key, Profile]
    transfers: list[tuple[Transfer, str | None]]


@contextmanager
def followed(step: Step, eic: str) -> Iterator[None]:
    """Put this around a change of a party's standing, balance groups or memberships.

    Afterwards the party, and those that it nominates for, are told what they can no longer use or
    can use again. Their open schedules follow. Do not nest it, or they are told twice.
    """
    parties = [eic, *_clients(step, eic)]
    of_parties = or_(TRANSFERS.c.holder.in_(parties), TRANSFERS.c.beneficiary.in_(parties))
    pending = TRANSFERS.all(step.db, of_parties, state=State.PENDING)
    before = _look(step, _holdings(step, parties), pending)
    zones = _balance_groups(step, eic)
    yield
    _follow(step, before)
    _follow_sender(step, eic, zones)


def set_unpaid(step: Step, right: Right, unpaid: Profile) -> None:
    """Record which months of a right are unpaid, and follow that up. `unpaid` is 1 in each."""
    ever_paid = right.usable or unpaid != Profile.over([right.interval], [1])
    if ever_paid == right.usable and unpaid == right.unpaid:
        return
    pending = TRANSFERS.all(step.db, cai=right.cai, holder=right.buyer, state=State.PENDING)
    before = _look(step, [(right.cai, right.buyer)], pending)
    whole = Profile.over([right.interval], [1])
    paid_before = right.paid_part(right.buyer, whole)
    right = RIGHTS.change(step.db, right, usable=ever_paid, unpaid=unpaid)
    _follow(step, before)
    newly_paid = (right.paid_part(right.buyer, whole) - paid_before).positive()
    _tell_if_blocked(step, right, right.buyer, newly_paid)
    proceeds.after_payment(step, right)


def _clients(step: Step, eic: str) -> list[str]:
    """The holders that a party nominates for, now or later."""
    found = arrangements(step.db, day_of(step.at), LAST_DAY, nominator=eic)
    return sorted({each.holder for each in found})


def _holdings(step: Step, parties: list[str]) -> list[_Key]:
    """Each right of which one of these parties has got MW that are not yet delivered."""
    column = MOVEMENTS.c
    query = select(column.cai, column.target).where(
        column.target.in_(parties), column.end > step.at
    )
    return sorted({(cai, holder) for cai, holder in step.db.execute(query)})


def _balance_groups(step: Step, eic: str) -> set[str]:
    zones = {zone for rules in step.rulebooks.values() for zone in rules.zones}
    return {zone for zone in zones if not usable.sender_problem(step, eic, (zone,))}


def _look(step: Step, holdings: Iterable[_Key], pending: list[Transfer]) -> _Before:
    blocked = {}
    for cai, holder in holdings:
        right = RIGHTS.one(step.db, cai=cai)
        if right.direction.border in step.rulebooks:
            blocked[cai, holder] = _blocked(step, right, holder)
    return _Before(blocked, [(each, _hindrance(step, each)) for each in pending])


def _blocked(step: Step, right: Right, holder: str) -> Profile:
    """1 in the hours for which the holder may not nominate this right."""
    found = usable.obstacles(step, right, holder, right.interval, Use.NOMINATE)
    return Profile.over([right.interval], [1]).where(Profile.total(each.when for each in found))


def _hindrance(step: Step, transfer: Transfer) -> str | None:
    return " ".join(text for _, text in transfers.unmet_conditions(step, transfer)) or None


def _follow(step: Step, before: _Before) -> None:
    for (cai, holder), was_blocked in before.blocked.items():
        right = RIGHTS.one(step.db, cai=cai)
        change = _blocked(step, right, holder) - was_blocked
        if _held_and_open(step, right, holder, change):
            _follow_holding(step, right, holder, change)
    for transfer, hindrance in before.transfers:
        _follow_transfer(step, transfer, hindrance)


def _held_and_open(step: Step, right: Right, holder: str, when: Profile) -> Profile:
    """The holder's MW in these hours, as far as their gate is still open."""
    when = when.within(Interval(usable.first_open_hour(step, right), right.end))
    return rights.held(step.db, right.cai, holder, when.span).where(when) if when else when


def _tell_if_blocked(step: Step, right: Right, holder: str, when: Profile) -> tuple[Reason, ...]:
    """Send a notice if the holder has MW in these hours that it cannot nominate. Returns why."""
    held = _held_and_open(step, right, holder, when)
    for obstacle in usable.obstacles(step, right, holder, right.interval, Use.NOMINATE):
        blocked = held.where(obstacle.when)
        if blocked:
            text = (
                f"You cannot nominate {right.cai} from {show(blocked.span.start)}. {obstacle.text} "
                "Schedules whose gate is open are cut, and count again if this is mended in time."
            )
            notify(step, holder, "right-blocked", right.cai, text)
            return (Reason(Code.RIGHT_STATUS, obstacle.text),)
    return ()


def _follow_holding(step: Step, right: Right, holder: str, change: Profile) -> None:
    """`change` is 1 in the hours that have become blocked, and -1 in those that no longer are."""
    reasons = _tell_if_blocked(step, right, holder, change.positive())
    documents.announce(step, right, holder, change.span, reasons)
    authorisations.renew(step, right, holder, change.span)
    updates.after_rights(step, [(right.cai, holder, change.span)], restore=True)


def _follow_transfer(step: Step, transfer: Transfer, before: str | None) -> None:
    """A transfer stays on notice until its deadline, so it can go on if the condition returns."""
    hindrance = _hindrance(step, transfer)
    if bool(hindrance) == bool(before):
        return
    about = f"The transfer {transfer.series} of {transfer.cai} to {transfer.beneficiary}"
    deadline = show(transfer.lapses_at)
    text = f"{about} can be confirmed again, before {deadline}."
    if hindrance:
        text = f"{about} cannot be confirmed now, and lapses at {deadline}. {hindrance}"
    for party in (transfer.holder, transfer.beneficiary):
        notify(step, party, "transfer", transfer.cai, text)


def _follow_sender(step: Step, eic: str, zones_before: set[str]) -> None:
    """A schedule counts only while its sender is a balance group on the sides that it is for."""
    zones = _balance_groups(step, eic)
    if zones == zones_before:
        return
    ahead = NOMINATIONS.c.day >= day_of(step.at)
    series = NOMINATIONS.all(step.db, ahead, party=eic, final=False)
    days = {(each.cai, each.holder, each.day) for each in series if each.cai}
    holdings = [(cai, holder, Interval.of_day(day)) for cai, holder, day in sorted(days)]
    updates.after_rights(step, holdings, restore=True)
    lost = sorted(zones_before - zones)
    if lost:
        text = (
            f"{eic} is no longer a balance group in {' or '.join(lost)}. "
            "Its schedules for there do not count, unless their gate has closed."
        )
        for party in (eic, *_clients(step, eic)):
            if _holdings(step, [party]):
                notify(step, party, "balance-group", eic, text)
