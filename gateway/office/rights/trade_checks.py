"""The checks that every series of a rights document goes through."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from gateway.documents.codes import BUSINESS
from gateway.documents.form import Examined
from gateway.engine.submission import Submission
from gateway.market import workdays
from gateway.market.findings import Code, Fault
from gateway.market.nomination import deviations
from gateway.market.profile import Profile, decimals, plain
from gateway.market.rulebook import Rulebook
from gateway.market.rulebook.values import Before
from gateway.market.time import Interval, at, day_of, is_full_hour, show
from gateway.office.common.step import Step
from gateway.office.rights import usable
from gateway.office.rights.usable import Use
from gateway.store import rights
from gateway.store.rights import RIGHTS, Right


def right_of(
    step: Step, submission: Submission, examined: Examined, business: str
) -> tuple[Right | None, list[Fault]]:
    """The sender's long-term right that a series names, and what is wrong with the series."""
    series = examined.series
    party = submission.party
    if series.holder != party.eic:
        text = f"The holder is {series.holder}, but this document is {party.eic}'s."
        return None, [(Code.SENDER, text)]
    right = RIGHTS.first(step.db, cai=series.cai)
    if right is None or party.eic not in rights.holders(step.db, right.cai):
        text = f"{party.eic} holds no right {series.cai}. Use the CAI of your rights document."
        return None, [(Code.CAI, text)]
    return right, list(_faults(step, submission, examined, right, business))


def _faults(
    step: Step, submission: Submission, examined: Examined, right: Right, business: str
) -> Iterator[Fault]:
    series, rules = examined.series, step.rulebooks[right.direction.border]
    mw = examined.curve.profile
    if series.business != BUSINESS[business]:
        yield (
            Code.BUSINESS_TYPE,
            f"The business type must be {BUSINESS[business]}, not {series.business}.",
        )
    if rules.direction(series.out_area, series.in_area) != right.direction:
        out_area, in_area = rules.areas_of(right.direction)
        yield (
            Code.AREA,
            f"{right.cai} flows {right.direction}: out_Domain {out_area}, in_Domain {in_area}.",
        )
    if not right.horizon.long_term:
        text = f"{right.cai} is {right.horizon}; only long-term rights are traded."
        yield Code.LOCAL_RULE, text
    # A series of zeros trades nothing, but its sender must still be one that may trade.
    asked = mw or Profile.during(examined.curve.runs)
    if asked:
        found = usable.obstacles(step, right, submission.party.eic, asked.span, Use.TRADE)
        yield from usable.faults([each for each in found if mw or not each.is_payment], asked)
    runs = examined.curve.runs
    if not all(is_full_hour(edge) for run in runs for edge in run[:2]):
        yield Code.RESOLUTION, "Rights are traded by the hour; the MW must change on the hour."
    for run in runs:
        if decimals(run.mw):
            yield Code.LOCAL_RULE, f"{plain(run.mw)} MW from {show(run.start)} are not whole MW."
            break


def deadline(rules: Rulebook, rule: Before, mw: Profile) -> datetime:
    """The deadline for trading these MW. The rule counts back from their first day."""
    return workdays.before(rules.calendar, rule, at(day_of(mw.span.start)))


def late(step: Step, what: str, due: datetime, article: str) -> Iterator[Fault]:
    """A fault if the document was received at or after `due`."""
    if step.at >= due:
        yield (
            Code.GATE,
            f"{what} was due before {show(due)} ({article}); it was received at {show(step.at)}.",
        )


class Budget:
    """What a holder has left of its rights, as the series of one document use them up.

    Of a right of 50 MW, a first series takes 30. A second series of 30 MW is then a fault.
    """

    def __init__(self, step: Step, holder: str) -> None:
        self._step, self._holder = step, holder
        self._spent: dict[str, Profile] = defaultdict(Profile)

    def left(self, cai: str, span: Interval) -> Profile:
        """The MW of a right that the holder may trade, and that no earlier series has taken."""
        right = RIGHTS.one(self._step.db, cai=cai)
        allowed = usable.allowance(self._step, right, self._holder, span, Use.TRADE)
        return (allowed.mw - self._spent[cai]).within(span)

    def refund(self, cai: str, mw: Profile) -> None:
        """Count MW as free again, because the document withdraws what had taken them."""
        self._spent[cai] -= mw

    def spend(self, cai: str, mw: Profile) -> Iterator[Fault]:
        """Take these MW, or else yield the fault that says where they exceed what is left."""
        parts = deviations(mw, self.left(cai, mw.span), None, above_only=True) if mw else []
        if parts:
            yield Code.OVERRUN, f"Above what is free of {cai}: {'; '.join(parts[:3])}."
        else:
            self._spent[cai] += mw
