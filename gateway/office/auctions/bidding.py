"""Judging a bid document: each bid alone, then a party's bids together, then their cover."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from gateway.documents.form import Examined
from gateway.documents.messages import Kind
from gateway.engine.submission import Outcome, Submission, accept, reject
from gateway.market.bids import faults_together
from gateway.market.findings import Code, Finding
from gateway.market.rulebook import Rulebook
from gateway.market.time import Horizon
from gateway.office.auctions import bid_checks, cover, intraday
from gateway.office.auctions.bid_checks import Lot
from gateway.office.common.step import Step
from gateway.office.parties.standing import not_admitted
from gateway.store.auctions import AUCTIONS, BIDS, Auction, PlacedBid, Stage, by_ids
from gateway.store.messages import ACCEPTED
from gateway.store.rows import changed


@dataclass
class _Sorted:
    """A document's bids after each was judged alone. `invalid` marks the slots that each names."""

    valid: list[PlacedBid] = field(default_factory=list)
    invalid: dict[str, list[list[int]]] = field(default_factory=lambda: defaultdict(list))
    findings: list[Finding] = field(default_factory=list)
    trimmed: bool = False


def judge(step: Step, submission: Submission) -> Outcome:
    party, document = submission.party, submission.document.id
    barred = [not_admitted(step.db, party, border) for border in step.rulebooks]
    if all(barred):
        return reject(Finding(Code.NOT_ADMITTED, str(text)) for text in barred)
    earlier = BIDS.all(step.db, party=party.eic, document=document)
    named = {each.series.auction for each in submission.series} | {bid.auction for bid in earlier}
    found = by_ids(step.db, filter(None, named))
    lots = {auction.id: Lot.of(step, submission, auction) for auction in found}
    stays = "The earlier revision stays in force." if earlier else None

    bids = _judge_each(step, submission, lots, earlier)
    standing = {
        name: [
            b for b in BIDS.all(step.db, auction=name, party=party.eic) if b.document != document
        ]
        for name in dict.fromkeys(bid.auction for bid in bids.valid)
    }
    if together := [
        Finding(Code.LOCAL_RULE, f"In {name}: {text}")
        for name, others in standing.items()
        for text in _faults_together(lots[name], bids, others, earlier)
    ]:
        return reject([*together, *bids.findings], stays)
    _check_cover(step, submission, lots, bids, earlier)

    # at-ch-2011 8.3: after the gate a bid can be neither changed nor withdrawn.
    replaced = [
        bid for bid in earlier if not (lots[bid.auction].closed or lots[bid.auction].intraday)
    ]
    bound = sorted({bid.auction for bid in earlier} - {bid.auction for bid in replaced})
    if submission.series and not bids.valid:
        return reject(bids.findings, stays)
    if not submission.series and bound and not replaced:
        served = "An intraday request is served at once, and cannot be withdrawn."
        return reject(Finding(Code.GATE, lots[name].closed or served) for name in bound)

    notes = [f"The earlier bids in {name} stand." for name in bound]
    if not submission.series:
        notes.insert(0, "The bids are withdrawn." if replaced else "No bids stood under this id.")
    if bids.trimmed:
        notes.append("MW in hours outside the auction's product do not count.")
    warnings = (
        cover.warning(step, party, lots[name].product, [*others, *_in(bids.valid, name)])
        for name, others in standing.items()
    )

    def place() -> None:
        _replace(step, replaced, [bid for bid in bids.valid if not lots[bid.auction].intraday])
        for lot in lots.values():
            known = {bid.series for bid in _in(earlier, lot.auction.id)}
            new = [bid for bid in _in(bids.valid, lot.auction.id) if bid.series not in known]
            if lot.intraday and new:
                intraday.serve(step, lot.auction, new)

    outcome = accept(place, bids.findings, " ".join(notes) or None)
    return outcome.warned(Finding(Code.CREDIT, text) for text in warnings if text)


def _in(bids: Sequence[PlacedBid], auction: str) -> list[PlacedBid]:
    return [bid for bid in bids if bid.auction == auction]


def _content(bid: PlacedBid) -> tuple[object, ...]:
    return bid.auction, bid.series, bid.mw, bid.prices, bid.form


def _judge_each(
    step: Step, submission: Submission, lots: dict[str, Lot], earlier: Sequence[PlacedBid]
) -> _Sorted:
    bids = _Sorted()
    for position, each in enumerate(submission.series):
        name = each.series.auction
        bid, faults = (
            None,
            [
                (
                    Code.LOCAL_RULE,
                    f"There is no auction {name!r}. Copy auction.mRID from the specification.",
                )
            ],
        )
        if name in lots:
            bid, faults = bid_checks.read(step, submission, each, lots[name], position)
        if bid and lots[bid.auction].intraday:
            served = next((b for b in _in(earlier, bid.auction) if b.series == bid.series), None)
            if served is None:
                faults += bid_checks.intraday_faults(bid, lots[bid.auction])
            elif _content(served) != _content(bid):
                text = "This request was served and cannot change. Ask for more in a new series."
                faults.append((Code.SERIES_ID, text))
        bids.findings += [*each.faults, *(each.finding(*fault) for fault in faults)]
        if bid and not faults:
            bids.valid.append(bid)
            bids.trimmed |= _trimmed(each, bid, lots[bid.auction])
        elif name in lots:
            product = lots[name].product
            mw = each.curve.profile.sample(slot.start for slot in product.slots)
            bids.invalid[name].append([bool(value) or product.horizon.long_term for value in mw])
    return bids


def _trimmed(examined: Examined, bid: PlacedBid, lot: Lot) -> bool:
    hourly = len(examined.curve.spans) > 1
    return (
        hourly
        and lot.product.name != "base"
        and lot.product.profile(bid.mw) != examined.curve.profile
    )


def _faults_together(
    lot: Lot, bids: _Sorted, others: Sequence[PlacedBid], earlier: Sequence[PlacedBid]
) -> Iterator[str]:
    name, product = lot.auction.id, lot.product
    own, before = _in(bids.valid, name), _in(earlier, name)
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
    bids: _Sorted,
    earlier: Sequence[PlacedBid],
) -> None:
    """Bids that the revision leaves unchanged have the first claim."""
    unchanged = set(map(_content, earlier))
    in_turn = sorted(bids.valid, key=lambda bid: not (unchanged and _content(bid) in unchanged))
    priced = [(bid, lots[bid.auction].product) for bid in in_turn]
    for bid, text in cover.uncovered(step, submission.party, submission.document.id, priced):
        bids.valid.remove(bid)
        bids.findings.append(submission.series[bid.position].finding(Code.CREDIT, text))


def _replace(step: Step, replaced: list[PlacedBid], bids: list[PlacedBid]) -> None:
    """A bid that the revision leaves unchanged keeps its timestamp."""
    before = {_content(bid): bid for bid in replaced}
    for bid in replaced:
        BIDS.remove(step.db, bid)
    placed = [
        changed(
            before.get(_content(bid), bid), revision=bid.revision, schema_version=bid.schema_version
        )
        for bid in (bids if before else ())
    ]
    BIDS.add_all(step.db, placed or bids)


def void(step: Step, auction: Auction, party: str | None = None) -> None:
    """Remove bids in such a way that the same files count when they are sent again."""
    whose = [BIDS.c.party == party] if party else []
    for bid in BIDS.all(step.db, *whose, auction=auction.id):
        BIDS.remove(step.db, bid)
        for used in ACCEPTED.all(step.db, party=bid.party, kind=Kind.BID, document=bid.document):
            ACCEPTED.change(step.db, used, voided=True)


def void_all(step: Step, party: str, rules: Rulebook) -> None:
    """A party's bids in the border's auctions whose gate is still open."""
    for auction in AUCTIONS.all(
        step.db, AUCTIONS.c.direction.in_(rules.directions), stage=Stage.OPEN
    ):
        if auction.period.horizon is not Horizon.INTRADAY and step.at < auction.closes:
            void(step, auction, party)
