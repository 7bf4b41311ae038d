"""Judging a bid document: each bid alone, then a party's bids together, then their cover."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from gateway.documents.form import Examined
from gateway.documents.messages import Kind
from gateway.engine.submission import Outcome, Submission, accept, reject
from gateway.market.bids import faults_together
from gateway.market.findings import Code, Fault, Finding
from gateway.market.rulebook import Rulebook
from gateway.office.auctions import (
    bid_checks,
    bid_notices,
    cover,
    intraday,
    own_limits,
    size_limits,
)
from gateway.office.auctions.bid_checks import Lot
from gateway.office.common.step import Step
from gateway.office.parties.standing import not_admitted
from gateway.store.auctions import AUCTIONS, BIDS, Auction, PlacedBid, Stage, by_ids
from gateway.store.messages import ACCEPTED
from gateway.store.parties import Party
from gateway.store.rows import changed
from gateway.store.standing_orders import default_documents


@dataclass
class _Judged:
    """A document's bids after each was judged alone.

    `invalid` lists, by auction, the slots that each rejected bid names: they still count towards
    the number of bids. `trimmed` says that a bid had MW outside its product's hours.
    """

    valid: list[PlacedBid] = field(default_factory=list)
    invalid: dict[str, list[list[int]]] = field(default_factory=lambda: defaultdict(list))
    findings: list[Finding] = field(default_factory=list)
    trimmed: bool = False


def judge(step: Step, submission: Submission, only_in: str | None = None) -> Outcome:
    """Judge a bid document. If it is accepted, its bids replace those of its earlier revision.

    A default bid is judged for one auction at a time, and replaces its earlier bids `only_in` that.
    """
    party = submission.party
    barred = [not_admitted(step.db, party, border) for border in step.rulebooks]
    if all(barred):
        return reject(Finding(Code.NOT_ADMITTED, str(text)) for text in barred)
    earlier = BIDS.all(step.db, party=party.eic, document=submission.document.id)
    earlier = _in(earlier, only_in) if only_in else earlier
    lots = _lots(step, submission, earlier)
    stays = "The earlier revision stays in force." if earlier else None
    too_many = size_limits.too_many_bids(step, submission)
    if too_many:
        return reject([too_many], stays)

    bids = _judge_each(step, submission, lots, earlier)
    # The whole document fails, or a slip of the hand would withdraw the bid that it was to change.
    refused, warned = _against_own_limits(step, party.eic, lots, bids.valid, earlier)
    if refused:
        return reject([*refused, *bids.findings], stays)
    others, defaults = _bids_of_other_documents(step, submission, bids)
    together = []
    for name, standing in others.items():
        for text in _faults_together(lots[name], bids, standing, earlier):
            together.append(Finding(Code.LOCAL_RULE, f"In {name}: {text}"))
    if together:
        return reject([*together, *bids.findings], stays)
    _check_cover(step, submission, lots, bids, earlier, defaults)
    if submission.series and not bids.valid:
        return reject(bids.findings, stays)

    # at-ch-2011 8.3: after the gate a bid can be neither changed nor withdrawn.
    replaced = [
        bid for bid in earlier if not (lots[bid.auction].closed or lots[bid.auction].first_come)
    ]
    binding_in = sorted({bid.auction for bid in earlier} - {bid.auction for bid in replaced})
    if not submission.series and binding_in and not replaced:
        served = "An intraday request is served at once, and cannot be withdrawn."
        return reject(Finding(Code.GATE, lots[name].closed or served) for name in binding_in)

    displaced = [bid for bid in defaults if _in(bids.valid, bid.auction)]
    warnings = _cover_warnings(step, party, lots, bids.valid, [*replaced, *displaced])

    def place() -> None:
        for bid in displaced:
            BIDS.remove(step.db, bid)
        _replace(step, replaced, [bid for bid in bids.valid if not lots[bid.auction].first_come])
        _serve_new_requests(step, lots, bids.valid, earlier)
        for name in warnings:
            bid_notices.mark_as_warned(step, lots[name].auction, party.eic)

    note = _note(submission, bids, replaced, binding_in, displaced)
    outcome = accept(place, bids.findings, " ".join(filter(None, [warned, note])) or None)
    return outcome.warned(Finding(Code.CREDIT, text) for text in warnings.values())


def _against_own_limits(
    step: Step,
    party: str,
    lots: dict[str, Lot],
    valid: Sequence[PlacedBid],
    earlier: Sequence[PlacedBid],
) -> tuple[list[Finding], str | None]:
    """Hold the new and changed bids against the limits that their party has set itself."""
    unchanged = set(map(_content, earlier))
    new = (bid for bid in valid if not (unchanged and _content(bid) in unchanged))
    return own_limits.check(step, party, ((bid, lots[bid.auction].product) for bid in new))


def _lots(step: Step, submission: Submission, earlier: Sequence[PlacedBid]) -> dict[str, Lot]:
    """The auctions that the document or its earlier revision names, by their ids."""
    named = {each.series.auction for each in submission.series} | {bid.auction for bid in earlier}
    found = by_ids(step.db, filter(None, named))
    return {auction.id: Lot.of(step, submission, auction) for auction in found}


def _bids_of_other_documents(
    step: Step, submission: Submission, bids: _Judged
) -> tuple[dict[str, list[PlacedBid]], list[PlacedBid]]:
    """What else the party has bid in each auction for which this document has a valid bid.

    Its default bids are returned apart, as they give way to this document.
    """
    others: dict[str, list[PlacedBid]] = {}
    defaults = []
    by_default = default_documents(step.db, submission.party.eic)
    for name in dict.fromkeys(bid.auction for bid in bids.valid):
        standing = BIDS.all(step.db, auction=name, party=submission.party.eic)
        standing = [bid for bid in standing if bid.document != submission.document.id]
        others[name] = [bid for bid in standing if bid.document not in by_default]
        defaults += [bid for bid in standing if bid.document in by_default]
    return others, defaults


def _note(
    submission: Submission,
    bids: _Judged,
    replaced: Sequence[PlacedBid],
    binding_in: Sequence[str],
    displaced: Sequence[PlacedBid],
) -> str | None:
    """What the acknowledgement of an accepted document adds to its verdict."""
    notes = []
    if not submission.series:
        notes.append("The bids are withdrawn." if replaced else "No bids stood under this id.")
    notes += [f"The earlier bids in {name} stand." for name in binding_in]
    for name in dict.fromkeys(bid.auction for bid in displaced):
        notes.append(f"This replaces your default bid in {name}.")
    if bids.trimmed:
        notes.append("MW in hours outside the auction's product do not count.")
    return " ".join(notes) or None


def _cover_warnings(
    step: Step,
    party: Party,
    lots: dict[str, Lot],
    new: Sequence[PlacedBid],
    gone: Sequence[PlacedBid],
) -> dict[str, str]:
    """A warning for each auction in which the party's bids exceed its credit limit."""
    warnings = {}
    for name in dict.fromkeys(bid.auction for bid in new):
        if text := cover.warning(step, party, lots[name].auction, new, gone):
            warnings[name] = text
    return warnings


def _serve_new_requests(
    step: Step, lots: dict[str, Lot], valid: Sequence[PlacedBid], earlier: Sequence[PlacedBid]
) -> None:
    """Serve the intraday requests that the earlier revision did not have."""
    for name, lot in lots.items():
        if not lot.first_come:
            continue
        served = {bid.series for bid in _in(earlier, name)}
        new = [bid for bid in _in(valid, name) if bid.series not in served]
        if new:
            intraday.serve(step, lot.auction, new)


def _in(bids: Sequence[PlacedBid], auction: str) -> list[PlacedBid]:
    return [bid for bid in bids if bid.auction == auction]


def _content(bid: PlacedBid) -> tuple[object, ...]:
    return bid.auction, bid.series, bid.mw, bid.prices, bid.form


def _judge_each(
    step: Step, submission: Submission, lots: dict[str, Lot], earlier: Sequence[PlacedBid]
) -> _Judged:
    bids = _Judged()
    for position, each in enumerate(submission.series):
        name = each.series.auction
        if name not in lots:
            text = f"There is no auction {name!r}. Copy auction.mRID from the specification."
            bids.findings += [*each.faults, each.finding(Code.LOCAL_RULE, text)]
            continue
        lot = lots[name]
        bid, faults = bid_checks.read(step, submission, each, lot, position)
        if bid and lot.first_come:
            faults += _request_faults(bid, lot, earlier)
        bids.findings += [*each.faults, *(each.finding(*fault) for fault in faults)]
        if bid and not faults:
            bids.valid.append(bid)
            bids.trimmed |= _trimmed(each, bid, lot)
        else:
            mw = each.curve.profile.sample(slot.start for slot in lot.product.slots)
            long_term = lot.product.horizon.long_term
            bids.invalid[name].append([bool(value) or long_term for value in mw])
    return bids


def _request_faults(request: PlacedBid, lot: Lot, earlier: Sequence[PlacedBid]) -> list[Fault]:
    """A new intraday request must be in time, and one that was served must stay as it is."""
    for served in _in(earlier, request.auction):
        if served.series == request.series:
            if _content(served) == _content(request):
                return []
            text = "This request was served and cannot change. Ask for more in a new series."
            return [(Code.SERIES_ID, text)]
    return list(bid_checks.intraday_faults(request, lot))


def _trimmed(examined: Examined, bid: PlacedBid, lot: Lot) -> bool:
    """Whether an hourly bid had MW outside the hours of its product, such as peak."""
    hourly = len(examined.curve.spans) > 1
    return (
        hourly
        and lot.product.name != "base"
        and lot.product.profile(bid.mw) != examined.curve.profile
    )


def _faults_together(
    lot: Lot, bids: _Judged, others: Sequence[PlacedBid], earlier: Sequence[PlacedBid]
) -> Iterator[str]:
    """Why the party's bids in one auction cannot stand together."""
    name = lot.auction.id
    product = lot.product
    own = _in(bids.valid, name)
    before = _in(earlier, name)
    for terms in product.terms:
        article = product.rules.cite(terms.article)
        if terms.one_document and others:
            yield (
                f"Only one application counts, and {others[0].document} "
                f"stands ({article}). Withdraw it first."
            )
        if terms.withdraw_only and before and set(map(_content, own)) != set(map(_content, before)):
            yield (
                f"An application cannot be changed ({article}). "
                "Withdraw it with a revision that has no series, then apply anew."
            )
    valid = [bid.terms() for bid in (*others, *own)]
    yield from faults_together(valid, bids.invalid[name], product, lot.auction.offered)


def _check_cover(
    step: Step,
    submission: Submission,
    lots: dict[str, Lot],
    bids: _Judged,
    earlier: Sequence[PlacedBid],
    defaults: Sequence[PlacedBid],
) -> None:
    """Reject the bids that lack cover. Those that the revision leaves unchanged come first."""
    unchanged = set(map(_content, earlier))
    in_turn = sorted(bids.valid, key=lambda bid: not (unchanged and _content(bid) in unchanged))
    priced = [(bid, lots[bid.auction].product) for bid in in_turn]
    for bid, text in cover.uncovered(step, submission.party, [*earlier, *defaults], priced):
        bids.valid.remove(bid)
        bids.findings.append(submission.series[bid.position].finding(Code.CREDIT, text))


def _replace(step: Step, replaced: list[PlacedBid], bids: list[PlacedBid]) -> None:
    """Store a revision's bids. One that the revision leaves unchanged keeps its timestamp."""
    before = {_content(bid): bid for bid in replaced}
    for bid in replaced:
        BIDS.remove(step.db, bid)
    placed = []
    for bid in bids:
        same = before.get(_content(bid)) if before else None
        if same is None:
            placed.append(bid)
        else:
            same = changed(same, revision=bid.revision, schema_version=bid.schema_version)
            placed.append(changed(same, cut=None, counted=()))  # it has passed the checks anew
    BIDS.add_all(step.db, placed)


def void(step: Step, auction: Auction, party: str | None = None) -> None:
    """Remove bids in such a way that the same files count when they are sent again."""
    whose = [BIDS.c.party == party] if party else []
    for bid in BIDS.all(step.db, *whose, auction=auction.id):
        BIDS.remove(step.db, bid)
        if bid.document in default_documents(step.db, bid.party):
            continue  # the default bid itself stays in force
        for used in ACCEPTED.all(step.db, party=bid.party, kind=Kind.BID, document=bid.document):
            ACCEPTED.change(step.db, used, voided=True)


def void_all(step: Step, party: str, rules: Rulebook) -> None:
    """Remove a party's bids from the border's auctions whose gate is still open."""
    for auction in AUCTIONS.all(
        step.db, AUCTIONS.c.direction.in_(rules.directions), stage=Stage.OPEN
    ):
        if not auction.period.first_come and step.at < auction.closes:
            void(step, auction, party)
