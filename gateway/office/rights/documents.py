"""Rights documents: they tell a holder and the TSOs what may be nominated."""

from collections.abc import Sequence
from functools import cache

from gateway.documents import codes, curves
from gateway.documents.messages import Document, Kind, Reason, Series, Status
from gateway.engine.step import Label
from gateway.market.findings import Code
from gateway.market.profile import Profile, resolution
from gateway.market.time import DAY, LAST_DAY, Interval, at, day_of
from gateway.office.common.step import Step
from gateway.office.parties.standing import readers
from gateway.office.rights import usable
from gateway.store import rights
from gateway.store.parties import Arrangement
from gateway.store.rights import Holding, Right
from gateway.store.rows import changed

# Up to this length a document lists every point; a longer one lists the changes.
_LISTED_IN_FULL = 32 * DAY


def announce(
    step: Step, right: Right, holder: str, span: Interval, reasons: tuple[Reason, ...] = ()
) -> None:
    """Tell a holder, those who nominate for it, and the TSOs what it may now nominate."""
    rules = step.rulebooks[right.direction.border]
    allowed = usable.allowance(step, right, holder, span)
    holding = Holding(right, holder, allowed.mw)
    if not reasons:  # an invoice explains unpaid months, but nothing else would explain these
        unmet = [each for each in allowed.obstacles if not each.is_payment]
        reasons = tuple(Reason(Code.RIGHT_STATUS, each.text) for each in unmet)
    drafted = cache(lambda part: _of_holdings(step, [holding], part, reasons))
    for party, part in readers(step.db, holder, rules, span).items():
        step.send(party, drafted(part), Label(day_of(part.start), "RGT", "RGT"))


def send_to_new_nominator(step: Step, arrangement: Arrangement) -> None:
    """Tell a balance group or a partner of the rights that it will now nominate."""
    holder = arrangement.holder
    span = Interval(at(arrangement.start), at(arrangement.end or LAST_DAY))
    for direction in step.rulebooks[arrangement.border].directions:
        for held in rights.holdings(step.db, direction, span):
            if held.holder == holder and held.right.usable and held.mw:
                free = usable.nominable(step, held.right, holder, held.mw.span)
                send(step, arrangement.nominator, [free], held.mw.span, "RGT")


def series_of(step: Step, holding: Holding, span: Interval, areas: Sequence[str] = ()) -> Series:
    """One holding as a series of a rights document, for these areas or else the zones' first."""
    right = holding.right
    in_full = span.end - span.start <= _LISTED_IN_FULL
    draw = curves.every_point if in_full else curves.changes_only
    out_area, in_area = step.rulebooks[right.direction.border].areas_of(right.direction, areas)
    return Series(
        business=codes.BUSINESS["rights"],
        out_area=out_area,
        in_area=in_area,
        holder=holding.holder,
        cai=right.cai,
        contract=codes.CONTRACT[right.horizon],
        auction=right.auction,
        curve=codes.CURVE["every_point" if in_full else "changes_only"],
        periods=draw(holding.mw, span, resolution([holding.mw, Profile.over([span], [1])])),
    )


def document(
    series: Sequence[Series], span: Interval, reasons: tuple[Reason, ...] = ()
) -> Document:
    """A rights document with these series. Those without an id are numbered from 1."""
    return Document(
        kind=Kind.RIGHTS,
        type=codes.DOCUMENT["rights"],
        interval=span,
        domain=series[0].out_area,
        status=Status(codes.STATUS["final"]),
        series=tuple(changed(each, id=each.id or str(n)) for n, each in enumerate(series, 1)),
        reasons=reasons,
    )


def send(
    step: Step,
    party: str,
    holdings: Sequence[Holding],
    span: Interval,
    tag: str,
    reasons: tuple[Reason, ...] = (),
) -> None:
    """Send one party a rights document with these holdings. `tag` goes into the file's name."""
    label = Label(day_of(span.start), "RGT", tag)
    step.send(party, _of_holdings(step, holdings, span, reasons), label)


def _of_holdings(
    step: Step, holdings: Sequence[Holding], span: Interval, reasons: tuple[Reason, ...]
) -> Document:
    series = [changed(series_of(step, holding, span), reasons=reasons) for holding in holdings]
    return document(series, span, reasons)
