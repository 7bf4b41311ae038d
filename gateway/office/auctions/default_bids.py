"""Taking, revising and withdrawing a default bid, such as one for NL-GB-D-DEFAULT."""

from collections.abc import Iterator, Sequence
from datetime import date

from gateway.documents.curves import Resolution
from gateway.documents.form import Examined
from gateway.engine.submission import Outcome, Resend, Submission, accept, reject
from gateway.market.bids import faults_together
from gateway.market.findings import Code, Fault, Finding
from gateway.market.rulebook import Direction
from gateway.market.standing_orders import DefaultName, is_meant_as_default
from gateway.market.time import MINUTE, Horizon, Interval, day_of
from gateway.office.auctions import (
    bid_checks,
    bid_notices,
    bidding,
    default_entries,
    eligibility,
    own_limits,
    size_limits,
)
from gateway.office.auctions.bid_checks import Lot
from gateway.office.common.step import Step
from gateway.store.auctions import AUCTIONS, BIDS, Auction, PlacedBid, Stage
from gateway.store.messages import Verdict
from gateway.store.standing_orders import DEFAULT_BIDS, DefaultBid


def judge(step: Step, submission: Submission) -> Outcome:
    """Judge any bid document, be it a default bid, the end of one, or an ordinary one."""
    standing = DEFAULT_BIDS.all(step.db, party=submission.party.eic, ended_at=None)
    earlier = [each for each in standing if each.document == submission.document.id]
    if any(_is_default(each) for each in submission.series):
        return _judge_default(step, submission, standing, earlier)
    if not earlier:
        return bidding.judge(step, submission)
    if not submission.series:
        note = "The default bid is withdrawn, also from the auctions whose gate is still open."
        return accept(lambda: _replace(step, submission, earlier, []), note=note)
    return _judge_ordinary_revision(step, submission, earlier)


def _is_default(examined: Examined) -> bool:
    return is_meant_as_default(examined.series.auction)


def _judge_ordinary_revision(
    step: Step, submission: Submission, earlier: Sequence[DefaultBid]
) -> Outcome:
    """A revision replaces the earlier one whole, so ordinary bids under its id end a default."""
    outcome = bidding.judge(step, submission)
    place = outcome.then
    if outcome.verdict is Verdict.REJECTED or place is None:
        return Outcome(outcome.verdict, outcome.findings, "The default bid stays in force.")

    def place_and_end() -> None:
        place()
        _end(step, earlier)

    note = f"This revision ends the default bid that had this id. {outcome.note or ''}".rstrip()
    return Outcome(outcome.verdict, outcome.findings, note, place_and_end)


def _judge_default(
    step: Step, submission: Submission, standing: list[DefaultBid], earlier: list[DefaultBid]
) -> Outcome:
    """Check all that does not depend on an auction's offer or on the cover at that time."""
    stays = "The earlier revision stays in force." if earlier else None
    if not all(_is_default(each) for each in submission.series):
        text = "Default bids need a document of their own. Send the other bids under another id."
        return reject([Finding(Code.LOCAL_RULE, text)], stays)
    if too_many := size_limits.too_many_default_bids(step, submission):
        return reject([too_many], stays)

    others = [each for each in standing if each.document != submission.document.id]
    findings: list[Finding] = []
    taken: list[DefaultBid] = []
    warnings: list[str] = []
    for name in dict.fromkeys(str(each.series.auction) for each in submission.series):
        own = {n: e for n, e in enumerate(submission.series) if e.series.auction == name}
        sound = [each for each in own.values() if not each.faults]
        refusals = list(_refusals(step, submission, name, others)) if sound else []
        if refusals or not sound:
            for each in own.values():
                findings += [*each.faults, *(each.finding(*fault) for fault in refusals)]
            continue
        lot = _first_auction(step, submission, name, sound[0])
        valid = _judge_each(step, submission, lot, own, findings)
        together = list(faults_together([bid.terms() for bid in valid], [], lot.product, ()))
        if together:
            faults = [Finding(Code.LOCAL_RULE, f"In {name}: {text}") for text in together]
            return reject([*faults, *findings], stays)
        priced = [(bid, lot.product) for bid in valid]
        refused, warned = own_limits.check(step, submission.party.eic, priced)
        if refused:
            return reject([*refused, *findings], stays)
        warnings += [warned] if warned else []
        taken += [_as_default(submission, lot, bid) for bid in valid]
    if not taken:
        return reject(findings, stays)
    note = " ".join([*warnings[:1], *_notes(step, taken)])
    return accept(lambda: _replace(step, submission, earlier, taken), findings, note)


def _validity(submission: Submission) -> Interval:
    assert submission.document.interval is not None, "the header checks have seen the interval"
    return submission.document.interval


def _rulebook_day(step: Step, validity: Interval) -> date:
    """The delivery day whose rulebook judges a default bid at its receipt."""
    return day_of(max(validity.start, step.at))


def _days(validity: Interval) -> str:
    return f"from {day_of(validity.start)} to {day_of(validity.end - MINUTE)}"


def _refusals(
    step: Step, submission: Submission, text: str, others: Sequence[DefaultBid]
) -> Iterator[Fault]:
    """Why the office takes no default bid of this name, for this time."""
    name, validity = DefaultName.parse(text), _validity(submission)
    assert name is not None, "the checks of form have seen the name"
    served = {str(way): way for rules in step.rulebooks.values() for way in rules.directions}
    if name.direction not in served:
        yield Code.AREA, f"This office serves {', '.join(served)}, not {name.direction}."
        return
    rules = step.rules_for(served[name.direction], _rulebook_day(step, validity))
    if not rules.bidding.default_bids:
        yield Code.LOCAL_RULE, f"{rules.name} takes no default bids. Bid in each auction by its id."
    elif name.horizon not in rules.bidding.horizons:
        yield Code.LOCAL_RULE, f"{rules.name} has no {name.horizon} auctions."
    if name.last_delivery(validity).interval.start <= step.at:
        yield Code.INTERVAL, f"No {name.horizon} delivery {_days(validity)} is still to come."
    for other in others:
        if other.name == text and other.validity.overlap(validity):
            advice = f"Revise or withdraw {other.document} first."
            overlap = f"It overlaps your default bid for {name} {_days(other.validity)}."
            yield Code.LOCAL_RULE, f"{overlap} {advice}"
            return


def _first_auction(step: Step, submission: Submission, text: str, series: Examined) -> Lot:
    """A stand-in for the auction of the first delivery, whose offer is not known yet."""
    name = DefaultName.parse(text)
    period = name and name.first_delivery(_validity(submission))
    assert name and period
    direction = Direction.parse(name.direction)
    day = _rulebook_day(step, _validity(submission))
    units = step.rules_for(direction, day).bidding.mtu_minutes
    stated = Resolution.parse(series.series.periods[0].resolution)
    mtu = stated.minutes if stated and stated.minutes in units else max(units)
    auction = Auction(
        id=text,
        number=0,
        rulebook=step.rulebook_digest(direction.border, day),
        direction=direction,
        period=period,
        product="base",
        mtu=60 if name.horizon.long_term else mtu,
        offered=(),
        opens=step.at,
        closes=period.interval.start,
    )
    product = step.product_of(auction)
    barrier = eligibility.barrier(step, submission.party, product)
    return Lot(auction, product, None, [barrier] if barrier else [])


def _judge_each(
    step: Step,
    submission: Submission,
    lot: Lot,
    by_position: dict[int, Examined],
    findings: list[Finding],
) -> list[PlacedBid]:
    """The valid bids among these series. The faults of the others are added to `findings`."""
    valid = []
    for position, each in by_position.items():
        bid, faults = bid_checks.read(step, submission, each, lot, position)
        findings += [*each.faults, *(each.finding(*fault) for fault in faults)]
        if bid and not faults:
            valid.append(bid)
    return valid


def _as_default(submission: Submission, lot: Lot, bid: PlacedBid) -> DefaultBid:
    assert bid.message is not None, "a default bid comes as a file"
    return DefaultBid(
        message=bid.message,
        position=bid.position,
        party=bid.party,
        document=bid.document,
        revision=bid.revision,
        schema_version=bid.schema_version,
        series=bid.series,
        name=bid.auction,
        start=_validity(submission).start,
        end=_validity(submission).end,
        first=lot.auction.period,
        mtu=lot.auction.mtu,
        mw=bid.mw,
        prices=bid.prices,
        form=bid.form,
    )


def _notes(step: Step, taken: Sequence[DefaultBid]) -> Iterator[str]:
    """What the acknowledgement says of a default bid, and of the auctions that it misses."""
    first = taken[0]
    yield f"The default bid holds for deliveries {_days(first.validity)}."
    if any(
        each.first.horizon is Horizon.DAILY and each.first.interval.hours < 24 for each in taken
    ):
        yield "Its first day has no hour from 02:00, so it bids nothing in that hour on any day."
    yield from _missed_auctions(step, taken)


def on_resend(step: Step, submission: Submission) -> Resend:
    """Say which bids of a repeated document do not count, and where a default bid is not in."""
    party, document = submission.party.eic, submission.document.id
    standing = DEFAULT_BIDS.all(step.db, party=party, document=document, ended_at=None)
    notes = [bid_notices.on_resend(step, submission).note]
    notes += _missed_auctions(step, standing) if standing else []
    return Resend(" ".join(filter(None, notes)))


def _missed_auctions(step: Step, taken: Sequence[DefaultBid]) -> Iterator[str]:
    """A sentence on the open auctions that a default bid is meant for but not in, if any."""
    first = taken[0]
    missed = []
    for auction in AUCTIONS.all(step.db, stage=Stage.OPEN):
        if step.at < auction.closes and default_entries.meant_for(auction, taken):
            entered = BIDS.first(
                step.db, auction=auction.id, party=first.party, document=first.document
            )
            missed += [] if entered else [auction.id]
    if missed:
        yield f"It does not enter what is already open: {', '.join(missed)}. Bid there by the id."


def _end(step: Step, bids: Sequence[DefaultBid]) -> None:
    for each in bids:
        DEFAULT_BIDS.change(step.db, each, ended_at=step.at)


def _replace(
    step: Step, submission: Submission, earlier: Sequence[DefaultBid], new: Sequence[DefaultBid]
) -> None:
    """Put a revision in force, also where the earlier one stands in an auction that is open."""
    _end(step, earlier)
    DEFAULT_BIDS.add_all(step.db, new)
    party, document = submission.party.eic, submission.document.id
    for auction in AUCTIONS.all(step.db, stage=Stage.OPEN):
        if step.at >= auction.closes or auction.period.first_come:
            continue
        if not BIDS.first(step.db, auction=auction.id, party=party, document=document):
            continue
        if revised := default_entries.meant_for(auction, new):
            default_entries.enter(step, auction, revised)
        else:
            default_entries.withdraw(step, auction, party, document)
