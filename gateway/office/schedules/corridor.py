"""fr-de 5.03: a netted programme, held between bounds that the party's rights set."""

from dataclasses import dataclass, replace
from datetime import date

from gateway.documents import codes
from gateway.market.nomination import Flow, fit
from gateway.market.profile import Profile
from gateway.market.rulebook import Direction, Gate, Rulebook
from gateway.market.time import Horizon, Interval
from gateway.office.common.step import Step
from gateway.office.schedules.splits import Areas
from gateway.store import rights
from gateway.store.rights import Holding
from gateway.store.schedules import AS_SENT, NOMINATIONS, Nomination


@dataclass(frozen=True)
class Corridor:
    """A party's programme for one area. MW count `outward`, and are negative the other way."""

    programme: list[Nomination]
    outward: Direction
    reserved: Profile
    lower: Profile
    upper: Profile

    @property
    def sent(self) -> Profile:
        """The programme as it was sent, netted."""
        return Profile.total(
            _signed(each.sent, each.direction, self.outward) for each in self.programme
        )

    @property
    def allowed(self) -> Profile:
        """The programme, moved to the nearer bound. Between 60 and 130 MW, 150 becomes 130."""
        return self.sent.combine(self.lower, max).capped(self.upper)

    def part(self, direction: Direction) -> Profile:
        """What stands of the programme in one direction."""
        return _signed(self.allowed, direction, self.outward).positive()

    @property
    def missing(self) -> list[Flow]:
        """What stands in a direction for which the programme has no series."""
        named = {each.direction for each in self.programme}
        ways = (way for way in (self.outward, self.outward.opposite) if way not in named)
        return [Flow(way, None, self.part(way)) for way in ways if self.part(way)]


def _signed(mw: Profile, direction: Direction, outward: Direction) -> Profile:
    return mw if direction == outward else -mw


def _daily_holdings(step: Step, direction: Direction, party: str, day: date) -> list[Holding]:
    held = rights.holdings(step.db, direction, Interval.of_day(day))
    return [each for each in held if each.holder == party and each.right.horizon is Horizon.DAILY]


def corridors(step: Step, rules: Rulebook, party: str, day: date) -> list[Corridor]:
    """The daily rights serve the areas in turn, after what is nominated by CAI to the others."""
    if rules.nomination.corridor is None:
        return []
    series = NOMINATIONS.all(step.db, holder=party, day=day, border=rules.border, order=AS_SENT)
    programmes = [each for each in series if each.cai is None]
    if not programmes:
        return []
    outward = next(d for d in rules.directions if d.source == rules.nomination.corridor.zone)
    with_programme: list[Areas] = sorted({each.areas for each in programmes})

    def flow(gate: Gate, direction: Direction, *areas: Areas) -> Profile:
        return Profile.total(
            each.standing
            for each in series
            if each.leading
            and (each.gate, each.direction) == (gate, direction)
            and each.areas in areas
        )

    without = {each.areas for each in series} - set(with_programme)
    up, down = (
        Profile.total(each.mw for each in _daily_holdings(step, direction, party, day))
        - flow(Gate.DAILY, direction, *without)
        for direction in (outward, outward.opposite)
    )
    found = []
    for areas in with_programme:
        own, reserved = (
            [p for p in programmes if p.areas == areas],
            flow(Gate.LONG_TERM, outward, areas),
        )
        lower, upper = reserved - down, reserved + up
        if own[0].final:  # the gate has fixed which daily rights it uses
            used = flow(Gate.DAILY, outward, areas) - flow(Gate.DAILY, outward.opposite, areas)
            lower = upper = reserved + used
        found.append(Corridor(own, outward, reserved, lower, upper))
        up -= (found[-1].allowed - reserved).positive()
        down -= (reserved - found[-1].allowed).positive()
    return found


def align(step: Step, rules: Rulebook, party: str, day: date) -> set[int]:
    """Move each programme to its nearer bound. Returns the schedules whose values changed."""
    changed = set()
    for corridor in corridors(step, rules, party, day):
        for series in corridor.programme:
            if series.standing != (mw := corridor.part(series.direction)):
                changed.add(NOMINATIONS.change(step.db, series, standing=mw).schedule)
    return changed


def use_daily_rights(step: Step, rules: Rulebook, party: str, day: date) -> None:
    """At the gate, what a programme differs from the reservation is put down to the daily rights.

    That takes the place of any daily nominations by CAI in its area.
    """
    left: dict[str, Profile] = {}
    found = corridors(step, rules, party, day)
    with_programme = [corridor.programme[0].areas for corridor in found]
    by_cai = NOMINATIONS.all(
        step.db, NOMINATIONS.c.cai.is_not(None), holder=party, day=day, gate=Gate.DAILY
    )
    for corridor in found:
        model = corridor.programme[0]
        for direction in (corridor.outward, corridor.outward.opposite):
            wanted = _signed(
                corridor.allowed - corridor.reserved, direction, corridor.outward
            ).positive()
            for holding in _daily_holdings(step, direction, party, day):
                cai = holding.right.cai
                same = [each for each in by_cai if each.cai == cai]
                elsewhere = (
                    s.standing for s in same if s.leading and s.areas not in with_programme
                )
                mw = wanted.capped(left.setdefault(cai, holding.mw - Profile.total(elsewhere)))
                wanted, left[cai] = wanted - mw, left[cai] - mw
                implied = replace(
                    model,
                    series=f" {cai} {' '.join(model.areas)}",  # no sender's id starts with a space
                    direction=direction,
                    cai=cai,
                    contract=codes.CONTRACT[Horizon.DAILY],
                    sent=mw,
                    own=mw,
                    standing=mw,
                    leading=True,
                    implied=True,
                )
                NOMINATIONS.add(step.db, implied)
                for tso in dict.fromkeys(each.tso for each in same):
                    side = [each for each in same if (each.areas, each.tso) == (model.areas, tso)]
                    for each, kept in zip(side, fit([s.standing for s in side], mw), strict=True):
                        NOMINATIONS.change(step.db, each, standing=kept, leading=False)
