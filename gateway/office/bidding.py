"""Judging a bid document. Each bid stands or falls alone."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from gateway.documents.codes import INDICATOR, UNIT
from gateway.documents.curves import Resolution
from gateway.documents.form import Examined
from gateway.documents.messages import Series
from gateway.market.findings import Code, Finding
from gateway.market.rulebook import Rulebook
from gateway.market.time import show
from gateway.office.step import Step
from gateway.office.submission import Outcome, Submission, accept, not_admitted, reject
from gateway.store.auctions import AUCTIONS, BIDS, Auction, PlacedBid, Stage

Fault = tuple[Code, str]


def judge(step: Step, submission: Submission) -> Outcome:
    if not submission.party.admitted:
        return not_admitted(submission.party)
    earlier = BIDS.all(step.db, party=submission.party.eic, document=submission.document.id)
    named = {each.series.auction for each in submission.series} | {bid.auction for bid in earlier}
    auctions = {a.id: a for a in AUCTIONS.all(step.db, AUCTIONS.c.id.in_(named - {None}))}
    rulebooks = {auction.id: step.rules_of(auction) for auction in auctions.values()}

    findings: list[Finding] = []
    valid = []
    for position, each in enumerate(submission.series):
        name = each.series.auction
        if name in auctions:
            faults = list(_faults(step, each, auctions[name], rulebooks[name]))
        else:
            text = f"There is no auction {name!r}. Copy auction.mRID from the specification."
            faults = [(Code.LOCAL_RULE, text)]
        findings += [*each.faults, *(each.finding(*fault) for fault in faults)]
        if not faults and not each.faults:
            valid.append(_placed(step, submission, each, position))

    # at-ch-2011 8.3: after the gate a bid can be neither changed nor withdrawn.
    replaced = [bid for bid in earlier if not _closed(step, auctions[bid.auction])]
    bound = sorted({bid.auction for bid in earlier} - {bid.auction for bid in replaced})
    if submission.series and not valid:
        return reject(findings, "The earlier revision stays in force." if earlier else None)
    if not submission.series and bound and not replaced:
        return reject(Finding(Code.GATE, _closed_text(auctions[name])) for name in bound)

    notes = [f"The earlier bids in {name} stand, as its gate has closed." for name in bound]
    if not submission.series:
        notes.insert(0, "The bids are withdrawn." if replaced else "No bids stood under this id.")
    return accept(lambda: _replace(step, replaced, valid), findings, " ".join(notes) or None)


def _closed(step: Step, auction: Auction) -> bool:
    return step.at >= auction.closes or auction.stage == Stage.CLEARED


def _closed_text(auction: Auction) -> str:
    return f"Bidding in {auction.id} closed at {show(auction.closes)}."


def _faults(step: Step, bid: Examined, auction: Auction, rules: Rulebook) -> Iterator[Fault]:
    if _closed(step, auction):
        yield Code.GATE, f"{_closed_text(auction)} The bid was received at {show(step.at)}."
    elif step.at < auction.opens:
        yield Code.GATE, f"Bidding in {auction.id} opens at {show(auction.opens)}. Send it then."
    yield from _term_faults(bid.series, auction, rules)

    period, wanted = auction.period, Resolution.of(auction.period.horizon)
    if any(Resolution.parse(each.resolution) != wanted for each in bid.series.periods):
        shape = "one point" if period.horizon.long_term else "a point for each hour"
        yield Code.RESOLUTION, f"A bid in {auction.id} is {shape} at resolution {wanted}."
    if not bid.curve.faults and not bid.curve.covers(period.interval):
        hours = period.interval.hours
        yield Code.INTERVAL, f"A bid in {auction.id} covers {period.interval}, all {hours} hours."


def _term_faults(series: Series, auction: Auction, rules: Rulebook) -> Iterator[Fault]:
    article = rules.cite(rules.bidding.article)
    out_area, in_area = rules.areas_of(auction.direction)
    if (series.out_area, series.in_area) != (out_area, in_area):
        text = (
            f"{auction.id} sells {auction.direction}: out_Domain {out_area}, in_Domain {in_area}."
        )
        yield Code.AREA, text
    unit = UNIT[rules.bidding.price_per]
    units = [unit] if auction.period.horizon.long_term else UNIT.values()
    if series.price_unit not in (None, *units):
        yield (
            Code.LOCAL_RULE,
            f"The price unit must be {unit}, not {series.price_unit} ({article}).",
        )
    if series.divisible != INDICATOR["yes"] or series.block != INDICATOR["no"] or series.linked:
        text = (
            f"All-or-nothing, block and linked bids are not taken ({article}). "
            f"Set divisible to {INDICATOR['yes']} and blockBid to {INDICATOR['no']}."
        )
        yield Code.LOCAL_RULE, text


def _placed(step: Step, submission: Submission, bid: Examined, position: int) -> PlacedBid:
    return PlacedBid(
        auction=str(bid.series.auction),
        party=submission.party.eic,
        document=submission.document.id,
        series=bid.series.id,
        revision=submission.revision,
        schema_version=str(submission.document.version),
        mw=tuple(int(block.mw) for block in bid.curve.blocks),
        prices=tuple((block.mw and block.price) or Decimal(0) for block in bid.curve.blocks),
        placed_at=step.at,
        message=submission.message.id,
        position=position,
    )


def _replace(step: Step, replaced: list[PlacedBid], bids: list[PlacedBid]) -> None:
    """A bid that the revision leaves unchanged keeps its timestamp."""
    before = {(bid.auction, bid.series, bid.mw, bid.prices): bid for bid in replaced}
    for bid in replaced:
        BIDS.remove(step.db, bid)
    for bid in bids:
        old = before.get((bid.auction, bid.series, bid.mw, bid.prices), bid)
        stamped = replace(bid, placed_at=old.placed_at, message=old.message, position=old.position)
        BIDS.add(step.db, stamped)
