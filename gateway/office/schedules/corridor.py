"""fr-de 5.03: a netted programme, held between bounds that the party's rights set."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from gateway.market.nomination import Flow, spread
from gateway.market.profile import Profile
from gateway.market.rulebook import Direction, Gate, Rulebook
from gateway.market.time import Horizon, Interval
from gateway.office.common.step import Step
from gateway.office.rights import usable
from gateway.office.schedules.splits import Areas
from gateway.store import rights
from gateway.store.rights import Holding
from gateway.store.schedules import AS_SENT, NOMINATIONS, Nomination


@dataclass(frozen=True)
class Corridor:
    """A party's programme for a day, with the bounds that hold for its sum over all areas.

    MW count `outward`, and are negative the other way. `nominated` are the party's series by CAI.
    """

    programme: list[Nomination]
    nominated: list[Nomination]
    outward: Direction
    reserved: Profile
    lower: Profile
    upper: Profile
    unit: Decimal

    @property
    def sent(self) -> Profile:
        """The programme as it was sent, netted and summed over the areas."""
        return net_of(self.programme, self.outward, as_sent=True)

    @property
    def allowed(self) -> Profile:
        """The programme, moved to the nearer bound. Between 60 and 130 MW, 150 becomes 130."""
        return self.sent.combine(self.lower, max).capped(self.upper)

    @cached_property
    def by_area(self) -> dict[Areas, Profile]:
        """What stands in each area that has a programme. It adds up to `allowed`."""
        all_areas = sorted({each.areas for each in self.programme})
        sent = []
        for areas in all_areas:
            own = [each for each in self.programme if each.areas == areas]
            sent.append(net_of(own, self.outward, as_sent=True))
        return dict(zip(all_areas, spread(sent, self.allowed, self.unit), strict=True))

    def part(self, areas: Areas, direction: Direction) -> Profile:
        """What stands of one area's programme in one direction."""
        mw = self.by_area[areas]
        return (mw if direction == self.outward else -mw).positive()

    @property
    def missing(self) -> list[tuple[Nomination, Flow]]:
        """What stands where the programme has no series, each with a series of the same area."""
        found = []
        for areas in self.by_area:
            own = [each for each in self.programme if each.areas == areas]
            for direction in (self.outward, self.outward.opposite):
                mw = self.part(areas, direction)
                if mw and all(each.direction != direction for each in own):
                    found.append((own[0], Flow(direction, None, mw)))
        return found

    def daily_by_cai(self, direction: Direction) -> Profile:
        """What the party has nominated of its daily rights by CAI in one direction."""
        return _total(self.nominated, Gate.DAILY, direction)

    def daily_use(self, direction: Direction) -> Profile:
        """The MW of daily rights that the programme uses in one direction.

        That is its difference from the reservation. Nominations by CAI that offset each other stay
        too: with 100 MW reserved, a programme of 80 MW agrees with 5 MW out and 25 MW back.
        """
        difference = self.allowed - self.reserved
        out, back = difference.positive(), (-difference).positive()
        more_out = (self.daily_by_cai(self.outward) - out).positive()
        more_back = (self.daily_by_cai(self.outward.opposite) - back).positive()
        return (out if direction == self.outward else back) + more_out.capped(more_back)


def net_of(series: list[Nomination], outward: Direction, *, as_sent: bool = False) -> Profile:
    """The MW that stand in these series, or that were sent, less those against `outward`."""
    signed = []
    for each in series:
        mw = each.sent if as_sent else each.standing
        signed.append(mw if each.direction == outward else -mw)
    return Profile.total(signed)


def _total(series: list[Nomination], gate: Gate, direction: Direction) -> Profile:
    return Profile.total(
        each.standing for each in series if each.gate is gate and each.direction == direction
    )


def daily_rights(step: Step, direction: Direction, party: str, day: date) -> list[Holding]:
    """What a programme may use of each of the party's daily rights in one direction."""
    span = Interval.of_day(day)
    found = []
    for holding in rights.holdings(step.db, direction, span):
        right = holding.right
        if holding.holder != party or right.horizon is not Horizon.DAILY:
            continue
        allowed = usable.allowance(step, right, party, span, open_from=span.start).mw
        # One direction can close before the programme does. What it has confirmed stands.
        final = NOMINATIONS.all(step.db, day=day, cai=right.cai, holder=party, final=True)
        confirmed = Profile.total(each.standing for each in final if each.leading)
        found.append(Holding(right, party, allowed.combine(confirmed, max)))
    return found


def of(step: Step, rules: Rulebook, party: str, day: date) -> Corridor | None:
    """A party's corridor for a day, if it has sent a netted programme."""
    if rules.nomination.corridor is None:
        return None
    series = NOMINATIONS.all(step.db, holder=party, day=day, border=rules.border, order=AS_SENT)
    programme = [each for each in series if each.cai is None]
    if not programme:
        return None
    outward = next(d for d in rules.directions if d.source == rules.nomination.corridor.zone)
    nominated = [each for each in series if each.leading]
    reserved = _total(nominated, Gate.LONG_TERM, outward)
    if programme[0].final:  # the gate has fixed which daily rights it uses
        daily = [each for each in nominated if each.gate is Gate.DAILY]
        lower = upper = reserved + net_of(daily, outward)
    else:
        up = daily_rights(step, outward, party, day)
        down = daily_rights(step, outward.opposite, party, day)
        upper = reserved + Profile.total(each.mw for each in up)
        lower = reserved - Profile.total(each.mw for each in down)
    return Corridor(
        programme, nominated, outward, reserved, lower, upper, rules.nomination.cut_unit
    )


def align(step: Step, rules: Rulebook, party: str, day: date) -> set[int]:
    """Move a programme to its nearer bound. Returns the schedules whose values changed."""
    corridor = of(step, rules, party, day)
    if corridor is None:
        return set()
    changed = set()
    for series in corridor.programme:
        mw = corridor.part(series.areas, series.direction)
        if series.standing != mw:
            NOMINATIONS.change(step.db, series, standing=mw)
            changed.add(series.schedule)
    return changed
