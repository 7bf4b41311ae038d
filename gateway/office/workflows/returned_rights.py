"""MW have come back to a holder: a resale was withdrawn, an order revoked or a default undone."""

from gateway.documents.messages import Reason
from gateway.market.profile import Profile
from gateway.market.rulebook import Gate
from gateway.market.time import Interval
from gateway.office.auctions import offers
from gateway.office.common.step import Step
from gateway.office.curtailment import cuts
from gateway.office.rights import documents
from gateway.office.schedules import authorisations, gates, updates
from gateway.office.settlement import returned_forfeits
from gateway.store import rights
from gateway.store.rights import Holding, Right


def after_return(
    step: Step,
    right: Right,
    holder: str,
    mw: Profile,
    reasons: tuple[Reason, ...] = (),
    *,
    span: Interval | None = None,
) -> Profile:
    """Follow up MW that have just been moved back to a holder. Returns those that it keeps.

    The holder gets a rights document with these `reasons`, for `span` or else the time of the MW.
    """
    if not mw:
        return mw
    span = span or mw.span
    right = rights.RIGHTS.one(step.db, cai=right.cai)
    held_before = rights.held(step.db, right.cai, holder, span) - mw

    still_open = mw - _lapse_past_gates(step, right, holder, mw)
    forfeited = returned_forfeits.take(step, right, holder)
    if still_open and not forfeited:
        cuts.enforce_limits(step, right.direction, span, Holding(right, holder, still_open))

    if not forfeited:  # a forfeit sends its own document
        documents.announce(step, right, holder, span, reasons)
    authorisations.renew(step, right, holder, span)
    updates.after_rights(step, [(right.cai, holder, span)], restore=True)
    offers.refresh_days(step, right.direction.border, span)
    return (rights.held(step.db, right.cai, holder, span) - held_before).positive()


def _lapse_past_gates(step: Step, right: Right, holder: str, mw: Profile) -> Profile:
    """MW whose nomination gate has closed can no longer be used. Returns them."""
    border = right.direction.border
    gate = Gate.of(right.horizon)
    lapsed = Profile()
    for day in mw.span.days():
        if gate is Gate.INTRADAY:
            lost = mw.within(gates.closed_hours(step, border, day))
        elif gates.closed(step, border, day, gate):
            lost = mw.within(Interval.of_day(day))
        else:
            break
        cause = "back after the gate"
        rights.move(step.db, step.seq, right.cai, holder, rights.LAPSED, lost, cause)
        lapsed += lost
    return lapsed
