"""A TSO withdraws a capacity document: its order is revoked, and its NTC or offer is dropped."""

from collections.abc import Iterator, Sequence

from gateway.documents.codes import STATUS
from gateway.documents.mapping import format_of
from gateway.engine.submission import Outcome, Submission, accept, reject
from gateway.market.findings import Code, Finding
from gateway.office.auctions import capacity, daily, offers
from gateway.office.common.step import Step
from gateway.office.curtailment import revocation
from gateway.office.workflows import order_revocation
from gateway.store.auctions import AUCTIONS, PENDING, Stage
from gateway.store.limits import CAPACITIES, Capacity
from gateway.store.orders import ORDER_SERIES

_WITHDRAWING = (STATUS["cancelled"], STATUS["withdrawn"])


def _can_have_a_status(submission: Submission) -> bool:
    """ECAN 4.0 and CIM 7 have no docStatus."""
    form = format_of(submission.document.kind, submission.document.version)
    return not (form.legacy or form.number.startswith("7."))


def is_withdrawal(submission: Submission) -> bool:
    """Whether the document has docStatus A09 or A13. In a version without one: no series."""
    status = submission.document.status
    if status:
        return status.value in _WITHDRAWING
    return not submission.series and not _can_have_a_status(submission)


def how_to_withdraw(submission: Submission) -> str:
    """The way to withdraw a document in the sender's version, as the end of a sentence."""
    if _can_have_a_status(submission):
        return f"send it in a higher revision with docStatus {' or '.join(_WITHDRAWING)}"
    return "send it in a higher revision without any series"


def judge(step: Step, submission: Submission) -> Outcome:
    """Withdraw all that earlier revisions have said. The series of this one are not read."""
    tso, document = submission.party.eic, submission.document.id
    order = revocation.in_force(step, tso, document)
    values = CAPACITIES.all(step.db, tso=tso, document=document)
    if not order and not values:
        if ORDER_SERIES.first(step.db, tso=tso, document=document):
            return accept(lambda: None, note="The order was already revoked.")
        text = f"No order, NTC or offer of yours has the id {document}, so none is withdrawn."
        return reject([Finding(Code.LOCAL_RULE, text)])

    order_too_late = revocation.why_too_late(step, order) if order else None
    revocable = order if not order_too_late else []
    values_too_late = [_why_too_late(step, each) for each in values]
    what_stands = [text for text in (order_too_late, *values_too_late) if text]
    if not revocable and all(values_too_late):
        return reject(Finding(Code.GATE, text) for text in dict.fromkeys(what_stands))

    def carry_out() -> None:
        _drop_values(step, tso, values)
        if revocable:
            order_revocation.revoke(step, revocable, _reason(submission))

    notes = [revocation.forecast(step, revocable)] if revocable else []
    notes += [*_notes_on_values(step, values), *what_stands]
    return accept(carry_out, note=" ".join(dict.fromkeys(notes)))


def _reason(submission: Submission) -> str:
    return f"The TSO has withdrawn it with revision {submission.revision}."


def _why_too_late(step: Step, values: Capacity) -> str | None:
    if values.auction is None:
        return "The NTC's time is over, so it stands." if values.end <= step.at else None
    auction = AUCTIONS.one(step.db, id=values.auction)
    if auction.stage in PENDING and step.at < auction.closes:
        return None
    return f"{auction.id} takes no more bids, so its offer stands."


def _notes_on_values(step: Step, values: Sequence[Capacity]) -> Iterator[str]:
    for each in values:
        if _why_too_late(step, each):
            continue
        if each.auction is None:
            yield "The NTC is withdrawn. An earlier document of yours for that time counts again."
        elif _stays_published(step, each):
            yield (
                f"The offer is withdrawn, but {each.auction} has no other and goes on as it is "
                "published. Send a new offer, or ask the office to cancel the auction."
            )
        else:
            yield f"The offer for {each.auction} is withdrawn."
    yield from capacity.notes_on_fixed_offers(step, values)


def _stays_published(step: Step, offer: Capacity) -> bool:
    """Whether traders know this offer's auction, and no other document has an offer for it."""
    auction = AUCTIONS.one(step.db, id=offer.auction)
    documents = {(each.tso, each.document) for each in CAPACITIES.all(step.db, auction=auction.id)}
    is_only_offer = documents <= {(offer.tso, offer.document)}
    return is_only_offer and auction.stage == Stage.OPEN and not auction.automatic


def _drop_values(step: Step, tso: str, values: Sequence[Capacity]) -> None:
    """Forget an NTC or an offer, and work out the open offers from what else the TSOs have sent."""
    dropped = [each for each in values if not _why_too_late(step, each)]
    for each in dropped:
        CAPACITIES.remove(step.db, each)
    for each in dropped:
        if each.auction is None:
            _follow_ntc(step, each)
            continue
        if _stays_published(step, each):
            text = f"{tso} has withdrawn its offer for {each.auction}. Cancel it, or let it go on."
            step.alert(f"offer withdrawn {each.auction}", text)
        offers.refresh(step, AUCTIONS.one(step.db, id=each.auction))


def _follow_ntc(step: Step, ntc: Capacity) -> None:
    """Open offers that are not yet fixed follow. A planned auction without an NTC never opens."""
    for auction in AUCTIONS.all(step.db, stage=Stage.OPEN, direction=ntc.direction, automatic=True):
        delivery = auction.period.interval
        if (
            delivery.start < ntc.end
            and ntc.start < delivery.end
            and not daily.is_fixed(step, auction)
        ):
            offers.refresh(step, auction)
