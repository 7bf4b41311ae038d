"""What a party may nominate, transfer or resell of a right at this instant, and why not more.

Receipt, gates, authorisations, trades, rights documents and pages all ask `allowance`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import Enum, auto

from gateway.market.findings import Code, Fault
from gateway.market.profile import Profile
from gateway.market.rulebook import Gate, Rulebook
from gateway.market.time import DAY, HOUR, MINUTE, Interval, at, day_of, round_up
from gateway.office.common.step import Step
from gateway.office.parties import requirements
from gateway.office.parties.standing import (
    arrangements,
    is_balance_group,
    not_admitted,
    standing_of,
)
from gateway.store import trades
from gateway.store.parties import BARRED, PARTIES, Party, Standing
from gateway.store.rights import Holding, Right


class Use(Enum):
    """What a party wants to do with MW."""

    NOMINATE = auto()
    TRADE = auto()  # transfer, resell or split them
    RECEIVE = auto()  # as the beneficiary of a transfer


@dataclass(frozen=True)
class Obstacle:
    """A condition that is not met. `when` is 1 in the hours of delivery that it blocks."""

    code: Code
    text: str
    when: Profile

    @property
    def is_payment(self) -> bool:
        """Whether the MW only wait for an invoice to be paid."""
        return self.code is Code.LOCAL_RULE


@dataclass(frozen=True)
class Allowance:
    """The MW that a party has `free` of transfers on notice, and the `mw` that it may use of them.

    A holder of 50 MW with 10 MW on notice has 40 MW free. In an unpaid month it may use 0 MW.
    """

    free: Profile
    mw: Profile
    obstacles: list[Obstacle]


def allowance(
    step: Step,
    right: Right,
    holder: str,
    span: Interval,
    use: Use = Use.NOMINATE,
    *,
    lapsed_too: bool = False,
    open_from: datetime | None = None,
) -> Allowance:
    """What a holder may use of a right in `span`.

    What has passed its nomination gate stands, whatever happens to the holder. So obstacles count
    only from `open_from`, which by default is the first hour whose gate is still to come.
    With `lapsed_too`, the MW that were not nominated at a gate still count as held.
    """
    free = trades.free(step.db, right.cai, holder, span, lapsed_too=lapsed_too)
    found = obstacles(step, right, holder, span, use)
    mw = free
    for obstacle in found:
        still_open = Interval(open_from or first_open_hour(step, right), span.end)
        mw -= mw.where(obstacle.when.within(still_open))
    return Allowance(free, mw, found)


def nominable(step: Step, right: Right, holder: str, span: Interval) -> Holding:
    """The MW that a holder may nominate, as a rights document or a page shows them."""
    return Holding(right, holder, allowance(step, right, holder, span).mw)


def obstacles(step: Step, right: Right, eic: str, span: Interval, use: Use) -> list[Obstacle]:
    """Each condition for this use of a right that the party does not meet in `span`."""
    by_text: dict[str, Obstacle] = {}
    for rules, part in step.rules_over(right.direction.border, span):
        for each in party_obstacles(step, rules, eic, part, use):
            earlier = by_text[each.text].when if each.text in by_text else Profile()
            by_text[each.text] = Obstacle(each.code, each.text, earlier + each.when)
    found = list(by_text.values())
    if use is not Use.RECEIVE and (right.unpaid or not right.usable):
        whole = Profile.over([span], [1])
        unpaid = whole - right.paid_part(eic, whole)
        if unpaid:
            text = f"{right.cai} can be used or traded once its invoice for that time is paid."
            found.append(Obstacle(Code.LOCAL_RULE, text, unpaid))
    return found


def party_obstacles(
    step: Step, rules: Rulebook, eic: str, span: Interval, use: Use
) -> list[Obstacle]:
    """The obstacles that hold for all of a party's rights: its standing and its balance groups."""
    party = PARTIES.one(step.db, eic=eic)
    problem = _standing_problem(step, rules, party, use)
    if problem:
        return [Obstacle(Code.NOT_ADMITTED, problem, Profile.over([span], [1]))]
    if party.admitted:  # the operator has vouched for every requirement
        return []
    return list(_missing_balance_groups(step, rules, party, span, use))


def in_the_way(step: Step, right: Right, holder: str, span: Interval) -> list[Obstacle]:
    """The obstacles that a page shows. Where the gate has closed, it shows only an unpaid bill."""
    still_open = Interval(first_open_hour(step, right), span.end)
    found = obstacles(step, right, holder, span, Use.NOMINATE)
    return [each for each in found if each.is_payment or each.when.within(still_open)]


def state(step: Step, right: Right, holder: str, span: Interval) -> str:
    """One word for a page: whether a right is "usable" in `span`, "unpaid" or else "blocked"."""
    found = in_the_way(step, right, holder, span)
    if not found:
        return "usable"
    return "unpaid" if any(each.is_payment for each in found) else "blocked"


def faults(found: list[Obstacle], mw: Profile) -> list[Fault]:
    """A fault for each of the obstacles that blocks any of these MW."""
    return [(each.code, each.text) for each in found if mw.where(each.when)]


def sender_problem(step: Step, eic: str, zones: tuple[str, ...]) -> str | None:
    """Why a party's schedules do not count for these sides of a border, if so."""
    sender = PARTIES.one(step.db, eic=eic)
    lacking = [zone for zone in zones if not is_balance_group(sender, zone)]
    return f"{eic} is no balance group in {' or '.join(lacking)}." if lacking else None


def first_open_hour(step: Step, right: Right) -> datetime:
    """From when on the nomination gates for this kind of right are still to come.

    A gate counts as still to come until its correction cycle has ended.
    """
    gate = Gate.of(right.horizon)
    if gate is Gate.INTRADAY:
        rules = step.rules_for(right.direction, day_of(right.start))
        lead = MINUTE * (rules.intraday.nomination_minutes if rules.intraday else 0)
        unit = MINUTE * rules.intraday.mtu if rules.intraday else HOUR
        return round_up(step.at + lead + timedelta.resolution, unit)
    tomorrow = day_of(step.at) + DAY
    rules = step.rules_for(right.direction, tomorrow)
    return at(tomorrow if step.at < rules.nomination.final_at(gate, tomorrow) else tomorrow + DAY)


def _standing_problem(step: Step, rules: Rulebook, party: Party, use: Use) -> str | None:
    """Only an admitted party trades. Whether a barred one still nominates, the rulebook says."""
    standing = standing_of(step.db, party, rules.border)
    if standing is Standing.ADMITTED:
        return None
    if use is Use.NOMINATE and standing in BARRED:
        if rules.parties.barred_parties_nominate:
            return None
        article = rules.cite(rules.parties.article)
        return f"{party.eic} is {standing} and cannot nominate ({article})."
    return not_admitted(step.db, party, rules.border)


def _missing_balance_groups(
    step: Step, rules: Rulebook, party: Party, span: Interval, use: Use
) -> Iterator[Obstacle]:
    """at-ch-2011 6.3 and 11: a required balance group must be there on the days of delivery.

    A holder whose membership is yet to end can still trade its MW for the days after that.
    """
    whole = Profile.over([span], [1])
    for requirement, met_now in requirements.checklist(step, party, rules):
        zones = requirement.balance_group_in
        if not zones or any(is_balance_group(party, zone) for zone in zones):
            continue
        if use is Use.TRADE:
            lacking = Profile() if met_now else whole
        else:
            lacking = whole - whole.where(_as_member(step, rules, party, zones, span))
        if lacking:
            text = f"{party.eic} lacks {requirement.text} ({rules.cite(requirement.article)})."
            yield Obstacle(Code.NOT_ADMITTED, text, lacking)


def _as_member(
    step: Step, rules: Rulebook, party: Party, zones: tuple[str, ...], span: Interval
) -> Profile:
    """The time in which a balance group in one of these zones nominates for the party."""
    last_day = day_of(span.end - MINUTE)
    own = {"holder": party.eic, "border": rules.border}
    covered = Profile()
    for each in arrangements(step.db, day_of(span.start), last_day, **own):
        if each.zone in zones and not sender_problem(step, each.nominator, (each.zone,)):
            end = at(each.end) if each.end else span.end
            covered += Profile.over([Interval(at(each.start), end)], [1])
    return covered
